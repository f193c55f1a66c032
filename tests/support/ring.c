// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* An io_uring of one entry, for a program that has no liburing. */
#include <err.h>
#include <linux/io_uring.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "ring.h"

static struct io_uring_params layout;
static struct io_uring_sqe *entry;
static uint8_t *rings;
static int ring;

static void *map(off_t part)
{
	void *bytes = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, ring, part);

	if (bytes == MAP_FAILED)
		err(1, "io_uring");
	return bytes;
}

static uint32_t *word(uint32_t offset)
{
	return (uint32_t *)(rings + offset);
}

/* Each system call orders the accesses around it, and the ring is idle between two. */
int ring_call(int fd, unsigned int request, void *argument)
{
	struct io_uring_cqe *completions;

	if (!rings) {
		ring = syscall(SYS_io_uring_setup, 1, &layout);
		rings = map(IORING_OFF_SQ_RING);
		entry = map(IORING_OFF_SQES);
	}
	*entry = (struct io_uring_sqe){
		.opcode = IORING_OP_URING_CMD, .fd = fd, .cmd_op = request,
		.addr3 = (uintptr_t)argument,
	};
	++*word(layout.sq_off.tail);
	if (syscall(SYS_io_uring_enter, ring, 1, 1, IORING_ENTER_GETEVENTS, NULL, 0) != 1)
		err(1, "io_uring");
	completions = (void *)(rings + layout.cq_off.cqes);
	return completions[(*word(layout.cq_off.head))++ % layout.cq_entries].res;
}
