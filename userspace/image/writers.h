/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Find other processes that write an image. Hercules takes no lock, so only /proc tells. */
#ifndef CKD_WRITERS_H
#define CKD_WRITERS_H

#define CKD_SERVER_NAME		"ckd-server"

/* Fail with ETXTBSY, naming the first that we can see which has the file open for writing. */
int ckd_check_alone(const char *name);

#endif
