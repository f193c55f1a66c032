// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Read and write the home address, of which an image keeps only the track's own address. */
#include "handlers.h"

#define FLAG_ALTERNATE		0x01
#define FLAG_DEFECTIVE		0x02

/* The diagnostic form: skip displacements and a physical address, the home address, a check. */
#define DIAGNOSTIC_SIZE		28
#define DIAGNOSTIC_TAIL		4

static u32 diagnostic_size(const struct ckd_control *cu)
{
	return DIAGNOSTIC_SIZE - (ckd_geometry_of(cu)->model->type == 0x3375);
}

static u8 *within_diagnostic(const struct ckd_control *cu, u8 *bytes)
{
	return bytes + diagnostic_size(cu) - DIAGNOSTIC_TAIL - CKD_HOME_ADDRESS_SIZE;
}

static int check_authorization(const struct ckd_control *cu)
{
	if (!cu->in_domain && !(CKD_MASK_AUTHORIZATION(cu->chain.mask) & CKD_AUTHORIZED_DIAGNOSTIC))
		return CKD_NOT_AUTHORIZED;
	return 0;
}

static int find_home_address(struct ckd_control *cu, u8 *home_address)
{
	const struct ckd_domain *domain = &cu->chain.domain;
	int err;

	if (cu->in_domain && domain->operation == CKD_OP_READ &&
	    domain->orientation != CKD_AT_INDEX)
		return CKD_IN_DOMAIN;
	err = ckd_to_home_address(cu) ?: ckd_track_check_home_address(&cu->track);
	ckd_make_home_address(home_address, cu->track.cchh);
	return err;
}

int ckd_read_home_address(struct ckd_control *cu)
{
	u8 bytes[CKD_HOME_ADDRESS_SIZE];

	return find_home_address(cu, bytes) ?: ckd_send(cu->transfer, bytes, sizeof(bytes));
}

/* A track has no defects, so its skip displacements are zeros. */
int ckd_diagnostic_read_home_address(struct ckd_control *cu)
{
	u8 bytes[DIAGNOSTIC_SIZE] = { };

	return check_authorization(cu) ?: find_home_address(cu, within_diagnostic(cu, bytes)) ?:
	       ckd_send(cu->transfer, bytes, diagnostic_size(cu));
}

/* The unit of SA22-1025 takes no flag (4-84). The others take one, but it is not stored. */
static bool is_this_track(const struct ckd_control *cu, const u8 *home_address)
{
	u8 flags = cu->rules & CKD_FLAGS_TRACKS ? FLAG_ALTERNATE | FLAG_DEFECTIVE : 0;

	return !(home_address[0] & ~flags) &&
	       get_unaligned_be32(home_address + 1) == cu->track.cchh;
}

static int check_sequence(struct ckd_control *cu, bool needs_search)
{
	const struct ckd_chain *chain = &cu->chain;

	/* SA22-1025 wants home address orientation. A 3990 takes index orientation too. */
	if (cu->in_domain &&
	    (chain->domain.begun > 1 || ckd_at_record(chain) ||
	     (chain->orientation == CKD_AT_INDEX && !(cu->features & CKD_CLASSIC))))
		return CKD_IN_DOMAIN;
	if (!cu->in_domain && needs_search && !(cu->led & CKD_LEAD_HOME_EQUAL))
		return CKD_NOT_SEARCHED;
	return chain->positioned ? ckd_reach(cu) : CKD_NOT_POSITIONED;
}

static int write_home_address(struct ckd_control *cu, const u8 *home_address)
{
	if (!is_this_track(cu, home_address))
		return CKD_BAD_PARAMETER;
	cu->chain.orientation = CKD_AT_HOME_ADDRESS;
	cu->chain.lead = CKD_LEAD_HOME_WRITTEN;
	return ckd_end_track_at(cu, CKD_HOME_ADDRESS_SIZE);
}

/* Skip displacements come first on the devices that have them, but may be left out. */
int ckd_write_home_address(struct ckd_control *cu)
{
	const struct ckd_track_format *format = ckd_geometry_of(cu)->model->track;
	u32 leading = cu->rules & CKD_DISPLACEMENTS ? format->displacements : 0;
	u8 bytes[DIAGNOSTIC_SIZE];
	int more = check_sequence(cu, !format->home_unsearched) ?:
		   ckd_receive_parameters(cu, bytes, CKD_HOME_ADDRESS_SIZE);

	if (more)
		return more;
	if (leading)
		more = ckd_transfer_more(cu->transfer, leading);
	if (more > 0)
		more = ckd_receive(cu->transfer, bytes + CKD_HOME_ADDRESS_SIZE, leading);
	if (more < 0)
		return more;
	if (more == leading && is_this_track(cu, bytes + leading))
		return write_home_address(cu, bytes + leading);
	if (more && more < leading && !is_this_track(cu, bytes))
		return CKD_SHORT_PARAMETERS;
	return write_home_address(cu, bytes);
}

/* It is for a track whose home address cannot be found, so it needs no search. */
int ckd_diagnostic_write_home_address(struct ckd_control *cu)
{
	u8 bytes[DIAGNOSTIC_SIZE];

	return check_authorization(cu) ?: check_sequence(cu, false) ?:
	       ckd_receive_parameters(cu, bytes, diagnostic_size(cu)) ?:
	       write_home_address(cu, within_diagnostic(cu, bytes));
}
