/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Stand-ins for the few kernel interfaces that the engine uses. */
#ifndef CKD_PLATFORM_H
#define CKD_PLATFORM_H

#include <endian.h>
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sync.h"

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;

#define U8_MAX			UINT8_MAX
#define U16_MAX			UINT16_MAX
#define U32_MAX			UINT32_MAX
#define U64_MAX			UINT64_MAX

#define kvmalloc(size, ...)	malloc(size)
#define kvmalloc_array(n, size, ...)	reallocarray(NULL, n, size)
#define kzalloc(size, ...)	calloc(1, size)
#define kcalloc(n, size, ...)	calloc(n, size)
#define kfree			free
#define kvfree			free

#define u64_to_user_ptr(x)	((void *)(uintptr_t)(x))
/* gcc inlines a memcpy() that it knows to fit a page, and the library's is faster. */
#define ckd_copy_from_user(...)	(memmove(__VA_ARGS__), 0)
#define ckd_copy_to_user(...)	(memmove(__VA_ARGS__), 0)
#define ckd_set_user_bits(to, bits)	(__atomic_fetch_or((u8 *)(to), bits, __ATOMIC_SEQ_CST), 0)
#define smp_mb()		__atomic_thread_fence(__ATOMIC_SEQ_CST)

/* A library has no log. Its caller finds the same in &struct ckd_info. */
#define ckd_notice(...)		((void)0)

#define fallthrough		__attribute__((__fallthrough__))
#define hweight16		__builtin_popcount
#define likely(x)		__builtin_expect(!!(x), 1)
#define unlikely(x)		__builtin_expect(!!(x), 0)
#define READ_ONCE(x)		__atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value)	__atomic_store_n(&(x), value, __ATOMIC_RELAXED)
#define BIT(n)			(1UL << (n))
#define ARRAY_SIZE(a)		(sizeof(a) / sizeof(*(a)))
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define roundup(n, d)		(DIV_ROUND_UP(n, d) * (d))
#define div64_u64(n, d)		((n) / (d))
#define min(a, b)		({ __auto_type a_ = (a); __auto_type b_ = (b); a_ < b_ ? a_ : b_; })
#define max(a, b)		({ __auto_type c_ = (a); __auto_type d_ = (b); c_ > d_ ? c_ : d_; })
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
#define __stringify_1(x)	#x
#define __stringify(x)		__stringify_1(x)

static inline const void *memchr_inv(const void *start, int value, size_t size)
{
	const u8 *bytes = start;

	for (size_t i = 0; i < size; i++)
		if (bytes[i] != (u8)value)
			return bytes + i;
	return NULL;
}

#define CKD_BYTE_ORDER(order, bits)						\
	static inline u##bits get_unaligned_##order##bits(const void *from)	\
	{									\
		u##bits value;							\
										\
		memcpy(&value, from, sizeof(value));				\
		return order##bits##toh(value);					\
	}									\
	static inline void put_unaligned_##order##bits(u##bits value, void *to)	\
	{									\
		value = hto##order##bits(value);				\
		memcpy(to, &value, sizeof(value));				\
	}

CKD_BYTE_ORDER(be, 16)
CKD_BYTE_ORDER(be, 32)
CKD_BYTE_ORDER(be, 64)
CKD_BYTE_ORDER(le, 16)
CKD_BYTE_ORDER(le, 32)
CKD_BYTE_ORDER(le, 64)

#endif
