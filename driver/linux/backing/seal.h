/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Writes and flushes of the backing file, with what a server's file needs around them. */
#ifndef CKD_SEAL_H
#define CKD_SEAL_H

#include "file.h"

void ckd_seal_init(struct ckd_file *backing, bool wanted);

/* Write within the slot that ends at @slot_end. */
int ckd_seal_write(struct ckd_file *backing, u64 slot_end, u64 position, struct iov_iter *bytes);
int ckd_seal_flush(struct ckd_file *backing, u64 first, u64 last);

/* The last flush. Nobody writes any more. */
int ckd_seal_end(struct ckd_file *backing);

#endif
