/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A volume, and the paths that share it. */
#ifndef CKD_VOLUME_H
#define CKD_VOLUME_H

#include "geometry.h"
#include "index.h"

#define CKD_VOLUME_FLAGS \
	(CKD_READ_ONLY | CKD_SYNC | CKD_CAPACITY_IMAGE | CKD_LOG_DATA | CKD_SYNC_FORMAT)
#define CKD_GROUP_ID_SIZE	11
#define CKD_HOLD_LIMIT_MS	5000

/* How often a waiter looks at the clock: for its deadline, and for holds to revoke. */
#define CKD_WAIT_SLICE_MS	50

enum ckd_counter {
	CKD_PROGRAMS,
	CKD_COMMANDS,
	CKD_UNIT_CHECKS,
	CKD_BYTES_READ,
	CKD_BYTES_WRITTEN,
	CKD_TRACKS_WALKED,	/* the index did not know them */
	CKD_CACHE_MISSES,
	CKD_WAITS,		/* for another path's tracks or reservation */
	CKD_COUNTERS,
};

/**
 * struct ckd_volume - what all paths to a volume share
 * @geometry: fixed
 * @unit: its control unit; fixed
 * @flags: those of a volume; fixed
 * @refusals: CKD_CAPACITY_REFUSED, once that has happened
 * @number: gives the unit address and the subsystem ID; fixed
 * @abroad: the other hosts, or NULL if it is not shared; fixed
 * @hold_limit_ms: for how long a program may keep others from its tracks
 * @index: the shapes of its tracks
 * @wait: woken when a hold, reservation or allegiance ends, and for a halt
 * @lock: guards what follows, and what &struct ckd_path says it does
 * @paths: all that are open
 * @holds: granted or waiting, in order of arrival
 * @queue: paths that wait out a reservation, in order of arrival
 * @waiting_holds: those of @holds that are not granted
 * @reserver: holds the reservation for its path group, or NULL
 * @allegiant: has contingent allegiance, or NULL
 * @closed: the counters of paths that are gone
 * @rejections: how many programs have been logged
 * @rejected: the last CKD_MAX_LOGGED of them, by their number; NULL before the first
 */
struct ckd_volume {
	struct ckd_geometry geometry;
	const struct ckd_unit *unit;
	u32 flags;
	u32 refusals;
	u32 number;
	struct ckd_abroad *abroad;
	u32 hold_limit_ms;
	struct ckd_index index;
	struct wait_queue_head wait;
	spinlock_t lock;
	struct list_head paths;
	struct list_head holds;
	struct list_head queue;
	u32 waiting_holds;
	struct ckd_path *reserver;
	struct ckd_path *allegiant;
	u64 closed[CKD_COUNTERS];
	u32 rejections;
	struct ckd_rejected *rejected;
};

/**
 * struct ckd_hold - a path's lock on a run of tracks
 * @link: in the volume's holds
 * @first: track
 * @last: track
 * @clock: see ckd_hold_switch_clock(); only its own thread writes this
 * @seen_at: that clock's time when a waiter last looked, if @watched
 * @kept: for how long it has kept others waiting, by that clock
 * @watched: a waiter has looked at it
 * @exclusive: it may write
 * @granted: it no longer waits
 * @pinned: it is doing something that must not be cut short
 * @revoked: it kept others waiting too long; once not pinned, it holds nothing
 */
struct ckd_hold {
	struct list_head link;
	u32 first;
	u32 last;
	unsigned long clock;
	unsigned long seen_at;
	unsigned long kept;
	bool watched;
	bool exclusive;
	bool granted;
	bool pinned;
	bool revoked;
};

enum ckd_grouping {
	CKD_GROUP_RESET,
	CKD_UNGROUPED,
	CKD_GROUPED,
};

/**
 * struct ckd_path - one user of a volume; one thread at a time works on it
 * @volume: fixed
 * @first_track: of those it may reach
 * @last_track: of those it may reach
 * @writes: the most that it may do to them
 * @deadline: at which its work stops, in jiffies; or 0
 * @cancellable: io_uring may cancel its work
 * @at_once: its work ends with -EAGAIN where it would wait or write
 * @halts: callers that are waiting for its work to stop
 * @counters: see &enum ckd_counter
 * @link: in the volume's paths. The volume's lock guards this and all below.
 * @queued: in the volume's queue
 * @hold: at most one, which rules out deadlock
 * @question: its last one to the other hosts
 * @restricted: it has no share in any reservation
 * @owed_device_end: it has been told busy
 * @characteristics_set: its group has received Set System Characteristics
 * @status: unsolicited device status
 * @grouping: its state in path grouping
 * @group_id: from Set Path Group ID
 */
struct ckd_path {
	struct ckd_volume *volume;
	u32 first_track;
	u32 last_track;
	enum ckd_writes writes;
	unsigned long deadline;
	bool cancellable;
	bool at_once;
	atomic_t halts;
	u64 counters[CKD_COUNTERS];
	struct list_head link;
	struct list_head queued;
	struct ckd_hold hold;
	u32 question;
	bool restricted;
	bool owed_device_end;
	bool characteristics_set;
	u8 status;
	enum ckd_grouping grouping;
	u8 group_id[CKD_GROUP_ID_SIZE];
};

int ckd_volume_init(struct ckd_volume *volume, const struct ckd_geometry *geometry,
		    const struct ckd_unit *unit, u32 flags);
void ckd_volume_destroy(struct ckd_volume *volume);
u64 ckd_volume_counter(struct ckd_volume *volume, enum ckd_counter counter);

void ckd_path_open(struct ckd_path *path, struct ckd_volume *volume, bool writable);
void ckd_path_close(struct ckd_path *path);
int ckd_path_check_restriction(const struct ckd_path *path,
			       const struct ckd_restriction *restriction);
void ckd_path_restrict(struct ckd_path *path, const struct ckd_restriction *restriction);
int ckd_path_stopped(const struct ckd_path *path);
int ckd_path_wait(struct ckd_path *path, bool (*ready)(struct ckd_path *path));

static inline bool ckd_path_reaches(const struct ckd_path *path, u32 track)
{
	return track >= path->first_track && track <= path->last_track;
}

static inline void ckd_count(struct ckd_path *path, enum ckd_counter counter, u64 amount)
{
	WRITE_ONCE(path->counters[counter], path->counters[counter] + amount);
}

#endif
