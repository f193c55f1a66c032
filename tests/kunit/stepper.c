// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A small channel for format-1 CCWs, which runs a program by steps. */
#include "stepper.h"

#define NO_OPERATION	0x03
#define TIC		0x08
#define CCW_SIZE	8

const char * const way_names[WAYS] = { "whole", "by steps", "in pieces" };

/* One CCW, as up to three pieces. Leaves its last step in @step. */
static int run_ccw(struct stepper *stepper, const u8 *ccw, struct ckd_step *step)
{
	u16 count = get_unaligned_be16(ccw + 2), done = 0, *moved = &stepper->moved[stepper->used];
	u16 ends[] = { 0, 0, count };

	if (stepper->used++ == stepper->room)
		return -ELOOP;
	if (stepper->way == IN_PIECES && *moved > 1) {
		ends[0] = 1;
		ends[1] = *moved * 2 / 3;
	}
	for (int i = 0; i < ARRAY_SIZE(ends); i++) {
		bool last = i == ARRAY_SIZE(ends) - 1;
		int err;

		if (!last && ends[i] == done)
			continue;
		*step = (struct ckd_step){
			.size = sizeof(*step),
			.data = (uintptr_t)stepper->window + get_unaligned_be32(ccw + 4) + done,
			.count = ends[i] - done,
			.code = ccw[0],
			.ccw_flags = last ? ccw[1] : CKD_CCW_CD | (ccw[1] & CKD_CCW_SKIP),
		};
		err = stepper->step(stepper->context, step);
		if (err)
			return err;
		done = ends[i];
		if (step->ending.state != CKD_GOING_ON)
			break;
	}
	step->ending.residual += count - done;
	*moved = count - step->ending.residual;
	return 0;
}

int stepper_run(struct stepper *stepper, u32 address, struct ckd_ending *ending)
{
	bool data_chained = false;
	u8 code = 0;

	while (!stepper->stop || address != stepper->stop) {
		struct ckd_step step;
		const u8 *ccw;
		int err;

		if (stepper->window[address] == TIC)
			address = get_unaligned_be32(stepper->window + address + 4);
		ccw = stepper->window + address;
		code = data_chained ? code : ccw[0];
		if (!(code & 0x0f)) {
			*ending = (struct ckd_ending){
				.ccw = address, .subchannel_status = CKD_PROGRAM_CHECK,
			};
			return 0;
		}
		err = run_ccw(stepper, ccw, &step);
		if (err)
			return err;
		*ending = step.ending;
		ending->ccw = address;
		data_chained = ccw[1] & CKD_CCW_CD;
		if ((ending->residual || step.more) && (data_chained || !(ccw[1] & CKD_CCW_SLI)) &&
		    code != NO_OPERATION && ending->device_status != CKD_BUSY) {
			ending->subchannel_status = CKD_INCORRECT_LENGTH;
			ending->state = CKD_ENDED;
		}
		if (ending->state != CKD_GOING_ON)
			break;
		address += ending->device_status & CKD_STATUS_MODIFIER ? 2 * CCW_SIZE : CCW_SIZE;
	}
	return 0;
}
