/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* For three architectures: set storage keys, run a program on device 100, and note all it leaves. */
#include "trial.h"

#define AT(label)	(label - origin)

#define CSW		0x40
#define CAW		0x48
#define DEVICE		0x100
#define SUSPENDED	0x20	/* byte 3 of the SCSW */
#define PRIMARY		0x04
#define HALTED		0x20	/* byte 2 */
#define FORMAT_1	0x80	/* byte 1 */

	.text
origin:	.long	0x00080000, AT(start)			/* restart */
	.org	0x68
	.long	0x000a0000, 0xbad
	.org	0x1a0
	.long	0, 0x80000000, 0, AT(start)		/* the same two in z/Architecture */
	.org	0x1d0
	.long	0x00020000, 0, 0, 0xbad

	.org	TRIAL_NEXT
	.long	0, 0
subchannel:
	.long	0x00010000
any_keys:
	.long	0x01000000				/* SSK and ISK may work on 4 KiB frames */
patience:
	.long	20000
	.balign	8
halted:	.long	0x000a0000, 0
sense:	.long	0x04000000, 0x20000018			/* format 0, SLI, 24 bytes */
orb:	.fill	32
schib:	.fill	52
irb:	.fill	96

/* r1: subchannel; r7: trial; r6: where a status goes */
start:	l	%r7, TRIAL_NEXT
	cli	TRIAL_ARCH, 0
	bne	AT(enable)
	lctl	%c0, %c0, AT(any_keys)
	b	AT(next)
enable:	l	%r1, AT(subchannel)
	stsch	AT(schib)
	oi	AT(schib) + 5, 0x80
	msch	AT(schib)
	bnz	AT(stop)

next:	icm	%r2, 15, TRIAL_STORAGE(%r7)
	bz	AT(done)
	st	%r7, TRIAL_NEXT
	la	%r5, AT(set_key)
	bal	%r14, AT(each_block)
	mvc	AT(orb) + 4(8), TRIAL_CONTROLS(%r7)
	la	%r6, TRIAL_STATUS(%r7)
	bal	%r14, AT(run)
	la	%r5, AT(get_key)
	bal	%r14, AT(each_block)

	la	%r0, TRIAL_SENSE(%r7)
	stcm	%r0, 7, AT(sense) + 1
	xc	AT(orb) + 4(4), AT(orb) + 4
	mvi	AT(orb) + 6, 0xff
	la	%r0, AT(sense)
	st	%r0, AT(orb) + 8
	mvi	TRIAL_HALT(%r7), 0
	la	%r6, AT(schib)
	bal	%r14, AT(run)
	la	%r7, TRIAL_SIZE(%r7)
	b	AT(next)
done:	st	%r2, TRIAL_NEXT
stop:	lpsw	AT(halted)

/* Call r5 with a block's address in r2, and that of its key's byte in r3. */
each_block:
	l	%r2, TRIAL_STORAGE(%r7)
	la	%r3, TRIAL_KEYS(%r7)
	la	%r4, TRIAL_BLOCKS
again:	sr	%r0, %r0
	cli	TRIAL_ARCH, 0
	balr	%r13, %r5
	la	%r2, 2048(%r2)
	la	%r3, 1(%r3)
	bct	%r4, AT(again)
	br	%r14

set_key:
	ic	%r0, 0(%r3)
	be	AT(set_370)
	sske	%r0, %r2
	br	%r13
set_370:
	.short	0x0802					/* SSK 0,2 */
	br	%r13

get_key:
	be	AT(get_370)
	iske	%r0, %r2
	b	AT(got)
get_370:
	.short	0x0902					/* ISK 0,2 */
got:	stc	%r0, 0(%r3)
	br	%r13

run:	cli	TRIAL_ARCH, 0
	be	AT(run_370)
	ssch	AT(orb)
	bnz	AT(stop)
	cli	TRIAL_HALT(%r7), 0
	be	AT(collect)
	l	%r0, AT(patience)
linger:	stsch	AT(schib)
	bct	%r0, AT(linger)
	hsch
halting:
	tsch	AT(irb)
	bnz	AT(halting)
	mvn	0(1, %r6), AT(irb)
	mvz	2(1, %r6), AT(irb) + 2
	br	%r14

collect:
	tsch	AT(irb)
	bnz	AT(collect)
	oc	TRIAL_SEEN(1, %r7), AT(irb) + 9
	tm	AT(irb) + 3, PRIMARY
	bo	AT(ended)
	tm	AT(irb) + 3, SUSPENDED
	bz	AT(collect)
	oi	TRIAL_SEEN + 1(%r7), SUSPENDED
	l	%r2, AT(irb) + 4
	la	%r0, 4
	sr	%r2, %r0
	tm	AT(irb) + 1, FORMAT_1
	bz	AT(resume)
	la	%r0, 3
	sr	%r2, %r0
resume:	ni	0(%r2), 0xfd
	rsch
	b	AT(collect)
ended:	mvc	0(12, %r6), AT(irb)
	ni	3(%r6), 0xe7				/* a PCI may come before the end, or with it */
	ni	9(%r6), 0x7f
	br	%r14

run_370:
	mvc	CAW(4), AT(orb) + 8
	mvz	CAW(1), AT(orb) + 4
	.long	0x9c000000 + DEVICE			/* SIO */
	bc	4, AT(stored)
	bnz	AT(stop)
poll:	.long	0x9d000000 + DEVICE			/* TIO */
	bc	2, AT(poll)
	bc	9, AT(stop)
stored:	oc	TRIAL_SEEN(1, %r7), CSW + 5
	cli	CSW + 4, 0
	bne	AT(ended_370)
	cli	CSW + 5, 0x80
	be	AT(poll)
ended_370:
	mvc	0(8, %r6), CSW
	ni	5(%r6), 0x7f
	br	%r14

	.org	TRIAL_FIRST
