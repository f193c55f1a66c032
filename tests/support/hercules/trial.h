/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The trials that trials.c leaves in guest storage for trial-guest.S. */
#ifndef HERCULES_TRIAL_H
#define HERCULES_TRIAL_H

/* The guest has the first page. */
#define TRIAL_NEXT	0x200	/* 4 bytes: the trial in hand, and zero once all are done */
#define TRIAL_ARCH	0x204	/* 1: 0 for S/370, 1 for ESA/390, 2 for z/Architecture */
#define TRIAL_FIRST	0x1000

/* Each trial has its own storage, of so many blocks of 2 KiB. */
#define TRIAL_BLOCKS	16

/* Offsets in a trial. Numbers are big-endian. One with no storage ends the list. */
#define TRIAL_STORAGE	0	/* 4: its address */
#define TRIAL_CONTROLS	4	/* 4: word 1 of the ORB, which starts with the key */
#define TRIAL_PROGRAM	8	/* 4 */
#define TRIAL_HALT	12	/* 1: it never ends, so halt it */
#define TRIAL_SEEN	13	/* 3: out: PCI, and the flags of intermediate status, or-ed */
#define TRIAL_STATUS	16	/* 12: out: SCSW or CSW */
#define TRIAL_KEYS	32	/* TRIAL_BLOCKS: in and out */
#define TRIAL_SENSE	48	/* 24: out */
#define TRIAL_SIZE	80

#ifndef __ASSEMBLER__
extern const unsigned char guest_page[TRIAL_FIRST];
#endif

#endif
