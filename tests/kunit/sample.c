// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The volumes that rows run on, and the records that are on them. */
#include "engine/track/record.h"
#include "pattern.h"
#include "rows.h"

const struct volume volumes[VOLUMES] = {
	[V_3390]	= { "3390-1", "", SAMPLE_CYLINDERS },
	[V_DISK]	= { "3390-1", "internal-disk", SAMPLE_CYLINDERS },
	[V_3990_6]	= { "3390-1", "3990-6", SAMPLE_CYLINDERS },
	[V_3380]	= { "3380-A", "", SAMPLE_CYLINDERS },
	[V_3380_DISK]	= { "3380-A", "internal-disk", SAMPLE_CYLINDERS },
	[V_3380_3880]	= { "3380-A", "3880", SAMPLE_CYLINDERS },
	[V_3375]	= { "3375", "", SAMPLE_CYLINDERS },
	[V_3350]	= { "3350", "", SAMPLE_CYLINDERS },
	[V_3350_3880]	= { "3350", "3880", SAMPLE_CYLINDERS },
	[V_3340]	= { "3340-35", "", SAMPLE_CYLINDERS },
	[V_3330]	= { "3330-1", "", 404 },
	[V_3330_11]	= { "3330-11", "", 808 },
	[V_2314]	= { "2314", "", SAMPLE_CYLINDERS },
	[V_2311]	= { "2311", "", SAMPLE_CYLINDERS },
	[V_2305_1]	= { "2305-1", "", SAMPLE_CYLINDERS },
	[V_2305_2]	= { "2305-2", "", SAMPLE_CYLINDERS },
	[V_9345]	= { "9345-1", "", SAMPLE_CYLINDERS },
	[V_3390_1]	= { "3390-1", "", 1114 },
	[V_LARGE]	= { "3390-54", "", 70119 },
};

/* All other tracks have only record zero. */
static const struct {
	u32 cchh;
	const char *records;
} samples[] = {
	{ CCHH(00), R0(00) COUNT(00, 1, 4, 08) "c9d7d3f1 01*8 " COUNT(00, 2, 0, 04) "02*4" },
	{ CCHH(10), R0(10) A(1) A(2) A(3) },
	{ CCHH(11), R0(11) B(1) B(2) B(3) },
	{ CCHH(12), R0(12) K(1) K(2) K(3) },
	{ CCHH(14), R0(14) E1 E2 E3 },
	{ CCHH(15), "" },
	{ CCHH(16), R0(16) RECORD(16, 1, f1) },
	{ CCHH(1e), R0(1e) RECORD(1e, 1, 91) RECORD(1e, 2, 92) },
	{ CCHH(20), R0(20) RECORD(20, 1, 81) RECORD(20, 2, 82) },
};

void sample_slot(const struct ckd_geometry *geometry, u32 track, u8 *bytes)
{
	u32 cchh = ckd_cchh(geometry, track), end = CKD_R1_OFFSET;

	memset(bytes, 0, SAMPLE_SIZE);
	ckd_make_home_address(bytes, cchh);
	ckd_make_count(bytes + CKD_HOME_ADDRESS_SIZE, cchh, 0, 0, CKD_R0_DATA_SIZE);
	for (int i = 0; i < ARRAY_SIZE(samples); i++)
		if (samples[i].cchh == cchh)
			end = CKD_HOME_ADDRESS_SIZE +
			      pattern_fill(samples[i].records, bytes + CKD_HOME_ADDRESS_SIZE);
	memset(bytes + end, 0xff, CKD_MARKER_SIZE);
}
