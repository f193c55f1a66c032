// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Move a command's bytes across the spans of a transfer. */
#include "transfer.h"

const struct ckd_memory ckd_own_memory = { };

int ckd_send_spans(struct ckd_transfer *transfer, const u8 *bytes, u32 length)
{
	while (length) {
		u64 address = 0;
		int taken = ckd_transfer_take(transfer, length, &address);

		if (taken <= 0)
			return taken;
		if (!transfer->skip && ckd_store(transfer->memory, address, bytes, taken))
			return -EFAULT;
		bytes += taken;
		length -= taken;
	}
	return 0;
}

int ckd_send_fill(struct ckd_transfer *transfer, u8 byte, u32 length)
{
	u8 fill[256];
	int err = 0;

	memset(fill, byte, sizeof(fill));
	while (length && !err && !transfer->truncated) {
		u32 part = min_t(u32, length, sizeof(fill));

		err = ckd_send(transfer, fill, part);
		length -= part;
	}
	return err;
}

int ckd_receive_spans(struct ckd_transfer *transfer, u8 *bytes, u32 length)
{
	u32 done = 0;

	while (done < length) {
		u64 address = 0;
		int taken = ckd_transfer_take(transfer, length - done, &address);

		if (taken < 0)
			return taken;
		if (!taken)
			break;
		if (bytes && ckd_fetch(transfer->memory, bytes + done, address, taken))
			return -EFAULT;
		done += taken;
	}
	return done;
}
