/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What a row of the command table says about its command. */
#ifndef CKD_COMMAND_H
#define CKD_COMMAND_H

#include "engine/env.h"

struct ckd_control;

/* The codes that a rule has to name. */
#define CKD_READ_IPL			0x02
#define CKD_WRITE_CKD			0x1d
#define CKD_SUBSYSTEM_FUNCTION		0x27
#define CKD_READ_SUBSYSTEM_DATA		0x3e
#define CKD_READ_MESSAGE_ID		0x4e
#define CKD_SUSPEND_RECONNECTION	0x5b
#define CKD_SET_SUBSYSTEM_MODE		0x87
#define CKD_DEVICE_RELEASE		0x94
#define CKD_WRITE_CKD_NEXT_TRACK	0x9d
#define CKD_DEFINE_OPERATION		0xf7
#define CKD_NOTHING_FOLLOWS		0x08	/* a TIC, which never reaches a device */

/* File-mask classes. Each includes those before it. */
enum ckd_class {
	CKD_CLASS_NONE = CKD_WRITES_NONE,
	CKD_CLASS_UPDATE = CKD_WRITES_UPDATE,
	CKD_CLASS_FORMAT = CKD_WRITES_FORMAT,
	CKD_CLASS_HOME,		/* the home address and record zero */
};

enum ckd_command_flags {
	/* What must, or must not, precede it. */
	CKD_NEEDS_POSITION = 1 << 0,
	CKD_NEEDS_EXTENT = 1 << 1,
	CKD_ONLY_IN_DOMAIN = 1 << 2,
	CKD_ONLY_FIRST = 1 << 3,	/* but for Suspend Multipath Reconnection */
	CKD_BEFORE_MASK = 1 << 4,	/* no Define Extent or Set File Mask; nor, on a 3390, IPL */
	CKD_UNMIXED = 1 << 5,		/* its domain takes no other command */
	CKD_UNRESTRICTED = 1 << 6,
	/* How it behaves. */
	CKD_MULTITRACK = 1 << 7,
	CKD_IMMEDIATE = 1 << 8,
	CKD_DESPITE_BUSY = 1 << 9,
	CKD_KEEPS_SENSE = 1 << 10,
	CKD_COUNTS_INDEX = 1 << 11,	/* a loop of it ends at the second index point */
	/* What it sends, which the log of rejected programs must know. */
	CKD_SEARCHES_KEY = 1 << 12,
	CKD_WRITES_HOME = 1 << 13,
	/* It only says where the program may go, so an attempt can run it. */
	CKD_ADDRESSES = 1 << 14,
};

/**
 * struct ckd_command - one row of the command table
 * @name: the manual's
 * @run: does what is special to the command, once the shared checks have passed
 * @otherwise: what the code means to a unit that lacks @feature, or outside @domains; or NULL
 * @domains: the &enum ckd_admission under which a domain takes it
 * @feature: that a unit must have
 * @flags: &enum ckd_command_flags
 * @after: outside a domain, it needs one of these &enum ckd_lead
 * @class: an &enum ckd_class
 * @variant: tells the rows of one handler apart
 */
struct ckd_command {
	const char *name;
	int (*run)(struct ckd_control *cu);
	const struct ckd_command *otherwise;
	u32 domains;
	u16 feature;
	u16 flags;
	u8 after;
	u8 class;
	u8 variant;
};

/* Variants: the first area that a read or a write moves, and what satisfies a search. */
enum { CKD_FROM_COUNT, CKD_FROM_KEY, CKD_FROM_DATA };
enum { CKD_IF_EQUAL = 1, CKD_IF_HIGH = 2 };

#endif
