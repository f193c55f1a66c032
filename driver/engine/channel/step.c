// SPDX-License-Identifier: MIT OR GPL-2.0-only
/*
 * Run a program one command at a time, for a caller that has its own channel.
 *
 * Such a caller shows a data chain piece by piece, and cannot look ahead. A
 * read runs at the first piece, and what does not fit waits in a buffer. A write
 * is gathered there, and is tried whenever it may have all that it wants.
 */
#include "subchannel.h"

struct piece {
	struct ckd_transfer transfer;
	struct ckd_subchannel *subchannel;
	bool continued;		/* it has the CD flag */
};

/* The longest command, and one more piece. An overflow record may fill a cylinder. */
static u32 buffer_size(const struct ckd_subchannel *subchannel)
{
	const struct ckd_geometry *geometry = subchannel->cu.track.geometry;

	return (geometry->overflow ? geometry->heads : 1) * geometry->slot_size + 2 * U16_MAX;
}

static void use_buffer(struct piece *piece, u32 size)
{
	piece->transfer.memory = &ckd_own_memory;
	piece->transfer.address = (uintptr_t)piece->subchannel->pieces.buffer;
	piece->transfer.left = size;
	piece->transfer.skip = false;
}

static int advance(struct ckd_transfer *transfer, u32 wanted)
{
	struct piece *piece = container_of(transfer, struct piece, transfer);
	struct ckd_pieces *pieces = &piece->subchannel->pieces;

	if (!piece->continued)
		return 0;
	if (pieces->code & 1) {
		pieces->wanted = pieces->size + wanted;
		return -EAGAIN;
	}
	piece->continued = false;
	pieces->size = buffer_size(piece->subchannel);
	use_buffer(piece, pieces->size);
	return 1;
}

static int gather(struct piece *piece, const struct ckd_step *step)
{
	struct ckd_pieces *pieces = &piece->subchannel->pieces;

	if (step->count > buffer_size(piece->subchannel) - pieces->size)
		return -E2BIG;
	if (ckd_fetch(piece->transfer.memory, pieces->buffer + pieces->size, step->data,
		      step->count))
		return -EFAULT;
	pieces->size += step->count;
	use_buffer(piece, pieces->size);
	return piece->continued && pieces->size < pieces->wanted ? -EAGAIN : 0;
}

/* Run the command, unless it is a write that needs more pieces. Sets the residual count. */
static int attempt(struct ckd_subchannel *subchannel, struct ckd_step *step)
{
	struct ckd_pieces *pieces = &subchannel->pieces;
	bool writing = pieces->code & 1;
	struct piece piece = {
		.transfer = {
			.memory = subchannel->memory,
			.address = step->data,
			.left = step->count,
			.skip = !writing && (step->ccw_flags & CKD_CCW_SKIP),
			.advance = advance,
		},
		.subchannel = subchannel,
		.continued = step->ccw_flags & CKD_CCW_CD,
	};
	int status = writing && (piece.continued || pieces->open) ? gather(&piece, step) : 0;

	if (!status && writing && piece.continued)
		status = ckd_control_try(&subchannel->cu, pieces->code, &piece.transfer);
	else if (!status)
		status = ckd_control_execute(&subchannel->cu, pieces->code, &piece.transfer);
	if (status < 0)
		return status == -EAGAIN ? 0 : status;

	pieces->status = status;
	step->more = piece.transfer.truncated;
	if (!writing && pieces->size) {
		pieces->size -= piece.transfer.left;
	} else {
		pieces->size = 0;
		step->ending.residual = min_t(u32, piece.transfer.left, step->count);
	}
	if (subchannel->observe) {
		struct ckd_trace entry = { };

		ckd_control_trace(&subchannel->cu, status, &entry);
		subchannel->observe(subchannel, &entry);
	}
	return 0;
}

/* A piece after the command has run gets what is left of a read, if anything. */
static int hand_out(struct ckd_subchannel *subchannel, struct ckd_step *step)
{
	struct ckd_pieces *pieces = &subchannel->pieces;
	u32 length = min_t(u32, step->count, pieces->size - pieces->used);

	if (!(step->ccw_flags & CKD_CCW_SKIP) &&
	    ckd_store(subchannel->memory, step->data, pieces->buffer + pieces->used, length))
		return -EFAULT;
	pieces->used += length;
	step->ending.residual = step->count - length;
	step->more = pieces->used < pieces->size && !(step->ccw_flags & CKD_CCW_CD);
	return 0;
}

static int take_piece(struct ckd_subchannel *subchannel, struct ckd_step *step)
{
	struct ckd_pieces *pieces = &subchannel->pieces;

	if (!pieces->open)
		*pieces = (struct ckd_pieces){ .buffer = pieces->buffer, .code = step->code };
	if ((step->ccw_flags & CKD_CCW_CD) && !pieces->buffer) {
		pieces->buffer = kvmalloc(buffer_size(subchannel), GFP_KERNEL_ACCOUNT);
		if (!pieces->buffer)
			return -ENOMEM;
	}
	return pieces->status ? hand_out(subchannel, step) : attempt(subchannel, step);
}

int ckd_subchannel_begin(struct ckd_subchannel *subchannel, const struct ckd_begin *begin)
{
	if (begin->size != sizeof(*begin) || (begin->flags & ~CKD_PROGRAM_FLAGS))
		return -EINVAL;
	ckd_subchannel_start(subchannel, begin->flags, false);
	subchannel->activity = CKD_STEPPING;
	return 0;
}

int ckd_subchannel_step(struct ckd_subchannel *subchannel, struct ckd_step *step)
{
	struct ckd_pieces *pieces = &subchannel->pieces;
	u8 chaining = step->ccw_flags & (CKD_CCW_CD | CKD_CCW_CC);
	struct ckd_ending *ending = &step->ending;
	int err;

	if (step->size != sizeof(*step) || step->flags ||
	    (step->reserved[0] | step->reserved[1] | step->reserved[2]))
		return -EINVAL;
	if (subchannel->activity != CKD_STEPPING)
		return -ESRCH;
	*ending = (struct ckd_ending){ };
	step->more = 0;
	err = take_piece(subchannel, step);
	ckd_journal_step(&subchannel->journal, subchannel->memory, step, pieces->open,
			 pieces->status);
	if (err)
		return ckd_subchannel_finish(subchannel, ending, err);

	/* As in a channel, a chain goes on to its next piece whenever a count runs out. */
	pieces->open = (chaining & CKD_CCW_CD) && !ending->residual;
	ending->device_status = pieces->open ? CKD_NORMAL_END : pieces->status;
	if (!chaining)
		ending->device_status = ckd_control_unchain(&subchannel->cu, pieces->status);
	if (!pieces->open && (chaining != CKD_CCW_CC ||
			      (ending->device_status & ~CKD_STATUS_MODIFIER) != CKD_NORMAL_END))
		return ckd_subchannel_finish(subchannel, ending, 0);
	ending->state = CKD_GOING_ON;
	return 0;
}
