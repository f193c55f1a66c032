// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A new volume, computed track by track: blank, labelled, with a VTOC, or formatted for Linux. */
#include <ctype.h>
#include <stdio.h>

#include "base/error.h"
#include "constants.h"
#include "fresh.h"

#define VTOC_TRACK		1
#define LINUX_HEADS		15
#define FORMAT_5_TRACKS		65536	/* free space past this needs a format 7 DSCB */
#define LARGE_VOLUME_MARK	0xfffe	/* in place of a larger number of cylinders */

static const struct fresh_volume *volume_of(const struct ckd_image *image)
{
	return container_of(image, struct fresh_volume, image);
}

static u32 usable_tracks(const struct fresh_volume *volume)
{
	return volume->image.geometry.primary_cylinders * volume->image.geometry.heads;
}

static u32 first_free_track(const struct fresh_volume *volume)
{
	return volume->partition_count ? volume->partitions[volume->partition_count - 1].last + 1 :
					 VTOC_TRACK + volume->vtoc_tracks;
}

static bool is_large(const struct fresh_volume *volume)
{
	return volume->image.geometry.primary_cylinders >= LARGE_VOLUME_MARK;
}

/* The key and data of a record that is known to be there. */
static u8 *record_at(const struct fresh_volume *volume, u8 *slot, u8 number)
{
	struct ckd_record record;

	ckd_slot_find(&volume->image.geometry, slot, number, &record);
	return slot + ckd_key_offset(&record);
}

static void put_vtoc_address(u8 *cchhr, u8 number)
{
	put_unaligned_be32(VTOC_TRACK, cchhr);
	cchhr[4] = number;
}

static void put_extent(const struct fresh_volume *volume, u8 *bytes, struct extent extent)
{
	extent_put(&volume->image.geometry, bytes, EXTENT_DATA, 0, extent);
}

/* Byte for byte what dasdinit writes. An IPL loads a disabled wait PSW and runs one No-op. */
static void put_vol1(const struct fresh_volume *volume, u8 *slot)
{
	static const u8 ipl[] = { 0, 0x06, 0, 0, 0, 0, 0, 0x0f, 0x03, 0, 0, 0, 0, 0, 0, 1 };
	static const char *const keys[] = { "IPL1", "IPL2", "VOL1" };
	u8 *label = record_at(volume, slot, LABEL_RECORD) + 4;

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		ebcdic_field(record_at(volume, slot, i + 1), 4, keys[i]);
	memcpy(record_at(volume, slot, 1) + 4, ipl, sizeof(ipl));
	ebcdic_field(label, VOL1_SIZE, "VOL1");
	ebcdic_field(label + LABEL_VOLSER, VOLSER_LENGTH, volume->volser);
	put_vtoc_address(label + VOL1_VTOC, 1);
	if (!volume->layout)
		ebcdic_field(label + VOL1_OWNER, 10, "HERCULES");
}

static void put_lnx1(const struct fresh_volume *volume, u8 *slot)
{
	u64 blocks = ckd_blocks_per_track(&volume->image.geometry, volume->block_size);
	u8 *label = record_at(volume, slot, LABEL_RECORD);

	ebcdic_field(label, LNX1_VERSION, "LNX1");
	ebcdic_field(label + LABEL_VOLSER, VOLSER_LENGTH, volume->volser);
	label[LNX1_VERSION] = LNX1_HAS_BLOCKS;
	put_unaligned_be64(blocks * usable_tracks(volume), label + LNX1_BLOCKS);
}

/* Formats 4, 5 and 7 have their number in the first @key_length bytes of the key. */
static u8 *start_dscb(const struct fresh_volume *volume, u8 *slot, u8 number, u8 format,
		      size_t key_length)
{
	u8 *dscb = record_at(volume, slot, number);

	memset(dscb, format, key_length);
	dscb[DSCB_FORMAT] = DSCB_DIGIT(format);
	return dscb;
}

