/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The fields of volume labels and of data set control blocks, the records of a VTOC. */
#ifndef VTOC_DSCB_H
#define VTOC_DSCB_H

#include "image/slot.h"

#define LABEL_RECORD		3	/* of track 0 */
#define VOLSER_LENGTH		6

/* Offsets in a label's data area. */
enum {
	LABEL_VOLSER = 4,
	VOL1_VTOC = 11,
	VOL1_OWNER = 41,
	VOL1_SIZE = 80,
	LNX1_VERSION = 79,
	LNX1_BLOCKS = 80,
	LNX1_SIZE = 88,
	CMS1_BLOCK_SIZE = 12,
	CMS1_BLOCKS = 28,
	CMS1_RESERVED_FILE = 52,
};

#define LNX1_HAS_BLOCKS		0xf2

#define DSCB_KEY_LENGTH		44
#define DSCB_DATA_LENGTH	96
#define DSCB_SIZE		(DSCB_KEY_LENGTH + DSCB_DATA_LENGTH)

/* Offsets from the start of the key, under IBM's names. Format 8 is laid out as format 1. */
enum {
	DSCB_FORMAT = 44,
	DSCB_EXTENTS = 105,	/* three in format 1; the VTOC's own in format 4 */
	DSCB_NEXT = 135,

	DS1DSSN = 45,		/* volume serial */
	DS1VOLSQ = 51,		/* this volume's place among the data set's */
	DS1CREDT = 53,		/* created: years since 1900, and day */
	DS1EXPDT = 56,
	DS1NOEPV = 59,		/* extents */
	DS1NOBDB = 60,		/* bytes in the last directory block */
	DS1FLAG1 = 61,
	DS1SYSCD = 62,
	DS1REFD = 75,
	DS1SMSFG = 78,
	DS1DSORG = 82,
	DS1RECFM = 84,
	DS1BLKL = 86,
	DS1LRECL = 88,
	DS1KEYL = 90,
	DS1DSIND = 93,
	DS1SCALO = 94,
	DS1LSTAR = 98,		/* track and record of the last block */
	DS1TRBAL = 101,		/* the space that is left on that track */
	DS1TTTHI = 104,		/* a third byte for that track */

	DS3EXTNT = 4,		/* four extents */
	DS3ADEXT = 45,		/* nine more */

	DS4HPCHR = 45,		/* the last format 1 */
	DS4DSREC = 50,		/* unused DSCBs */
	DS4HCCHH = 52,		/* the next alternate track */
	DS4NOATK = 56,		/* and how many are left */
	DS4VTOCI = 58,
	DS4NOEXT = 59,
	DS4DSCYL = 62,
	DS4DSTRK = 64,
	DS4DEVTK = 66,
	DS4DEVI = 68,		/* the overhead of a record with a key; then that of a last one */
	DS4DEVK = 70,		/* the part of it that is the key's */
	DS4DEVFG = 71,
	DS4DEVTL = 72,		/* tolerance, in 512ths */
	DS4DEVDT = 74,		/* DSCBs on a track */
	DS4DEVDB = 75,		/* directory blocks on a track */
	DS4EFLVL = 125,
	DS4EFPTR = 126,
	DS4DCYL = 132,
	DS4DEVF2 = 138,

	DS5AVEXT = 4,
	DS5MAVET = 45,
	DS7EXTNT = 4,
};

#define DS1LARGE		0x08	/* in DS1FLAG1 */
#define DS1PDSE			0x08	/* in DS1SMSFG */
#define DS1STRP			0x04
#define DS1PDSEX		0x02
#define DS1_LAST_VOLUME		0x80	/* in DS1DSIND */

#define DSORG_SEQUENTIAL	0x40
#define DSORG_PARTITIONED	0x02

/* In DS1SCALO: the unit of the secondary quantity, which its next three bytes hold. */
#define SCALO_UNIT		0xc0
#define SCALO_CYLINDERS		0xc0
#define SCALO_TRACKS		0x80
#define SCALO_BLOCKS		0x40

/* In DS4VTOCI. The system rebuilds its free space after either of the first two. */
#define DS4DOSBT		0x80	/* the format 5s are not valid */
#define DS4DIRF			0x04	/* an allocation was interrupted */
#define DS4EFVLD		0x20	/* format 7s stand for them */
#define DS4IVTOC		0x01	/* or an index does */

#define RECFM_KIND		0xc0
#define RECFM_FIXED		0x80
#define RECFM_VARIABLE		0x40
#define RECFM_UNDEFINED		0xc0
#define RECFM_BLOCKED		0x10
#define RECFM_SPANNED		0x08	/* or, if fixed, standard */

/* An extent is a type, a sequence number, and its first and last CCHH. */
#define EXTENT_SIZE		10
#define EXTENT_FIRST		2
#define EXTENT_LAST		6
#define EXTENT_DATA		0x01
#define EXTENT_USER_LABELS	0x40
#define EXTENT_SPLIT_CYLINDERS	0x80
#define EXTENT_WHOLE_CYLINDERS	0x81

#define DSCB_DIGIT(format)	(0xf0 + (format))

/* The DSCB that @record is, or NULL. */
static inline const u8 *dscb_of(const u8 *slot, const struct ckd_record *record)
{
	return record->key_length == DSCB_KEY_LENGTH && record->data_length == DSCB_DATA_LENGTH ?
	       slot + ckd_key_offset(record) : NULL;
}

/* 0 if it is unused. */
static inline int dscb_format(const u8 *dscb)
{
	return dscb[DSCB_FORMAT] > DSCB_DIGIT(0) ? dscb[DSCB_FORMAT] - DSCB_DIGIT(0) : 0;
}

static inline bool dscb_is_data_set(const u8 *dscb)
{
	return dscb_format(dscb) == 1 || dscb_format(dscb) == 8;
}

/* Both tracks belong to it. */
struct extent {
	u32 first;
	u32 last;
};

/* Returns NULL, or words that say what is wrong. */
static inline const char *extent_parse(const struct ckd_geometry *geometry, const u8 *bytes,
				       struct extent *extent)
{
	extent->first = ckd_track_at(geometry, bytes + EXTENT_FIRST);
	extent->last = ckd_track_at(geometry, bytes + EXTENT_LAST);
	if (extent->first == CKD_NO_TRACK || extent->last == CKD_NO_TRACK)
		return "lies beyond the volume";
	return extent->last < extent->first ? "ends before it starts" : NULL;
}

static inline void extent_put(const struct ckd_geometry *geometry, u8 *bytes, u8 type, u8 number,
			      struct extent extent)
{
	bytes[0] = type;
	bytes[1] = number;
	put_unaligned_be32(ckd_cchh(geometry, extent.first), bytes + EXTENT_FIRST);
	put_unaligned_be32(ckd_cchh(geometry, extent.last), bytes + EXTENT_LAST);
}

static inline u32 extent_tracks(struct extent extent)
{
	return extent.last - extent.first + 1;
}

/* One of the five-byte fields of a format 5: a first track, whole cylinders, and more tracks. */
static inline void free_extent_put(const struct ckd_geometry *geometry, u8 *bytes, u32 first,
				   u32 tracks)
{
	put_unaligned_be16(tracks ? first : 0, bytes);
	put_unaligned_be16(tracks / geometry->heads, bytes + 2);
	bytes[4] = tracks % geometry->heads;
}

static inline void dscb_put_today(u8 *date)
{
	time_t now = time(NULL);
	struct tm today;

	gmtime_r(&now, &today);
	date[0] = today.tm_year;
	put_unaligned_be16(today.tm_yday + 1, date + 1);
}

#endif
