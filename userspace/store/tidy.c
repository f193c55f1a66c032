// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Shorten a file that is mostly gaps, by moving what lies at its end into them. */
#include "tidy.h"

#define MOST_MOVES	256

static bool is_untidy(const struct space *space)
{
	return space->free > (space->end - space->free) / 4;
}

static bool has_gap(struct store_file *file, u32 size, u64 limit)
{
	const struct space *space = &file->space;

	for (size_t i = 0; i < space->count && space->gaps[i].position < limit; i++)
		if (space->gaps[i].size >= size + 3 * space->least)
			return true;
	return false;
}

/* From the end down to the first that has nowhere to go. Returns how many are to change. */
static int move_down(struct store_file *file, struct room *rooms, size_t count, struct room *moves)
{
	int moved = 0, error = 0;

	while (count-- && moved < MOST_MOVES && !error) {
		struct room *move = &moves[moved];

		*move = rooms[count];
		/* A table finds its place at the commit, so nothing may be moved after it. */
		if (move->is_table)
			return moved + has_gap(file, move->size, move->position);
		error = ckd_file_copy(file, &file->tabled, move, rooms[count].position);
		if (!move->position)
			break;
		moved++;
	}
	if (error)
		ckd_file_abandon(file, moves, moved);
	return error ?: moved;
}

int ckd_file_tidy(struct store_file *file)
{
	struct room *rooms = NULL, moves[MOST_MOVES + 1];
	u64 before = file->space.end;
	size_t count = 0;
	int result;

	if (!file->marked || !is_untidy(&file->space))
		return 0;
	result = ckd_file_begin(file, MOST_MOVES + 1) ?:
		 ckd_tables_survey(&file->tabled, &rooms, &count);
	if (!result)
		result = move_down(file, rooms, count, moves);
	free(rooms);
	if (result > 0)
		result = ckd_file_commit(file, moves, result);
	return result ?: file->space.end < before;
}