/* Returns the number of the last DSCB used. */
static u8 put_free_space(const struct fresh_volume *volume, u8 *slot, u8 *format_4)
{
	u32 first = first_free_track(volume), free = usable_tracks(volume) - first;
	u8 *dscb = start_dscb(volume, slot, 2, 5, 4);

	if (usable_tracks(volume) <= FORMAT_5_TRACKS) {
		free_extent_put(&volume->image.geometry, dscb + DS5AVEXT, first, free);
		return 2;
	}
	dscb = start_dscb(volume, slot, 3, 7, 4);
	if (free) {
		put_unaligned_be32(first, dscb + DS7EXTNT);
		put_unaligned_be32(first + free, dscb + DS7EXTNT + 4);
	}
	format_4[DS4VTOCI] = DS4DOSBT | DS4EFVLD;
	format_4[DS4EFLVL] = 7;
	put_vtoc_address(format_4 + DS4EFPTR, 3);
	return 3;
}

static void put_partition(const struct fresh_volume *volume, u8 *dscb, unsigned int index)
{
	static const u8 never[] = { 99, 365 >> 8, 365 & 0xff };
	char name[DSCB_KEY_LENGTH + 1];

	snprintf(name, sizeof(name), "LINUX.V%s.PART%04u.NATIVE", volume->volser, index + 1);
	ebcdic_field(dscb, DSCB_KEY_LENGTH, name);
	ebcdic_field(dscb + DS1DSSN, VOLSER_LENGTH, volume->volser);
	put_unaligned_be16(1, dscb + DS1VOLSQ);
	dscb_put_today(dscb + DS1CREDT);
	memcpy(dscb + DS1REFD, dscb + DS1CREDT, sizeof(never));
	memcpy(dscb + DS1EXPDT, never, sizeof(never));
	dscb[DS1NOEPV] = 1;
	ebcdic_field(dscb + DS1SYSCD, DS1REFD - DS1SYSCD, "IBM LINUX");
	dscb[DS1RECFM] = RECFM_FIXED | RECFM_SPANNED;
	put_unaligned_be16(volume->block_size, dscb + DS1BLKL);
	put_unaligned_be16(volume->block_size, dscb + DS1LRECL);
	dscb[DS1DSIND] = DS1_LAST_VOLUME;
	dscb[DS1SCALO] = SCALO_TRACKS;
	put_extent(volume, dscb + DSCB_EXTENTS, volume->partitions[index]);
}

static void put_vtoc(const struct fresh_volume *volume, u8 *slot)
{
	const struct ckd_geometry *geometry = &volume->image.geometry;
	u32 dscbs = ckd_blocks_per_track(geometry, volume->block_size);
	u8 *format_4 = start_dscb(volume, slot, 1, 4, DSCB_KEY_LENGTH);
	u8 used = put_free_space(volume, slot, format_4);

	for (unsigned int i = 0; i < volume->partition_count; i++) {
		u8 *dscb = start_dscb(volume, slot, ++used, is_large(volume) ? 8 : 1, 0);

		put_partition(volume, dscb, i);
		put_vtoc_address(format_4 + DS4HPCHR, used);
		if (is_large(volume)) {
			put_vtoc_address(dscb + DSCB_NEXT, ++used);
			dscb = start_dscb(volume, slot, used, 9, 1);
			dscb[1] = 1;	/* its subtype */
			dscb[2] = 1;	/* and it is the only one */
		}
	}
	put_unaligned_be16(dscbs - used, format_4 + DS4DSREC);
	format_4[DS4NOEXT] = 1;
	put_unaligned_be16(min(geometry->primary_cylinders, LARGE_VOLUME_MARK),
			   format_4 + DS4DSCYL);
	put_unaligned_be16(geometry->heads, format_4 + DS4DSTRK);
	put_unaligned_be16(geometry->model->track->length, format_4 + DS4DEVTK);
	format_4[DS4DEVFG] = 0x30;
	format_4[DS4DEVDT] = dscbs;
	put_extent(volume, format_4 + DSCB_EXTENTS, (struct extent){ VTOC_TRACK, VTOC_TRACK });
	put_unaligned_be32(geometry->primary_cylinders, format_4 + DS4DCYL);
	format_4[DS4DEVF2] = 0x40;	/* formats 8 and 9 may occur */
}

