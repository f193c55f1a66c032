// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A store as the bytes of a plain image, whose writes wait for a seal. */
#include "base/error.h"
#include "image/slot.h"
#include "image/writer.h"
#include "inbox.h"

/* The module's credit bounds sound tracks. This bounds those that dd has left unfinished. */
#define MAX_UNFINISHED	64

struct arrival {
	struct arrival *next;
	u32 track;
	u8 slot[];
};

static const struct ckd_geometry *geometry_of(const struct inbox *inbox)
{
	return &ckd_store_image(inbox->store)->geometry;
}

u64 inbox_size(const struct inbox *inbox)
{
	return ckd_slot_position(geometry_of(inbox), geometry_of(inbox)->tracks);
}

static struct arrival **place_of(struct inbox *inbox, u32 track)
{
	struct arrival **place = &inbox->chains[track % INBOX_CHAINS];

	while (*place && (*place)->track != track)
		place = &(*place)->next;
	return place;
}

/* The part of a range that lies in the header, or in one slot. */
struct piece {
	u32 track;
	u32 offset;
	u32 length;
};

static struct piece piece_at(const struct inbox *inbox, u64 position, size_t length)
{
	u32 size = geometry_of(inbox)->slot_size;
	struct piece piece = { CKD_NO_TRACK, position };

	if (position >= CKD_HEADER_SIZE)
		piece = (struct piece){ (position - CKD_HEADER_SIZE) / size,
					(position - CKD_HEADER_SIZE) % size };
	piece.length = min_t(size_t, length,
			     (position < CKD_HEADER_SIZE ? CKD_HEADER_SIZE : size) - piece.offset);
	return piece;
}

static int read_piece(struct inbox *inbox, struct piece piece, u8 *bytes)
{
	const struct arrival *arrival = *place_of(inbox, piece.track);
	u8 header[CKD_HEADER_SIZE];

	if (piece.track == CKD_NO_TRACK)
		ckd_image_header(ckd_store_image(inbox->store), "CKD_P370", header);
	else if (!arrival)
		return ckd_store_read(inbox->store, piece.track, piece.offset, bytes, piece.length);
	memcpy(bytes, (arrival ? arrival->slot : header) + piece.offset, piece.length);
	return 0;
}

int inbox_read(struct inbox *inbox, u64 position, u8 *bytes, size_t length)
{
	int error = 0;

	for (size_t done = 0; done < length && !error;) {
		struct piece piece = piece_at(inbox, position + done, length - done);

		error = read_piece(inbox, piece, bytes + done);
		done += piece.length;
	}
	return error;
}

/* A page also brings the edge of a neighbour, which is mostly as it was. */
static int write_piece(struct inbox *inbox, struct piece piece, const u8 *bytes)
{
	struct arrival **place = place_of(inbox, piece.track), *arrival = *place;
	u32 size = geometry_of(inbox)->slot_size;

	if (!arrival) {
		int error;

		arrival = malloc(sizeof(*arrival) + size);
		if (!arrival)
			return ckd_fail_errno(ckd_store_image(inbox->store)->name);
		*arrival = (struct arrival){ .track = piece.track };
		error = ckd_store_read(inbox->store, piece.track, 0, arrival->slot, size);
		if (error || memcmp(arrival->slot + piece.offset, bytes, piece.length) == 0) {
			free(arrival);
			return error;
		}
		*place = arrival;
	}
	memcpy(arrival->slot + piece.offset, bytes, piece.length);
	return 0;
}

int inbox_write(struct inbox *inbox, u64 position, const u8 *bytes, size_t length)
{
	int error = 0;

	for (size_t done = 0; done < length && !error;) {
		struct piece piece = piece_at(inbox, position + done, length - done);

		if (piece.track != CKD_NO_TRACK)
			error = write_piece(inbox, piece, bytes + done);
		done += piece.length;
	}
	return error;
}

/* A track that does not parse has no compressed form, and stays. So does one that fails. */
static int apply(struct inbox *inbox, u32 allowed)
{
	u32 size = geometry_of(inbox)->slot_size, unfinished = 0;
	int failure = 0;

	for (size_t i = 0; i < INBOX_CHAINS; i++) {
		for (struct arrival **place = &inbox->chains[i], *arrival; (arrival = *place);) {
			int error = ckd_store_write(inbox->store, arrival->track, 0, arrival->slot,
						    size);

			if (error && (error != -EBADMSG || ++unfinished > allowed))
				failure = error;
			if (error) {
				place = &arrival->next;
			} else {
				*place = arrival->next;
				free(arrival);
			}
		}
	}
	return failure;
}

int inbox_seal(struct inbox *inbox)
{
	return apply(inbox, MAX_UNFINISHED) ?: ckd_store_promise(inbox->store, CKD_SERVED_TRACKS);
}

int inbox_flush(struct inbox *inbox)
{
	int error = apply(inbox, 0);

	return ckd_store_flush(inbox->store) ?: error;
}
