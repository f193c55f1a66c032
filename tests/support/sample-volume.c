// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Volumes in memory for the tests of the image tools. Offsets in labels and
 * DSCBs are spelled out here, so as not to share a mistake with the reader.
 */
#include <err.h>

#include "sample-volume.h"

static int read_memory(struct ckd_image *image, u32 track, u8 *slot)
{
	memcpy(slot, container_of(image, struct sample_volume, image)->slots[track].bytes,
	       image->geometry.slot_size);
	return 0;
}

struct sample_volume *sample_volume_new(const char *type, u32 cylinders, u32 slot_size)
{
	struct sample_volume *volume = calloc(1, sizeof(*volume));
	struct ckd_geometry *geometry;

	if (!volume || ebcdic_init() ||
	    ckd_image_blank(&volume->image, "memory", ckd_image_model(type), cylinders))
		errx(1, "no volume");
	geometry = &volume->image.geometry;
	geometry->slot_size = slot_size ?: geometry->slot_size;
	volume->image.read_track = read_memory;
	volume->slots = calloc(geometry->tracks, sizeof(*volume->slots));
	volume->bytes = calloc(geometry->tracks, geometry->slot_size);
	if (!volume->slots || !volume->bytes)
		errx(1, "out of memory");
	for (u32 track = 0; track < geometry->tracks; track++)
		volume->slots[track] = ckd_slot_start(geometry, track,
						      volume->bytes + track * geometry->slot_size);
	return volume;
}

void sample_volume_free(struct sample_volume *volume)
{
	free(volume->slots);
	free(volume->bytes);
	free(volume);
}

u32 sample_random(u64 *seed, u32 limit)
{
	*seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*seed >> 33) % limit;
}

u8 *sample_volume_add(struct sample_volume *volume, u32 track, u8 key_length, u16 data_length,
		      const void *bytes)
{
	u8 *place = ckd_slot_add(&volume->slots[track], key_length, data_length);

	if (place && bytes)
		memcpy(place, bytes, key_length + data_length);
	return place;
}

static void scramble_track(struct sample_volume *volume, u32 track, u64 *seed)
{
	struct ckd_slot *slot = &volume->slots[track];
	u32 records = 1 + sample_random(seed, 40), alphabet = 1 << sample_random(seed, 9);
	bool to_the_brim = !sample_random(seed, 4);

	while (records-- && slot->size - slot->end >= 16) {
		u32 room = slot->size - slot->end - 16;
		u32 key_length = sample_random(seed, 3) ? 0 :
							  sample_random(seed, min(room, 255) + 1);
		u32 most = room - key_length;
		u32 data_length = !records && to_the_brim ? most :
							    sample_random(seed, most / 8 + 1);
		u8 *bytes = sample_volume_add(volume, track, key_length, data_length, NULL);

		for (u32 i = 0; i < key_length + data_length; i++)
			bytes[i] = sample_random(seed, alphabet);
	}
}

void sample_volume_scramble(struct sample_volume *volume, u64 seed)
{
	for (u32 track = 0; track < volume->image.geometry.tracks; track++) {
		u32 kind = sample_random(&seed, 8);

		if (kind == 1)
			sample_volume_add(volume, track, 0, 0, NULL);
		for (u32 i = 0; (kind == 2 || kind == 3) && i < 12; i++) {
			u8 *block = sample_volume_add(volume, track, 0, 4096, NULL);

			/* All but a null track. */
			if (block && kind == 3 && i == 5)
				block[sample_random(&seed, 4096)] = 1;
		}
		if (kind > 3)
			scramble_track(volume, track, &seed);
	}
}

static void put_extent(const struct sample_volume *volume, u8 *bytes, u8 sequence,
		       struct extent extent)
{
	bytes[0] = 1;
	bytes[1] = sequence;
	put_unaligned_be32(ckd_cchh(&volume->image.geometry, extent.first), bytes + 2);
	put_unaligned_be32(ckd_cchh(&volume->image.geometry, extent.last), bytes + 6);
}

/* If there is one @before it, that then points to the new one. */
static u8 *add_dscb(struct sample_volume *volume, u8 format, u8 *before)
{
	u8 *dscb = sample_volume_add(volume, SAMPLE_VTOC_TRACK, 44, 96, NULL);

	dscb[44] = 0xf0 + format;
	if (before)
		memcpy(before + 135, dscb - CKD_COUNT_SIZE, CKD_ID_SIZE);
	return dscb;
}

