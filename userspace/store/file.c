// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Change one compressed file in place, in an order that survives a crash.
 *
 * The header first says that the file is open, which voids its list of free
 * space. New tracks and tables go where nothing points, and are synced. Then the
 * entries change, each within one sector, and are synced. Only then is the old
 * space used again. So each entry always leads to a whole old or new track.
 */
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "file.h"

#define PROMISE_STEP	(1 << 20)
#define FREE_LIST_MARK	"FREE_BLK"

/* The accounts in the header, in their order. */
enum { SIZE, USED, LIST, FREE, LARGEST, GAPS, SLACK, ACCOUNTS };

/**
 * struct rewrite - the changes to one table
 * @table: with them
 * @moved_to: its new place, or 0 if its entries change where they are
 * @from: the first byte that has changed
 * @to: the end of the last
 */
struct rewrite {
	struct table table;
	u64 moved_to;
	u32 from;
	u32 to;
};

static struct ckd_image_file *bytes_of(const struct store_file *file)
{
	return file->tabled.layer->file;
}

static u64 format_limit(const struct store_file *file)
{
	return file->tabled.width == 4 ? UINT32_MAX : INT64_MAX;
}

static u64 size_limit(const struct store_file *file)
{
	return min(format_limit(file), file->process_limit);
}

void ckd_file_init(struct store_file *file, struct tabled_file tabled, pthread_rwlock_t *readers)
{
	struct rlimit limit = { RLIM_INFINITY };

	getrlimit(RLIMIT_FSIZE, &limit);
	*file = (struct store_file){
		tabled, readers, .lock = PTHREAD_MUTEX_INITIALIZER, .process_limit = limit.rlim_cur,
	};
}

void ckd_file_destroy(struct store_file *file)
{
	free(file->space.gaps);
	file->space.gaps = NULL;
}

/* The list in the file may be false, and is never read. */
static int survey(struct store_file *file)
{
	struct space *space = &file->space;
	struct room *rooms;
	size_t count;
	int error = file->surveyed ? 0 : ckd_tables_survey(&file->tabled, &rooms, &count);

	if (error || file->surveyed)
		return error;
	space->least = entry_size(&file->tabled);
	space->end = file->tabled.layer->tables_end;
	file->surveyed = ckd_space_prepare(space, count + 1);
	for (size_t i = 0; i < count && file->surveyed; i++) {
		u64 gap = space->end;

		space->end = rooms[i].position + rooms[i].size;
		if (gap < rooms[i].position)
			ckd_space_give(space, gap, rooms[i].position - gap);
		file->slack += rooms[i].size - rooms[i].length;
		file->stored += !rooms[i].is_table;
	}
	free(rooms);
	file->promised = bytes_of(file)->size;
	return file->surveyed ? 0 : ckd_fail_errno(bytes_of(file)->name);
}

static int no_room(const struct store_file *file, int error)
{
	if (error == EFBIG && size_limit(file) < format_limit(file))
		return ckd_fail(error,
				"%s: it would pass this process's limit on files; raise ulimit -f",
				bytes_of(file)->name);
	if (error == EFBIG)
		return ckd_fail(error,
				"%s: a 32-bit compressed file cannot pass 4 GiB; run 'ckdctl shadow add', or convert it with --format cckd64",
				bytes_of(file)->name);
	return ckd_fail(error, "%s: %s; make room on its file system", bytes_of(file)->name,
			strerror(error));
}

/* Says nothing. Where room cannot be set aside, it must at least be there now. */
static int promise(struct store_file *file, u64 end)
{
	int fd = bytes_of(file)->fd;
	struct statvfs status;

	if (end > size_limit(file))
		return -EFBIG;
	if (end <= file->promised)
		return 0;
	if (fallocate(fd, FALLOC_FL_KEEP_SIZE, file->promised, end - file->promised)) {
		if (errno == ENOSPC || errno == EDQUOT)
			return -errno;
		if (!fstatvfs(fd, &status) && status.f_blocks &&
		    (u64)status.f_bavail * status.f_frsize < end - min(end, bytes_of(file)->size))
			return -ENOSPC;
	}
	file->promised = end;
	return 0;
}

