/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* How the engine reaches guest storage. */
#ifndef CKD_MEMORY_H
#define CKD_MEMORY_H

#include "env.h"

/* A memory of the host's own making, such as one that a test can make fail. */
struct ckd_memory {
	int (*fetch)(void *to, u64 address, u32 length);
	int (*store)(u64 address, const void *from, u32 length);
};

/* Memory in which an address is one of the engine's own pointers. */
extern const struct ckd_memory ckd_own_memory;

/* The calling process's memory. */
#define CKD_CALLER_MEMORY	NULL

/*
 * Both return 0 or -EFAULT. The bytes behind @address may change at any time.
 * Every record passes here, so the two usual memories take no indirect call.
 */
static inline int ckd_fetch(const struct ckd_memory *memory, void *to, u64 address, u32 length)
{
	if (memory == CKD_CALLER_MEMORY)
		return ckd_copy_from_user(to, u64_to_user_ptr(address), length) ? -EFAULT : 0;
	if (memory != &ckd_own_memory)
		return memory->fetch(to, address, length);
	memcpy(to, ckd_pointer(address), length);
	return 0;
}

static inline int ckd_store(const struct ckd_memory *memory, u64 address, const void *from,
			    u32 length)
{
	if (memory == CKD_CALLER_MEMORY)
		return ckd_copy_to_user(u64_to_user_ptr(address), from, length) ? -EFAULT : 0;
	if (memory != &ckd_own_memory)
		return memory->store(address, from, length);
	memcpy(ckd_pointer(address), from, length);
	return 0;
}

/* Set @bits in a byte that other processors change too. Returns 0 or -EFAULT. */
static inline int ckd_set_bits(const struct ckd_memory *memory, u64 address, u8 bits)
{
	u8 byte = 0;
	int err;

	if (memory == CKD_CALLER_MEMORY)
		return ckd_set_user_bits(u64_to_user_ptr(address), bits);
	err = ckd_fetch(memory, &byte, address, 1);
	byte |= bits;
	return err ?: ckd_store(memory, address, &byte, 1);
}

#endif
