/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the command table, its dispatcher and the handlers share. */
#ifndef CKD_COMMAND_H
#define CKD_COMMAND_H

#include "control.h"

/* The codes that a rule has to name. */
#define CKD_READ_IPL			0x02
#define CKD_WRITE_CKD			0x1d
#define CKD_READ_SUBSYSTEM_DATA		0x3e
#define CKD_SUSPEND_RECONNECTION	0x5b
#define CKD_WRITE_CKD_NEXT_TRACK	0x9d
#define CKD_PREFIX_CODE			0xe7
#define CKD_NOTHING_FOLLOWS		0x08	/* a TIC, which never reaches a device */

/* The file mask (SA22-1025, 4-9). */
#define CKD_MASK_WRITE(mask)		((mask) >> 6)
#define CKD_MASK_RESERVED		0x20
#define CKD_MASK_SEEK(mask)		((mask) >> 3 & 3)
#define CKD_MASK_AUTHORIZATION(mask)	((mask) >> 1 & 3)
#define CKD_AUTHORIZED_DIAGNOSTIC	2

/* Values of seek control: the widest movement that is allowed. */
enum ckd_movement {
	CKD_MOVE_ANY,
	CKD_MOVE_CYLINDER,
	CKD_MOVE_HEAD,
};

/* Define Extent's byte 1. */
#define CKD_MODE_ECKD			0xc0
#define CKD_CONVERSION			0x20
#define CKD_CACHING(attributes)		((attributes) >> 2 & 7)
#define CKD_CACHE_BYPASS		1
#define CKD_CACHE_SEQUENTIAL		3
#define CKD_CACHE_PRESTAGE		4
#define CKD_CACHE_FAST_WRITE		0x02
#define CKD_INHIBIT_FAST_WRITE		0x01

/* File-mask classes. Each includes those before it. */
enum ckd_class {
	CKD_CLASS_NONE = CKD_WRITES_NONE,
	CKD_CLASS_UPDATE = CKD_WRITES_UPDATE,
	CKD_CLASS_FORMAT = CKD_WRITES_FORMAT,
	CKD_CLASS_HOME,		/* the home address and record zero */
};

/* Commands that came earlier in the program. */
enum ckd_seen {
	CKD_SEEN_EXTENT = 1 << 0,	/* Define Extent */
	CKD_SEEN_MASK = 1 << 1,		/* that, or Set File Mask */
	CKD_SEEN_IPL = 1 << 2,
	CKD_SEEN_SPACE_COUNT = 1 << 3,
};

/* What a command outside a domain makes possible for the very next one (4-83). */
enum ckd_lead {
	CKD_LEAD_HOME_EQUAL = 1 << 0,
	CKD_LEAD_ID_EQUAL = 1 << 1,
	CKD_LEAD_KEY_EQUAL = 1 << 2,
	CKD_LEAD_HOME_WRITTEN = 1 << 3,
	CKD_LEAD_FORMAT = 1 << 4,
	CKD_LEAD_FORMATTED = 1 << 5,	/* it was itself a format write */
};

/* Domain operations, and places in a domain that admit other commands than the rest. */
enum ckd_admission {
	CKD_OP_WRITE_DATA = 1 << 0,
	CKD_OP_FORMAT_WRITE = 1 << 1,
	CKD_OP_READ_DATA = 1 << 2,
	CKD_OP_WRITE_TRACK = 1 << 3,
	CKD_OP_READ_TRACKS = 1 << 4,
	CKD_OP_READ = 1 << 5,
	CKD_OP_WRITE_ANY = 1 << 6,
	CKD_OP_READ_ANY = 1 << 7,
	CKD_OP_READ_TRACKSET = 1 << 8,
	CKD_OP_PRESTAGE_TRACKSET = 1 << 9,
	CKD_OP_WRITE_TRACKSET = 1 << 10,
	CKD_OP_UPDATE_TRACKSET = 1 << 11,
	CKD_OP_UPDATE_TRACKS = 1 << 12,
	CKD_OP_ORIENT = 1 << 13,
	CKD_AS_ONLY_WRITE = 1 << 14,	/* Write Data with count orientation and one write */
	CKD_AS_R0_DATA = 1 << 15,	/* the first command under Write Track */
	CKD_AS_SUFFIX = 1 << 16,
	CKD_AFTER_IPL = 1 << 17,
};

