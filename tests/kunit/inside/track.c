// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Tracks on a backing: the index, damage, staging, failures and the order of writes. */
#include "../pattern.h"
#include "../ram.h"

#define READS(t, r, data)	LIST(DX(00), LR(06, 1, t, r), CCW(06, data), OK)
#define UPDATE_IN(attributes) \
	LIST(DX_FULL(00, attributes, 0008, 16, 16), LR(01, 1, 16, 1), CCW(85, "71*8"))
#define UPDATE			UPDATE_IN(c0)
#define UPDATE_THREE \
	LIST(DX(00), LR_LENGTH(01, 3, 10, 1, 08), CCW(85, "71*8"), CCW(85, "72*8"), CCW(85, "73*8"))
#define EQUIPMENT_CHECK		SENSE("10 80")
#define DATA_CHECK		SENSE("08 80")
#define LONG_RECORD		ID(13, 1) "00 2000 "
#define ZERO_FILLED \
	LIST(SLOT(CCHH(13), "00 @13" R0(13) LONG_RECORD "00*8"), CALL(end_long_record))
#define BEHIND(offset, pattern)	CALL(change_unseen, .at = offset, .bytes = pattern)

static u8 *byte_of(struct rig *rig, u32 track, u32 offset)
{
	return ram_byte(rig, ckd_slot_position(rig_geometry(rig), track) + offset);
}

/* Change track 10 in the file, and tell the engine nothing. */
static void change_unseen(struct kunit *test, struct rig *rig, const struct op *op)
{
	pattern_fill(op->bytes, byte_of(rig, 15, op->at));
}

static void end_long_record(struct kunit *test, struct rig *rig, const struct op *op)
{
	memset(byte_of(rig, 18, CKD_R1_OFFSET + CKD_COUNT_SIZE + 0x2000), 0xff, CKD_MARKER_SIZE);
}

static void forget_all(struct kunit *test, struct rig *rig, const struct op *op)
{
	ckd_index_forget_all(&rig->volume.index);
}

static void shrink(struct kunit *test, struct rig *rig, const struct op *op)
{
	KUNIT_EXPECT_EQ(test, ckd_index_size(&rig->volume.index), 4096);
	KUNIT_EXPECT_EQ(test, ckd_index_shrink(&rig->volume.index, 10), 1);
	KUNIT_EXPECT_EQ(test, ckd_index_size(&rig->volume.index), 0);
}

static void sync_volume(struct kunit *test, struct rig *rig, const struct op *op)
{
	rig->volume.flags |= CKD_SYNC;
}

static void lose_pages(struct kunit *test, struct rig *rig, const struct op *op)
{
	rig->paths[0]->view.lost = true;
}

/* Record 2 is replaced. Its count starts this many bytes before the end of a sector. */
static const u8 cuts[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 100 };

static void describe_cut(const u8 *head, char *description)
{
	snprintf(description, KUNIT_PARAM_DESC_SIZE, "a count %u bytes before a boundary", *head);
}

KUNIT_ARRAY_PARAM(cut, cuts, describe_cut);

#define FIND_RECORD_1	"07 40 0006 00000100 31 40 0005 00000108 08 00 0000 "

static u8 status_of(struct rig *rig, u32 start, struct ckd_run *run)
{
	*run = (struct ckd_run){
		.size = sizeof(*run), .window = (uintptr_t)row_window, .window_size = RAW_WINDOW,
		.start = start,
	};
	return rig_request(rig, 0, CKD_IOC_RUN, run) ? 0 : run->ending.device_status;
}

#define OLD_RECORD	COUNT(13, 2, 1, 04) "99*5"
#define NEW_RECORD	COUNT(13, 2, 0, 20) "72*32"

/* Whether the @size bytes read are @record. A count in two sectors may start as a marker. */
static bool was_read(const char *record, u32 size, u32 head)
{
	u8 *read = row_window + 0x1000, *expected = row_window + 0x1800;
	u32 from = head < CKD_COUNT_SIZE && !memchr_inv(read, 0xff, head) ? head : 0;

	return size == pattern_fill(record, expected) &&
	       memcmp(read + from, expected + from, size - from) == 0;
}

/*
 * Stop a format write at each of its writes to the backing in turn, as a power cut
 * would. Record 1 stays, and after it stands the old record, the new one or none.
 */
