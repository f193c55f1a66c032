// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Random channel programs that mostly make sense, and that press on the edges of their extent. */
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

#include "random-program.h"

#define MAX_COUNT	1200	/* with PROGRAM_MAX_COMMANDS, it leaves room for CCWs and lists */
#define MAX_STEPS	400

struct author {
	struct random_program *program;
	struct dice *dice;
	const struct scene *scene;
	uint32_t first, last;	/* of the extent */
	uint32_t track;		/* last named */
	uint8_t count[8];	/* of a record on it */
	uint8_t spare[MAX_COUNT];
};

static void put_be(uint8_t *to, uint64_t value, int size)
{
	while (size--) {
		to[size] = value;
		value >>= 8;
	}
}

/* Returns the command's zeroed bytes. One too many goes nowhere. */
static uint8_t *add(struct author *a, uint8_t code, uint32_t count)
{
	struct random_program *program = a->program;

	if (count > MAX_COUNT)
		count = MAX_COUNT;
	if (program->count == PROGRAM_MAX_COMMANDS)
		return a->spare;
	program->commands[program->count++] = (struct random_command){ code, count, program->used };
	program->used += count;
	return memset(program->window + program->used - count, 0, count);
}

/* Bytes to be written. Returns where they start. */
static uint8_t *add_write(struct author *a, uint8_t code, uint32_t count)
{
	if (one_in(a->dice, 12))
		count = roll(a->dice, 2 * count + 2);
	count = count < 8 ? 8 : count > MAX_COUNT ? MAX_COUNT : count;
	return memset(add(a, code, count), 0x40 + roll(a->dice, 0x40), count);
}

static uint32_t data_length(const struct author *a)
{
	return a->count[6] << 8 | a->count[7];
}

/* A track at or near the extent, and one of its records. */
static void aim(struct author *a)
{
	const struct scene *scene = a->scene;
	uint32_t at = SCENE_R0, end;
	const uint8_t *slot;

	a->track = a->first + roll(a->dice, a->last - a->first + 1);
	if (one_in(a->dice, 3))
		a->track = a->last;
	if (one_in(a->dice, 10))
		a->track = one_in(a->dice, 2) ? a->first - 1 : a->last + 1;
	if (one_in(a->dice, 40) || a->track > scene->tracks)
		a->track = roll(a->dice, scene->tracks + 1);
	slot = scene_slot(scene, a->track % scene->tracks);
	end = scene_end(scene, slot, a->track % scene->tracks);
	for (int n = roll(a->dice, 6); n && at + scene_record_size(slot + at) < end; n--)
		at += scene_record_size(slot + at);
	memcpy(a->count, slot + at, sizeof(a->count));
}

static uint8_t file_mask(struct author *a)
{
	return ONE_OF(a->dice, 0x00, 0x00, 0x40, 0x80, 0x80, 0xc0, 0xc0, 0xc0) |
	       (one_in(a->dice, 6) ? roll(a->dice, 32) : 0);
}

static void fill_extent(struct author *a, uint8_t *bytes)
{
	a->first = one_in(a->dice, 8) ? 0 : roll(a->dice, a->scene->tracks);
	a->last = a->first + ONE_OF(a->dice, 0, 0, 1, 1, 2, 3, 9);
	if (a->last >= a->scene->tracks)
		a->last = a->scene->tracks - 1;
	bytes[0] = file_mask(a);
	bytes[1] = 0xc0 | ONE_OF(a->dice, 0, 0, 0, 0, 0, 0x20, 0x04, 0x08, 0x0c, 0x10, 0x01);
	scene_address(a->scene, a->first, bytes + 8);
	scene_address(a->scene, a->last, bytes + 12);
}

static void new_count(struct author *a, uint8_t *count, uint8_t number)
{
	scene_address(a->scene, a->track, count);
	count[4] = number;
	count[5] = ONE_OF(a->dice, 0, 0, 0, 8);
	put_be(count + 6, one_in(a->dice, 3) ? 470 + roll(a->dice, 16) :
	       ONE_OF(a->dice, 64, 64, 64, 64, 0, 1, 200, 1000, 60000), 2);
	if (!number && !one_in(a->dice, 8))
		put_be(count + 5, 8, 3);
	if (one_in(a->dice, 60))
		memset(count, 0xff, 5 + roll(a->dice, 4));
}

static void write_record(struct author *a, uint8_t code, uint8_t number)
{
	uint8_t count[8];

	new_count(a, count, number);
	memcpy(add_write(a, code, scene_record_size(count)), count, sizeof(count));
}