static int reserve(struct store_file *file, u32 tracks)
{
	const struct space *space = &file->space;
	u32 most = file->tabled.image->geometry.slot_size + table_size(&file->tabled) +
		   4 * space->least;
	u64 list = (space->count + 4ULL * tracks + 1) * space->least, in_gaps = 0;
	u64 end = space->end + (u64)tracks * most + list;
	int error = end <= file->promised ? promise(file, end) :
		    promise(file, end + PROMISE_STEP) ? promise(file, end) : 0;

	for (size_t i = 0; error && i < space->count && in_gaps < tracks; i++)
		in_gaps += space->gaps[i].size / most;
	if (error && in_gaps >= tracks && space->end + list <= size_limit(file))
		return 0;
	return error ? no_room(file, -error) : 0;
}

static int check_sound(const struct store_file *file)
{
	if (file->broken)
		return ckd_fail(file->broken,
				"%s: it is written no more since a failure: %s; open it again",
				bytes_of(file)->name, strerror(file->broken));
	return 0;
}

int ckd_file_reserve(struct store_file *file, u32 tracks)
{
	int error;

	pthread_mutex_lock(&file->lock);
	error = survey(file) ?: reserve(file, tracks);
	pthread_mutex_unlock(&file->lock);
	return error;
}

int ckd_file_unreserve(struct store_file *file)
{
	const struct ckd_image_file *bytes = bytes_of(file);

	if (file->promised > bytes->size && ftruncate(bytes->fd, bytes->size))
		return ckd_fail_errno(bytes->name);
	file->promised = bytes->size;
	return 0;
}

/* What a failed sync was to write may be gone from the cache, and the next would not say so. */
static int sync_file(struct store_file *file)
{
	if (file->draft || fdatasync(bytes_of(file)->fd) == 0)
		return 0;
	file->broken = errno;
	return ckd_fail_errno(bytes_of(file)->name);
}

/* Without @accounts it says that the file is open. The header is one sector. */
static int write_header(struct store_file *file, const u64 *accounts)
{
	const struct cckd_stack *stack = file->tabled.image->state;
	const struct cckd_layer *layer = file->tabled.layer;
	u32 width = file->tabled.width;
	u8 header[CKD_HEADER_SIZE];
	int error = ckd_io_read(bytes_of(file), header, sizeof(header), CKD_HEADER_SIZE);

	if (error < 0)
		return error;
	header[CCKD_OPTIONS] |= CCKD_WRITTEN | CCKD_NOT_CLOSED;
	header[stack->family.null_format] = layer->null_format;
	if (accounts)
		header[CCKD_OPTIONS] &= ~(CCKD_NOT_CLOSED | CCKD_SPACE_ERRORS);
	for (size_t i = 0; accounts && i < ACCOUNTS; i++)
		cckd_put(layer, header + stack->family.file_size + i * width, width, accounts[i]);
	error = ckd_io_write(bytes_of(file), header, sizeof(header), CKD_HEADER_SIZE) ?:
		sync_file(file);
	/* After a failure it may say either, so the next round marks it again. */
	file->marked = !error && !accounts;
	return error;
}

/* A change takes and gives back a track's room, and perhaps a table's with a gap before it. */
int ckd_file_begin(struct store_file *file, size_t changes)
{
	int error;

	pthread_mutex_lock(&file->lock);
	error = check_sound(file) ?: survey(file);
	if (!error && !ckd_space_prepare(&file->space, 6 * changes + 1))
		error = ckd_fail_errno(bytes_of(file)->name);
	pthread_mutex_unlock(&file->lock);
	return error ?: file->marked ? 0 : write_header(file, NULL);
}

static void give(struct store_file *file, u64 position, u32 size)
{
	pthread_mutex_lock(&file->lock);
	ckd_space_give(&file->space, position, size);
	pthread_mutex_unlock(&file->lock);
}

