/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* How a command's bytes flow. */
#ifndef CKD_TRANSFER_H
#define CKD_TRANSFER_H

#include "memory.h"

/**
 * struct ckd_transfer - the data of one command, as a series of spans
 * @memory: where the span in hand is
 * @address: of its next byte
 * @left: its bytes that are not yet used
 * @skip: bytes sent to it are dropped
 * @truncated: the command had, or wanted, more than all the spans held
 * @repeats: the channel will issue this very CCW until it gets status modifier
 * @advance: take the next span. Returns 1, 0 if there is none, or a negative
 *	errno. @wanted is what the command still has to move in this call.
 */
struct ckd_transfer {
	const struct ckd_memory *memory;
	u64 address;
	u32 left;
	bool skip;
	bool truncated;
	bool repeats;
	int (*advance)(struct ckd_transfer *transfer, u32 wanted);
};

int ckd_send_spans(struct ckd_transfer *transfer, const u8 *bytes, u32 length);
int ckd_send_fill(struct ckd_transfer *transfer, u8 byte, u32 length);
int ckd_receive_spans(struct ckd_transfer *transfer, u8 *bytes, u32 length);

/* Send as much as the channel takes. Returns 0 or a negative errno. */
static inline int ckd_send(struct ckd_transfer *transfer, const u8 *bytes, u32 length)
{
	u64 address = transfer->address;

	if (unlikely(length > transfer->left || !length || transfer->skip))
		return ckd_send_spans(transfer, bytes, length);
	transfer->address += length;
	transfer->left -= length;
	return ckd_store(transfer->memory, address, bytes, length);
}

/*
 * Receive up to @length bytes, or drop them if @bytes is NULL. Returns how many
 * the channel had, or a negative errno.
 */
static inline int ckd_receive(struct ckd_transfer *transfer, u8 *bytes, u32 length)
{
	u64 address = transfer->address;

	if (unlikely(length > transfer->left || !length || !bytes))
		return ckd_receive_spans(transfer, bytes, length);
	transfer->address += length;
	transfer->left -= length;
	return ckd_fetch(transfer->memory, bytes, address, length) ?: (int)length;
}

/* What a short count leaves out of a record becomes zeros (SA22-1025, 4-83). */
static inline int ckd_receive_padded(struct ckd_transfer *transfer, u8 *bytes, u32 length)
{
	int done = ckd_receive(transfer, bytes, length);

	if (done < 0)
		return done;
	if (done < length)
		memset(bytes + done, 0, length - done);
	return 0;
}

/* Whether another byte can be moved: 1, 0 or a negative errno. */
static inline int ckd_transfer_more(struct ckd_transfer *transfer, u32 wanted)
{
	return transfer->left ? 1 : transfer->advance(transfer, wanted);
}

/* Use up to @wanted bytes of one span. Returns how many, and their @address. */
static inline int ckd_transfer_take(struct ckd_transfer *transfer, u32 wanted, u64 *address)
{
	int more = ckd_transfer_more(transfer, wanted);
	u32 length = min(wanted, transfer->left);

	if (more <= 0) {
		transfer->truncated = true;
		return more;
	}
	*address = transfer->address;
	transfer->address += length;
	transfer->left -= length;
	return length;
}

#endif
