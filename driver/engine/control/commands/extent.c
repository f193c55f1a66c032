// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The commands that set the extent and the file mask: Define Extent and its kin. */
#include "handlers.h"

#define EXTENT_SIZE		16

/* Prefix. */
#define PREFIX_SIZE		64
#define PREFIX_EXTENT		12
#define PREFIX_COMMAND		44
#define FORMAT_BASIC		0
#define FORMAT_LOCATE		1
#define FORMAT_SUBSYSTEM	2
#define VALID_EXTENT		0x80
#define VERIFY_BASE		0x20
#define HYPER_PAV		0x10

/* A block size of 0 stands for this (SA22-1025, 4-12). */
static u16 largest_block(const struct ckd_control *cu)
{
	return ckd_geometry_of(cu)->model->track->max_r1 + CKD_COUNT_SIZE;
}

/* Define Extent's parameters (4-8 to 4-13). */
static int set_extent(struct ckd_control *cu, const u8 *bytes)
{
	u32 first = ckd_track_at(ckd_geometry_of(cu), bytes + 8);
	u32 last = ckd_track_at(ckd_geometry_of(cu), bytes + 12);
	u16 block_size = get_unaligned_be16(bytes + 2);
	struct ckd_chain *chain = &cu->chain;

	if ((bytes[1] & CKD_MODE_ECKD) != CKD_MODE_ECKD || (bytes[0] & CKD_MASK_RESERVED) ||
	    (bytes[1] & CKD_CACHE_FAST_WRITE) || block_size > largest_block(cu) ||
	    bytes[4] || bytes[5] || bytes[6])
		return CKD_BAD_PARAMETER;
	if (first == CKD_NO_TRACK || last == CKD_NO_TRACK)
		return CKD_NO_SUCH_TRACK;
	if (last < first)
		return CKD_BAD_PARAMETER;

	chain->mask = bytes[0];
	chain->attributes = bytes[1];
	chain->block_size = block_size ?: largest_block(cu);
	chain->first = first;
	chain->last = last;
	chain->seen |= CKD_SEEN_EXTENT | CKD_SEEN_MASK;
	chain->orientation = CKD_UNORIENTED;
	chain->reached = false;
	return 0;
}

int ckd_define_extent(struct ckd_control *cu)
{
	u8 bytes[EXTENT_SIZE];

	return ckd_receive_parameters(cu, bytes, sizeof(bytes)) ?: set_extent(cu, bytes);
}

int ckd_set_file_mask(struct ckd_control *cu)
{
	u8 mask;
	int err = ckd_receive_parameters(cu, &mask, 1);

	if (err)
		return err;
	if (mask & CKD_MASK_RESERVED)
		return CKD_BAD_PARAMETER;
	cu->chain.mask = mask;
	cu->chain.seen |= CKD_SEEN_MASK;
	return 0;
}

/* Prefix holds a Define Extent, and then perhaps another command. There are no aliases. */
int ckd_prefix(struct ckd_control *cu)
{
	u8 bytes[PREFIX_SIZE];
	int err = ckd_receive_parameters(cu, bytes, sizeof(bytes));

	if (err)
		return err;
	if (bytes[0] > FORMAT_SUBSYSTEM || (bytes[1] & HYPER_PAV))
		return CKD_BAD_PARAMETER;
	if ((bytes[1] & VERIFY_BASE) &&
	    (bytes[2] != ckd_unit_address(cu) || bytes[4] != ckd_subsystem_number(cu)))
		return CKD_BAD_PARAMETER;
	if (bytes[1] & VALID_EXTENT)
		err = ckd_check_before_mask(cu) ?: set_extent(cu, bytes + PREFIX_EXTENT);
	if (err || bytes[0] == FORMAT_BASIC)
		return err;
	if (bytes[0] == FORMAT_SUBSYSTEM)
		return ckd_perform_order(cu, bytes + PREFIX_COMMAND, PREFIX_SIZE - PREFIX_COMMAND);
	if (!ckd_has_extent(&cu->chain))
		return CKD_NO_EXTENT;
	return ckd_locate_extended(cu, bytes + PREFIX_COMMAND);
}

/* Read Data, after an implied Define Extent and Locate Record (4-76). */
int ckd_read_ipl(struct ckd_control *cu)
{
	const struct ckd_geometry *geometry = ckd_geometry_of(cu);
	struct ckd_chain *chain = &cu->chain;
	int err;

	chain->attributes = CKD_MODE_ECKD;
	chain->block_size = largest_block(cu);
	chain->seen |= CKD_SEEN_IPL;
	/* Hold the alternate tracks too: on a 3380, a Define Extent may yet name them. */
	err = ckd_locate_ipl_record(cu);
	if (cu->features & CKD_ECKD)
		chain->last = geometry->primary_cylinders * geometry->heads - 1;
	return err ?: ckd_read_record(cu);
}