/* Sets *@position, which stays 0 if there is no place below @limit. */
static int put(struct store_file *file, const u8 *bytes, u32 size, u32 alignment, u64 limit,
	       u64 *position)
{
	struct ckd_image_file *to = bytes_of(file);
	u64 place;
	int error;

	pthread_mutex_lock(&file->lock);
	place = ckd_space_take(&file->space, size, alignment,
			       min(limit, max(size_limit(file), size) - size));
	pthread_mutex_unlock(&file->lock);
	if (!place)
		return limit == U64_MAX ? no_room(file, EFBIG) : 0;
	error = ckd_io_write(to, bytes, size, place);
	if (error) {
		give(file, place, size);
		return error == -ENOSPC || error == -EDQUOT ? no_room(file, -error) : error;
	}
	pthread_mutex_lock(&file->lock);
	WRITE_ONCE(to->size, max(to->size, place + size));
	pthread_mutex_unlock(&file->lock);
	*position = place;
	return 0;
}

int ckd_file_place(struct store_file *file, const u8 *bytes, struct room *room, u64 limit)
{
	u8 padded[2 * CCKD_MAX_WIDTH] = { };

	/* Once it is given back, its room will be a gap. */
	room->size = max(room->length, file->space.least);
	if (room->size > room->length)
		bytes = memcpy(padded, bytes, room->length);
	room->position = 0;
	return put(file, bytes, room->size, 1, limit, &room->position);
}

int ckd_file_copy(struct store_file *file, const struct tabled_file *from, struct room *room,
		  u64 limit)
{
	u8 bytes[UINT16_MAX];
	int error = ckd_io_read(from->layer->file, bytes, room->length, room->position);

	room->position = 0;
	return error < 0 ? error : ckd_file_place(file, bytes, room, limit);
}

void ckd_file_abandon(struct store_file *file, const struct room *changes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (owns_space(changes[i].position) && !changes[i].is_table)
			give(file, changes[i].position, changes[i].size);
}

static bool straddles(const struct tabled_file *file, u64 position)
{
	return position % CKD_SECTOR_SIZE + entry_size(file) > CKD_SECTOR_SIZE;
}

/* Take the changes to one table, and leave in their place the rooms that they replace. */
static int prepare(struct store_file *file, struct rewrite *rewrite, const struct room *changes,
		   struct room *replaced, size_t count)
{
	const struct tabled_file *tabled = &file->tabled;
	struct table *table = &rewrite->table;
	int error = ckd_table_read(tabled, changes->track, table);
	bool moves;

	if (error)
		return error;
	moves = !owns_space(table->position);
	rewrite->from = U32_MAX;
	for (size_t i = 0; i < count; i++) {
		u32 at = changes[i].track % CCKD_L2_ENTRIES * entry_size(tabled);

		moves |= changes[i].is_table ||
			 (!file->draft && straddles(tabled, table->position + at));
		if (changes[i].is_table)
			continue;
		replaced[i] = ckd_table_get(tabled, table, changes[i].track);
		ckd_table_set(tabled, table, &changes[i]);
		rewrite->from = min(rewrite->from, at);
		rewrite->to = max(rewrite->to, at + entry_size(tabled));
	}
	return !moves ? 0 : put(file, table->bytes, table_size(tabled),
				file->draft ? 1 : entry_size(tabled), U64_MAX, &rewrite->moved_to);
}

static int point(struct store_file *file, const struct rewrite *rewrite)
{
	const struct table *table = &rewrite->table;
	u8 entry[CCKD_MAX_WIDTH];

	if (!rewrite->moved_to)
		return ckd_io_write(bytes_of(file), table->bytes + rewrite->from,
				    rewrite->to - rewrite->from, table->position + rewrite->from);
	cckd_put(file->tabled.layer, entry, file->tabled.width, rewrite->moved_to);
	return ckd_io_write(bytes_of(file), entry, file->tabled.width,
			    l1_position(&file->tabled, table->first_track));
}

static int point_all(struct store_file *file, const struct rewrite *rewrites, size_t count)
{
	int error = 0;

	if (file->readers)
		pthread_rwlock_wrlock(file->readers);
	for (size_t i = 0; i < count && !error; i++)
		error = point(file, &rewrites[i]);
	if (file->readers)
		pthread_rwlock_unlock(file->readers);
	if (error)
		file->broken = -error;
	return error ?: sync_file(file);
}

static void account(struct store_file *file, const struct room *rooms, size_t count, int sign)
{
	pthread_mutex_lock(&file->lock);
	for (const struct room *room = rooms; room < rooms + count; room++) {
		if (!owns_space(room->position) || room->is_table)
			continue;
		file->slack += sign * (int64_t)(room->size - room->length);
		file->stored += sign;
	}
	pthread_mutex_unlock(&file->lock);
}

