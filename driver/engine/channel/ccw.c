// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Fetch CCWs from a window of guest storage, and follow their data addresses. */
#include "ccw.h"

#define TIC			0x08
#define MIDAW_SIZE		16
#define MIDAW_LAST		0x80
#define MIDAW_SKIP		0x40
#define GUEST_PAGE		4096

static int fetch(const struct ckd_walker *walker, void *to, u64 address, u32 size)
{
	if (address > walker->window_size || size > walker->window_size - address)
		return -CKD_EPROGRAM;
	return ckd_fetch(walker->transfer.memory, to, walker->window + address, size);
}

static u64 address_limit(const struct ckd_walker *walker)
{
	return walker->flags & CKD_RUN_FORMAT_0 ? 1U << 24 : 1U << 31;
}

static int fetch_ahead(struct ckd_walker *walker, u32 address)
{
	u64 end = min(walker->window_size, address_limit(walker)) & -CKD_CCW_SIZE;
	u32 size = min_t(u64, sizeof(walker->ahead), end - address);
	int err;

	walker->ahead_size = 0;
	if (address % CKD_CCW_SIZE || address >= end)
		return -CKD_EPROGRAM;
	err = fetch(walker, walker->ahead, address, size);
	if (unlikely(err)) {	/* perhaps only what follows the CCW is missing */
		size = CKD_CCW_SIZE;
		err = fetch(walker, walker->ahead, address, size);
	}
	if (err)
		return err;
	walker->ahead_address = address;
	walker->ahead_size = size;
	return 0;
}

static inline struct ckd_ccw decode(const struct ckd_walker *walker, u32 address)
{
	u64 bytes = get_unaligned_be64(walker->ahead + (address - walker->ahead_address));

	if (walker->flags & CKD_RUN_FORMAT_0)
		return (struct ckd_ccw){ bytes >> 56, bytes >> 24, bytes, bytes >> 32 & 0xffffff };
	return (struct ckd_ccw){ bytes >> 56, bytes >> 48, bytes >> 32, bytes };
}

static inline int fetch_one(struct ckd_walker *walker, u32 address)
{
	int err = address - walker->ahead_address < walker->ahead_size ? 0 :
		  fetch_ahead(walker, address);

	walker->address = address;
	if (!err)
		walker->ccw = decode(walker, address);
	return err;
}

static bool is_tic(struct ckd_ccw ccw)
{
	return (ccw.code & 0x0f) == TIC;
}

static bool is_valid_tic(const struct ckd_walker *walker, struct ckd_ccw ccw)
{
	return is_tic(ccw) && ((walker->flags & CKD_RUN_FORMAT_0) ||
			       (ccw.code == TIC && !ccw.flags && !ccw.count));
}

/* The CCW at @address, or the one that a TIC there names. */
static inline int fetch_ccw(struct ckd_walker *walker, u32 address)
{
	int err = fetch_one(walker, address);

	walker->count = 0;
	walker->transfer.left = 0;
	if (err || likely(!is_tic(walker->ccw)))
		return err;
	if (!is_valid_tic(walker, walker->ccw))
		return -CKD_EPROGRAM;
	/* A loop may be waiting for the processor to change one of its CCWs. */
	walker->ahead_size = 0;
	err = fetch_one(walker, walker->ccw.data);
	return !err && is_tic(walker->ccw) ? -CKD_EPROGRAM : err;
}

/* Make @size bytes at a guest address the span in hand, or as many as lie below @limit. */
static inline int set_span(struct ckd_walker *walker, u64 address, u32 size, u64 limit)
{
	if (!walker->transfer.skip) {
		if (address >= limit)
			return -CKD_EPROGRAM;
		size = min_t(u64, size, limit - address);
		/* A program may read its own next CCWs from the volume, as an IPL does. */
		if (walker->storing && address < walker->ahead_address + walker->ahead_size &&
		    address + size > walker->ahead_address)
			walker->ahead_size = 0;
	}
	walker->transfer.address = walker->window + address;
	walker->transfer.left = size;
	walker->count -= size;
	return 0;
}

static inline int next_direct(struct ckd_walker *walker)
{
	int err = set_span(walker, walker->next, walker->count,
			   min(walker->window_size, address_limit(walker)));

	walker->next += walker->transfer.left;
	return err;
}

/* An IDAW's span must be whole, because the next one does not go on from it. */
static int set_whole_span(struct ckd_walker *walker, u64 address, u32 size)
{
	if (!walker->transfer.skip &&
	    (address > walker->window_size || size > walker->window_size - address))
		return -CKD_EPROGRAM;
	return set_span(walker, address, size, walker->window_size);
}

/* Each IDAW but the first names the start of a block. */
static int next_idaw(struct ckd_walker *walker)
{
	bool wide = walker->flags & CKD_RUN_IDAW_64, first = walker->next == walker->ccw.data;
	u32 block = wide && !(walker->flags & CKD_RUN_IDAW_2K) ? 4096 : 2048, size = wide ? 8 : 4;
	u8 bytes[8];
	u64 address;
	int err = walker->next & (size - 1) ? -CKD_EPROGRAM :
					      fetch(walker, bytes, walker->next, size);

	if (err)
		return err;
	address = wide ? get_unaligned_be64(bytes) : get_unaligned_be32(bytes);
	if ((!wide && address >> 31) || (!first && (address & (block - 1))))
		return -CKD_EPROGRAM;
	walker->next += size;
	return set_whole_span(walker, address,
			      min_t(u32, walker->count, block - (address & (block - 1))));
}

