/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Stand-ins for the kernel's lists, locks, waits and clock. Part of platform.h. */
#ifndef CKD_PLATFORM_SYNC_H
#define CKD_PLATFORM_SYNC_H

#include <pthread.h>
#include <stdbool.h>
#include <time.h>

struct list_head {
	struct list_head *next, *prev;
};

static inline void INIT_LIST_HEAD(struct list_head *list)
{
	*list = (struct list_head){ list, list };
}

static inline void list_add_tail(struct list_head *item, struct list_head *list)
{
	*item = (struct list_head){ list, list->prev };
	list->prev->next = item;
	list->prev = item;
}

static inline void list_del_init(struct list_head *item)
{
	item->prev->next = item->next;
	item->next->prev = item->prev;
	INIT_LIST_HEAD(item);
}

static inline bool list_empty(const struct list_head *list)
{
	return list->next == list;
}

#define list_del		list_del_init
#define list_for_each_entry(item, list, member)						\
	for (struct list_head *at_ = (list)->next;					\
	     at_ != (list) && ((item) = container_of(at_, typeof(*(item)), member));	\
	     at_ = at_->next)

#define atomic_t		int
#define atomic_read(counter)	__atomic_load_n(counter, __ATOMIC_RELAXED)
#define atomic_inc(counter)	__atomic_add_fetch(counter, 1, __ATOMIC_SEQ_CST)
#define atomic_dec(counter)	__atomic_sub_fetch(counter, 1, __ATOMIC_SEQ_CST)
#define xchg(word, value)	__atomic_exchange_n(word, value, __ATOMIC_SEQ_CST)
#define cmpxchg			__sync_val_compare_and_swap

#define spinlock_t		pthread_mutex_t
#define __releases(...)
#define __must_hold(...)
#define spin_lock_init(lock)	pthread_mutex_init(lock, NULL)
#define spin_lock		pthread_mutex_lock
#define spin_unlock		pthread_mutex_unlock

/* Nothing shrinks an index here while it is in use, so there is no reader to wait for. */
struct rcu_head {
	void *unused[2];
};

#define __rcu
#define rcu_read_lock()		((void)0)
#define rcu_read_unlock()	((void)0)
#define rcu_dereference(p)	__atomic_load_n(&(p), __ATOMIC_ACQUIRE)
#define unrcu_pointer(p)	(p)
#define RCU_INITIALIZER(p)	(p)
#define kfree_rcu(p, ...)	free(p)

/* A jiffy is a millisecond. */
static inline unsigned long ckd_milliseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
	return now.tv_sec * 1000UL + now.tv_nsec / 1000000;
}

#define ckd_uptime()		ckd_milliseconds()
#define jiffies			ckd_milliseconds()
#define msecs_to_jiffies(ms)	((unsigned long)(ms))
#define time_after(a, b)	((long)((b) - (a)) < 0)

/* A process deals with its own signals and scheduling. */
#define fatal_signal_pending(...)	false
#define ckd_is_cancelled()		false
#define freezing(...)			false
#define try_to_freeze()			((void)0)
#define cond_resched()			((void)0)

struct wait_queue_head {
	pthread_mutex_t lock;	/* orders a waiter's test against a wake-up */
	pthread_cond_t woken;
};

static inline void init_waitqueue_head(struct wait_queue_head *queue)
{
	pthread_mutex_init(&queue->lock, NULL);
	pthread_cond_init(&queue->woken, NULL);
}

static inline void wake_up_all(struct wait_queue_head *queue)
{
	pthread_mutex_lock(&queue->lock);
	pthread_cond_broadcast(&queue->woken);
	pthread_mutex_unlock(&queue->lock);
}

/* Sleep once, unless @done, and let go of the queue's lock. Returns @done. */
static inline bool ckd_sleep_unless(struct wait_queue_head *queue, bool done, unsigned long ms)
{
	struct timespec until;

	clock_gettime(CLOCK_MONOTONIC, &until);
	until.tv_nsec += ms * 1000000;
	until.tv_sec += until.tv_nsec / 1000000000;
	until.tv_nsec %= 1000000000;
	if (!done)
		pthread_cond_clockwait(&queue->woken, &queue->lock, CLOCK_MONOTONIC, &until);
	pthread_mutex_unlock(&queue->lock);
	return done;
}

/* Unlike the kernel's, it may give up early: the engine calls it in a loop. */
#define ckd_wait_event(queue, condition, timeout)	\
	(pthread_mutex_lock(&(queue).lock), (long)ckd_sleep_unless(&(queue), condition, timeout))

#endif
