/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Locks on the backing file. All last until it is closed, and a conflict gives -EBUSY. */
#ifndef CKD_LOCK_H
#define CKD_LOCK_H

#include "engine/env.h"

#define CKD_MAX_HOSTS	64

/* The bytes that hosts lock, from 2^62 on. docs/sharing.md has their meaning, which is fixed. */
enum ckd_lock_byte {
	CKD_BYTE_TURN,
	CKD_BYTE_NEXT,
	CKD_BYTE_RESERVED,
	CKD_BYTE_FIRST_HOST = 64,
};

/* Each keeps out the other, and a second of the first unless neither is @exclusive. */
int ckd_lock_alone(struct file *file, bool exclusive);
int ckd_lock_among_hosts(struct file *file);

int ckd_lock_byte(struct file *file, enum ckd_lock_byte byte);
int ckd_unlock_byte(struct file *file, enum ckd_lock_byte byte);

/* Return: whether another has it, or a negative errno. */
int ckd_byte_is_locked(struct file *file, enum ckd_lock_byte byte);

#endif
