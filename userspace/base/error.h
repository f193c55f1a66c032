/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The one line that ckd_error() returns. */
#ifndef CKD_ERROR_H
#define CKD_ERROR_H

const char *ckd_error(void);
void ckd_set_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
int ckd_set_system_error(const char *name);

/* Inline, so that a checker sees that a failure is never 0. */
static inline int ckd_negative(int error)
{
	int negative = -error;

	return negative < 0 ? negative : -1;
}

/* Word it as "FILE: cause; next step". Gives -@error. */
#define ckd_fail(error, ...) \
	({ int failure_ = (error); ckd_set_error(__VA_ARGS__); ckd_negative(failure_); })

/* The same for a failed system call on @name, from errno. */
static inline int ckd_fail_errno(const char *name)
{
	return ckd_negative(ckd_set_system_error(name));
}

#endif