static int read_labelled(struct ckd_image *image, u32 track, u8 *bytes)
{
	struct ckd_slot slot = ckd_slot_start(&image->geometry, track, bytes);

	if (track)
		return 0;
	for (u32 number = 1; number <= LABEL_RECORD; number++) {
		struct ckd_lengths lengths = ckd_block_lengths(CKD_LAYOUT_CDL, 0, 0, number);

		ckd_slot_add(&slot, lengths.key, lengths.data);
	}
	put_vol1(volume_of(image), bytes);
	return 0;
}

/* As the systems' own programs leave it: no data set, and all else free. */
static void put_empty_vtoc(const struct fresh_volume *volume, u8 *slot, u32 dscbs)
{
	const struct ckd_geometry *geometry = &volume->image.geometry;
	u8 *format_4 = start_dscb(volume, slot, 1, 4, DSCB_KEY_LENGTH);
	u8 used = put_free_space(volume, slot, format_4);

	put_vtoc_address(format_4 + DS4HPCHR, used);
	put_unaligned_be16(dscbs - used, format_4 + DS4DSREC);
	put_unaligned_be32(ckd_cchh(geometry, usable_tracks(volume)), format_4 + DS4HCCHH);
	put_unaligned_be16(geometry->tracks - usable_tracks(volume), format_4 + DS4NOATK);
	format_4[DS4NOEXT] = 1;
	put_unaligned_be16(geometry->cylinders, format_4 + DS4DSCYL);
	constants_put(geometry, format_4);
	put_extent(volume, format_4 + DSCB_EXTENTS,
		   (struct extent){ VTOC_TRACK, volume->vtoc_tracks });
}

static int read_with_vtoc(struct ckd_image *image, u32 track, u8 *bytes)
{
	u32 dscbs = ckd_records_per_track(&image->geometry, DSCB_KEY_LENGTH, DSCB_DATA_LENGTH);
	const struct fresh_volume *volume = volume_of(image);
	struct ckd_slot slot;

	if (!track || track > volume->vtoc_tracks)
		return read_labelled(image, track, bytes);
	slot = ckd_slot_start(&image->geometry, track, bytes);
	while (slot.number < dscbs && ckd_slot_add(&slot, DSCB_KEY_LENGTH, DSCB_DATA_LENGTH))
		;
	if (track == VTOC_TRACK)
		put_empty_vtoc(volume, bytes, dscbs * volume->vtoc_tracks);
	return 0;
}

static int read_linux(struct ckd_image *image, u32 track, u8 *slot)
{
	const struct fresh_volume *volume = volume_of(image);

	ckd_slot_format(&image->geometry, track, slot, volume->layout, volume->block_size);
	if (volume->layout == CKD_LAYOUT_LDL && track == 0)
		put_lnx1(volume, slot);
	if (volume->layout == CKD_LAYOUT_CDL && track == 0)
		put_vol1(volume, slot);
	if (volume->layout == CKD_LAYOUT_CDL && track == VTOC_TRACK)
		put_vtoc(volume, slot);
	return 0;
}

int fresh_label(struct fresh_volume *volume, const char *volser)
{
	size_t length = strlen(volser);
	bool valid = length && length <= VOLSER_LENGTH;

	for (size_t i = 0; valid && i <= length; i++) {
		valid = isalnum((unsigned char)volser[i]) || strchr("@#$-", volser[i]);
		volume->volser[i] = toupper((unsigned char)volser[i]);
	}
	if (!valid)
		return ckd_fail(EINVAL,
				"'%s' is not a volume serial; give --volser 1 to 6 letters, digits or @#$-",
				volser);
	volume->layout = CKD_LAYOUT_NONE;
	volume->partition_count = 0;
	volume->image.read_track = read_labelled;
	return ebcdic_init();
}

