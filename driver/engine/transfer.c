// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Move a command's bytes across the spans of a transfer. */
#include "transfer.h"

static int fetch_own(void *to, u64 address, u32 length)
{
	memcpy(to, ckd_pointer(address), length);
	return 0;
}

static int store_own(u64 address, const void *from, u32 length)
{
	memcpy(ckd_pointer(address), from, length);
	return 0;
}

const struct ckd_memory ckd_own_memory = { fetch_own, store_own };

/* Use up to @wanted bytes of one span. Returns how many, and their @address. */
static int take(struct ckd_transfer *transfer, u32 wanted, u64 *address)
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

int ckd_send_spans(struct ckd_transfer *transfer, const u8 *bytes, u32 length)
{
	while (length) {
		u64 address = 0;
		int taken = take(transfer, length, &address);

		if (taken <= 0)
			return taken;
		if (!transfer->skip && transfer->memory->store(address, bytes, taken))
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
		int taken = take(transfer, length - done, &address);

		if (taken < 0)
			return taken;
		if (!taken)
			break;
		if (bytes && transfer->memory->fetch(bytes + done, address, taken))
			return -EFAULT;
		done += taken;
	}
	return done;
}
