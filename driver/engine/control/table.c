// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The command table. docs/commands.md shows it by control unit. */
#include "commands/handlers.h"
#include "table.h"

#define ROW(code, row_name, handler, unit_feature, row_flags, ...)		\
	[code] = { .name = row_name, .run = handler, .feature = unit_feature,	\
		   .flags = row_flags, __VA_ARGS__ }

/* A command that touches the track, and its multitrack form. */
#define BOTH(code, row_name, handler, unit_feature, row_flags, ...)			\
	[code] = { .name = row_name, .run = handler, .feature = unit_feature,		\
		   .flags = CKD_NEEDS_POSITION | (row_flags), __VA_ARGS__ },		\
	ROW((code) | 0x80, row_name " MT", handler, unit_feature,			\
	    CKD_NEEDS_POSITION | CKD_MULTITRACK | (row_flags), __VA_ARGS__)

#define READS		(CKD_OP_READ_DATA | CKD_OP_READ)
#define TRACK_READS	(CKD_OP_READ_TRACKS | CKD_OP_READ_TRACKSET)
#define IN_SERIES	(CKD_ONLY_IN_DOMAIN | CKD_MULTITRACK | CKD_UNMIXED)
#define KEY_SEARCH	(CKD_COUNTS_INDEX | CKD_SEARCHES_KEY)
#define SENSING		(CKD_DESPITE_BUSY | CKD_KEEPS_SENSE)

/* Hercules takes four more codes for 86 and 85, and its guests may rely on that. */
#define AS_READ_DATA	.name = "Read Data, as 86", .run = ckd_read_record,		\
	.feature = CKD_ECKD | CKD_CLASSIC, .flags = CKD_NEEDS_POSITION | CKD_MULTITRACK,	\
	.domains = READS | CKD_OP_READ_ANY, .variant = CKD_FROM_DATA
#define AS_UPDATE_DATA	.name = "Write Update Data, as 85", .run = ckd_update_record,	\
	.feature = CKD_ECKD | CKD_CLASSIC, .flags = IN_SERIES, .class = CKD_CLASS_UPDATE,	\
	.domains = CKD_OP_WRITE_DATA | CKD_OP_WRITE_ANY, .variant = CKD_FROM_DATA

static const struct ckd_command as_read_data = { AS_READ_DATA };
static const struct ckd_command as_update_data = { AS_UPDATE_DATA };

static const struct ckd_command vary_sensing = {
	.name = "Vary Sensing", .run = ckd_vary_sensing, .feature = CKD_DRUM_CONTROL,
};

