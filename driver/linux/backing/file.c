// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The backing file: open and lock it, and read, write and flush it on any caller's behalf. */
#include <linux/backing-dev.h>
#include <linux/cred.h>
#include <linux/fadvise.h>
#include <linux/file.h>
#include <linux/pagemap.h>
#include <linux/sched/mm.h>
#include <linux/workqueue.h>

#include "file.h"
#include "lock.h"

/* Finishes the writes that their callers cannot. */
static struct workqueue_struct *stand_in;

int ckd_file_init(void)
{
	stand_in = alloc_workqueue("ckd", WQ_UNBOUND | WQ_MEM_RECLAIM, 0);
	return stand_in ? 0 : -ENOMEM;
}

void ckd_file_exit(void)
{
	destroy_workqueue(stand_in);
}

static s64 change_time(const struct ckd_file *backing)
{
	struct timespec64 time = ckd_change_time(file_inode(backing->file));

	return time.tv_sec * NSEC_PER_SEC + time.tv_nsec;
}

/* Another host may have written a device, or a remote file, since its pages were read. */
static void forget_pages(struct address_space *mapping)
{
	struct inode *inode = mapping->host;

	if (!mapping_can_writeback(mapping) ||
	    (!S_ISBLK(inode->i_mode) && (inode->i_sb->s_type->fs_flags & FS_REQUIRES_DEV)))
		return;
	filemap_fdatawrite(mapping);
	filemap_fdatawait_keep_errors(mapping);
	invalidate_inode_pages2(mapping);
}

int ckd_file_open(struct ckd_file *backing, struct file *given, u32 volume_flags)
{
	bool shared = volume_flags & CKD_SHARED,
	     writable = shared || !(volume_flags & CKD_READ_ONLY);
	umode_t mode = file_inode(given)->i_mode;
	int flags = O_LARGEFILE | O_NOATIME | (writable ? O_RDWR : O_RDONLY), err;
	struct file *file;

	if (!S_ISREG(mode) && (!S_ISBLK(mode) || shared))
		return -EINVAL;
	if (!(given->f_mode & FMODE_READ) || (writable && !(given->f_mode & FMODE_WRITE)))
		return -EBADF;
	if (writable && S_ISBLK(mode)) {
		if (bdev_read_only(I_BDEV(given->f_mapping->host)))
			return -EROFS;
		flags |= O_EXCL;
	}
	if (writable && IS_APPEND(file_inode(given)))
		return -EROFS;
	if (!given->f_op->read_iter || (writable && !given->f_op->write_iter))
		return -EINVAL;

	file = dentry_open(&given->f_path, flags, current_cred());
	if (IS_ERR(file))
		return PTR_ERR(file);
	/* By now, the node of a block device may lead to another. */
	err = file->f_mapping != given->f_mapping ? -ESTALE :
	      shared ? ckd_lock_among_hosts(file) : ckd_lock_alone(file, writable);
	if (err) {
		fput(file);
		return err;
	}
	backing->file = file;
	/* Once it is open for writing, a file of an overlay stays in the upper layer. */
	backing->mapping = writable && S_ISREG(mode) ?
				   d_real_inode(file->f_path.dentry)->i_mapping :
				   file->f_mapping;
	forget_pages(backing->mapping);
	backing->changed_at = change_time(backing);
	return 0;
}

void ckd_file_close(struct ckd_file *backing)
{
	fput(backing->file);
}

/* True once for each change that was not ours, as far as the file's clock can tell. */
bool ckd_file_changed_outside(struct ckd_file *backing)
{
	s64 now = change_time(backing);

	if (likely(now == READ_ONCE(backing->changed_at)) || atomic_read(&backing->writers))
		return false;
	WRITE_ONCE(backing->changed_at, now);
	return true;
}

struct scope {
	const struct cred *cred;
	unsigned int memalloc;
};

