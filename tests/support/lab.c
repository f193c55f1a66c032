// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A scene as an attached volume, and the few programs that tests of its promises need. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lab.h"

#define CHAIN_DATA	1024

void lab_create(struct lab *lab, const char *folder, uint32_t slot_size)
{
	*lab = (struct lab){ .fd = -1 };
	scene_make(&lab->scene, &scene_kinds[0], slot_size);
	snprintf(lab->name, sizeof(lab->name), "%s/lab-XXXXXX", folder ?: getenv("TMPDIR"));
	lab->file = mkstemp(lab->name);
	if (lab->file < 0)
		err(1, "%s", lab->name);
	lab_store(lab);
}

void lab_store(struct lab *lab)
{
	if (pwrite(lab->file, lab->scene.image, lab->scene.size, 0) != (ssize_t)lab->scene.size)
		err(1, "%s", lab->name);
}

static int manage(unsigned long request, void *argument)
{
	int fd = open("/dev/ckd-control", O_RDWR);
	int result = fd < 0 ? -errno : call_descriptor(&fd, request, argument);

	close(fd);
	return result;
}

int lab_try_attach(struct lab *lab, uint32_t flags, enum ckd_layout layout)
{
	struct ckd_attach request = {
		sizeof(request), flags, lab->file, 0, layout, layout == CKD_LAYOUT_LDL ? 4096 : 0,
	};
	int result = manage(CKD_IOC_ATTACH, &request);

	if (!result) {
		lab->number = request.number;
		snprintf(lab->device, sizeof(lab->device), "/dev/ckd%u", lab->number);
	}
	return result;
}

void lab_attach(struct lab *lab, uint32_t flags, enum ckd_layout layout)
{
	errno = -lab_try_attach(lab, flags, layout);
	if (errno)
		err(1, "attach %s", lab->name);
	lab->fd = lab_open(lab, flags & CKD_READ_ONLY ? O_RDONLY : O_RDWR);
}

static int must_open(const char *name, int flags)
{
	int fd = open(name, flags | O_CLOEXEC);

	if (fd < 0)
		err(1, "%s", name);
	return fd;
}

int lab_open(const struct lab *lab, int flags)
{
	return must_open(lab->device, flags);
}

int lab_open_blocks(const struct lab *lab, int flags)
{
	char name[32];

	snprintf(name, sizeof(name), "/dev/ckdb%u", lab->number);
	return must_open(name, flags);
}

/* io_uring lets go of a descriptor some time after its command has ended. */
int lab_detach(struct lab *lab)
{
	struct ckd_detach request = { sizeof(request), 0, lab->number };
	int result;

	if (lab->fd >= 0)
		close(lab->fd);
	lab->fd = -1;
	for (int tries = 0; (result = manage(CKD_IOC_DETACH, &request)) == -EBUSY && tries < 500;
	     tries++)
		usleep(10000);
	return result;
}

void lab_remove(struct lab *lab)
{
	errno = lab->fd >= 0 ? -lab_detach(lab) : 0;
	if (errno)
		err(1, "detach %s", lab->device);
	close(lab->file);
	unlink(lab->name);
	free(lab->scene.image);
}

const uint8_t *lab_slot(const struct lab *lab, uint32_t track)
{
	static uint8_t slot[65536];
	ssize_t size = lab->scene.slot_size;

	if (pread(lab->file, slot, size, scene_position(&lab->scene, track)) != size)
		err(1, "%s: track %u", lab->name, track);
	return slot;
}

bool lab_unchanged(const struct lab *lab, uint32_t track)
{
	return memcmp(lab_slot(lab, track), scene_slot(&lab->scene, track), lab->scene.slot_size) ==
	       0;
}

static uint8_t *put_record(const struct lab *lab, uint8_t *count, uint32_t track, uint8_t number,
			   uint16_t length, uint8_t fill)
{
	scene_address(&lab->scene, track, count);
	memcpy(count + 4, (uint8_t[]){ number, 0, length >> 8, length }, 4);
	return memset(count + 8, fill, length) + length;
}

uint32_t lab_render(const struct lab *lab, uint8_t *slot, uint32_t track, struct records records)
{
	uint8_t *at = put_record(lab, slot + SCENE_R0, track, 0, 8, SCENE_TAG(track));

	slot[0] = 0;
	scene_address(&lab->scene, track, slot + 1);
	for (int number = 1; number <= records.count; number++)
		at = put_record(lab, at, track, number, records.length, records.fill);
	memset(at, 0xff, 8);
	return at + 8 - slot;
}

bool lab_holds(const struct lab *lab, uint32_t track, struct records records)
{
	static uint8_t slot[65536];
	uint32_t length = lab_render(lab, slot, track, records);

	return memcmp(lab_slot(lab, track), slot, length) == 0;
}

