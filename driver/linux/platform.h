/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the engine takes from the kernel. userspace/platform has the same names. */
#ifndef CKD_PLATFORM_H
#define CKD_PLATFORM_H

#include <linux/device.h>
#include <linux/freezer.h>
#include <linux/math64.h>
#include <linux/mm.h>
#include <linux/rcupdate.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/stringify.h>
#include <linux/uaccess.h>
#include <linux/wait.h>

#include "compat.h"

/* Cached pages are read in place, and an index entry is one word. */
#ifndef CONFIG_64BIT
#error "ckd needs a 64-bit kernel"
#endif

/*
 * Copies of record data, without the look-up of the object that hardened
 * usercopy makes. It could only find a cached page or the stage, within which
 * the track layer stays, and it is a tenth of the cost of a record.
 */
#if defined(INLINE_COPY_TO_USER) || defined(INLINE_COPY_FROM_USER)
#define ckd_copy_to_user	copy_to_user
#define ckd_copy_from_user	copy_from_user
#else
#define ckd_copy_to_user	_copy_to_user
#define ckd_copy_from_user	_copy_from_user
#endif

/* Atomically. No such operation reaches a user address, so it works on the page. */
static inline int ckd_set_user_bits(u8 __user *to, u8 bits)
{
	unsigned long address = (unsigned long)to;
	union { u8 bytes[4]; int word; } mask = { };
	struct page *page;

	if (pin_user_pages_fast(address, 1, FOLL_WRITE, &page) != 1)
		return -EFAULT;
	mask.bytes[address % sizeof(mask)] = bits;
	atomic_or(mask.word,
		  page_address(page) + round_down(offset_in_page(address), sizeof(mask)));
	unpin_user_pages_dirty_lock(&page, 1, true);
	return 0;
}

/* As wait_event_killable_timeout(), but the machine may go to sleep meanwhile. */
#define CKD_WAIT_STATE		(TASK_KILLABLE | TASK_FREEZABLE)
#define ckd_wait_event(queue, condition, timeout)					\
	___wait_event(queue, ___wait_cond_timeout(condition), CKD_WAIT_STATE, 0, timeout,	\
		      __ret = schedule_timeout(__ret))

/* This is how io_uring cancels. The freezer, a stop signal and a debugger set another flag. */
#define ckd_is_cancelled()	test_thread_flag(TIF_NOTIFY_SIGNAL)

/* In milliseconds, which go on while the machine sleeps. */
#define ckd_uptime()		((u64)ktime_to_ms(ktime_get_coarse_boottime()))

/* One line about a volume, for its operator. */
#define ckd_notice(number, text)	pr_notice("ckd%u: %s\n", number, text)

#endif
