/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The control unit, as one path sees it. The channel calls it; it calls the track. */
#ifndef CKD_CONTROL_H
#define CKD_CONTROL_H

#include "reservation.h"
#include "track.h"
#include "unit.h"

#define CKD_NORMAL_END		(CKD_CHANNEL_END | CKD_DEVICE_END)
#define CKD_PROGRAM_FLAGS	(CKD_WAIT | CKD_KEEP_SENSE | CKD_ALLEGIANCE)

/**
 * struct ckd_domain - the commands that a Locate Record governs (SA22-1025, 3-3)
 * @admits: the &enum ckd_admission that the next command must have
 * @operation: that of the whole domain
 * @length: the transfer length factor, or else the block size
 * @trackset: a bit for each track still to come, from the next one on; or 0
 * @left: commands not yet begun
 * @begun: commands begun
 * @orientation: the &enum ckd_orientation that was asked for
 * @suffix: its last command is a Read Count
 * @extended: Locate Record Extended opened it
 * @has_length: a transfer length factor was given
 */
struct ckd_domain {
	u32 admits;
	u32 operation;
	u16 length;
	u16 trackset;
	u8 left;
	u8 begun;
	u8 orientation;
	bool suffix;
	bool extended;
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
 * @positioned: a seek or a locate came earlier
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
 * @last_track: the current track outlasts a program, for sense
 * @multipath: Set Path Group ID asked for that mode
 * @reset_pending: a reset notification is still to be presented
 * @reason: of the last unit check while its sense is pending, else 0
 * @sense: that sense
 */
struct ckd_control {
	struct ckd_path path;
	struct ckd_track track;
	u16 features;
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
	bool multipath;
	bool reset_pending;
	enum ckd_reason reason;
	u8 sense[CKD_SENSE_SIZE];
};

int ckd_control_open(struct ckd_control *cu, struct ckd_volume *volume, struct ckd_view *view,
		     bool writable);
void ckd_control_close(struct ckd_control *cu);
void ckd_control_reset(struct ckd_control *cu, enum ckd_signal_kind kind);

void ckd_control_start(struct ckd_control *cu, u32 flags, bool may_defer);
int ckd_control_execute(struct ckd_control *cu, u8 code, struct ckd_transfer *transfer);
int ckd_control_try(struct ckd_control *cu, u8 code, struct ckd_transfer *transfer);
u8 ckd_control_unchain(struct ckd_control *cu, u8 status);
u8 ckd_control_settle(struct ckd_control *cu, u8 status);
void ckd_control_finish(struct ckd_control *cu, struct ckd_ending *ending);
void ckd_control_trace(const struct ckd_control *cu, u8 status, struct ckd_trace *trace);

const char *ckd_control_name(u8 code);
bool ckd_control_is_immediate(u8 code);

#endif
