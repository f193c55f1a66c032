/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The one line that ckd_error() returns. */
#ifndef CKD_ERROR_H
#define CKD_ERROR_H

/* Word it as "FILE: cause; next step". Returns -@error. */
int ckd_fail(int error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The same for a failed system call on @name, from errno. */
int ckd_fail_errno(const char *name);

#endif
