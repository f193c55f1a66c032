/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Seeded random choices that are the same on every machine. */
#ifndef DICE_H
#define DICE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

struct dice {
	uint64_t state;
};

/* A number below @limit, from a 64-bit linear congruence with its halves mixed. */
static inline uint32_t roll(struct dice *dice, uint32_t limit)
{
	uint64_t x = dice->state = dice->state * 6364136223846793005ULL + 1442695040888963407ULL;

	return ((x ^ x >> 29) * 0xbf58476d1ce4e5b9ULL >> 32) * limit >> 32;
}

static inline bool one_in(struct dice *dice, uint32_t n)
{
	return !roll(dice, n);
}

#define ONE_OF(dice, ...) ({						\
	static const uint32_t choices_[] = { __VA_ARGS__ };		\
	choices_[roll(dice, sizeof(choices_) / sizeof(*choices_))];	\
})

/* A number from the environment, by which the long form of a test differs from the short. */
static inline uint64_t setting(const char *name, uint64_t usual)
{
	const char *text = getenv(name);

	return text && *text ? strtoull(text, NULL, 0) : usual;
}

#endif
