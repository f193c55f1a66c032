// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* /dev/ckdN as the bytes of its plain image, one track at a time under that track's hold. */
#include <linux/bvec.h>
#include <linux/mm.h>
#include <linux/uio.h>

#include "client.h"
#include "engine/track/write.h"

static struct ckd_track *track_of(struct ckd_client *client)
{
	return &client->subchannel.cu.track;
}

static u64 stream_size(const struct ckd_client *client)
{
	const struct ckd_geometry *geometry = &client->device->volume.geometry;

	return ckd_slot_position(geometry, geometry->tracks);
}

/* The track at @position, and the offset in its slot. */
static u32 locate(struct ckd_client *client, u64 position, u32 *offset)
{
	return div_u64_rem(position - CKD_HEADER_SIZE, track_of(client)->geometry->slot_size,
			   offset);
}

/* The caller owes a ckd_track_unhold() however this ends. */
static int take_track(struct ckd_client *client, u32 number, unsigned int flags)
{
	struct ckd_track *track = track_of(client);
	int err;

	if (!ckd_path_reaches(track->path, number))
		return -EACCES;
	err = ckd_admit(track->path, CKD_GIVE_UP) ?: ckd_track_hold(track, number, number, flags);
	if (!err)
		ckd_track_select(track, number);
	return err;
}

static ssize_t copy_out(const u8 *bytes, size_t length, struct iov_iter *to)
{
	return copy_to_iter(bytes, length, to) ?: -EFAULT;
}

static ssize_t read_header(struct ckd_client *client, u32 offset, struct iov_iter *to)
{
	struct ckd_track *track = track_of(client);
	int err = ckd_admit(track->path, CKD_GIVE_UP);

	if (err)
		return ckd_track_errno(track, err);
	return ckd_file_read(&client->device->backing, 0, track->stage, CKD_HEADER_SIZE) ?:
	       copy_out(track->stage + offset, CKD_HEADER_SIZE - offset, to);
}

/* Unchecked, for the reason that ckd_copy_to_user() is. */
static int send_slot(struct ckd_track *track, u32 offset, u32 end, struct iov_iter *to)
{
	while (offset < end) {
		u32 length = end - offset;
		const u8 *bytes;
		int err = ckd_track_bytes(track, offset, &length, &bytes);

		if (err)
			return err;
		if (_copy_to_iter(bytes, length, to) != length)
			return -EFAULT;
		offset += length;
	}
	return 0;
}

/*
 * A reader that has seen the start of a track must get the rest of that same
 * track, however small its reads. So the rest is kept for its next read.
 */
static ssize_t read_slot(struct ckd_client *client, u64 position, struct iov_iter *to)
{
	struct ckd_track *track = track_of(client);
	u32 offset, number = locate(client, position, &offset), size = track->geometry->slot_size;
	u32 end = min_t(u64, size, offset + iov_iter_count(to));
	bool keep = !offset && end < size;
	ssize_t done;
	int err;

	if (position == client->tail_at) {
		done = copy_out(track->stage + offset, end - offset, to);
		client->tail_at = done > 0 && offset + done < size ? position + done : 0;
		return done;
	}
	client->tail_at = 0;
	err = take_track(client, number, 0);
	track->view->ahead = 0;
	err = err ?: send_slot(track, offset, end, to);
	if (!err && keep)
		err = ckd_track_read(track, end, track->stage + end, size - end);
	if (!err && ckd_hold_revoked(track->path))
		err = CKD_HELD_TOO_LONG;
	ckd_track_unhold(track);
	if (err)
		return ckd_track_errno(track, err);
	ckd_count(track->path, CKD_BYTES_READ, end - offset);
	client->tail_at = keep ? position + end : 0;
	return end - offset;
}

/* The header may change only where the geometry does not. */
static ssize_t write_header(struct ckd_client *client, u32 offset, struct iov_iter *from,
			    bool durable)
{
	const struct ckd_geometry *geometry = track_of(client)->geometry;
	u32 length = min_t(size_t, CKD_HEADER_SIZE - offset, iov_iter_count(from));
	struct ckd_file *backing = &client->device->backing;
	struct ckd_track *track = track_of(client);
	struct ckd_geometry written;
	int err;

	if (track->path->first_track || track->path->last_track != geometry->tracks - 1)
		return -EACCES;
	if (!copy_from_iter_full(track->stage + CKD_HEADER_SIZE + offset, length, from))
		return -EFAULT;
	/* Track 0's hold stands for the header's, so that two writers cannot each pass half. */
	err = take_track(client, 0, CKD_HOLD_EXCLUSIVE | CKD_HOLD_PINNED);
	err = err ?: ckd_file_read(backing, 0, track->stage, CKD_HEADER_SIZE);
	if (!err) {
		memcpy(track->stage + offset, track->stage + CKD_HEADER_SIZE + offset, length);
		if (ckd_geometry_parse(&written, track->stage, stream_size(client), true) ||
		    written.model != geometry->model || written.slot_size != geometry->slot_size)
			err = -EINVAL;
	}
	err = err ?: track->view->ops->write(track->view, offset, track->stage + offset, length);
	if (!err && (durable || track->durable))
		err = ckd_cache_flush(&client->cache, 0, CKD_HEADER_SIZE - 1);
	ckd_track_unhold(track);
	return err ? ckd_track_errno(track, err) : (ssize_t)length;
}

