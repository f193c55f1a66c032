// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Locate Record and Locate Record Extended (SA22-1025, 4-13 to 4-41). */
#include "engine/control/domain.h"
#include "handlers.h"

#define LOCATE_SIZE		16
#define EXTENDED_SIZE		20
#define OPERATION_EXTENDED	0x3f
#define AUXILIARY_LENGTH	0x80
#define AUXILIARY_SUFFIX	0x01

/* Bits for the orientation modifiers that an operation takes, by their value. */
#define COUNT			BIT(0)
#define HOME			BIT(1)
#define DATA			BIT(2)
#define INDEX			BIT(3)

#define SUFFIX_OPERATIONS (CKD_OP_WRITE_DATA | CKD_OP_READ | CKD_OP_WRITE_ANY | CKD_OP_READ_ANY)
#define ANY_OPERATIONS		(CKD_OP_WRITE_ANY | CKD_OP_READ_ANY)

/* The parameters, by their offsets. */
struct locate {
	u8 operation;
	u8 auxiliary;
	u8 reserved;
	u8 count;
	u8 seek[4];
	u8 search[CKD_ID_SIZE];
	u8 sector;
	u8 length[2];
	/* Locate Record Extended alone. */
	u8 reserved_2;
	u8 extended_operation;
	u8 extended_length[2];
	u8 extended[2];
	/* Not a parameter: a Prefix has said that those which guard nothing need no check. */
	bool vouched;
};

/**
 * struct operation - a valid operation (4-30, 4-34)
 * @code: bits 2 to 7 of byte 0
 * @extended_code: byte 17
 * @plain: the modifiers that Locate Record takes with it
 * @extended: those that Locate Record Extended takes
 * @max_extended: the longest extended parameter; if not 0, the shortest is 1
 * @class: of its writes
 * @feature: that the unit must have
 * @id: an &enum ckd_admission
 */
struct operation {
	u8 code, extended_code, plain, extended, max_extended, class;
	u16 feature;
	u32 id;
};

static const struct operation operations[] = {
	{ 0x06, 0, COUNT | HOME | DATA, 0, .id = CKD_OP_READ_DATA },
	{ 0x06, 0, 0, COUNT | HOME | DATA, .feature = CKD_LATER_3990, .id = CKD_OP_READ_DATA },
	{ 0x01, 0, COUNT | DATA, COUNT | DATA, 0, CKD_CLASS_UPDATE, .id = CKD_OP_WRITE_DATA },
	{ 0x16, 0, COUNT | HOME | DATA | INDEX, COUNT | HOME | DATA | INDEX, .id = CKD_OP_READ },
	{ 0x03, 0, COUNT | HOME | INDEX, COUNT | HOME, 0, CKD_CLASS_FORMAT,
	  .id = CKD_OP_FORMAT_WRITE },
	{ 0x0b, 0, COUNT, COUNT, 0, CKD_CLASS_FORMAT, .id = CKD_OP_WRITE_TRACK },
	{ 0x0c, 0, COUNT | HOME, COUNT | HOME, .id = CKD_OP_READ_TRACKS },
	{ 0x00, 0, COUNT | HOME | DATA, 0, .id = CKD_OP_ORIENT },
	{ 0x3f, 0x09, 0, COUNT, 1, CKD_CLASS_UPDATE, .id = CKD_OP_WRITE_ANY },
	{ 0x3f, 0x0a, 0, COUNT, 1, .id = CKD_OP_READ_ANY },
	{ 0x3f, 0x0e, 0, COUNT | HOME, 2, .id = CKD_OP_READ_TRACKSET },
	{ 0x3f, 0x10, 0, COUNT | HOME, 2, .id = CKD_OP_PRESTAGE_TRACKSET },
	{ 0x3f, 0x11, 0, COUNT, 2, CKD_CLASS_FORMAT, .id = CKD_OP_WRITE_TRACKSET },
	{ 0x3f, 0x13, 0, COUNT | DATA, 2, CKD_CLASS_UPDATE, .id = CKD_OP_UPDATE_TRACKSET },
	/* Linux writes track data under this one, on consecutive tracks. */
	{ 0x3f, 0x23, 0, COUNT | DATA, 0, CKD_CLASS_UPDATE, CKD_LATER_3990, CKD_OP_UPDATE_TRACKS },
};

static u8 modifiers_of(const struct ckd_control *cu, const struct operation *op, bool extended)
{
	if (op->feature & ~cu->features)
		return 0;
	return extended ? op->extended : op->plain;
}

