/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The list of channel programs that run.c leaves in guest storage for guest.S. */
#ifndef HERCULES_JOB_H
#define HERCULES_JOB_H

/* guest.S has the first page. This word of it holds the address of the first job. */
#define GUEST_SIZE	4096
#define GUEST_JOB	0x200	/* and is zero once all are done */

/* Offsets in a job. Numbers are big-endian. A job with no program ends the list. */
#define JOB_PROGRAM	0	/* 4 bytes: address of the first CCW */
#define JOB_RUNS	4	/* 4: how often to run it, unless it fails */
#define JOB_BEGAN	8	/* 8: TOD clock */
#define JOB_ENDED	16	/* 8 */
#define JOB_STATUS	24	/* 8: next CCW, device and subchannel status, residual */
#define JOB_SENSE	32	/* 32 */
#define JOB_SIZE	64

#ifndef __ASSEMBLER__
extern const unsigned char guest_page[GUEST_SIZE];
#endif

#endif