int fresh_vtoc(struct fresh_volume *volume, const char *volser, u32 tracks)
{
	int error = fresh_label(volume, volser);

	if (!error && is_large(volume))
		return ckd_fail(EINVAL, "%s: so large a volume needs an indexed VTOC; use ICKDSF",
				volume->image.name);
	if (!error && tracks >= usable_tracks(volume))
		return ckd_fail(EINVAL, "%s: it has only %u tracks; give a smaller --vtoc",
				volume->image.name, usable_tracks(volume));
	volume->vtoc_tracks = tracks;
	volume->image.read_track = read_with_vtoc;
	return error;
}

static int add_partition(struct fresh_volume *volume, u64 tracks)
{
	u32 first = first_free_track(volume);

	if (volume->partition_count == LINUX_MAX_PARTITIONS)
		return ckd_fail(EINVAL, "%s: a volume has at most three partitions; give fewer",
				volume->image.name);
	if (!tracks || tracks > usable_tracks(volume) - first)
		return ckd_fail(EINVAL,
				"%s: partition %u does not fit, as %u tracks are left; give smaller sizes",
				volume->image.name, volume->partition_count + 1,
				usable_tracks(volume) - first);
	volume->partitions[volume->partition_count++] =
		(struct extent){ first, first + tracks - 1 };
	return 0;
}

/* The tracks for the @length characters of one size, or -1. */
static int64_t parse_size(const struct fresh_volume *volume, const char *word, size_t length)
{
	static const char units[] = "KMGT";
	u32 blocks = ckd_blocks_per_track(&volume->image.geometry, volume->block_size);
	size_t digits = strspn(word, "0123456789");
	const char *unit;

	if (length == strlen("rest") && strncasecmp(word, "rest", length) == 0)
		return usable_tracks(volume) - first_free_track(volume);
	unit = length == digits + 1 ? strchr(units, toupper((unsigned char)word[digits])) : NULL;
	if (!unit || digits > 7 || !strtoul(word, NULL, 10))
		return -1;
	return DIV_ROUND_UP(strtoull(word, NULL, 10) << 10 * (unit - units + 1),
			    blocks * volume->block_size);
}

static int plan_partitions(struct fresh_volume *volume, const char *text)
{
	int error = 0;

	if (isdigit((unsigned char)text[0]) && !text[1]) {
		for (u32 left = *text - '0'; left && !error; left--)
			error = add_partition(volume,
					      (usable_tracks(volume) - first_free_track(volume)) /
					      left);
		return error;
	}
	for (const char *word = text; !error; word++) {
		size_t length = strcspn(word, ",");
		int64_t tracks = parse_size(volume, word, length);

		if (tracks < 0)
			return ckd_fail(EINVAL,
					"--partitions: '%s' is not understood; give 0 to 3, or sizes such as 100M,2G,rest",
					text);
		error = add_partition(volume, tracks);
		word += length;
		if (!*word)
			break;
	}
	return error;
}

int fresh_linux(struct fresh_volume *volume, const char *volser, enum ckd_layout layout,
		u32 block_size, const char *partitions)
{
	const struct ckd_geometry *geometry = &volume->image.geometry;
	int error = fresh_label(volume, volser ?: "LNX001");

	if (error)
		return error;
	if (geometry->heads != LINUX_HEADS ||
	    geometry->slot_size < ckd_usual_slot_size(geometry->model))
		return ckd_fail(EINVAL,
				"%s: Linux does not use this %04x; take a 3390, 3380 or 9345",
				volume->image.name, geometry->model->type);
	if (layout == CKD_LAYOUT_LDL && partitions && strcmp(partitions, "1") != 0)
		return ckd_fail(EINVAL,
				"%s: the ldl layout always has one partition; leave out --partitions",
				volume->image.name);
	volume->layout = layout;
	volume->block_size = block_size;
	volume->vtoc_tracks = 1;
	volume->image.read_track = read_linux;
	return layout == CKD_LAYOUT_CDL ? plan_partitions(volume, partitions ?: "1") : 0;
}