void sample_volume_label(struct sample_volume *volume)
{
	u8 *label, *dscb = add_dscb(volume, 4, NULL);

	sample_volume_add(volume, 0, 4, 24, NULL);
	sample_volume_add(volume, 0, 4, 144, NULL);
	label = sample_volume_add(volume, 0, 4, 80, NULL);
	ebcdic_field(label, 84, "VOL1VOL1TEST01");
	memcpy(label + 15, dscb - CKD_COUNT_SIZE, CKD_ID_SIZE);
	memset(dscb, 4, 44);
	put_unaligned_be16(volume->image.geometry.cylinders, dscb + 62);
	put_unaligned_be16(volume->image.geometry.heads, dscb + 64);
	put_extent(volume, dscb + 105, 0, (struct extent){ SAMPLE_VTOC_TRACK, SAMPLE_VTOC_TRACK });
}

u8 *sample_volume_allocate(struct sample_volume *volume, const char *name, u8 format, u8 dsorg,
			   u8 recfm, u16 lrecl, const struct extent *extents, unsigned int count)
{
	u8 *first = add_dscb(volume, format, NULL);
	u8 *last = format == 8 ? add_dscb(volume, 9, first) : first;

	ebcdic_field(first, 44, name);
	put_unaligned_be16(1, first + 51);
	first[59] = count;
	first[82] = dsorg;
	first[84] = recfm;
	put_unaligned_be16(lrecl, first + 88);
	first[93] = 0x80;
	for (unsigned int i = 0; i < count; i++) {
		unsigned int place = (i + 10) % 13;

		if (i >= 3 && !place)
			last = add_dscb(volume, 3, last);
		put_extent(volume,
			   i < 3 ? first + 105 + 10 * i : last + 10 * place + (place < 4 ? 4 : 5),
			   i, extents[i]);
	}
	return first;
}

#define ADD(track, text)	sample_volume_add(volume, track, 0, sizeof(text) - 1, text)

static void furnish_pds(struct sample_volume *volume)
{
	/* A on relative track 0, record 4; B, with user data, and its alias C on track 1. */
	static const char first[] = "\0\x1e\xc1@@@@@@@\0\0\x04\0\xc2@@@@@@@\0\1\1\2user";
	static const char second[] =
		"\0\x1a\xc3@@@@@@@\0\1\1\x80\xff\xff\xff\xff\xff\xff\xff\xff";

	sample_volume_allocate(volume, "TEST.PDS", 1, 0x02, 0x90, 2, &(struct extent){ 7, 8 }, 1);
	memcpy(sample_volume_add(volume, 7, 8, 256, NULL) + 8, first, sizeof(first));
	memcpy(sample_volume_add(volume, 7, 8, 256, NULL) + 8, second, sizeof(second));
	ADD(7, "");
	ADD(7, "a1a2");
	ADD(7, "");
	ADD(8, "b1");
	ADD(8, "");
}

void sample_volume_furnish(struct sample_volume *volume)
{
	struct extent wide[17];

	sample_volume_label(volume);
	sample_volume_allocate(volume, "TEST.FB", 1, 0x40, 0x90, 3, &(struct extent){ 2, 3 }, 1);
	ADD(2, "onetwo");
	ADD(2, "sixten");
	ADD(3, "end");
	ADD(3, "");

	sample_volume_allocate(volume, "TEST.VBS", 1, 0x40, 0x58, 99, &(struct extent){ 4, 4 }, 1);
	ADD(4, "\0\x17\0\0\0\x09\0\0whole\0\4\0\0\0\6\1\0sp");
	ADD(4, "\x80\0\0\x0a\0\6\3\0an");
	ADD(4, "\0\x0b\0\0\0\7\2\0ned");
	ADD(4, "");

	sample_volume_allocate(volume, "TEST.OVERFLOW", 1, 0x40, 0xe0, 0, &(struct extent){ 5, 6 },
			       1);
	ADD(5, "over")[-CKD_COUNT_SIZE] |= CKD_OVERFLOW_FLAG;
	ADD(6, "flow");
	ADD(6, "");

	furnish_pds(volume);

	/* Its extents run backwards over the volume, and its one-byte blocks spell the alphabet. */
	for (u32 i = 0; i < ARRAY_SIZE(wide); i++) {
		wide[i] = (struct extent){ 25 - i, 25 - i };
		sample_volume_add(volume, 25 - i, 0, 1, &(char){ 'a' + i });
	}
	ADD(9, "");
	sample_volume_allocate(volume, "TEST.WIDE", 8, 0x40, 0xc0, 0, wide, ARRAY_SIZE(wide));
}
