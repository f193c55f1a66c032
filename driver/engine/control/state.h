/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the control unit remembers: of a path, of its program, and of a domain. */
#ifndef CKD_STATE_H
#define CKD_STATE_H

#include "command.h"
#include "engine/track/track.h"
#include "engine/volume/reservation.h"
#include "unit.h"

/* Commands that came earlier in the program. */
enum ckd_seen {
	CKD_SEEN_EXTENT = 1 << 0,	/* Define Extent */
	CKD_SEEN_MASK = 1 << 1,		/* that, or Set File Mask */
	CKD_SEEN_IPL = 1 << 2,
	CKD_SEEN_SPACE_COUNT = 1 << 3,
	CKD_SEEN_LOCATE_CHECKS = 1 << 4,	/* that Diagnostic Control */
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

/**
 * struct ckd_domain - the commands that a Locate Record governs (SA22-1025, 3-3)
 * @admits: the &enum ckd_admission that the next command must have
 * @operation: that of the whole domain
 * @length: the transfer length factor, or else the block size
 * @trackset: a bit for each track still to come, from the next one on; or 0
 * @left: commands that must still come
 * @records: records not yet begun, if @counts_records
 * @begun: commands begun
 * @orientation: the &enum ckd_orientation that was asked for
 * @suffix: its last command is a Read Count
 * @extended: Locate Record Extended opened it
 * @counts_records: it may take more commands than its count; see domain.c
 * @has_length: a transfer length factor was given
 */
struct ckd_domain {
	u32 admits;
	u32 operation;
	u16 length;
	u16 trackset;
	u8 left;
	u8 records;
	u8 begun;
	u8 orientation;
	bool suffix;
	bool extended;
	bool counts_records;
	bool has_length;
};

/**
 * struct ckd_chain - what a channel program has set up; zero when it starts
 * @first: track of the extent
 * @last: track of the extent
 * @track: the current track, if @positioned
 * @space_offset: the place on that track up to which @space was summed, or 0
 * @space: taken by the user records before @space_offset
 * @message_id: that Read Subsystem Data is to answer
 * @block_size: from Define Extent
 * @commands: ended so far, up to 2
 * @mask: the file mask
 * @attributes: Define Extent's byte 1
 * @seen: &enum ckd_seen
 * @lead: the &enum ckd_lead that the last command left
 * @previous: the last command's code
 * @only_next: the one code that may follow, CKD_NOTHING_FOLLOWS, or 0
 * @orientation: an &enum ckd_orientation
 * @index_passes: since the last command that was not a search or a Read Count
 * @deferred: commands that have ended, though their write is only staged
 * @prepared: what Read Subsystem Data is to send
 * @restart: between two segments of an overflow record, the command to go on with
 * @admitted: the volume was not busy
 * @positioned: a seek or a locate came earlier, or the unit needs none
 * @reached: the current track is held and in hand
 * @misspaced: Space Count gave wrong lengths for @record
 * @record: the one oriented to
 * @domain: in force while its count lasts
 */
struct ckd_chain {
	u32 first;
	u32 last;
	u32 track;
	u32 space_offset;
	u32 space;
	u32 message_id;
	u16 block_size;
	u8 commands;
	u8 mask;
	u8 attributes;
	u8 seen;
	u8 lead;
	u8 previous;
	u8 only_next;
	u8 orientation;
	u8 index_passes;
	u8 deferred;
	u8 prepared;
	u8 restart;
	bool admitted;
	bool positioned;
	bool reached;
	bool misspaced;
	struct ckd_record record;
	struct ckd_domain domain;
};

/**
 * struct ckd_control - one path's side of the control unit
 * @path: to the volume
 * @track: the track in hand
 * @features: of the unit with this device
 * @rules: of the unit
 * @flags: of the program: CKD_PROGRAM_FLAGS
 * @may_defer: a write in a domain may end before its commit. Only for a channel
 *	that finishes the program before anyone hears of that end.
 * @chain: the program's state
 * @command: the row of the command in hand
 * @transfer: its data
 * @code: its code
 * @led: the lead that it was given
 * @in_domain: it belongs to a domain
 * @status: status modifier or unit exception that it has earned
 * @record_length: a length to report in its sense
 * @last_track: the current track outlasts a program
 * @surface: its last record zero that was too long for a slot; see commands/surface.c
 * @surface.track: of that record
 * @surface.length: its true data length, or 0 if there is none
 * @multipath: Set Path Group ID asked for that mode
 * @reset_pending: a reset notification is still to be presented
 * @reason: of the last unit check while its sense is pending, else 0
 * @sense: that sense
 */
struct ckd_control {
	struct ckd_path path;
	struct ckd_track track;
	u16 features;
	u16 rules;
	u32 flags;
	bool may_defer;
	struct ckd_chain chain;
	const struct ckd_command *command;
	struct ckd_transfer *transfer;
	u8 code;
	u8 led;
	bool in_domain;
	u8 status;
	u16 record_length;
	u32 last_track;
	struct {
		u32 track;
		u16 length;
	} surface;
	bool multipath;
	bool reset_pending;
	enum ckd_reason reason;
	u8 sense[CKD_SENSE_SIZE];
};

static inline const struct ckd_geometry *ckd_geometry_of(const struct ckd_control *cu)
{
	return cu->track.geometry;
}

static inline enum ckd_patience ckd_patience_of(const struct ckd_control *cu)
{
	return cu->flags & CKD_WAIT ? CKD_QUEUE : CKD_TELL_BUSY;
}

static inline bool ckd_has_extent(const struct ckd_chain *chain)
{
	return chain->seen & (CKD_SEEN_EXTENT | CKD_SEEN_IPL);
}

static inline bool ckd_at_record(const struct ckd_chain *chain)
{
	return chain->orientation >= CKD_AT_COUNT;
}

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