static void write_full_track(struct author *a)
{
	uint8_t track[MAX_COUNT];
	uint32_t at = 0;

	memset(track, 0x55, sizeof(track));
	for (uint32_t number = 0, records = 1 + roll(a->dice, 4); number < records; number++) {
		new_count(a, track + at, number);
		if (at + scene_record_size(track + at) + 8 > sizeof(track))
			break;
		at += scene_record_size(track + at);
	}
	memset(track + at, 0xff, 8);
	memcpy(add(a, 0x95, at + 8), track, at + 8);
}

static void read_something(struct author *a)
{
	add(a, ONE_OF(a->dice, 0x06, 0x86, 0x86, 0x0e, 0x8e, 0x1e, 0x9e, 0x9e, 0x12, 0x92, 0x16,
		      0x96, 0x1a, 0x9a), ONE_OF(a->dice, 8, 64, 64, 80, 600));
}

static void write_home(struct author *a)
{
	if (one_in(a->dice, 2))
		scene_address(a->scene, a->track, add(a, 0x19, 5) + 1);
	write_record(a, 0x15, 0);
}

/* The @n-th command that an operation expects. */
static void domain_command(struct author *a, uint8_t operation, uint8_t extended, uint32_t n)
{
	switch (extended ?: operation & 0x3f) {
	case 0x01:
	case 0x09:
		add_write(a, one_in(a->dice, 8) ? ONE_OF(a->dice, 0x05, 0x0d, 0x8d) : 0x85,
			  data_length(a));
		break;
	case 0x03:
		if (!n && operation >> 6) {
			write_home(a);
		} else if (n && one_in(a->dice, 3)) {
			a->track++;
			write_record(a, 0x9d, 1);
		} else {
			write_record(a, 0x1d, a->count[4] + n + 1);
		}
		break;
	case 0x0b:
		if (n)
			write_record(a, one_in(a->dice, 6) ? 0x11 : 0x1d, n);
		else
			add_write(a, 0x05, 8);
		break;
	case 0x0c:
	case 0x0e:
		add(a, extended ? 0xa6 : 0xde, MAX_COUNT);
		break;
	case 0x11:
		write_full_track(a);
		a->track++;
		break;
	case 0x13:
	case 0x23:
		add_write(a, 0xa5, 4 * data_length(a));
		break;
	default:
		read_something(a);
	}
}

/* Locate Record in one of its three forms, and its domain. */
static void domain(struct author *a, bool prefixed)
{
	uint8_t operation =
		ONE_OF(a->dice, 0x06, 0x46, 0x86, 0x16, 0xd6, 0x01, 0x01, 0x01, 0x81, 0x03, 0x03,
		       0x03, 0x43, 0xc3, 0x0b, 0x0c, 0x4c, 0x00, 0x3f, 0x3f, 0x3f, 0x3f, 0x3f);
	uint8_t extended = operation != 0x3f ? 0 :
			   ONE_OF(a->dice, 0x09, 0x0a, 0x0e, 0x10, 0x11, 0x11, 0x13, 0x23);
	uint32_t count = operation ? 1 + roll(a->dice, 6) : 0, more = extended && extended != 0x23;
	uint8_t *bytes;

	if (prefixed) {
		bytes = add(a, 0xe7, 64 + more);
		bytes[0] = 1;
		bytes[1] = 0x80;
		fill_extent(a, bytes + 12);
		bytes += 44;
	} else {
		bytes = extended || one_in(a->dice, 8) ? add(a, 0x4b, 20 + more) : add(a, 0x47, 16);
	}
	aim(a);
	if (extended > 0x0a)
		count = 1 + count % 3;
	bytes[0] = operation;
	bytes[3] = count;
	scene_address(a->scene, a->track, bytes + 4);
	memcpy(bytes + 8, a->count, operation == 0x0b ? 4 : 5);
	if ((operation & 0x3f) == 0x01 || extended == 0x09 || extended >= 0x13) {
		bytes[1] = 0x80;
		put_be(bytes + 14, data_length(a), 2);
	}
	if (extended)
		bytes[17] = extended;
	if (more) {
		bytes[19] = 1;
		bytes[20] = extended <= 0x0a ? 1 : 0xff00 >> count;
		if (extended > 0x0a && one_in(a->dice, 3))	/* leave a track out */
			bytes[20] = 0x80 | (bytes[20] & 0x7f) >> 1;
	}
	for (uint32_t n = 0; n < count && extended != 0x10; n++)
		domain_command(a, operation, extended, n);
}

