// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The commands that set the extent and the file mask: Define Extent and its kin. */
#include "handlers.h"

#define EXTENT_SIZE		16

/* Prefix. */
#define PREFIX_SIZE		64
#define PREFIX_EXTENT		12
#define PREFIX_COMMAND		44
#define PREFIX_ORDER		62
#define FORMAT_BASIC		0
#define FORMAT_LOCATE		1
#define FORMAT_SUBSYSTEM	2
#define VALID_EXTENT		0x80
#define VERIFY_BASE		0x20
#define HYPER_PAV		0x10
#define VOUCHED			0x08	/* in byte 3: the fields are known to be valid */

/* A block size of 0 stands for this (SA22-1025, 4-12). */
static u16 largest_block(const struct ckd_control *cu)
{
	return ckd_geometry_of(cu)->model->track->max_r1 + CKD_COUNT_SIZE;
}

/* Define Extent's parameters (4-8 to 4-13). */
struct extent {
	u8 mask;
	u8 attributes;
	u16 block_size;
	u32 first;
	u32 last;
};

static struct extent parse_extent(const struct ckd_control *cu, const u8 *bytes)
{
	return (struct extent){
		.mask = bytes[0],
		.attributes = bytes[1],
		.block_size = get_unaligned_be16(bytes + 2) ?: largest_block(cu),
		.first = ckd_track_at(ckd_geometry_of(cu), bytes + 8),
		.last = ckd_track_at(ckd_geometry_of(cu), bytes + 12),
	};
}

/* All but the tracks. A later 3990 has cache fast write, and a block may be a record zero. */
static int check_fields(const struct ckd_control *cu, const u8 *bytes)
{
	bool later = cu->features & CKD_LATER_3990;
	u32 most = later ? ckd_geometry_of(cu)->model->track->max_r0 + CKD_COUNT_SIZE :
			   largest_block(cu);

	if ((bytes[1] & CKD_MODE_ECKD) != CKD_MODE_ECKD || (bytes[0] & CKD_MASK_RESERVED) ||
	    (!later && (bytes[1] & CKD_CACHE_FAST_WRITE)) ||
	    get_unaligned_be16(bytes + 2) > most || bytes[4] || bytes[5] || bytes[6])
		return CKD_BAD_PARAMETER;
	return 0;
}

static int check_sequence(const struct ckd_control *cu)
{
	u8 seen = cu->chain.seen & (CKD_SEEN_EXTENT | CKD_SEEN_SPACE_COUNT);

	if (seen == CKD_SEEN_EXTENT && (cu->rules & CKD_REPEATS_EXTENT))
		return 0;
	return ckd_check_before_mask(cu);
}

/* A second extent can only narrow the first, so the hold that was taken for that will do. */
static bool narrows(const struct extent *extent, const struct ckd_chain *chain)
{
	return extent->mask == chain->mask && extent->attributes == chain->attributes &&
	       extent->block_size == chain->block_size && extent->first >= chain->first &&
	       extent->last <= chain->last;
}

static int set_extent(struct ckd_control *cu, const struct extent *extent)
{
	struct ckd_chain *chain = &cu->chain;

	if (extent->first == CKD_NO_TRACK || extent->last == CKD_NO_TRACK)
		return CKD_NO_SUCH_TRACK;
	if (extent->last < extent->first)
		return CKD_BAD_PARAMETER;
	if ((chain->seen & CKD_SEEN_EXTENT) && !narrows(extent, chain))
		return CKD_MASK_ALREADY_SET;

	chain->mask = extent->mask;
	chain->attributes = extent->attributes;
	chain->block_size = extent->block_size;
	chain->first = extent->first;
	chain->last = extent->last;
	chain->seen |= CKD_SEEN_EXTENT | CKD_SEEN_MASK;
	chain->orientation = CKD_UNORIENTED;
	chain->reached = false;
	return 0;
}

int ckd_define_extent(struct ckd_control *cu)
{
	struct extent extent;
	u8 bytes[EXTENT_SIZE];
	int err = check_sequence(cu) ?: ckd_receive_parameters(cu, bytes, sizeof(bytes));

	if (err)
		return err;
	extent = parse_extent(cu, bytes);
	return check_fields(cu, bytes) ?: set_extent(cu, &extent);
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

static bool is_vouched(const struct ckd_control *cu, const u8 *prefix)
{
	return (prefix[3] & VOUCHED) && (cu->features & CKD_LATER_3990);
}

static int set_prefix_extent(struct ckd_control *cu, const u8 *prefix)
{
	struct extent extent = parse_extent(cu, prefix + PREFIX_EXTENT);
	u32 track = CKD_NO_TRACK;
	int err = check_sequence(cu);

	if (!err && !is_vouched(cu, prefix))
		err = check_fields(cu, prefix + PREFIX_EXTENT);

	/* z/VM gives Read Any an extent that ends before its track. It gets that track alone. */
	if (prefix[0] == FORMAT_LOCATE && (cu->features & CKD_LATER_3990))
		track = ckd_track_of_any(cu, prefix + PREFIX_COMMAND);
	if (track != CKD_NO_TRACK && track >= extent.first &&
	    (track > extent.last || extent.last == CKD_NO_TRACK)) {
		extent.first = track;
		extent.last = track;
	}
	return err ?: set_extent(cu, &extent);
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
		err = set_prefix_extent(cu, bytes);
	if (err || bytes[0] == FORMAT_BASIC)
		return err;
	if (bytes[0] == FORMAT_SUBSYSTEM) {
		/* No order has code 0, and programs for ckd 1.0 have theirs in a Locate's place. */
		u32 order = bytes[PREFIX_COMMAND] ? PREFIX_COMMAND : PREFIX_ORDER;

		return ckd_perform_order(cu, bytes + order, PREFIX_SIZE - order);
	}
	if (!ckd_has_extent(&cu->chain))
		return CKD_NO_EXTENT;
	return ckd_locate_extended(cu, bytes + PREFIX_COMMAND, is_vouched(cu, bytes));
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
