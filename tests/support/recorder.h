/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/*
 * Stand between the library and one file: record what it does to the file, fail
 * one of those calls, and show the file as a power cut would have left it. A
 * program that uses this gets its own pwrite(), fdatasync(), ftruncate() and fallocate().
 */
#ifndef SUPPORT_RECORDER_H
#define SUPPORT_RECORDER_H

#include "dice.h"

/* Begin anew. Call number @failing, from 1, fails with @error, and ENOSPC lasts. */
void recorder_start(const char *name, unsigned int failing, int error);
void recorder_stop(void);

unsigned int recorder_calls(void);

/* Write the file as after @calls. Each sector since the last sync may be missing, if @dice. */
void recorder_replay(const char *name, unsigned int calls, struct dice *dice);

#endif