static void seek(struct author *a)
{
	aim(a);
	scene_address(a->scene, a->track,
		      add(a, ONE_OF(a->dice, 7, 7, 7, 7, 7, 0x0b, 0x1b), 6) + 2);
}

/* A search, and what may follow it. */
static void search(struct author *a)
{
	uint8_t multitrack = one_in(a->dice, 4) ? 0x80 : 0;

	if (one_in(a->dice, 6)) {
		scene_address(a->scene, a->track, add(a, 0x39 | multitrack, 4));
		write_home(a);
		write_record(a, 0x1d, 1);
		return;
	}
	if (one_in(a->dice, 8))
		memset(add(a, ONE_OF(a->dice, 0x29, 0x49, 0x69) | multitrack, 8), 0x40, 8);
	else
		memcpy(add(a, ONE_OF(a->dice, 0x31, 0x31, 0x31, 0x31, 0x51, 0x71) | multitrack, 5),
		       a->count, 5);
	if (one_in(a->dice, 4))
		read_something(a);
	else if (one_in(a->dice, 2))
		add_write(a, ONE_OF(a->dice, 0x05, 0x0d), data_length(a));
	else
		for (uint32_t n = 1 + roll(a->dice, 3), i = 1; i <= n; i++)
			write_record(a, ONE_OF(a->dice, 0x1d, 0x1d, 0x1d, 0x1d, 0x01, 0x11),
				     a->count[4] + i);
}

static void anything(struct author *a)
{
	uint8_t code = ONE_OF(a->dice, 0x02, 0x02, 0x03, 0x04, 0x0a, 0x0f, 0x13, 0x17, 0x22, 0x23,
			      0x5e, 0x5e, 0x5e, 0xe4, 0x64, 0xfa, 0x27, 0x3e, 0x54, 0xa4, 0xb4,
			      0x94, 0x14, 0x44, 0xaf, 0x34, 0x5b);
	uint8_t *bytes;

	if (one_in(a->dice, 8))
		code = roll(a->dice, 256);
	if (!(code & 7))	/* no TIC, and no invalid code */
		code |= 3;
	bytes = add(a, code, code & 1 ? 12 : 300);
	if (code == 0x27 || code == 0xaf) {
		bytes[0] = ONE_OF(a->dice, 0, 0x18, 0x18, 0x1d, 0x20, 0x40, 0x80, 0xb0);
		bytes[6] = roll(a->dice, 4);
	}
}

static void limit(struct author *a)
{
	uint8_t *bytes;

	if (!a->scene->kind->eckd || one_in(a->dice, 10)) {
		*add(a, 0x1f, 1) = file_mask(a);
	} else if (one_in(a->dice, 12)) {
		bytes = add(a, 0xe7, 64);
		bytes[1] = 0x80;
		fill_extent(a, bytes + 12);
	} else if (one_in(a->dice, 8)) {
		domain(a, true);
	} else {
		fill_extent(a, add(a, 0x63, 16));
	}
}

static void compose(struct author *a)
{
	if (one_in(a->dice, 12))
		anything(a);
	if (one_in(a->dice, 6)) {	/* be on a track before the limits are set */
		seek(a);
		if (one_in(a->dice, 2))
			search(a);
	}
	if (!one_in(a->dice, 12))
		limit(a);
	for (int parts = 1 + roll(a->dice, 3); parts; parts--) {
		if (one_in(a->dice, 20)) {
			limit(a);
		} else if (one_in(a->dice, 10)) {
			anything(a);
		} else if (a->scene->kind->eckd && !one_in(a->dice, 3)) {
			domain(a, false);
		} else {
			if (!one_in(a->dice, 6))
				seek(a);
			if (!one_in(a->dice, 4))
				search(a);
			for (int n = roll(a->dice, 4); n; n--)
				read_something(a);
		}
	}
	if (!a->program->count)
		anything(a);
}

static void put_ccw(const struct random_program *program, uint8_t *ccw, uint8_t code, uint8_t flags,
		    uint16_t count, uint32_t data)
{
	if (program->run_flags & CKD_RUN_FORMAT_0)
		put_be(ccw, (uint64_t)(code << 8) << 48 | (uint64_t)data << 32 |
		       (uint32_t)flags << 24 | count, 8);
	else
		put_be(ccw, (uint64_t)code << 56 | (uint64_t)flags << 48 | (uint64_t)count << 32 |
		       data, 8);
}

