// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Commands that touch no track. Their data name the maker, so SKIP leaves status and length. */
#include "generator.h"

#define UNSEEN	(CKD_CCW_SKIP | CKD_CCW_SLI)

static void subsystem(void)
{
	switch (below(7)) {
	case 0:
		ccw(0x64, CKD_CCW_SKIP, 64);	/* Read Device Characteristics */
		break;
	case 1:
		ccw(0xfa, CKD_CCW_SKIP, 256);	/* Read Configuration Data */
		break;
	case 2:
		ccw(0x54, UNSEEN, 40);		/* Sense Subsystem Status */
		break;
	case 3:
		ccw(0xa4, UNSEEN, 24);		/* Read and Reset Buffered Log */
		break;
	case 4:
		ccw(0xaf, 0, 12);		/* Set Path Group ID, always the same */
		put(1, 0);
		put_key(1, 11);
		end_program();
		ccw(0x34, CKD_CCW_SKIP, 12);	/* Sense Path Group ID */
		break;
	case 5:
		ccw(0x5b, CKD_CCW_SLI, 1);	/* Suspend Multipath Reconnection */
		ccw(0xe4, UNSEEN, 7);		/* Sense ID */
		break;
	default:
		ccw(0x27, 0, 12);		/* Perform Subsystem Function: attention messages */
		put(4, 0x18000000);
		put(4, 0x00000300);
		ccw(0x3e, UNSEEN, 9);		/* Read Subsystem Data */
	}
}

void control_program(bool extended)
{
	if (extended && !one_in(3)) {
		subsystem();
	} else if (one_in(2)) {
		ccw(0x03, CKD_CCW_SLI, 1);	/* No-Operation */
		ccw(0x04, UNSEEN, 6);		/* Sense */
	} else {
		/* Device Reserve or Unconditional Reserve, then Device Release. */
		ccw(extended ? ONE_OF(0xb4, 0x14) : 0xb4, UNSEEN, 6);
		end_program();
		ccw(0x94, UNSEEN, 6);
	}
	end_program();
}
