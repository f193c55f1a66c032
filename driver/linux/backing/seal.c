// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Seals: the moments at which a server may apply what it has been sent.
 *
 * Write-back sends pages in any order, and even while a write fills them. So
 * the server holds them back until an fsync(), which comes between two writes
 * and after all their pages. It also answers with room for the next tracks, so
 * that a full disk fails a write before the guest has been told that it ended.
 */
#include "seal.h"

#define SEAL_DELAY_MS	300

static int renew_credit(struct ckd_file *backing)
{
	int err = ckd_file_flush(backing, 0, LLONG_MAX, false);

	backing->seal.credit = err ? 0 : CKD_SERVED_TRACKS;
	backing->seal.slot_end = 0;
	return err;
}

/* A failure leaves no credit, so the next write meets it again. */
static void seal_late(struct work_struct *work)
{
	struct ckd_file *backing = container_of(to_delayed_work(work), struct ckd_file, seal.timer);

	mutex_lock(&backing->seal.lock);
	if (backing->seal.unflushed)
		renew_credit(backing);
	mutex_unlock(&backing->seal.lock);
}

void ckd_seal_init(struct ckd_file *backing, bool wanted)
{
	backing->seal.wanted = wanted;
	mutex_init(&backing->seal.lock);
	INIT_DELAYED_WORK(&backing->seal.timer, seal_late);
}

static int count_track(struct ckd_file *backing, u64 slot_end)
{
	struct ckd_seal *seal = &backing->seal;
	int err = seal->credit ? 0 : renew_credit(backing);

	if (err)
		return err;
	seal->credit--;
	seal->slot_end = slot_end;
	seal->unflushed = true;
	queue_delayed_work(system_long_wq, &seal->timer, msecs_to_jiffies(SEAL_DELAY_MS));
	return 0;
}

int ckd_seal_write(struct ckd_file *backing, u64 slot_end, u64 position, struct iov_iter *bytes)
{
	struct ckd_seal *seal = &backing->seal;
	int err;

	if (!seal->wanted)
		return ckd_file_write(backing, position, bytes);
	mutex_lock(&seal->lock);
	err = slot_end == seal->slot_end ? 0 : count_track(backing, slot_end);
	err = err ?: ckd_file_write(backing, position, bytes);
	mutex_unlock(&seal->lock);
	return err;
}

int ckd_seal_flush(struct ckd_file *backing, u64 first, u64 last)
{
	struct ckd_seal *seal = &backing->seal;
	int err;

	if (!seal->wanted)
		return ckd_file_flush(backing, first, last, true);
	mutex_lock(&seal->lock);
	err = seal->unflushed ? ckd_file_flush(backing, 0, LLONG_MAX, true) : 0;
	seal->unflushed = err;
	seal->slot_end = 0;
	mutex_unlock(&seal->lock);
	return err;
}

int ckd_seal_end(struct ckd_file *backing)
{
	cancel_delayed_work_sync(&backing->seal.timer);
	return ckd_seal_flush(backing, 0, LLONG_MAX);
}