/*
 * Act as whoever attached the file: the caller may have no right to it. And
 * start no I/O to find memory if that I/O might wait for the tracks in hand.
 */
static struct scope enter(const struct ckd_file *backing)
{
	return (struct scope){
		.cred = override_creds(backing->file->f_cred),
		.memalloc = backing->in_writeback ? memalloc_noio_save() : 0,
	};
}

static void leave(const struct ckd_file *backing, struct scope scope)
{
	if (backing->in_writeback)
		memalloc_noio_restore(scope.memalloc);
	revert_creds(scope.cred);
}

static struct scope enter_to_change(struct ckd_file *backing)
{
	atomic_inc(&backing->writers);
	return enter(backing);
}

static void leave_changed(struct ckd_file *backing, struct scope scope)
{
	leave(backing, scope);
	WRITE_ONCE(backing->changed_at, change_time(backing));
	atomic_dec(&backing->writers);
}

int ckd_file_read(struct ckd_file *backing, u64 position, u8 *bytes, u32 length)
{
	struct scope scope = enter(backing);
	loff_t at = position;
	ssize_t done;

	do {
		done = kernel_read(backing->file, bytes + (at - position), position + length - at,
				   &at);
	} while (done > 0 && at < position + length);
	leave(backing, scope);
	return done > 0 ? 0 : done ?: -ENODATA;
}

struct write {
	struct work_struct work;
	struct ckd_file *backing;
	struct iov_iter *bytes;
	loff_t position;
	int err;
};

static void write_rest(struct work_struct *work)
{
	struct write *write = container_of(work, struct write, work);
	struct scope scope = enter_to_change(write->backing);

	for (write->err = 0; iov_iter_count(write->bytes) && !write->err;) {
		struct iov_iter rest = *write->bytes;
		ssize_t done = ckd_iter_write(write->backing->file, &rest, &write->position);

		if (done > 0)
			iov_iter_advance(write->bytes, done);
		else
			write->err = done ?: -EIO;
	}
	leave_changed(write->backing, scope);
}

/*
 * A file system stops between two pages for a caller that is being killed, and
 * at the caller's file size limit. Either would tear a record, so a worker,
 * which has no signals and no limit, writes what the caller cannot. @bytes are
 * therefore in the kernel's memory, or in pinned pages.
 */
int ckd_file_write(struct ckd_file *backing, u64 position, struct iov_iter *bytes)
{
	struct write write = { .backing = backing, .bytes = bytes, .position = position };

	if (position + iov_iter_count(bytes) <= rlimit(RLIMIT_FSIZE)) {
		write_rest(&write.work);
		if (!write.err || !signal_pending(current))
			return write.err;
	}
	INIT_WORK_ONSTACK(&write.work, write_rest);
	queue_work(stand_in, &write.work);
	flush_work(&write.work);
	destroy_work_on_stack(&write.work);
	return write.err;
}

int ckd_file_flush(struct ckd_file *backing, u64 first, u64 last, bool only_data)
{
	struct scope scope;
	int err;

	if (!(backing->file->f_mode & FMODE_WRITE))
		return 0;
	scope = enter(backing);
	err = vfs_fsync_range(backing->file, first, last, only_data);
	leave(backing, scope);
	return err;
}

/* In parts, because one piece of advice reads no more than the disk takes in one request. */
void ckd_file_prefetch(struct ckd_file *backing, u64 position, u32 length)
{
	struct file *file = backing->file;
	u64 part = max3(inode_to_bdi(file->f_mapping->host)->io_pages,
			(unsigned long)file->f_ra.ra_pages, VM_READAHEAD_PAGES) << PAGE_SHIFT;
	u64 end = position + length;
	struct scope scope = enter(backing);

	for (u64 at = round_down(position, PAGE_SIZE); at < end; at += part)
		vfs_fadvise(file, at, min(part, end - at), POSIX_FADV_WILLNEED);
	leave(backing, scope);
}
