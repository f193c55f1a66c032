/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The DATA words of a CCW's line. */
#ifndef TEXT_DATA_H
#define TEXT_DATA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A decimal number of at most @most, and nothing else. */
bool text_decimal(const char *word, unsigned int most, unsigned int *number);

/* Two hex digits at @digits, or -1. */
int text_hex_byte(const char *digits);

/*
 * Add HEX, HEX*N, E'TEXT' or E'TEXT'*N to a buffer of @count bytes, of which
 * *@used are taken. Returns NULL, or words that say what is wrong.
 */
const char *text_add_data(const char *word, uint8_t *buffer, size_t count, size_t *used);

#endif