uint8_t *chain_add(struct chain *chain, uint8_t code, uint16_t count)
{
	uint8_t *ccw = chain->window + 8 * chain->ccws++;

	if (chain->used + count > sizeof(chain->window) || 8 * chain->ccws > CHAIN_DATA)
		errx(1, "a test's program is too large");
	if (ccw != chain->window)
		ccw[-7] |= CKD_CCW_CC;
	memcpy(ccw, (uint8_t[]){ code, CKD_CCW_SLI, count >> 8, count, 0, 0, chain->used >> 8,
				 chain->used }, 8);
	chain->data = memset(chain->window + chain->used, 0, count);
	chain->used += count;
	return chain->data;
}

void chain_command(struct chain *chain, uint8_t code, uint16_t count)
{
	chain->run = (struct ckd_run){
		sizeof(chain->run), 0, (uintptr_t)chain->window, sizeof(chain->window),
	};
	chain->ccws = 0;
	chain->used = CHAIN_DATA;
	chain_add(chain, code, count);
}

/* Seek, and Read Multiple Count, Key and Data. */
void chain_read(struct chain *chain, const struct lab *lab, uint32_t track)
{
	chain_command(chain, 0x07, 6);
	scene_address(&lab->scene, track, chain->data + 2);
	chain_add(chain, 0x5e, lab->scene.slot_size);
}

/* Define Extent for all writes to the whole volume, and Locate Record. Returns its bytes. */
static uint8_t *locate(struct chain *chain, const struct lab *lab, uint32_t track,
		       uint8_t attributes, uint8_t operation, uint8_t record, uint8_t count)
{
	uint8_t *bytes;

	chain_command(chain, 0x63, 16);
	chain->data[0] = 0xc0;
	chain->data[1] = 0xc0 | attributes;
	scene_address(&lab->scene, lab->scene.tracks - 1, chain->data + 12);
	bytes = chain_add(chain, 0x47, 16);
	bytes[0] = operation;
	bytes[3] = count;
	scene_address(&lab->scene, track, bytes + 4);
	scene_address(&lab->scene, track, bytes + 8);
	bytes[12] = record;
	return bytes;
}

/* The third CCW is a Read Data of that record. */
void chain_locate(struct chain *chain, const struct lab *lab, uint32_t track, uint8_t record)
{
	locate(chain, lab, track, 0, 0x06, record, 1);
	chain_add(chain, 0x06, 8192);
}

void chain_format(struct chain *chain, const struct lab *lab, uint32_t track,
		  struct records records, uint8_t attributes)
{
	locate(chain, lab, track, attributes, 0x03, 0, records.count);
	for (int number = 1; number <= records.count; number++)
		put_record(lab, chain_add(chain, 0x1d, 8 + records.length), track, number,
			   records.length, records.fill);
}

void chain_update(struct chain *chain, const struct lab *lab, uint32_t track,
		  struct records records, uint8_t attributes)
{
	uint8_t *bytes = locate(chain, lab, track, attributes, 0x01, 1, records.count);

	bytes[1] = 0x80;
	bytes[14] = records.length >> 8;
	bytes[15] = records.length;
	for (int number = 1; number <= records.count; number++)
		memset(chain_add(chain, 0x85, records.length), records.fill, records.length);
}

int chain_result(const struct chain *chain)
{
	const struct ckd_ending *ending = &chain->run.ending;

	if (ending->device_status & CKD_UNIT_CHECK)
		return ending->reason ?: -EPROTO;
	if (ending->device_status == CKD_BUSY)
		return -EBUSY;
	return ending->device_status == NORMAL_END && !ending->subchannel_status ? 0 : -EPROTO;
}

int chain_run(struct chain *chain, int fd)
{
	return call_descriptor(&fd, CKD_IOC_RUN, &chain->run) ?: chain_result(chain);
}

int chain_step(struct chain *chain, int fd, uint32_t index)
{
	const uint8_t *ccw = chain->window + 8 * index;
	struct ckd_begin begin = { sizeof(begin) };
	struct ckd_step step = {
		sizeof(step), 0, chain->run.window + (ccw[6] << 8 | ccw[7]), ccw[2] << 8 | ccw[3],
		ccw[0], ccw[1],
	};
	int result = index ? 0 : call_descriptor(&fd, CKD_IOC_BEGIN, &begin);

	result = result ?: call_descriptor(&fd, CKD_IOC_STEP, &step);
	chain->run.ending = step.ending;
	return result ?: chain_result(chain);
}

void write_setting(const char *file, const char *format, ...)
{
	int fd = must_open(file, O_WRONLY);
	va_list arguments;

	va_start(arguments, format);
	if (vdprintf(fd, format, arguments) < 0)
		err(1, "%s", file);
	va_end(arguments);
	close(fd);
}