static void every_cut_leaves_a_track(struct kunit *test)
{
	u32 head = *(const u8 *)test->param_value, offset = CKD_SECTOR_SIZE - head;
	u32 writes = 0, size;
	struct op failure = { .code = RAM_WRITE, .at = EIO };
	u8 *slot = row_window + 0x2000, status;
	struct ckd_run run;

	/* Two programs find record 1. One then writes a record, and one reads the rest. */
	pattern_fill(FIND_RECORD_1 "00000008 1d 00 0028 00000110", row_window);
	pattern_fill(FIND_RECORD_1 "00000028 5e 20 0100 00001000", row_window + 0x20);
	pattern_fill("0000 @13 0000" ID(13, 1) "00*3" NEW_RECORD, row_window + 0x100);
	memset(slot, 0, 2 * CKD_SECTOR_SIZE);
	pattern_fill("00 @13" R0(13) ID(13, 1), slot);
	put_unaligned_be16(offset - CKD_R1_OFFSET - CKD_COUNT_SIZE, slot + CKD_R1_OFFSET + 6);
	pattern_fill(OLD_RECORD MARKER, slot + offset);
	do {
		struct rig *rig = rig_open(V_3390);

		KUNIT_ASSERT_NOT_NULL(test, rig);
		rig_put(rig, 18, slot, 2 * CKD_SECTOR_SIZE);
		failure.count = writes;
		ram_fail(test, rig, &failure);
		status = status_of(rig, 0, &run);
		KUNIT_EXPECT_EQ(test, run.ending.error, status == CKD_NORMAL_END ? 0 : EIO);
		KUNIT_EXPECT_EQ(test, status_of(rig, 0x20, &run), CKD_NORMAL_END);
		size = 0x100 - run.ending.residual;
		KUNIT_EXPECT_TRUE(test, !size || was_read(OLD_RECORD, size, head) ||
				  was_read(NEW_RECORD, size, head));
		rig_close(rig);
	} while (status != CKD_NORMAL_END && ++writes < 8);
	KUNIT_EXPECT_TRUE(test, writes > 1 && was_read(NEW_RECORD, size, 0));
}

