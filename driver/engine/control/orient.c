// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* From one area to the next: orientation, index points and multitrack operation. */
#include "engine/track/find.h"
#include "orient.h"

static int next_track_in_domain(struct ckd_control *cu)
{
	struct ckd_chain *chain = &cu->chain;
	struct ckd_domain *domain = &chain->domain;
	u32 next = chain->track + 1;

	/* The next track of a trackset is that of the next 1 in its map (SA22-1025, 4-102). */
	for (; domain->trackset && !(domain->trackset & 0x8000); domain->trackset <<= 1)
		next++;
	domain->trackset <<= 1;

	/* In CKD conversion mode a read does not leave its cylinder (4-23). */
	if ((chain->attributes & CKD_CONVERSION) &&
	    (domain->operation & (CKD_OP_READ_DATA | CKD_OP_READ)) &&
	    next % ckd_geometry_of(cu)->heads == 0)
		return ckd_may_reach(cu, next) ?: CKD_END_OF_CYLINDER;
	return ckd_move_to(cu, next);
}

/* The multitrack switch. It leaves the unit at the new track's index point. */
int ckd_next_track(struct ckd_control *cu)
{
	u32 next = cu->chain.track + 1;
	int err;

	if (cu->in_domain) {
		err = next_track_in_domain(cu);
	} else {
		err = ckd_may_move(cu, CKD_MOVE_HEAD);
		if (!err && next % ckd_geometry_of(cu)->heads == 0)
			err = CKD_END_OF_CYLINDER;
		err = err ?: ckd_move_to(cu, next);
	}
	if (err)
		return err;
	cu->chain.orientation = CKD_AT_INDEX;
	return ckd_reach(cu);
}

/* Go round to the index point of the same track. */
static int wrap(struct ckd_control *cu)
{
	cu->chain.orientation = CKD_AT_INDEX;
	return !cu->in_domain && ++cu->chain.index_passes > 1 ? CKD_NO_RECORD_FOUND : 0;
}

/* Orient to the next count on this track, or give CKD_END_OF_TRACK. */
static inline int next_on_track(struct ckd_control *cu, bool with_record_zero)
{
	struct ckd_chain *chain = &cu->chain;
	struct ckd_record record;
	int err = ckd_track_record(&cu->track, ckd_next_offset(chain), &record);

	if (!err && !with_record_zero && ckd_is_record_zero(&record))
		err = ckd_track_record(&cu->track, ckd_end_offset(&record), &record);
	if (err)
		return err;
	chain->record = record;
	chain->orientation = CKD_AT_COUNT;
	chain->misspaced = false;
	return 0;
}

static int or_no_record(int err)
{
	return err == CKD_END_OF_TRACK ? CKD_NO_RECORD_FOUND : err;
}

/*
 * Orient to the next count area. At the end of the track, a single-track
 * command and the Any operations wrap once. A multitrack command tries one more
 * track in a domain (4-64), and outside one the rest of the cylinder (4-79).
 */
int ckd_next_count(struct ckd_control *cu, bool with_record_zero)
{
	int err = ckd_reach(cu) ?: next_on_track(cu, with_record_zero);

	if (likely(err != CKD_END_OF_TRACK))
		return err;
	if (!(cu->command->flags & CKD_MULTITRACK) ||
	    (cu->in_domain && (cu->chain.domain.operation & (CKD_OP_READ_ANY | CKD_OP_WRITE_ANY))))
		return or_no_record(wrap(cu) ?: next_on_track(cu, with_record_zero));
	do {
		err = ckd_next_track(cu) ?: next_on_track(cu, with_record_zero);
	} while (err == CKD_END_OF_TRACK && !cu->in_domain);
	return or_no_record(err);
}

/* A multitrack command takes the next track's, unless the unit is just at index. */
int ckd_to_home_address(struct ckd_control *cu)
{
	struct ckd_chain *chain = &cu->chain;
	int err = 0;

	if (chain->orientation != CKD_AT_INDEX && (cu->command->flags & CKD_MULTITRACK))
		err = ckd_next_track(cu);
	else if (chain->orientation > CKD_AT_INDEX)
		err = wrap(cu);
	err = err ?: ckd_reach(cu);
	if (!err)
		chain->orientation = CKD_AT_HOME_ADDRESS;
	return err;
}

/* From index or the home address, orient to the count of this track's record zero. */
int ckd_to_record_zero(struct ckd_control *cu)
{
	return or_no_record(ckd_reach(cu) ?: next_on_track(cu, true));
}

/* An overflow record goes on in the first user record of the next track. */
int ckd_next_segment(struct ckd_control *cu, u8 restart)
{
	int err = or_no_record(ckd_next_track(cu) ?: next_on_track(cu, false));

	if (err)
		cu->chain.restart = restart;
	return err;
}

/* Of the commands that take a whole track each, all but the first move on. */
int ckd_next_track_of_domain(struct ckd_control *cu)
{
	return cu->chain.domain.begun > 1 ? ckd_next_track(cu) : 0;
}

/* Orient to the next user data area on this track, or give CKD_END_OF_TRACK. */
int ckd_next_data_area(struct ckd_control *cu)
{
	if (cu->chain.orientation == CKD_AT_COUNT && !ckd_is_record_zero(&cu->chain.record))
		return 0;
	return next_on_track(cu, false);
}

/* Where Read Track Data and Write Track Data start. A track must have user data (4-102). */
int ckd_first_data_area(struct ckd_control *cu)
{
	return or_no_record(ckd_next_track_of_domain(cu) ?: ckd_next_data_area(cu));
}