/* The operation is tested before all other fields (4-14, 4-27). */
static const struct operation *find_operation(const struct ckd_control *cu,
					      const struct locate *locate, bool extended)
{
	for (size_t i = 0; i < ARRAY_SIZE(operations); i++) {
		const struct operation *op = &operations[i];

		if (op->code == (locate->operation & OPERATION_EXTENDED) &&
		    op->extended_code == locate->extended_operation &&
		    (modifiers_of(cu, op, extended) & BIT(locate->operation >> 6)))
			return op;
	}
	return NULL;
}

/* The other fixed fields, in byte order. Only the first fault is reported. */
static int check_fields(const struct ckd_control *cu, const struct locate *locate,
			const struct operation *op, u32 track)
{
	u16 length = get_unaligned_be16(locate->length);
	u16 extended_length = get_unaligned_be16(locate->extended_length);
	bool suffix = locate->auxiliary & AUXILIARY_SUFFIX, checked = !locate->vouched;
	/* Read Data takes one only in its extended form. */
	bool takes_suffix = (op->id & SUFFIX_OPERATIONS) ||
			    (op->id == CKD_OP_READ_DATA && op->extended);
	int err;

	if (checked &&
	    ((locate->auxiliary & ~(AUXILIARY_LENGTH | AUXILIARY_SUFFIX)) || locate->reserved))
		return CKD_BAD_PARAMETER;
	if ((suffix && !takes_suffix) ||
	    (op->id == CKD_OP_ORIENT ? locate->count : locate->count < 1 + suffix))
		return CKD_BAD_PARAMETER;
	if (track == CKD_NO_TRACK)
		return CKD_NO_SUCH_TRACK;
	err = ckd_may_reach(cu, track);
	if (err)
		return err;
	if (checked && !(op->id & (ANY_OPERATIONS | CKD_OP_WRITE_TRACKSET)) &&
	    !ckd_sector_valid(cu, locate->sector))
		return CKD_BAD_PARAMETER;
	if (checked && (!!(locate->auxiliary & AUXILIARY_LENGTH) != !!length ||
			length > cu->chain.block_size || locate->reserved_2))
		return CKD_BAD_PARAMETER;
	if (extended_length > op->max_extended || (op->max_extended && !extended_length))
		return CKD_BAD_PARAMETER;
	return 0;
}

/* A map's first bit is the seek address, and each later one the next track (4-39). */
static int check_trackset(const struct ckd_control *cu, u16 map, u8 count, u32 track)
{
	if (!(map & 0x8000) || hweight16(map) != count)
		return CKD_BAD_PARAMETER;
	for (map <<= 1; map; map <<= 1)
		track++;
	return ckd_may_reach(cu, track);
}

static void open_domain(struct ckd_control *cu, const struct locate *locate,
			const struct operation *op)
{
	static const u8 orientations[] = {
		CKD_AT_COUNT, CKD_AT_HOME_ADDRESS, CKD_AT_DATA, CKD_AT_INDEX,
	};
	struct ckd_domain *domain = &cu->chain.domain;

	*domain = (struct ckd_domain){
		.admits = op->id,
		.operation = op->id,
		.length = get_unaligned_be16(locate->length) ?: cu->chain.block_size,
		.has_length = locate->auxiliary & AUXILIARY_LENGTH,
		.left = op->id == CKD_OP_PRESTAGE_TRACKSET ? 0 : locate->count,
		.records = locate->count,
		.counts_records = op->id & CKD_RECORD_COUNTING,
		.orientation = orientations[locate->operation >> 6],
		.suffix = locate->auxiliary & AUXILIARY_SUFFIX,
	};
	if (op->id == CKD_OP_WRITE_TRACK)
		domain->admits = CKD_AS_R0_DATA;
	if (op->id == CKD_OP_WRITE_DATA && domain->orientation == CKD_AT_COUNT &&
	    locate->count == 1 + domain->suffix)
		domain->admits |= CKD_AS_ONLY_WRITE;
}

/* No search: the unit stands before the count of a user record (4-34). */
static int orient_to_any(struct ckd_control *cu)
{
	struct ckd_record first;
	int err = ckd_to_record_zero(cu);

	if (err)
		return err;
	cu->chain.orientation = CKD_AT_DATA;
	err = ckd_track_record(&cu->track, ckd_next_offset(&cu->chain), &first);
	return err == CKD_END_OF_TRACK ? CKD_NO_RECORD_FOUND : err;
}

