// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A shared volume, as its paths see it. The rows play the thread that deals with other hosts. */
#include "../ram.h"
#include "engine/volume/abroad.h"

#define READS		LIST(AT(10, 1), CCW(06, "a1*8"), OK)
#define WAITS		LIST(TIMEOUT(10), SEEK(10), TRY(06), ENDS(00, .state = CKD_TIMED_OUT))
#define WANTED(yes)	CALL(expect_wanted, .at = yes)

#define SHARED_ROW(name, ...)	WHOLE_ROW(name, CALL(share), __VA_ARGS__, CALL(unshare_volume))

static struct ckd_abroad abroad;

/* It is another host's turn at first. */
static void share(struct kunit *test, struct rig *rig, const struct op *op)
{
	abroad = (struct ckd_abroad){ .trusted_until = U64_MAX };
	ckd_path_open(&abroad.path, &rig->volume, true);
	rig->volume.abroad = &abroad;
	rig->volume.reserver = &abroad.path;
}

static void unshare_volume(struct kunit *test, struct rig *rig, const struct op *op)
{
	ckd_path_close(&abroad.path);
	rig->volume.abroad = NULL;
}

static void get_turn(struct kunit *test, struct rig *rig, const struct op *op)
{
	ckd_release(&abroad.path);
}

/* The answer to the next question. */
static void see_reservation(struct kunit *test, struct rig *rig, const struct op *op)
{
	abroad.reserved = true;
	abroad.answered = abroad.asked + 1;
}

static void lose_server(struct kunit *test, struct rig *rig, const struct op *op)
{
	abroad.trusted_until = 0;
}

static void lose_lock(struct kunit *test, struct rig *rig, const struct op *op)
{
	abroad.lost = true;
}

static void expect_wanted(struct kunit *test, struct rig *rig, const struct op *op)
{
	spin_lock(&rig->volume.lock);
	KUNIT_EXPECT_EQ(test, ckd_abroad_is_wanted_here(&rig->volume), op->at);
	spin_unlock(&rig->volume.lock);
}

static const struct row rows[] = {
	SHARED_ROW("a program waits for this host's turn, and is not told busy for that",
	    WAITS, WANTED(false), CALL(get_turn), TIMEOUT(0), READS),
	SHARED_ROW("another host's reservation is busy, and its end a device end (4-118)",
	    CALL(see_reservation), SEEK(10), BUSY(6), WANTED(true), STATUS(00), CALL(get_turn),
	    STATUS(04), WANTED(false), READS),
	SHARED_ROW("a host that has not heard from its server reads nothing",
	    CALL(get_turn), CALL(lose_server), WAITS),
	SHARED_ROW("a host that has lost its lock reaches no track any more",
	    CALL(get_turn), READS, CALL(lose_lock), AT(10, 1), IN_LOOP("10 80")),
};

ROW_SUITE(abroad, rows);