enum ckd_command_flags {
	/* What must, or must not, precede it. */
	CKD_NEEDS_POSITION = 1 << 0,
	CKD_NEEDS_EXTENT = 1 << 1,
	CKD_ONLY_IN_DOMAIN = 1 << 2,
	CKD_ONLY_FIRST = 1 << 3,	/* but for Suspend Multipath Reconnection */
	CKD_BEFORE_MASK = 1 << 4,	/* no Define Extent or Set File Mask; nor, on a 3390, IPL */
	CKD_UNMIXED = 1 << 5,		/* its domain takes no other command */
	CKD_UNRESTRICTED = 1 << 6,
	/* How it behaves. */
	CKD_MULTITRACK = 1 << 7,
	CKD_IMMEDIATE = 1 << 8,
	CKD_DESPITE_BUSY = 1 << 9,
	CKD_KEEPS_SENSE = 1 << 10,
	CKD_COUNTS_INDEX = 1 << 11,	/* a loop of it ends at the second index point */
};

/**
 * struct ckd_command - one row of the command table
 * @name: the manual's
 * @run: does what is special to the command, once the shared checks have passed
 * @domains: the &enum ckd_admission under which a domain takes it
 * @feature: that a unit must have
 * @flags: &enum ckd_command_flags
 * @after: outside a domain, it needs one of these &enum ckd_lead
 * @class: an &enum ckd_class
 * @variant: tells the rows of one handler apart
 */
struct ckd_command {
	const char *name;
	int (*run)(struct ckd_control *cu);
	u32 domains;
	u16 feature;
	u16 flags;
	u8 after;
	u8 class;
	u8 variant;
};

extern const struct ckd_command ckd_commands[256];

/* Variants: the first area that a read or a write moves, and what satisfies a search. */
enum { CKD_FROM_COUNT, CKD_FROM_KEY, CKD_FROM_DATA };
enum { CKD_IF_EQUAL = 1, CKD_IF_HIGH = 2 };

static inline const struct ckd_geometry *ckd_geometry_of(const struct ckd_control *cu)
{
	return cu->track.geometry;
}

static inline enum ckd_patience ckd_patience_of(const struct ckd_control *cu)
{
	return cu->flags & CKD_WAIT ? CKD_QUEUE : CKD_TELL_BUSY;
}

/* dispatch.c */
int ckd_check_before_mask(const struct ckd_control *cu);

/* Bytes without which a command is rejected. */
static inline int ckd_receive_parameters(struct ckd_control *cu, u8 *bytes, u32 size)
{
	int received = ckd_receive(cu->transfer, bytes, size);

	return received < 0 ? received : received < size ? CKD_SHORT_PARAMETERS : 0;
}

static inline bool ckd_has_extent(const struct ckd_chain *chain)
{
	return chain->seen & (CKD_SEEN_EXTENT | CKD_SEEN_IPL);
}

/* Sector FF asks for no positioning (4-52). */
static inline bool ckd_sector_valid(const struct ckd_control *cu, u8 sector)
{
	return sector == 0xff || sector < ckd_geometry_of(cu)->model->track->sectors;
}

/* protect.c: the extent and the file mask. */
int ckd_may_write(const struct ckd_control *cu, enum ckd_class class);
int ckd_may_move(const struct ckd_control *cu, enum ckd_movement movement);
int ckd_may_reach(const struct ckd_control *cu, u32 track);
int ckd_move_to(struct ckd_control *cu, u32 track);
int ckd_reach_track(struct ckd_control *cu);

/* Hold the current track, and bring it in hand. */
static inline int ckd_reach(struct ckd_control *cu)
{
	return likely(cu->chain.reached) ? 0 : ckd_reach_track(cu);
}

/* orient.c: from one area to the next. */
int ckd_next_track(struct ckd_control *cu);
int ckd_next_count(struct ckd_control *cu, bool with_record_zero);
int ckd_to_home_address(struct ckd_control *cu);
int ckd_to_record_zero(struct ckd_control *cu);
int ckd_next_segment(struct ckd_control *cu, u8 restart);
int ckd_next_track_of_domain(struct ckd_control *cu);
int ckd_first_data_area(struct ckd_control *cu);
int ckd_next_data_area(struct ckd_control *cu);

static inline bool ckd_at_record(const struct ckd_chain *chain)
{
	return chain->orientation >= CKD_AT_COUNT;
}

/* Where the next count area on the track is. */
static inline u32 ckd_next_offset(const struct ckd_chain *chain)
{
	return ckd_at_record(chain) ? ckd_end_offset(&chain->record) : CKD_HOME_ADDRESS_SIZE;
}

