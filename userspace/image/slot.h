/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Build a track in memory, and find a record in one. */
#ifndef CKD_SLOT_H
#define CKD_SLOT_H

#include "engine/track/layout.h"
#include "engine/track/record.h"

/* The first four bytes of a volume label, in EBCDIC. */
#define CKD_LABEL_VOL1		"\xe5\xd6\xd3\xf1"
#define CKD_LABEL_LNX1		"\xd3\xd5\xe7\xf1"
#define CKD_LABEL_CMS1		"\xc3\xd4\xe2\xf1"

/* Only a home address and a standard record zero. */
#define CKD_EMPTY_TRACK_SIZE	(CKD_R1_OFFSET + CKD_MARKER_SIZE)

/**
 * struct ckd_slot - a track being built, which parses after every step
 * @bytes: geometry.slot_size of them
 * @size: that number
 * @cchh: the track's address
 * @end: offset of the end marker
 * @number: of the last record
 */
struct ckd_slot {
	u8 *bytes;
	u32 size;
	u32 cchh;
	u32 end;
	u8 number;
};

/* Start with a home address and a standard record zero. */
struct ckd_slot ckd_slot_start(const struct ckd_geometry *geometry, u32 track, u8 *bytes);

/* Add a record of zeros. Returns the place of its key and data, or NULL if there is no room. */
u8 *ckd_slot_add(struct ckd_slot *slot, u8 key_length, u16 data_length);

/* Make a track of zeroed Linux blocks. False if the slot is too small for them. */
bool ckd_slot_format(const struct ckd_geometry *geometry, u32 track, u8 *bytes,
		     enum ckd_layout layout, u32 block_size);

/* The first user record with this number, unless damage comes before it. */
bool ckd_slot_find(const struct ckd_geometry *geometry, const u8 *bytes, u8 number,
		   struct ckd_record *record);

static inline bool ckd_all_zero(const u8 *bytes, size_t size)
{
	return !size || (!bytes[0] && memcmp(bytes, bytes + 1, size - 1) == 0);
}

#endif
