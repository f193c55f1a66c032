// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The extent and the file mask: which tracks a program may reach, and how it may write. */
#include "engine/track/write.h"
#include "protect.h"

/* With no better guess, this many records of a domain are taken to fill a track. */
#define RECORDS_A_TRACK		8
#define SEQUENTIAL_CYLINDERS	2

#define WHOLE_TRACK_OPERATIONS							\
	(CKD_OP_READ_TRACKS | CKD_OP_READ_TRACKSET | CKD_OP_WRITE_TRACKSET |	\
	 CKD_OP_UPDATE_TRACKSET | CKD_OP_UPDATE_TRACKS)

/* The mask is set once, and on a 3390 Read IPL has set it (SA22-1025, 4-8, 4-76, 4-120). */
int ckd_check_before_mask(const struct ckd_control *cu)
{
	u8 seen = cu->chain.seen;

	if ((seen & CKD_SEEN_MASK) ||
	    ((seen & CKD_SEEN_IPL) && ckd_geometry_of(cu)->model->type == 0x3390))
		return CKD_MASK_ALREADY_SET;
	return seen & CKD_SEEN_SPACE_COUNT ? CKD_BAD_SEQUENCE : 0;
}

/* The one decision on a class of writes: by write control (SA22-1025, 4-9), then by path. */
int ckd_may_write(const struct ckd_control *cu, enum ckd_class class)
{
	static const u8 permitted[] = {
		CKD_CLASS_FORMAT, CKD_CLASS_NONE, CKD_CLASS_UPDATE, CKD_CLASS_HOME,
	};

	if (class > permitted[CKD_MASK_WRITE(cu->chain.mask)])
		return CKD_MASK_FORBIDS_WRITE;
	if (cu->chain.seen & CKD_SEEN_SPACE_COUNT)
		return CKD_BAD_SEQUENCE;
	if (min_t(u32, class, CKD_CLASS_FORMAT) > cu->path.writes)
		return CKD_WRITE_INHIBITED;
	return 0;
}

int ckd_may_move(const struct ckd_control *cu, enum ckd_movement movement)
{
	return CKD_MASK_SEEK(cu->chain.mask) > movement ? CKD_MASK_FORBIDS_SEEK : 0;
}

/* ICKDSF saves a track on an alternate one, with an extent that names only the first. */
static bool reaches_alternates(const struct ckd_control *cu)
{
	const struct ckd_geometry *geometry = ckd_geometry_of(cu);

	return CKD_MASK_AUTHORIZATION(cu->chain.mask) && (cu->rules & CKD_FLAGS_TRACKS) &&
	       geometry->cylinders > geometry->primary_cylinders;
}

static u32 first_alternate(const struct ckd_geometry *geometry)
{
	return geometry->primary_cylinders * geometry->heads;
}

static bool is_alternate(const struct ckd_geometry *geometry, u32 track)
{
	return track >= first_alternate(geometry) && track < geometry->tracks;
}

/* The one decision on a track. Without Define Extent, the extent is the volume. */
int ckd_may_reach(const struct ckd_control *cu, u32 track)
{
	if (unlikely(track < cu->chain.first || track > cu->chain.last) &&
	    !(reaches_alternates(cu) && is_alternate(ckd_geometry_of(cu), track)))
		return CKD_OUTSIDE_EXTENT;
	return ckd_path_reaches(&cu->path, track) ? 0 : CKD_OUTSIDE_RESTRICTION;
}

/* Every change of track comes here. The track itself is reached later (4-47). */
int ckd_move_to(struct ckd_control *cu, u32 track)
{
	struct ckd_chain *chain = &cu->chain;
	int err = ckd_track_commit(&cu->track) ?: ckd_may_reach(cu, track);

	if (err)
		return err;
	chain->track = track;
	chain->positioned = true;
	chain->reached = false;
	chain->orientation = CKD_UNORIENTED;
	chain->index_passes = 0;
	chain->space_offset = 0;
	cu->last_track = track;
	return 0;
}

/* Tell the track layer how much of this track, and how many after it, will be wanted. */
static void look_ahead(struct ckd_control *cu)
{
	const struct ckd_chain *chain = &cu->chain;
	const struct ckd_geometry *geometry = ckd_geometry_of(cu);
	u32 records = chain->domain.left + cu->in_domain, tracks = records / RECORDS_A_TRACK;
	u8 caching = CKD_CACHING(chain->attributes);

	if (records && (chain->domain.operation & WHOLE_TRACK_OPERATIONS)) {
		tracks = records - 1;
		records = U8_MAX;
	}
	if (caching == CKD_CACHE_SEQUENTIAL || caching == CKD_CACHE_PRESTAGE)
		tracks = max(tracks, SEQUENTIAL_CYLINDERS * geometry->heads);
	cu->track.expected = records ?: 1;
	cu->track.view->ahead = min(tracks, cu->path.hold.last - chain->track) *
				geometry->slot_size;
}

/*
 * A program takes its hold when it first needs a track. That covers all it can
 * do later: the extent and the mask are set once, and only ever from the widest.
 */
static int take_hold(struct ckd_control *cu)
{
	u32 first = max(cu->chain.first, cu->path.first_track);
	u32 last = min(cu->chain.last, cu->path.last_track);
	unsigned int flags = ckd_may_write(cu, CKD_CLASS_UPDATE) ? 0 : CKD_HOLD_EXCLUSIVE;

	if (unlikely(reaches_alternates(cu))) {
		first = min(first, first_alternate(ckd_geometry_of(cu)));
		first = max(first, cu->path.first_track);
		last = cu->path.last_track;
	}
	return ckd_track_hold(&cu->track, first, last, flags) ?:
	       ckd_track_check_backing(&cu->track);
}

int ckd_reach_track(struct ckd_control *cu)
{
	struct ckd_chain *chain = &cu->chain;
	/* The seek may have come before Define Extent. */
	int err = ckd_may_reach(cu, chain->track);

	if (!err && !cu->path.hold.granted)
		err = take_hold(cu);
	if (err)
		return err;
	/* These two ask that a write go through to the disk before it ends. */
	if (CKD_CACHING(chain->attributes) == CKD_CACHE_BYPASS ||
	    (chain->attributes & CKD_INHIBIT_FAST_WRITE))
		cu->track.durable = true;
	ckd_track_select(&cu->track, chain->track);
	look_ahead(cu);
	chain->reached = true;
	return 0;
}
