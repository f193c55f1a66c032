/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A scene as an attached volume, and the few programs that tests of its promises need. */
#ifndef LAB_H
#define LAB_H

#include "random-program.h"

#define NORMAL_END	(CKD_CHANNEL_END | CKD_DEVICE_END)

/* These end the process with a message if they fail, unless they return an errno. */
struct lab {
	struct scene scene;	/* as the image was made */
	char name[256];
	char device[32];
	uint32_t number;
	int file;		/* the image */
	int fd;			/* a path, while it is attached */
};

/* A 3390 in @folder, or in $TMPDIR for NULL. */
void lab_create(struct lab *lab, const char *folder, uint32_t slot_size);
void lab_store(struct lab *lab);
int lab_try_attach(struct lab *lab, uint32_t flags, enum ckd_layout layout);
void lab_attach(struct lab *lab, uint32_t flags, enum ckd_layout layout);
int lab_open(const struct lab *lab, int flags);
int lab_open_blocks(const struct lab *lab, int flags);
int lab_detach(struct lab *lab);
void lab_remove(struct lab *lab);

/* A track as the image has it now, until the next call. */
const uint8_t *lab_slot(const struct lab *lab, uint32_t track);
bool lab_unchanged(const struct lab *lab, uint32_t track);

/* Records 1 to @count, without keys, and every data byte @fill. */
struct records {
	uint16_t count;
	uint16_t length;
	uint8_t fill;
};

/* Make @slot a track with these records. Returns its length, with the end marker. */
uint32_t lab_render(const struct lab *lab, uint8_t *slot, uint32_t track, struct records records);
bool lab_holds(const struct lab *lab, uint32_t track, struct records records);

struct chain {
	struct ckd_run run;
	uint32_t ccws;
	uint32_t used;
	uint8_t *data;		/* of the last CCW */
	uint8_t window[65536];
};

/* Each of these starts a new program. @attributes are Define Extent's, without the mode. */
void chain_command(struct chain *chain, uint8_t code, uint16_t count);
void chain_read(struct chain *chain, const struct lab *lab, uint32_t track);
void chain_locate(struct chain *chain, const struct lab *lab, uint32_t track, uint8_t record);
void chain_format(struct chain *chain, const struct lab *lab, uint32_t track,
		  struct records records, uint8_t attributes);
void chain_update(struct chain *chain, const struct lab *lab, uint32_t track,
		  struct records records, uint8_t attributes);

uint8_t *chain_add(struct chain *chain, uint8_t code, uint16_t count);

/* Run it whole, or step its CCW number @index. 0, the reason of a unit check, or -errno. */
int chain_run(struct chain *chain, int fd);
int chain_step(struct chain *chain, int fd, uint32_t index);
int chain_result(const struct chain *chain);

void write_setting(const char *file, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