/* The bytes for one slot, where no page fault can keep other paths waiting for them. */
struct source {
	struct iov_iter iter;
	struct kvec staged;
	struct bio_vec pages[CKD_MAX_CHUNKS];
	u32 page_count;
};

static void put_source(struct source *source)
{
	while (source->page_count)
		put_page(source->pages[--source->page_count].bv_page);
}

/* Many bytes that lie together are written from their own pages. Others are copied first. */
static int get_source(struct source *source, struct iov_iter *from, u32 length, u8 *stage)
{
	struct page *pages[CKD_MAX_CHUNKS];
	ssize_t got = 0;
	size_t start = 0;

	if (length > PAGE_SIZE && user_backed_iter(from))
		got = iov_iter_get_pages2(from, pages, length, ARRAY_SIZE(pages), &start);
	source->page_count = 0;
	for (ssize_t left = got; left > 0; start = 0) {
		struct bio_vec *page = &source->pages[source->page_count];

		page->bv_page = pages[source->page_count++];
		page->bv_offset = start;
		page->bv_len = min_t(size_t, left, PAGE_SIZE - start);
		left -= page->bv_len;
	}
	if (got == length) {
		iov_iter_bvec(&source->iter, ITER_SOURCE, source->pages, source->page_count,
			      length);
		return 0;
	}
	put_source(source);
	iov_iter_revert(from, max_t(ssize_t, got, 0));
	source->staged = (struct kvec){ .iov_base = stage, .iov_len = length };
	iov_iter_kvec(&source->iter, ITER_SOURCE, &source->staged, 1, length);
	return copy_from_iter_full(stage, length, from) ? 0 : -EFAULT;
}

static noinline ssize_t write_slot(struct ckd_client *client, u64 position, struct iov_iter *from,
				   bool durable)
{
	struct ckd_track *track = track_of(client);
	u32 offset, number = locate(client, position, &offset);
	u32 length = min_t(size_t, track->geometry->slot_size - offset, iov_iter_count(from));
	struct source source;
	int err = get_source(&source, from, length, track->stage);

	if (err)
		return err;
	err = take_track(client, number, CKD_HOLD_EXCLUSIVE | CKD_HOLD_PINNED);
	err = err ?: ckd_track_cede(track, length);
	err = err ?: ckd_cache_write(&client->cache, position, &source.iter,
				     durable || track->durable);
	ckd_track_unhold(track);
	put_source(&source);
	return err ? ckd_track_errno(track, err) : (ssize_t)length;
}

static ssize_t move_piece(struct ckd_client *client, struct kiocb *iocb, struct iov_iter *iter)
{
	u64 position = iocb->ki_pos;

	if (iov_iter_rw(iter) == READ) {
		if (position >= stream_size(client))
			return 0;
		if (position >= CKD_HEADER_SIZE)
			return read_slot(client, position, iter);
		client->tail_at = 0;
		return read_header(client, position, iter);
	}
	client->tail_at = 0;
	/* Bytes can give a track any form, so they need the right to format. */
	if (track_of(client)->path->writes < CKD_WRITES_FORMAT)
		return -EACCES;
	if (position >= stream_size(client))
		return -ENOSPC;
	if (position >= CKD_HEADER_SIZE)
		return write_slot(client, position, iter, iocb_is_dsync(iocb));
	return write_header(client, position, iter, iocb_is_dsync(iocb));
}

/* Serves for both reading and writing. */
ssize_t ckd_stream_iter(struct kiocb *iocb, struct iov_iter *iter)
{
	struct ckd_client *client = iocb->ki_filp->private_data;
	ssize_t total = 0, done = 0;

	if (iocb->ki_flags & IOCB_NOWAIT)
		return -EAGAIN;
	if (ckd_client_take_turn(client, false))
		return -EINTR;
	while (iov_iter_count(iter)) {
		size_t before = iov_iter_count(iter);

		/* A program that is under way on this path has its hold and its stage. */
		done = client->subchannel.activity != CKD_IDLE ? -EBUSY :
		       ckd_path_stopped(track_of(client)->path) ?: move_piece(client, iocb, iter);
		if (done <= 0) {
			iov_iter_revert(iter, before - iov_iter_count(iter));
			break;
		}
		iocb->ki_pos += done;
		total += done;
		cond_resched();
	}
	ckd_client_end_turn(client);
	return total ?: done == -ENODATA ? -EIO : done;
}

loff_t ckd_llseek(struct file *file, loff_t offset, int whence)
{
	return fixed_size_llseek(file, offset, whence, stream_size(file->private_data));
}