/* Put a list of IDAWs or MIDAWs for some bytes behind the data. Returns its address. */
static uint32_t make_list(struct random_program *program, bool midaws, uint32_t data,
			  uint32_t count)
{
	uint32_t list = (program->used + 31) & -32, at = list, end = data + count;
	uint32_t size = midaws ? 16 : program->run_flags & CKD_RUN_IDAW_64 ? 8 : 4;

	for (uint32_t next; data < end; data = next, at += size) {
		next = (data | 2047) + 1 < end ? (data | 2047) + 1 : end;
		if (midaws) {
			put_be(program->window + at, (next == end) << 23 | (next - data), 8);
			put_be(program->window + at + 8, data, 8);
		} else {
			put_be(program->window + at, data, size);
		}
	}
	program->used = at;
	return list;
}

static void lay_out(struct random_program *program, struct dice *dice)
{
	uint8_t *ccw = program->window;

	for (uint32_t i = 0; i < program->count; i++) {
		const struct random_command *command = &program->commands[i];
		uint32_t data = command->data, count = command->count,
			 start = ccw - program->window;
		uint8_t flags = (i + 1 < program->count ? CKD_CCW_CC : 0) |
				(one_in(dice, 40) ? 0 : CKD_CCW_SLI);

		if (count > 1 && one_in(dice, 8)) {
			uint32_t part = 1 + roll(dice, count - 1);

			put_ccw(program, ccw, command->code, CKD_CCW_CD, part, data);
			ccw += 8;
			data += part;
			count -= part;
		}
		if (one_in(dice, 30)) {
			flags |= one_in(dice, 2) ? CKD_CCW_SKIP : CKD_CCW_PCI;
		} else if (!program->stepped && one_in(dice, 10)) {
			flags |= one_in(dice, 2) ? CKD_CCW_IDA : CKD_CCW_MIDA;
			data = make_list(program, flags & CKD_CCW_MIDA, data, count);
		}
		put_ccw(program, ccw, command->code, flags, count, data);
		ccw += 8;
		if ((command->code & 0x07) == 1 && (command->code & 0x60)) {	/* a search */
			put_ccw(program, ccw, 0x08, 0, 0, start);
			ccw += 8;
		}
	}
}

void random_program(struct random_program *program, struct dice *dice, const struct scene *scene)
{
	struct author author = { program, dice, scene, .last = scene->tracks - 1 };

	program->count = 0;
	program->used = 3 * 8 * PROGRAM_MAX_COMMANDS;
	memset(program->window, 0, program->used);
	program->stepped = one_in(dice, 3);
	program->run_flags = program->stepped ? 0 : CKD_RUN_MIDAW |
		ONE_OF(dice, 0, 0, CKD_RUN_FORMAT_0, CKD_RUN_IDAW_64 | CKD_RUN_IDAW_2K,
		       CKD_RUN_STOP_AT_PCI);
	compose(&author);

	/* Now and then, one bit of a parameter or of the data is wrong. */
	if (one_in(dice, 6)) {
		const struct random_command *victim =
			&program->commands[roll(dice, program->count)];
		uint32_t at = victim->data + roll(dice, victim->count < 64 ? victim->count : 64);

		if (victim->code & 1)
			program->window[at] ^= 1 << roll(dice, 8);
	}
	lay_out(program, dice);
}

int step_program(path_call call, void *path, struct ckd_run *run)
{
	struct ckd_begin begin = { sizeof(begin), run->flags & (CKD_KEEP_SENSE | CKD_ALLEGIANCE) };
	const uint8_t *window = (const uint8_t *)(uintptr_t)run->window;
	uint64_t address = run->start;
	int err = call(path, CKD_IOC_BEGIN, &begin);

	for (int steps = 0; !err && steps < MAX_STEPS && address + 8 <= run->window_size; steps++) {
		const uint8_t *ccw = window + address;
		uint64_t data = (uint32_t)ccw[4] << 24 | ccw[5] << 16 | ccw[6] << 8 | ccw[7];
		struct ckd_step step = {
			.size = sizeof(step),
			.data = run->window + data,
			.count = ccw[2] << 8 | ccw[3],
			.code = ccw[0],
			.ccw_flags = ccw[1],
		};

		if (step.code == 0x08) {
			address = data;
			continue;
		}
		if (!step.code || data + step.count > run->window_size)
			break;
		err = call(path, CKD_IOC_STEP, &step);
		run->ending = step.ending;
		if (err || step.ending.state != CKD_GOING_ON)
			return err;
		address += step.ending.device_status & CKD_STATUS_MODIFIER ? 16 : 8;
	}
	return err ?: call(path, CKD_IOC_END, NULL);
}

int call_descriptor(void *path, unsigned long request, void *argument)
{
	return ioctl(*(int *)path, request, argument) ? -errno : 0;
}