static const struct row rows[] = {
	WHOLE_ROW("a track is walked once, for all paths and past any update",
	    READS(16, 1, "f1*8"), UPDATE, OK, PATH(1), READS(16, 1, "71*8"),
	    COUNTED(TRACKS_WALKED, 1), WRITTEN(16)),
	WHOLE_ROW("a format write outdates what is known of its track",
	    READS(10, 3, "a3*8"), PATH(1), AT(10, 0), CCW(1d, K(1)), CCW(1d, NEW(10, 3)), OK,
	    PATH(0), READS(10, 3, "73*8"), DX(00), LR(06, 1, 10, 2), NRF, WRITTEN(10)),
	WHOLE_ROW("the index may be dropped or shrunk at any time",
	    READS(10, 1, "a1*8"), CALL(forget_all), READS(10, 2, "a2*8"), CALL(shrink),
	    READS(10, 3, "a3*8"), COUNTED(TRACKS_WALKED, 3)),
	WHOLE_ROW("a file that changes unseen does not send a read to the wrong record",
	    READS(10, 2, "a2*8"), BEHIND(21, COUNT(10, 1, 0, 04) "71*4" NEW(10, 2) MARKER),
	    READS(10, 2, "72*8"), BEHIND(21, NEW(10, 2) NEW(10, 1) MARKER), AT(10, 1),
	    CCW(06, "71*8"), OK),
	WHOLE_ROW("nor does it hide that the slot holds another track",
	    READS(10, 2, "a2*8"), BEHIND(0, "00 @11" R0(11) B(1) MARKER), SEEK(10), TRY(06), ITF),
	WHOLE_ROW("each track has its own shape",
	    READS(10, 2, "a2*8"), READS(11, 3, "b3*8"), READS(12, 3, "d3*8"), READS(14, 3, "e3*4")),
	ROW("a record that runs past its slot spoils its own track only (6-4)",
	    SLOT(CCHH(13), "00 @13" R0(13) NEW(13, 1) ID(13, 2) "00 de00"), SEEK(13), TRY(06), ITF,
	    DX(00), LR(06, 1, 13, 1), ITF, READS(12, 3, "d3*8"), READS(14, 1, "e1*8")),
	ROW("so does a slot without a marker, or with another track's address (6-4)",
	    SLOT(CCHH(13), "00 @13" R0(13) "00*8"), SEEK(13), TRY(12), ITF,
	    SLOT(CCHH(17), "00 @16" R0(17) MARKER), SEEK(17), TRY(1a), ITF, SEEK(17), TRY(16), ITF),
	ROW("a damaged track can be written afresh",
	    SLOT(CCHH(13), "ee*64"), MASK(c0), AT_HOME(13), CCW(19, "00 @13"), CCW(15, R0(13)), OK,
	    HOLDS(13, R0(13)), SLOT(CCHH(17), "ee*64"), DX(00), LR(0b, 1, 17, 0), CCW(05, "00*8"),
	    OK, HOLDS(17, R0(17))),
	ROW("counts and data may lie across chunks",
	    AT(13, 0), CCW(1d, ID(13, 1) "00 01df 71*479"), CCW(1d, ID(13, 2) "00 1ff8 72*8184"),
	    CCW(1d, NEW(13, 3)), OK, READS(13, 2, "72*8184"), READS(13, 3, "73*8"), WRITTEN(13)),
	WHOLE_ROW("the updates of a domain reach the backing in one write",
	    UPDATE_THREE, OK, CALLS(WRITE, 1), CALLS(FLUSH, 0), COUNTED(BYTES_WRITTEN, 24),
	    HOLDS(10, R0(10) NEW(10, 1) NEW(10, 2) NEW(10, 3))),
	WHOLE_ROW("if that fails, the ending is imprecise, and names all for a retry (6-5, 7-5)",
	    FAIL(WRITE, 0, EIO), UPDATE_THREE, SENSE("10 81 00 03")),
	WHOLE_ROW("a failure is reported before the next track is touched (7-5)",
	    FAIL(WRITE, 0, EIO), DX(00), LR_LENGTH(01, 3, 10, 3, 08), CCW(85, "73*8"),
	    CCW(85, "71*8"), SENSE("10 81 00 03")),
	WHOLE_ROW("and before an incomplete domain or a program check",
	    FAIL(WRITE, 0, EIO), DX(00), LR_LENGTH(01, 2, 10, 1, 08), CCW(85, "71*8"),
	    SENSE("10 81"), FAIL(WRITE, 0, EIO), DX(00), LR_LENGTH(01, 2, 10, 1, 08),
	    CCW(85, "71*8"), CCW(00, ""), SENSE("10 81", .flags = CKD_PROGRAM_CHECK)),
	WHOLE_ROW("a fault in guest storage keeps the records before it, and drops its own (4-83)",
	    UNMAPPED(102f), UPDATE_THREE, ENDS(00, .error = EFAULT),
	    HOLDS(10, R0(10) NEW(10, 1) A(2) A(3))),
	ROW("a fault in a format write leaves the track as it was (4-83)",
	    UNMAPPED(101a), AT(10, 0), CCW(1d, NEW(10, 1)), ENDS(00, .error = EFAULT)),
	ROW("a fault in a read is misuse of the interface",
	    UNMAPPED(1007), SEEK(10), CCW(06, "", .count = 8), ENDS(00, .error = EFAULT)),
	WHOLE_ROW("storage after the last CCW need not be mapped",
	    UNMAPPED(110), NOP, OK, NOP, NOP, NOP, ENDS(00, .error = EFAULT)),
	ROW("a failed read is a data check, and the next one may succeed",
	    FAIL(MAP, 0, EIO), SEEK(10), TRY(06), DATA_CHECK, READS(10, 1, "a1*8")),
	ROW("so is one in the middle of a record, or of an update",
	    ZERO_FILLED, SEEK(13), CCW(12, LONG_RECORD), OK, FAIL(MAP, 1, EIO), SEEK(13),
	    CCW(06, "", .count = 8192, FLAGS(CKD_CCW_SKIP)), DATA_CHECK, FAIL(MAP, 1, EIO),
	    AT(13, 1), CCW(05, "71*8192"), DATA_CHECK, SLOT_STARTS(CCHH(13), "..*29 00*8")),
	ROW("a file that has shrunk is an equipment check",
	    FAIL(MAP, 0, ENODATA), SEEK(10), TRY(06), EQUIPMENT_CHECK),
	ROW("so are pages that were lost under a program, which writes no more",
	    AT(10, 1), JUST_FOUND, CALL(lose_pages), CCW(05, "71*8"), EQUIPMENT_CHECK,
	    READS(10, 1, "a1*8")),
	ROW("a caller that is killed in a read gets no unit check",
	    FAIL(MAP, 0, EINTR), SEEK(10), TRY(06), ENDS(00, .error = EINTR)),
	ROW("a failed write is an equipment check",
	    FAIL(WRITE, 0, EIO), UPDATE, EQUIPMENT_CHECK, READS(16, 1, "f1*8")),
	ROW("so is a write-back that failed since the last program",
	    FAIL(CHECK, 0, EIO), SEEK(10), TRY(06), EQUIPMENT_CHECK, READS(10, 1, "a1*8")),
	ROW("an update that a full file system stops halfway is undone",
	    ZERO_FILLED, FAIL(WRITE, 0, ENOSPC), AT(13, 1), CCW(05, "71*8192"), EQUIPMENT_CHECK,
	    AT(13, 1), CCW(06, "00*64", SLI), OK, WRITTEN(13)),
	ROW("so is a format write, which had ended the track first",
	    FAIL(WRITE, 1, ENOSPC), AT(10, 0), CCW(1d, LONG_RECORD, SLI), EQUIPMENT_CHECK,
	    READS(10, 1, "a1*8"), WRITTEN(10)),
	ROW("on a synchronous volume a write is flushed before it ends",
	    CALL(sync_volume), UPDATE, OK, CALLS(FLUSH, 1), FAIL(FLUSH, 0, EIO), UPDATE,
	    EQUIPMENT_CHECK, WRITTEN(16)),
	ROW("so it is if the extent bypasses the cache or inhibits fast write (choice)",
	    UPDATE_IN(c4), OK, CALLS(FLUSH, 1), UPDATE_IN(c1), OK, CALLS(FLUSH, 2), UPDATE, OK,
	    CALLS(FLUSH, 2), WRITTEN(16)),
	ROW("Prestage Trackset reads its tracks ahead (4-30)",
	    DX(00), LRE_FULL("10 0001 a1", 3f, 00, 3, 10, 0, 00), OK, CALLS(READ_AHEAD, 3)),
};

ROW_SUITE(track, rows, KUNIT_CASE_PARAM(every_cut_leaves_a_track, cut_gen_params));