static int by_track(const void *a, const void *b)
{
	return (int)((const struct room *)a)->track - (int)((const struct room *)b)->track;
}

static int commit(struct store_file *file, const struct room *changes, struct room *replaced,
		  size_t count, struct rewrite *rewrites)
{
	size_t tables = 0, next;
	int error = 0;

	for (size_t first = 0; first < count && !error; first = next) {
		for (next = first; next < count && changes[next].track / CCKD_L2_ENTRIES ==
							   changes[first].track / CCKD_L2_ENTRIES;)
			next++;
		error = prepare(file, &rewrites[tables++], changes + first, replaced + first,
				next - first);
	}
	error = error ?: sync_file(file) ?: point_all(file, rewrites, tables);
	for (size_t i = 0; i < tables; i++) {
		u64 unused = error ? rewrites[i].moved_to : rewrites[i].table.position;

		if (rewrites[i].moved_to && owns_space(unused))
			give(file, unused, table_size(&file->tabled));
	}
	return error;
}

/* A file that is broken is never written again, so it may forget what is in use. */
int ckd_file_commit(struct store_file *file, struct room *changes, size_t count)
{
	size_t tables =
		min_t(size_t, count, file->tabled.image->geometry.tracks / CCKD_L2_ENTRIES + 2);
	struct rewrite *rewrites = calloc(tables + 1, sizeof(*rewrites));
	struct room *replaced = calloc(count + 1, sizeof(*replaced));
	int error;

	qsort(changes, count, sizeof(*changes), by_track);
	error = rewrites && replaced ? commit(file, changes, replaced, count, rewrites) :
				       ckd_fail_errno(bytes_of(file)->name);
	ckd_file_abandon(file, error ? changes : replaced, count);
	if (!error) {
		account(file, changes, count, 1);
		account(file, replaced, count, -1);
	}
	free(rewrites);
	free(replaced);
	return error;
}

/* In the first gap that holds it, where its bytes still count as free; or else past the end. */
static int write_free_list(struct store_file *file, u64 *accounts, u64 *length)
{
	const struct space *space = &file->space;
	size_t width = file->tabled.width, size = (space->count + 1) * space->least;
	u8 *list = calloc(1, size);
	int error;

	if (!list)
		return ckd_fail_errno(bytes_of(file)->name);
	memcpy(list, FREE_LIST_MARK, sizeof(FREE_LIST_MARK) - 1);
	accounts[LIST] = space->end;
	for (size_t i = space->count; i--;) {
		const struct gap *gap = &space->gaps[i];

		cckd_put(file->tabled.layer, list + (i + 1) * space->least, width, gap->position);
		cckd_put(file->tabled.layer, list + (i + 1) * space->least + width, width,
			 gap->size);
		accounts[LARGEST] = max(accounts[LARGEST], gap->size);
		if (gap->size >= size)
			accounts[LIST] = gap->position;
	}
	*length = max(*length, accounts[LIST] + size);
	error = ckd_io_write(bytes_of(file), list, size, accounts[LIST]);
	free(list);
	return error;
}

static int settle(struct store_file *file)
{
	const struct space *space = &file->space;
	u64 length = space->end, accounts[ACCOUNTS] = {
		[SIZE] = space->end,
		[USED] = space->end - space->free - file->slack,
		[FREE] = space->free + file->slack,
		[GAPS] = space->count,
		[SLACK] = file->slack,
	};
	int error = space->count ? write_free_list(file, accounts, &length) : 0;

	if (!error && ftruncate(bytes_of(file)->fd, length))
		error = ckd_fail_errno(bytes_of(file)->name);
	if (error)
		return error;
	WRITE_ONCE(bytes_of(file)->size, length);
	file->promised = length;
	return sync_file(file) ?: write_header(file, accounts);
}

/* Nothing is reserved afterwards. */
int ckd_file_settle(struct store_file *file)
{
	int error;

	pthread_mutex_lock(&file->lock);
	error = check_sound(file) ?: file->marked ? settle(file) : 0;
	pthread_mutex_unlock(&file->lock);
	return error;
}
