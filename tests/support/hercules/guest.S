/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* An ESA/390 program, started by a restart, that runs each job on subchannel 0. */
#include "job.h"

/* All is in the first page, so an offset is an address. */
#define AT(label)	(label - origin)

#define ENABLED		0x80	/* byte 5 of the SCHIB */
#define PRIMARY		0x04	/* byte 3 of the IRB */
#define UNIT_CHECK	0x02	/* byte 8 */
#define PCI		0x80	/* byte 9 */

	.text
origin:	.long	0x00080000, 0x80000000 + AT(start)	/* restart */
	.org	0x68
	.long	0x000a0000, 0xbad			/* program interruption */
	.org	0x78
	.long	0x00080000, 0x80000000 + AT(collect)	/* I/O interruption */

	.org	GUEST_JOB
job:	.long	0
subchannel:
	.long	0x00010000
all_classes:
	.long	0xff000000
	.balign	8
idle:	.long	0x020a0000, 0
halted:	.long	0x000a0000, 0
sense:	.long	0x04200020, 0				/* Sense, SLI, 32 bytes */
orb:	.long	0, 0x0080ff00, 0, 0, 0, 0, 0, 0		/* format-1 CCWs, any path */
schib:	.fill	52
irb:	.fill	96

/* r1: subchannel; r7: job; r8: runs left; r9: PCI seen */
start:	l	%r1, AT(subchannel)
	lctl	%c6, %c6, AT(all_classes)
	stsch	AT(schib)
	oi	AT(schib) + 5, ENABLED
	msch	AT(schib)
	jnz	stop
	l	%r7, AT(job)

next:	icm	%r0, 15, JOB_PROGRAM(%r7)
	jz	done
	st	%r0, AT(orb) + 8
	l	%r8, JOB_RUNS(%r7)
	stck	JOB_BEGAN(%r7)
1:	bras	%r14, run
	tm	AT(irb) + 8, UNIT_CHECK
	jnz	2f
	cli	AT(irb) + 9, 0
	jne	2f
	brct	%r8, 1b
2:	stck	JOB_ENDED(%r7)
	mvc	JOB_STATUS(8, %r7), AT(irb) + 4

	tm	AT(irb) + 8, UNIT_CHECK
	jz	3f
	la	%r0, JOB_SENSE(%r7)
	st	%r0, AT(sense) + 4
	la	%r0, AT(sense)
	st	%r0, AT(orb) + 8
	bras	%r14, run
	cli	AT(irb) + 8, 0x0c
	jne	stop
3:	ahi	%r7, JOB_SIZE
	j	next

done:	st	%r0, AT(job)
stop:	lpsw	AT(halted)

/* Start the ORB's program, and return when the IRB has its primary status. */
run:	ssch	AT(orb)
	jnz	stop
	lhi	%r9, 0
collect:
	tsch	AT(irb)
	jnz	1f
	o	%r9, AT(irb) + 8
	tm	AT(irb) + 3, PRIMARY
	jz	collect
	tmh	%r9, PCI
	bzr	%r14
	oi	AT(irb) + 9, PCI
	br	%r14
1:	lpsw	AT(idle)

	.org	GUEST_SIZE
