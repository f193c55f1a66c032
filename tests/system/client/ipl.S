/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* For System/370 and ESA/390: add up the 1024 words at 0x2000, and wait with the sum as code. */
	.text
	balr	%r12, 0
base:	l	%r2, table - base(%r12)
	la	%r3, 1024
	sr	%r4, %r4
add:	al	%r4, 0(%r2)
	la	%r2, 4(%r2)
	bct	%r3, add - base(%r12)
	stcm	%r4, 7, wait + 5 - base(%r12)
	lpsw	wait - base(%r12)

	.balign	8
wait:	.long	0x000a0000, 0
table:	.long	0x2000
