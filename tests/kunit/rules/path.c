// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Reservation, path groups and contingent allegiance. */
#include "../rows.h"

#define RESERVE			LIST(CCW(b4, "..*32"), OK)
#define RELEASE			LIST(CCW(94, "..*32"), OK)
#define FREE			LIST(SEEK(10), CCW(06, "a1*8"), OK)
#define SHUT_OUT		LIST(SEEK(10), BUSY(6))
#define GROUP(function, id)	LIST(CCW(af, TEXT(function) #id "*11"), OK)
#define STATE(state, id)	LIST(CCW(34, TEXT(state) #id "*11"), OK)
#define BOTH_GROUPED		LIST(GROUP(00, 11), PATH(1), GROUP(00, 11), PATH(0))
#define IN_ALLEGIANCE		LIST(WITH(CKD_ALLEGIANCE), CCW(07, "00"), CR(3), WITH(0))
#define IN_DOMAIN(code)		LIST(DX(00), LR(06, 1, 10, 1), TRY(code), CR(2))
#define WAITS			ENDS(00, .state = CKD_TIMED_OUT)

static const struct row rows[] = {
	ROW("a reservation keeps other paths out until its release (4-118, 4-120)",
	    RESERVE, FREE, PATH(1), SHUT_OUT, PATH(0), RELEASE, PATH(1), FREE),
	ROW_ON(ON(3350), "the old units can be reserved too",
	    CCW(b4, "..*24"), OK, PATH(1), SHUT_OUT, PATH(0), CCW(94, "..*24"), OK, PATH(1), FREE),
	ROW("busy is followed by one device end, once the volume is free",
	    RESERVE, PATH(1), SHUT_OUT, STATUS(00), PATH(2), STATUS(00), PATH(0), RELEASE,
	    STATUS(00), PATH(1), STATUS(04), STATUS(00), PATH(2), STATUS(00)),
	ROW("another path can neither reserve nor release (4-118, 4-120)",
	    RESERVE, RESERVE, PATH(1), TRY(b4), BUSY(32), TRY(94), BUSY(32), SHUT_OUT),
	WHOLE_ROW("a program that waits is queued, and not told busy (4-118)",
	    RESERVE, PATH(1), WITH(CKD_WAIT), TIMEOUT(10), TRY(b4), WAITS, SEEK(10), WAITS,
	    TIMEOUT(0), PATH(0), RELEASE, PATH(1), STATUS(00), RESERVE),
	ROW("the commands that only describe run on a reserved volume (choice)",
	    RESERVE, PATH(1), CCW(04, "..*32"), CCW(e4, "..*20"), CCW(64, "..*64"),
	    CCW(fa, "..*256"), CCW(54, "..*44"), CCW(34, "..*12"), SEEK(10), BUSY(6)),
	ROW("Device Release without a reservation is no error (4-120)",
	    RELEASE, FREE),
	ROW("Device Release is refused in a domain (4-120)",
	    IN_DOMAIN(94)),
	ROW("Device Release may not follow Define Extent or Set File Mask (4-120)",
	    DX(00), TRY(94), CR(2), MASK(00), TRY(94), CR(2)),
	ROW("on a 3390 it may not follow Read IPL (4-120)",
	    CCW(02, "01*8"), CCW(06, "02*4"), TRY(94), CR(2)),
	ROW_ON(ON_3380, "on a 3380 it may (4-120)",
	    CCW(02, "01*8"), CCW(06, "02*4"), RELEASE),
	ROW("Device Reserve has the same checks (choice)",
	    IN_DOMAIN(b4), DX(00), TRY(b4), CR(2), PATH(1), FREE),
	ROW("a reservation may open a chain, and outlasts it (4-118)",
	    CCW(b4, "..*32"), DX(00), FREE, PATH(1), SHUT_OUT),
	ROW("Unconditional Reserve takes the reservation away (4-121)",
	    RESERVE, PATH(1), CCW(14, "..*32"), FREE, PATH(0), SHUT_OUT),
	ROW("it breaks an allegiance (4-121)",
	    IN_ALLEGIANCE, PATH(1), CCW(14, "..*32"), FREE),
	ROW("it breaks a chain, whose next write is not made (4-121)",
	    AT(10, 1), JUST_FOUND, PATH(1), CCW(14, "..*32"), FREE, PATH(0), CCW(05, "77*8"),
	    SENSE("10")),
	ROW("it comes first in its program (choice)",
	    NOP, TRY(14), CR(2), IN_DOMAIN(14), CCW(5b, ""), CCW(14, "..*32"), OK),
	ROW("a system reset ends a reservation, and clear does not (2-10)",
	    RESERVE, SIGNAL(CLEAR), PATH(1), SHUT_OUT, PATH(0), SIGNAL(RESET), PATH(1), STATUS(04),
	    FREE),
	ROW("a dead holder's reservation ends",
	    RESERVE, PATH(1), SHUT_OUT, PATH(0), CLOSE, PATH(1), STATUS(04), FREE),
	ROW("clear drops unsolicited status (2-10)",
	    RESERVE, PATH(1), SHUT_OUT, PATH(0), RELEASE, PATH(1), SIGNAL(CLEAR), STATUS(00)),

	/* Path groups. */
	ROW("a path starts reset, and Set Path Group ID groups it (4-126)",
	    STATE(00, 00), GROUP(00, 11), STATE(c0, 11)),
	ROW("Sense Path Group ID says where the volume is reserved",
	    RESERVE, STATE(30, 00), PATH(1), STATE(20, 00)),
	ROW("a group shares a reservation, and any member releases it (4-118)",
	    BOTH_GROUPED, RESERVE, PATH(1), FREE, STATE(f0, 11), PATH(2), GROUP(00, 22), SHUT_OUT,
	    PATH(1), RELEASE, PATH(2), FREE),
	ROW("it lasts until all the members are reset (4-118)",
	    BOTH_GROUPED, RESERVE, SIGNAL(RESET), PATH(2), SHUT_OUT, PATH(1), FREE, SIGNAL(RESET),
	    PATH(2), FREE),
	ROW("a member that names another group leaves the reservation behind (4-126)",
	    BOTH_GROUPED, RESERVE, GROUP(00, 22), SHUT_OUT, PATH(1), FREE),
	ROW("after disband it stays with the sender alone (4-126)",
	    BOTH_GROUPED, RESERVE, PATH(1), GROUP(20, 11), FREE, STATE(b0, 11), PATH(0), SHUT_OUT,
	    STATE(a0, 11)),
	ROW("after resign it stays with the other members (4-126)",
	    BOTH_GROUPED, RESERVE, GROUP(40, 11), SHUT_OUT, PATH(1), FREE, STATE(f0, 11)),
	ROW("a system reset clears the path group ID (2-10)",
	    GROUP(00, 11), SIGNAL(RESET), NOP, SENSE(""), STATE(00, 00)),
	ROW("Set Path Group ID stands alone in its program (4-126)",
	    NOP, CCW(af, "00 11*11"), CR(2), IN_DOMAIN(af), CCW(af, "00 11*11"), NOP, CR(2)),
	ROW("only a first Suspend Multipath Reconnection may lead it (4-126)",
	    CCW(5b, ""), GROUP(00, 11), NOP, CCW(5b, ""), CCW(af, "00 11*11"), CR(2)),
	ROW("it needs 12 bytes, a known function and an ID (4-126)",
	    CCW(af, "00 11*10"), CR(3), CCW(af, "60 11*11"), CR(4), CCW(af, "01 11*11"), CR(4),
	    CCW(af, "00*12"), CR(4)),
	ROW_ON(ON(DISK), "the internal disk has single-path mode only (4-126)",
	    GROUP(80, 11), STATE(c0, 11)),
	ROW_ON(ON(3390), "a 3990 reports multipath mode (choice)",
	    GROUP(80, 11), STATE(c8, 11)),
	ROW("no path command is taken in a domain (choice)",
	    IN_DOMAIN(34), IN_DOMAIN(5b), IN_DOMAIN(44)),

	/* Contingent allegiance. */
	ROW("it holds others up until the sense is read (2-9)",
	    IN_ALLEGIANCE, PATH(1), SHUT_OUT, PATH(0), CCW(04, "80 ..*31"), OK, PATH(1), STATUS(04),
	    FREE),
	ROW("it ends with any command but No-Operation (2-9)",
	    IN_ALLEGIANCE, NOP, OK, PATH(1), SHUT_OUT, PATH(0), FREE, PATH(1), FREE),
	ROW("another path's Sense does not end it (2-9)",
	    IN_ALLEGIANCE, PATH(1), CCW(04, "00 ..*31"), OK, SHUT_OUT),
	ROW("it ends with a selective reset, or with its path (2-9)",
	    IN_ALLEGIANCE, SIGNAL(CLEAR), PATH(1), FREE, IN_ALLEGIANCE, CLOSE, PATH(0), FREE),
	ROW("Device Reserve runs during it, and sends the sense (4-118)",
	    IN_ALLEGIANCE, CCW(b4, "80 ..*31"), OK),
	ROW("Reset Allegiance ends another path's (4-57)",
	    IN_ALLEGIANCE, PATH(1), CCW(44, "80 20 00*30"), FREE),
	ROW("Reset Allegiance comes first, and only reports a reservation (choice)",
	    NOP, TRY(44), CR(2), RESERVE, PATH(1), GROUP(00, 22), CCW(44, "90 20 00*3 22*11 00*16"),
	    OK, SHUT_OUT),
};

ROW_SUITE(path, rows);
