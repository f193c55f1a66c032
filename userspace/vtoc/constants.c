// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The device constants in a VTOC's format 4 record, by which a system reckons what fits a track. */
#include "constants.h"

/* In DS4DEVFG. */
#define HAS_TOLERANCE		0x01
#define WIDE_OVERHEAD		0x08	/* DS4DEVI and the byte after it are one number */
#define BY_CELLS		0x30	/* the system has a routine of its own for the device */

#define NO_TOLERANCE		512
#define DIRECTORY_KEY		8
#define DIRECTORY_BLOCK		256

/* The overhead of a record with a key, as IBCDASDI and ICKDSF write it. */
static void put_overhead(const struct ckd_track_format *track, u8 *dscb)
{
	u32 keyed = track->f[1] + track->f[2];

	dscb[DS4DEVI] = keyed;
	dscb[DS4DEVI + 1] = track->formula == CKD_FORMULA_TOLERANCE ? track->f[2] : keyed;
	dscb[DS4DEVK] = track->f[2];
	dscb[DS4DEVFG] |= HAS_TOLERANCE;
	put_unaligned_be16(track->f[3] ?: NO_TOLERANCE, dscb + DS4DEVTL);
	if (keyed > U8_MAX) {
		put_unaligned_be16(keyed, dscb + DS4DEVI);
		dscb[DS4DEVFG] |= WIDE_OVERHEAD;
	}
}

static bool has_overhead(const struct ckd_track_format *track)
{
	return track->formula == CKD_FORMULA_GAPS || track->formula == CKD_FORMULA_TOLERANCE;
}

void constants_put(const struct ckd_geometry *geometry, u8 *dscb)
{
	const struct ckd_track_format *track = geometry->model->track;

	put_unaligned_be16(geometry->heads, dscb + DS4DSTRK);
	put_unaligned_be16(track->length, dscb + DS4DEVTK);
	if (has_overhead(track))
		put_overhead(track, dscb);
	else
		dscb[DS4DEVFG] = BY_CELLS;
	dscb[DS4DEVDT] = ckd_records_per_track(geometry, DSCB_KEY_LENGTH, DSCB_DATA_LENGTH);
	dscb[DS4DEVDB] = ckd_records_per_track(geometry, DIRECTORY_KEY, DIRECTORY_BLOCK);
}

/* Only the overhead changes: the numbers of records on a track tell how the volume is laid out. */
bool constants_mend(const struct vtoc *vtoc, u32 track, u8 *slot)
{
	const struct ckd_geometry *geometry = &vtoc->image->geometry;
	const struct ckd_track_format *format = geometry->model->track;
	const u8 *cchhr = vtoc->label.data + VOL1_VTOC;
	struct ckd_record record;
	u32 overhead;
	u8 *dscb;

	if (!vtoc->present || !has_overhead(format) || track != ckd_track_at(geometry, cchhr) ||
	    !ckd_slot_find(geometry, slot, cchhr[4], &record) || !dscb_of(slot, &record))
		return false;
	dscb = slot + ckd_key_offset(&record);
	overhead = dscb[DS4DEVFG] & WIDE_OVERHEAD ? get_unaligned_be16(dscb + DS4DEVI) :
						    dscb[DS4DEVI];
	if (overhead >= format->f[1] + format->f[2])
		return false;
	put_overhead(format, dscb);
	return true;
}
