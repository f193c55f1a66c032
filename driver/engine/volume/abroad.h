/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The other hosts of a shared volume, as its paths on this one see them. */
#ifndef CKD_ABROAD_H
#define CKD_ABROAD_H

#include "volume.h"

/**
 * struct ckd_abroad - the other hosts
 * @path: stands for them: it has the reservation whenever it is not this host's turn
 * @asking: paths that wait to hear whose turn it is. The volume's lock guards this and the rest.
 * @asked: questions so far
 * @answered: up to this one, the answer is that another host has reserved the volume
 * @reserved: that was so at the last look
 * @lost: this host has lost its lock, for good
 * @trusted_until: by ckd_uptime(): up to then, the lock cannot have been lost unnoticed
 */
struct ckd_abroad {
	struct ckd_path path;
	u32 asking;
	u32 asked;
	u32 answered;
	bool reserved;
	bool lost;
	u64 trusted_until;
};

/* All return 0, CKD_LOCK_LOST, or as ckd_path_stopped(). */
int ckd_abroad_ask(struct ckd_path *path);
int ckd_abroad_await_trust(struct ckd_path *path);

/* The caller has the volume's lock. */
bool ckd_abroad_is_wanted_here(struct ckd_volume *volume);

static inline bool ckd_is_abroad(const struct ckd_volume *volume)
{
	return volume->abroad && READ_ONCE(volume->reserver) == &volume->abroad->path;
}

/* By a path of any host. */
static inline bool ckd_is_reserved(const struct ckd_volume *volume)
{
	return ckd_is_abroad(volume) ? READ_ONCE(volume->abroad->reserved) :
				       !!READ_ONCE(volume->reserver);
}

#endif
