/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * libckd: channel programs on a CKD volume.
 *
 * A function that can fail returns a negative errno, and ckd_error() then has
 * one line for a person. The structures are those of <linux/ckd.h>; the
 * library fills in their size fields.
 */
#ifndef LIBCKD_H
#define LIBCKD_H

#include <linux/ckd.h>

#ifdef __cplusplus
extern "C" {
#endif

/* One path to a volume. Its calls are serialized, but for ckd_signal(). */
struct ckd;

/*
 * Open /dev/ckdN, or an image, for which the engine runs in this process.
 * @flags are CKD_READ_ONLY, CKD_SYNC, CKD_CAPACITY_IMAGE and CKD_LOG_DATA. An image
 * that cannot be written opens read-only. "BASE,sf=PATTERN" names a compressed
 * image with its shadow files, and only those are written. @control_unit may be
 * NULL for the usual one. A device keeps the unit, the CKD_SYNC and the capacity
 * that it was attached with.
 */
int ckd_open(struct ckd **ckd, const char *target, unsigned int flags, const char *control_unit);

/* Take over an open /dev/ckdN, such as a restricted one that was passed on. */
int ckd_open_fd(struct ckd **ckd, int fd);
void ckd_close(struct ckd *ckd);

/* The device's descriptor, to poll or pass on; -ENODEV for an image. */
int ckd_fd(const struct ckd *ckd);
int ckd_info(struct ckd *ckd, struct ckd_info *info);
int ckd_restrict(struct ckd *ckd, __u32 first_track, __u32 last_track, enum ckd_writes writes);

/* Whole programs. ckd_run_batch() returns how many have an ending. */
int ckd_run(struct ckd *ckd, struct ckd_run *run);
int ckd_run_batch(struct ckd *ckd, struct ckd_run *runs, unsigned int count);

/* One command at a time, for a caller that runs its own channel. */
int ckd_begin(struct ckd *ckd, unsigned int flags);
int ckd_step(struct ckd *ckd, struct ckd_step *step);
int ckd_end(struct ckd *ckd);

/* In place of ckd_begin(): run a program up to the first CCW that needs that channel. */
int ckd_head_start(struct ckd *ckd, struct ckd_head_start *start);

/* Halt, clear or reset. Returns once the path's program has ended. */
int ckd_signal(struct ckd *ckd, enum ckd_signal_kind kind);

/* Wait up to @timeout_ms (-1: for ever) for unsolicited status; 0 if none came. */
int ckd_status(struct ckd *ckd, int timeout_ms);

/* The program that the volume rejected @age rejections ago; -ENOENT if it is forgotten. */
int ckd_rejected(struct ckd *ckd, unsigned int age, struct ckd_rejected *rejected);

/* Bring every write that has ended to stable storage. */
int ckd_flush(struct ckd *ckd);

/*
 * Asynchronous submission through io_uring, on devices only. One queue serves
 * any number of paths, from one thread. The programs of one submission run in
 * order; submissions do not wait for each other in any order.
 */
struct ckd_queue;

int ckd_queue_open(struct ckd_queue **queue, unsigned int depth);
void ckd_queue_close(struct ckd_queue *queue);

/* Readable while ckd_queue_wait() has a batch to return. */
int ckd_queue_fd(const struct ckd_queue *queue);

/* Never blocks. @batch and all it points to must stay until it is returned. */
int ckd_queue_submit(struct ckd_queue *queue, struct ckd *ckd, struct ckd_batch *batch);

/* Ask that @batch stop at its next CCW. It is still returned by ckd_queue_wait(). */
int ckd_queue_cancel(struct ckd_queue *queue, struct ckd_batch *batch);

/*
 * Wait up to @timeout_ms (-1: for ever) for a batch to finish. Sets *@batch and
 * returns that batch's own result, or sets NULL and returns -ETIME.
 */
int ckd_queue_wait(struct ckd_queue *queue, struct ckd_batch **batch, int timeout_ms);

/*
 * Attach the plain image at @fd, loading the module if it is missing, and set
 * @attach->number. @name stands for the image in messages.
 */
int ckd_attach(int fd, const char *name, struct ckd_attach *attach);
int ckd_detach(unsigned int number);

/* Words. ckd_command_name() is NULL for a code that no control unit knows. */
const char *ckd_error(void);
const char *ckd_reason_text(unsigned int reason);
const char *ckd_command_name(__u8 code);

#ifdef __cplusplus
}
#endif

#endif
