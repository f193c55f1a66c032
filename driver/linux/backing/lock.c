// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Locks on the backing file: the whole, as by flock(2); and bytes, as by F_OFD_SETLK. */
#include <linux/magic.h>

#include "lock.h"

#define FIRST_BYTE	(1LL << 62)

static void describe(struct file_lock *lock, struct file *file, unsigned int flags, int type)
{
	locks_init_lock(lock);
	CKD_FLOCK(lock, file) = file;
	CKD_FLOCK(lock, owner) = file;
	CKD_FLOCK(lock, pid) = current->tgid;
	CKD_FLOCK(lock, flags) = flags;
	CKD_FLOCK(lock, type) = type;
	lock->fl_end = OFFSET_MAX;
}

static void describe_bytes(struct file_lock *lock, struct file *file, int type, u32 first,
			   u32 count)
{
	describe(lock, file, FL_POSIX | FL_OFDLCK, type);
	lock->fl_start = FIRST_BYTE + first;
	lock->fl_end = lock->fl_start + count - 1;
}

static int lock_whole(struct file *file, int type)
{
	struct file_lock lock;
	int err;

	describe(&lock, file, FL_FLOCK, type);
	err = file->f_op->flock ? file->f_op->flock(file, F_SETLK, &lock) :
				  locks_lock_file_wait(file, &lock);
	locks_release_private(&lock);
	return err == -EWOULDBLOCK ? -EBUSY : err;
}

static int lock_bytes(struct file *file, int type, u32 first, u32 count)
{
	struct file_lock lock;
	int err;

	describe_bytes(&lock, file, type, first, count);
	err = vfs_lock_file(file, F_SETLK, &lock, NULL);
	locks_release_private(&lock);
	return err == -EAGAIN ? -EBUSY : err;
}

/* Somebody's lock on all of the file is none of a host's. */
static int are_locked(struct file *file, int type, u32 first, u32 count)
{
	struct file_lock lock;
	int err;

	describe_bytes(&lock, file, type, first, count);
	err = vfs_test_lock(file, &lock);
	err = err ?: CKD_FLOCK(&lock, type) != F_UNLCK && lock.fl_start >= FIRST_BYTE;
	locks_release_private(&lock);
	return err;
}

int ckd_lock_byte(struct file *file, enum ckd_lock_byte byte)
{
	return lock_bytes(file, F_WRLCK, byte, 1);
}

int ckd_unlock_byte(struct file *file, enum ckd_lock_byte byte)
{
	return lock_bytes(file, F_UNLCK, byte, 1);
}

int ckd_byte_is_locked(struct file *file, enum ckd_lock_byte byte)
{
	return are_locked(file, F_WRLCK, byte, 1);
}

/* There the two kinds of lock are one. */
static bool is_on_nfs(const struct file *file)
{
	return file_inode(file)->i_sb->s_magic == NFS_SUPER_MAGIC;
}

int ckd_lock_alone(struct file *file, bool exclusive)
{
	int err = lock_whole(file, exclusive ? F_WRLCK : F_RDLCK);

	if (err || is_on_nfs(file) || !S_ISREG(file_inode(file)->i_mode) ||
	    lock_bytes(file, F_RDLCK, CKD_BYTE_FIRST_HOST, CKD_MAX_HOSTS) != -EBUSY)
		return err;
	return are_locked(file, F_RDLCK, CKD_BYTE_FIRST_HOST, CKD_MAX_HOSTS) > 0 ? -EBUSY : 0;
}

int ckd_lock_among_hosts(struct file *file)
{
	int err = is_on_nfs(file) ? 0 : lock_whole(file, F_RDLCK);

	if (err)
		return err;
	for (u32 host = 0; host < CKD_MAX_HOSTS; host++) {
		err = lock_bytes(file, F_WRLCK, CKD_BYTE_FIRST_HOST + host, 1);
		if (err != -EBUSY)
			break;
	}
	return err;
}