const struct ckd_command ckd_commands[256] = {
	/* Addressing and control. */
	ROW(0x63, "Define Extent", ckd_define_extent, CKD_ECKD, CKD_ADDRESSES,
	    .domains = CKD_AFTER_IPL),
	ROW(0x1f, "Set File Mask", ckd_set_file_mask, CKD_BASIC, CKD_ADDRESSES | CKD_BEFORE_MASK),
	ROW(0xe7, "Prefix", ckd_prefix, CKD_PREFIX, CKD_ADDRESSES),
	ROW(0x47, "Locate Record", ckd_locate_record, CKD_ECKD, CKD_NEEDS_EXTENT),
	ROW(0x4b, "Locate Record Extended", ckd_locate_record_extended, CKD_EXTENDED,
	    CKD_NEEDS_EXTENT),
	ROW(0x07, "Seek", ckd_seek, CKD_BASIC, CKD_ADDRESSES, .variant = CKD_MOVE_ANY),
	ROW(0x0b, "Seek Cylinder", ckd_seek, CKD_BASIC, CKD_ADDRESSES,
	    .variant = CKD_MOVE_CYLINDER),
	ROW(0x1b, "Seek Head", ckd_seek, CKD_BASIC, CKD_NEEDS_POSITION, .variant = CKD_MOVE_HEAD),
	ROW(0x13, "Recalibrate", ckd_recalibrate, CKD_MOVABLE_ARM, 0),
	ROW(0x17, "Restore", ckd_no_operation, CKD_MOVABLE_ARM | CKD_CLASSIC, 0),
	ROW(0x23, "Set Sector", ckd_set_sector, CKD_SECTORS, CKD_NEEDS_POSITION),
	ROW(0x22, "Read Sector", ckd_read_sector, CKD_SECTORS, CKD_COUNTS_INDEX),
	ROW(0x0f, "Space Count", ckd_space_count, CKD_CLASSIC, CKD_NEEDS_POSITION),
	ROW(0x03, "No-Operation", ckd_no_operation, CKD_BASIC, CKD_IMMEDIATE | CKD_KEEPS_SENSE,
	    .domains = CKD_AFTER_IPL),

	/* Searches. */
	BOTH(0x39, "Search Home Address Equal", ckd_search_home_address, CKD_BASIC,
	     CKD_COUNTS_INDEX, .variant = CKD_IF_EQUAL),
	BOTH(0x31, "Search ID Equal", ckd_search_id, CKD_BASIC, CKD_COUNTS_INDEX,
	     .variant = CKD_IF_EQUAL),
	BOTH(0x51, "Search ID High", ckd_search_id, CKD_BASIC, CKD_COUNTS_INDEX,
	     .variant = CKD_IF_HIGH),
	BOTH(0x71, "Search ID Equal or High", ckd_search_id, CKD_BASIC, CKD_COUNTS_INDEX,
	     .variant = CKD_IF_EQUAL | CKD_IF_HIGH),
	BOTH(0x29, "Search Key Equal", ckd_search_key, CKD_BASIC, KEY_SEARCH,
	     .variant = CKD_IF_EQUAL),
	BOTH(0x49, "Search Key High", ckd_search_key, CKD_BASIC, KEY_SEARCH,
	     .variant = CKD_IF_HIGH),
	BOTH(0x69, "Search Key Equal or High", ckd_search_key, CKD_BASIC, KEY_SEARCH,
	     .variant = CKD_IF_EQUAL | CKD_IF_HIGH),

	/* Reads. */
	ROW(0x02, "Read IPL", ckd_read_ipl, CKD_BASIC, CKD_BEFORE_MASK, .domains = CKD_AFTER_IPL,
	    .variant = CKD_FROM_DATA),
	BOTH(0x1a, "Read Home Address", ckd_read_home_address, CKD_BASIC, 0, .domains = READS),
	ROW(0x0a, "Diagnostic Read Home Address", ckd_diagnostic_read_home_address, CKD_DIAGNOSTIC,
	    CKD_NEEDS_POSITION, .domains = READS),
	BOTH(0x16, "Read Record Zero", ckd_read_record_zero, CKD_BASIC, 0, .domains = READS,
	     .variant = CKD_FROM_COUNT),
	BOTH(0x12, "Read Count", ckd_read_count, CKD_BASIC, CKD_COUNTS_INDEX,
	     .domains = READS | CKD_OP_READ_ANY | CKD_AS_SUFFIX),
	BOTH(0x1e, "Read Count, Key and Data", ckd_read_record, CKD_BASIC, 0,
	     .domains = READS | CKD_OP_READ_ANY, .variant = CKD_FROM_COUNT),
	BOTH(0x0e, "Read Key and Data", ckd_read_record, CKD_BASIC, 0, .domains = READS,
	     .variant = CKD_FROM_KEY),
	BOTH(0x06, "Read Data", ckd_read_record, CKD_BASIC, 0, .domains = READS | CKD_OP_READ_ANY,
	     .variant = CKD_FROM_DATA),
	ROW(0x5e, "Read Multiple Count, Key and Data", ckd_read_multiple, CKD_SENSE_ID,
	    CKD_NEEDS_POSITION),
	ROW(0xde, "Read Track", ckd_read_track, CKD_ECKD, IN_SERIES, .domains = TRACK_READS),
	ROW(0xa6, "Read Track Data", ckd_read_track_data, CKD_EXTENDED, IN_SERIES,
	    .domains = TRACK_READS, .otherwise = &as_read_data),
	[0xb6] = { AS_READ_DATA },

	/* Update writes. */
	ROW(0x05, "Write Data", ckd_update_record, CKD_BASIC, 0, .class = CKD_CLASS_UPDATE,
	    .after = CKD_LEAD_ID_EQUAL | CKD_LEAD_KEY_EQUAL,
	    .domains = CKD_AS_ONLY_WRITE | CKD_AS_R0_DATA, .variant = CKD_FROM_DATA),
	ROW(0x0d, "Write Key and Data", ckd_update_record, CKD_BASIC, 0, .class = CKD_CLASS_UPDATE,
	    .after = CKD_LEAD_ID_EQUAL, .domains = CKD_AS_ONLY_WRITE, .variant = CKD_FROM_KEY),
	ROW(0x85, "Write Update Data", ckd_update_record, CKD_ECKD, IN_SERIES,
	    .class = CKD_CLASS_UPDATE, .domains = CKD_OP_WRITE_DATA | CKD_OP_WRITE_ANY,
	    .variant = CKD_FROM_DATA),
	ROW(0x8d, "Write Update Key and Data", ckd_update_record, CKD_ECKD, IN_SERIES,
	    .class = CKD_CLASS_UPDATE, .domains = CKD_OP_WRITE_DATA, .variant = CKD_FROM_KEY),
	ROW(0xa5, "Write Track Data", ckd_write_track_data, CKD_EXTENDED, IN_SERIES,
	    .class = CKD_CLASS_UPDATE, .domains = CKD_OP_UPDATE_TRACKSET | CKD_OP_UPDATE_TRACKS,
	    .otherwise = &as_update_data),
	[0xb5] = { AS_UPDATE_DATA },

	/* Format writes. */
	ROW(0x19, "Write Home Address", ckd_write_home_address, CKD_BASIC, CKD_WRITES_HOME,
	    .class = CKD_CLASS_HOME, .domains = CKD_OP_FORMAT_WRITE),
	ROW(0x09, "Diagnostic Write Home Address", ckd_diagnostic_write_home_address,
	    CKD_DIAGNOSTIC, CKD_WRITES_HOME, .class = CKD_CLASS_HOME,
	    .domains = CKD_OP_FORMAT_WRITE),
	ROW(0x15, "Write Record Zero", ckd_write_record_zero, CKD_BASIC, 0, .class = CKD_CLASS_HOME,
	    .after = CKD_LEAD_HOME_EQUAL | CKD_LEAD_HOME_WRITTEN, .domains = CKD_OP_FORMAT_WRITE),
	ROW(0x1d, "Write Count, Key and Data", ckd_write_record, CKD_BASIC, 0,
	    .class = CKD_CLASS_FORMAT, .after = CKD_LEAD_FORMAT,
	    .domains = CKD_OP_FORMAT_WRITE | CKD_OP_WRITE_TRACK),
	ROW(0x01, "Write Special Count, Key and Data", ckd_write_record, CKD_OVERFLOW, 0,
	    .class = CKD_CLASS_FORMAT, .after = CKD_LEAD_FORMAT, .variant = CKD_OVERFLOW_FLAG),
	ROW(0x9d, "Write Count, Key and Data Next Track", ckd_write_next_track, CKD_ECKD,
	    CKD_ONLY_IN_DOMAIN | CKD_MULTITRACK, .class = CKD_CLASS_FORMAT,
	    .domains = CKD_OP_FORMAT_WRITE),
	ROW(0x11, "Erase", ckd_erase, CKD_BASIC, 0, .class = CKD_CLASS_FORMAT,
	    .after = CKD_LEAD_FORMAT, .domains = CKD_OP_WRITE_TRACK),
	ROW(0x95, "Write Full Track", ckd_write_full_track, CKD_EXTENDED, IN_SERIES,
	    .class = CKD_CLASS_FORMAT, .domains = CKD_OP_WRITE_TRACKSET),

	/* Identity and subsystem. */
	ROW(0xe4, "Sense ID", ckd_sense_id, CKD_SENSE_ID, CKD_DESPITE_BUSY),
	ROW(0x64, "Read Device Characteristics", ckd_read_characteristics, CKD_ECKD,
	    CKD_DESPITE_BUSY),
	ROW(0xfa, "Read Configuration Data", ckd_read_configuration, CKD_SUBSYSTEM,
	    CKD_DESPITE_BUSY),
	ROW(0x27, "Perform Subsystem Function", ckd_subsystem_function, CKD_SUBSYSTEM,
	    CKD_DESPITE_BUSY, .otherwise = &vary_sensing),
	ROW(0xf7, "Define Subsystem Operation", ckd_subsystem_function, CKD_SUBSYSTEM_OPERATION,
	    CKD_DESPITE_BUSY),
	ROW(0x87, "Set Subsystem Mode", ckd_set_subsystem_mode, CKD_LATER_3990, CKD_ONLY_FIRST),
	ROW(0x4e, "Read Message ID", ckd_read_message_id, CKD_LATER_3990, CKD_DESPITE_BUSY),
	ROW(0xf3, "Diagnostic Control", ckd_diagnostic_control, CKD_DIAGNOSTIC, 0),
	ROW(0xc4, "Diagnostic Sense/Read", ckd_diagnostic_sense, CKD_DIAGNOSTIC, 0),
	ROW(0x3e, "Read Subsystem Data", ckd_read_subsystem_data, CKD_SUBSYSTEM, CKD_DESPITE_BUSY),
	ROW(0x54, "Sense Subsystem Status", ckd_sense_subsystem_status, CKD_SUBSYSTEM,
	    CKD_DESPITE_BUSY),
	ROW(0xa4, "Read and Reset Buffered Log", ckd_read_buffered_log, CKD_BUFFERED_LOG, 0),
	ROW(0x24, "Read Buffered Log", ckd_read_drum_log, CKD_DRUM_CONTROL, 0),

	/* Sense and paths. Device Reserve waits for the volume by itself. */
	ROW(0x04, "Sense", ckd_sense, CKD_BASIC, SENSING),
	ROW(0xb4, "Device Reserve", ckd_device_reserve, CKD_BASIC,
	    SENSING | CKD_BEFORE_MASK | CKD_UNRESTRICTED),
	ROW(0x94, "Device Release", ckd_device_release, CKD_BASIC,
	    CKD_KEEPS_SENSE | CKD_BEFORE_MASK),
	ROW(0x14, "Unconditional Reserve", ckd_unconditional_reserve, CKD_SENSE_ID,
	    SENSING | CKD_ONLY_FIRST | CKD_UNRESTRICTED),
	ROW(0x44, "Reset Allegiance", ckd_reset_allegiance, CKD_SUBSYSTEM,
	    CKD_DESPITE_BUSY | CKD_ONLY_FIRST | CKD_UNRESTRICTED),
	ROW(0xaf, "Set Path Group ID", ckd_set_path_group, CKD_PATH_GROUPS,
	    CKD_DESPITE_BUSY | CKD_ONLY_FIRST),
	ROW(0x34, "Sense Path Group ID", ckd_sense_path_group, CKD_PATH_GROUPS, CKD_DESPITE_BUSY),
	ROW(0x5b, "Suspend Multipath Reconnection", ckd_no_operation, CKD_PATH_GROUPS,
	    CKD_DESPITE_BUSY | CKD_IMMEDIATE),
};

const char *ckd_control_name(u8 code)
{
	return ckd_commands[code].name;
}

bool ckd_control_is_immediate(u8 code)
{
	return ckd_commands[code].flags & CKD_IMMEDIATE;
}