/* Neither the list nor the data of one MIDAW may cross a page. */
static int next_midaw(struct ckd_walker *walker)
{
	u8 bytes[MIDAW_SIZE];
	u64 address;
	u16 size;
	int err;

	if (walker->last_midaw || walker->next % MIDAW_SIZE ||
	    walker->next / GUEST_PAGE != walker->ccw.data / GUEST_PAGE)
		return -CKD_EPROGRAM;
	err = fetch(walker, bytes, walker->next, sizeof(bytes));
	if (err)
		return err;
	size = get_unaligned_be16(bytes + 6);
	address = get_unaligned_be64(bytes + 8);
	walker->next += MIDAW_SIZE;
	walker->last_midaw = bytes[5] & MIDAW_LAST;
	walker->transfer.skip = walker->storing && (bytes[5] & MIDAW_SKIP);
	if (get_unaligned_be64(bytes) >> 24 || !size || size > walker->count ||
	    (bytes[5] & ~(MIDAW_LAST | MIDAW_SKIP)) ||
	    (!walker->transfer.skip && address % GUEST_PAGE + size > GUEST_PAGE))
		return -CKD_EPROGRAM;
	return set_whole_span(walker, address, size);
}

/* Check the CCW in hand, and let its storage carry the transfer. */
static inline int take_over(struct ckd_walker *walker, bool data_chained)
{
	const struct ckd_ccw ccw = walker->ccw;

	walker->count = ccw.count;
	walker->next = ccw.data;
	walker->last_midaw = false;
	walker->transfer.skip = walker->storing && (ccw.flags & CKD_CCW_SKIP);
	if (!ccw.count &&
	    (data_chained || (ccw.flags & CKD_CCW_CD) || (walker->flags & CKD_RUN_FORMAT_0)))
		return -CKD_EPROGRAM;
	if (ccw.data >> 31 || (ccw.flags & CKD_CCW_SUSPEND))
		return -CKD_EPROGRAM;
	if ((ccw.flags & CKD_CCW_MIDA) &&
	    (!(walker->flags & CKD_RUN_MIDAW) || (ccw.flags & (CKD_CCW_SKIP | CKD_CCW_IDA))))
		return -CKD_EPROGRAM;
	walker->pci |= ccw.flags & CKD_CCW_PCI;
	/* A bad address is a fault only once the device has data for it. */
	if (!(ccw.flags & (CKD_CCW_IDA | CKD_CCW_MIDA)))
		next_direct(walker);
	return 0;
}

/* The count of the CCW in hand has run out, and it has the CD flag. */
int ckd_chain_data(struct ckd_walker *walker)
{
	return fetch_ccw(walker, walker->address + CKD_CCW_SIZE) ?: take_over(walker, true);
}

int ckd_walker_advance(struct ckd_transfer *transfer, u32 wanted)
{
	struct ckd_walker *walker = container_of(transfer, struct ckd_walker, transfer);
	int err;

	if (!walker->count) {
		if (!(walker->ccw.flags & CKD_CCW_CD))
			return 0;
		err = ckd_chain_data(walker);
		if (err || transfer->left)
			return err ?: 1;
	}
	if (walker->ccw.flags & CKD_CCW_MIDA)
		err = next_midaw(walker);
	else if ((walker->ccw.flags & CKD_CCW_IDA) && !transfer->skip)
		err = next_idaw(walker);
	else
		err = next_direct(walker);
	return err ?: 1;
}

/* Whether an unsatisfied search would come straight back, with nothing else to do. */
static inline bool repeats(const struct ckd_walker *walker)
{
	u32 after = walker->address + CKD_CCW_SIZE;
	struct ckd_ccw next;

	if (walker->storing || after - walker->ahead_address >= walker->ahead_size)
		return false;
	next = decode(walker, after);
	return is_valid_tic(walker, next) && next.data == walker->address &&
	       (walker->ccw.flags & ~CKD_CCW_SLI) == CKD_CCW_CC;
}

/* Return: 0, 1 if the CCW asks for suspension, or a negative errno. */
int ckd_fetch_command(struct ckd_walker *walker, u32 address)
{
	int err = fetch_ccw(walker, address);

	if (err)
		return err;
	if (unlikely(walker->ccw.flags & CKD_CCW_SUSPEND) && (walker->flags & CKD_RUN_SUSPEND))
		return 1;
	if (!(walker->ccw.code & 0x0f))
		return -CKD_EPROGRAM;
	walker->storing = !(walker->ccw.code & 1);
	walker->transfer.truncated = false;
	walker->transfer.repeats = repeats(walker);
	return take_over(walker, false);
}

void ckd_walker_init(struct ckd_walker *walker, const struct ckd_memory *memory,
		     const struct ckd_run *run)
{
	walker->transfer.memory = memory;
	walker->transfer.advance = ckd_walker_advance;
	walker->window = run->window;
	walker->window_size = run->window_size;
	walker->flags = run->flags;
	walker->pci = false;
	walker->ahead_address = 0;
	walker->ahead_size = 0;
}
