/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* CMS minidisks in a sample volume. */
#ifndef TESTS_SAMPLE_MINIDISK_H
#define TESTS_SAMPLE_MINIDISK_H

#include "sample-volume.h"

/*
 * Format the volume from @cylinder on: in the 800-byte format if that is @block_size, else in
 * EDF. It gets FIXED.DATA, of records of 80 bytes, and LINES.TEXT, whose record n has 1 + n % 99.
 * Each has @records of them, and each byte of record n is n.
 */
void sample_minidisk(struct sample_volume *volume, u32 cylinder, u32 block_size, u32 records);

#endif
