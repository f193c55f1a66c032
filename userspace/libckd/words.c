// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Commands and reasons in words. */
#include "engine/control/table.h"
#include "libckd.h"

static const char *const reasons[] = {
	[CKD_OK] = "no error",
	[CKD_INVALID_COMMAND] = "command reject: this control unit has no such command",
	[CKD_NOT_POSITIONED] = "command reject: not preceded by a seek",
	[CKD_NO_EXTENT] = "command reject: not preceded by Define Extent",
	[CKD_IN_DOMAIN] = "command reject: the Locate Record domain does not admit it here",
	[CKD_NEEDS_DOMAIN] = "command reject: valid only in a Locate Record domain",
	[CKD_NOT_SEARCHED] = "command reject: not preceded by a search that compared equal",
	[CKD_MASK_ALREADY_SET] = "command reject: the file mask has been set already",
	[CKD_BAD_SEQUENCE] = "command reject: invalid command sequence",
	[CKD_MASK_FORBIDS_WRITE] = "command reject: the file mask forbids this write",
	[CKD_SHORT_PARAMETERS] = "command reject: the count is less than required",
	[CKD_BAD_PARAMETER] = "command reject: invalid parameter",
	[CKD_NO_SUCH_TRACK] = "command reject: the volume has no such track",
	[CKD_NOT_AUTHORIZED] = "command reject: the file mask lacks diagnostic authorization",
	[CKD_NO_SUCH_INTERFACE] = "command reject: the subsystem has no such interface",
	[CKD_WRITE_INHIBITED] = "write inhibited: the volume or descriptor forbids this write",
	[CKD_RESTRICTED_COMMAND] = "command reject: a restricted descriptor cannot do this",
	[CKD_MASK_FORBIDS_SEEK] = "file protected: the file mask forbids this change of track",
	[CKD_OUTSIDE_EXTENT] = "file protected: the track is outside the extent",
	[CKD_OUTSIDE_RESTRICTION] = "file protected: the track is outside the descriptor's range",
	[CKD_NO_RECORD_FOUND] = "no record found",
	[CKD_END_OF_CYLINDER] = "end of cylinder",
	[CKD_TRACK_FULL] = "invalid track format: the record does not fit on the track",
	[CKD_WRONG_LENGTH] = "invalid track format: the record's length is not the one given",
	[CKD_WRONG_LENGTH_CONVERTED] = "command reject: the record's length is not the one given",
	[CKD_MALFORMED_TRACK] = "invalid track format: the track is damaged; run 'ckdctl check'",
	[CKD_WRONG_SPACING] = "data check: Space Count gave other lengths than the record has",
	[CKD_INCOMPLETE_DOMAIN] = "incomplete domain: fewer commands than Locate Record announced",
	[CKD_READ_FAILED] = "data check: the image could not be read",
	[CKD_WRITE_FAILED] = "equipment check: the image could not be written",
	[CKD_FILE_SHRANK] = "equipment check: the image no longer holds this track",
	[CKD_HELD_TOO_LONG] = "equipment check: another path took the tracks from this program",
	[CKD_RESET_NOTIFICATION] = "reset notification",
	[CKD_LOCK_LOST] =
		"equipment check: this host has lost its lock on the shared volume; detach it, and attach it again",
};

const char *ckd_reason_text(unsigned int reason)
{
	return reason < ARRAY_SIZE(reasons) ? reasons[reason] : "a reason newer than this library";
}

const char *ckd_command_name(__u8 code)
{
	return ckd_control_name(code);
}