static int orient(struct ckd_control *cu, const u8 *id)
{
	struct ckd_chain *chain = &cu->chain;
	u32 operation = chain->domain.operation;
	u8 orientation = chain->domain.orientation;
	bool own_track = get_unaligned_be32(id) == cu->track.cchh;
	int err = 0;

	if (operation & ANY_OPERATIONS)
		return orient_to_any(cu);
	if (operation & (CKD_OP_WRITE_TRACK | CKD_OP_WRITE_TRACKSET)) {
		/* To the home address, whether or not there is a record zero (4-23). */
		orientation = CKD_AT_HOME_ADDRESS;
		if (operation == CKD_OP_WRITE_TRACK && (!own_track || id[4]))
			err = CKD_NO_RECORD_FOUND;
	} else if (orientation == CKD_AT_HOME_ADDRESS) {
		err = own_track ? 0 : CKD_NO_RECORD_FOUND;
	} else if (orientation != CKD_AT_INDEX) {
		err = ckd_track_find(&cu->track, id, &chain->record);
		chain->misspaced = false;
	}
	if (!err)
		chain->orientation = orientation;
	return err;
}

static void prestage(struct ckd_control *cu, u16 map)
{
	for (u32 track = cu->chain.track; map; map <<= 1, track++)
		if (map & 0x8000)
			ckd_track_prefetch(&cu->track, track, 1);
}

static int locate(struct ckd_control *cu, struct locate *locate, bool extended)
{
	const struct operation *op = find_operation(cu, locate, extended);
	u32 track = ckd_track_at(ckd_geometry_of(cu), locate->seek);
	u8 extended_length = locate->extended_length[1];
	u16 map = 0;
	int err;

	cu->chain.orientation = CKD_UNORIENTED;
	if (!op)
		return CKD_BAD_PARAMETER;
	err = check_fields(cu, locate, op, track);
	/* The further bytes are asked for only now (4-27). */
	if (!err && extended_length)
		err = ckd_receive_parameters(cu, locate->extended, extended_length);
	if (!err && op->class)
		err = ckd_may_write(cu, op->class);
	if (err)
		return err;

	if (op->id & ANY_OPERATIONS) {
		/* The size of the set of tracks, which is always 1 (4-36). */
		err = locate->extended[0] == 1 ? 0 : CKD_BAD_PARAMETER;
	} else if (extended_length) {
		map = get_unaligned_be16(locate->extended);
		err = check_trackset(cu, map, locate->count, track);
	}
	err = err ?: ckd_move_to(cu, track);
	if (err)
		return err;

	open_domain(cu, locate, op);
	cu->chain.domain.trackset = map << 1;
	cu->chain.domain.extended = extended;
	if (op->id == CKD_OP_PRESTAGE_TRACKSET) {
		prestage(cu, map);
		return 0;
	}
	return ckd_reach(cu) ?: orient(cu, locate->search);
}

int ckd_locate_record(struct ckd_control *cu)
{
	struct locate parameters = { };

	return ckd_receive_parameters(cu, (u8 *)&parameters, LOCATE_SIZE) ?:
	       locate(cu, &parameters, false);
}

/* @fixed is the 20 bytes that have been received. */
int ckd_locate_extended(struct ckd_control *cu, const u8 *fixed, bool vouched)
{
	struct locate parameters = { .vouched = vouched };

	memcpy(&parameters, fixed, EXTENDED_SIZE);
	return locate(cu, &parameters, true);
}

/* The track of a Read Any or Write Any with these 20 bytes; otherwise CKD_NO_TRACK. */
u32 ckd_track_of_any(const struct ckd_control *cu, const u8 *fixed)
{
	const struct locate *parameters = (const struct locate *)fixed;
	const struct operation *op = find_operation(cu, parameters, true);

	if (!op || !(op->id & ANY_OPERATIONS))
		return CKD_NO_TRACK;
	return ckd_track_at(ckd_geometry_of(cu), parameters->seek);
}

int ckd_locate_record_extended(struct ckd_control *cu)
{
	u8 fixed[EXTENDED_SIZE];

	return ckd_receive_parameters(cu, fixed, sizeof(fixed)) ?:
	       ckd_locate_extended(cu, fixed, false);
}

/* Read IPL is the first of two commands in a Read Data domain on track 0 (4-76). */
int ckd_locate_ipl_record(struct ckd_control *cu)
{
	struct ckd_chain *chain = &cu->chain;
	int err = ckd_move_to(cu, 0) ?: ckd_to_record_zero(cu);

	if (err)
		return err;
	chain->orientation = CKD_AT_DATA;
	/* A unit without ECKD knows no domains. */
	chain->domain = (struct ckd_domain){
		.admits = CKD_OP_READ_DATA | CKD_AFTER_IPL,
		.operation = CKD_OP_READ_DATA,
		.left = cu->features & CKD_ECKD ? 1 : 0,
		.records = 1,
		.counts_records = cu->features & CKD_ECKD,
		.begun = 1,
		.orientation = CKD_AT_DATA,
	};
	return 0;
}
