/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Find the device of an image that is attached. */
#ifndef CKD_ATTACHED_H
#define CKD_ATTACHED_H

#include <stdbool.h>

#define CKD_DEVICE_NAME_SIZE	32

/* @name may have shadow files, and then they must be the device's too. */
bool ckd_attached_as(const char *name, char device[CKD_DEVICE_NAME_SIZE]);

#endif