/* Orient to the record whose area @from comes next: this one or the next (4-64 to 4-68). */
static inline int ckd_to_area(struct ckd_control *cu, u8 from)
{
	const struct ckd_chain *chain = &cu->chain;

	if ((chain->orientation == CKD_AT_COUNT && from != CKD_FROM_COUNT) ||
	    (chain->orientation == CKD_AT_KEY && from == CKD_FROM_DATA))
		return chain->misspaced ? CKD_WRONG_SPACING : 0;
	return ckd_next_count(cu, false);
}

/* One read or update may stand between a search and a format write (4-86). */
static inline void ckd_pass_lead_on(struct ckd_control *cu)
{
	u8 from = cu->command->variant;

	if ((from != CKD_FROM_COUNT && (cu->led & CKD_LEAD_ID_EQUAL)) ||
	    (from == CKD_FROM_DATA && (cu->led & CKD_LEAD_KEY_EQUAL)))
		cu->chain.lead = CKD_LEAD_FORMAT;
}

/* sense.c */
void ckd_make_sense(const struct ckd_control *cu, enum ckd_reason reason, u8 *sense);

/* Contingent allegiance lasts only as long as the sense is pending. */
static inline void ckd_drop_sense(struct ckd_control *cu)
{
	cu->reason = CKD_OK;
	ckd_end_allegiance(&cu->path, false);
}

/* The handlers, by family: cmd_extent.c and so on. */
int ckd_define_extent(struct ckd_control *cu);
int ckd_set_file_mask(struct ckd_control *cu);
int ckd_prefix(struct ckd_control *cu);
int ckd_read_ipl(struct ckd_control *cu);

int ckd_locate_record(struct ckd_control *cu);
int ckd_locate_record_extended(struct ckd_control *cu);
int ckd_locate_extended(struct ckd_control *cu, const u8 *fixed);
int ckd_locate_ipl_record(struct ckd_control *cu);

int ckd_seek(struct ckd_control *cu);
int ckd_recalibrate(struct ckd_control *cu);
int ckd_set_sector(struct ckd_control *cu);
int ckd_read_sector(struct ckd_control *cu);
int ckd_space_count(struct ckd_control *cu);
int ckd_no_operation(struct ckd_control *cu);

int ckd_search_home_address(struct ckd_control *cu);
int ckd_search_id(struct ckd_control *cu);
int ckd_search_key(struct ckd_control *cu);

int ckd_read_home_address(struct ckd_control *cu);
int ckd_diagnostic_read_home_address(struct ckd_control *cu);
int ckd_read_record_zero(struct ckd_control *cu);
int ckd_read_count(struct ckd_control *cu);
int ckd_read_record(struct ckd_control *cu);
int ckd_read_multiple(struct ckd_control *cu);
int ckd_read_track(struct ckd_control *cu);
int ckd_read_track_data(struct ckd_control *cu);

int ckd_update_record(struct ckd_control *cu);
int ckd_write_track_data(struct ckd_control *cu);

int ckd_write_home_address(struct ckd_control *cu);
int ckd_write_record_zero(struct ckd_control *cu);
int ckd_write_record_zero_data(struct ckd_control *cu);
int ckd_write_record(struct ckd_control *cu);
int ckd_write_next_track(struct ckd_control *cu);
int ckd_erase(struct ckd_control *cu);
int ckd_write_full_track(struct ckd_control *cu);

int ckd_sense_id(struct ckd_control *cu);
int ckd_read_characteristics(struct ckd_control *cu);
int ckd_read_configuration(struct ckd_control *cu);
void ckd_describe_node(const struct ckd_control *cu, u8 *descriptor);

int ckd_subsystem_function(struct ckd_control *cu);
int ckd_perform_order(struct ckd_control *cu, const u8 *start, u32 received);
int ckd_read_subsystem_data(struct ckd_control *cu);
int ckd_sense_subsystem_status(struct ckd_control *cu);
int ckd_read_buffered_log(struct ckd_control *cu);

int ckd_sense(struct ckd_control *cu);
int ckd_device_reserve(struct ckd_control *cu);
int ckd_device_release(struct ckd_control *cu);
int ckd_unconditional_reserve(struct ckd_control *cu);
int ckd_reset_allegiance(struct ckd_control *cu);
int ckd_set_path_group(struct ckd_control *cu);
int ckd_sense_path_group(struct ckd_control *cu);

/* Each 256 volumes make one subsystem. */
static inline u8 ckd_unit_address(const struct ckd_control *cu)
{
	return cu->path.volume->number;
}

static inline u8 ckd_subsystem_number(const struct ckd_control *cu)
{
	return cu->path.volume->number >> 8;
}

static inline u16 ckd_subsystem_id(const struct ckd_control *cu)
{
	return 0x0100 + ckd_subsystem_number(cu);
}

#endif
