/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* An io_uring of one entry, for a program that has no liburing, as a 32-bit one here has not. */
#ifndef CKD_TEST_RING_H
#define CKD_TEST_RING_H

/* As ioctl(2), for CKD_IOC_RUN or CKD_IOC_BATCH, but the result is 0 or a negative errno. */
int ring_call(int fd, unsigned int request, void *argument);

#endif
