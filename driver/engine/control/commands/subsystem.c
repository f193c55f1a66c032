// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Perform Subsystem Function, and the commands that report on the subsystem. */
#include "handlers.h"

#define ORDER_PREPARE		0x18
#define ORDER_INTERCEPT		0x1b
#define ORDER_CHARACTERISTICS	0x1d
#define ORDER_INTERFACE		0xb0

#define PREPARE_SIZE		12
#define INTERCEPT_SIZE		2
#define CHARACTERISTICS_SIZE	66
#define INTERFACE_SIZE		4
#define STATUS_SIZE		44
#define STATISTICS_SIZE		192
#define LONGEST_REPLY		512

enum reply {
	NO_REPLY,
	PATH_STATUS,
	STATISTICS,
	MESSAGES,
	UNIT_ADDRESSES,
	HOST_ACCESS,
	FEATURE_CODES,
	MORE_STATISTICS,
	NODE_AND_QUALIFIER,
	NODE,
};

/**
 * struct reply_form - what Read Subsystem Data sends
 * @suborder: of order 18
 * @size: bytes
 * @later_size: a second length on a later 3990, or 0
 * @feature: that the unit must have
 */
struct reply_form {
	u8 suborder;
	u16 size;
	u16 later_size;
	u16 feature;
};

static const struct reply_form replies[] = {
	[PATH_STATUS]		= { 0x00, 16, 24 },
	[STATISTICS]		= { 0x01, STATISTICS_SIZE, STATISTICS_SIZE / 2 },
	[MESSAGES]		= { 0x03, 9 },
	[UNIT_ADDRESSES]	= { 0x0e, LONGEST_REPLY, .feature = CKD_LATER_3990 },
	[HOST_ACCESS]		= { 0x1c, 52, .feature = CKD_LATER_3990 },
	[FEATURE_CODES]		= { 0x41, 256, .feature = CKD_LATER_3990 },
	[MORE_STATISTICS]	= { 0, STATISTICS_SIZE },
	[NODE_AND_QUALIFIER]	= { 0, CKD_NODE_SIZE, CKD_LATER_NODE_SIZE },
	[NODE]			= { 0, 32 },
};

/* Only Read Subsystem Data may be chained to an order that prepares (SA22-1025, 4-132). */
static int prepared(struct ckd_control *cu, enum reply reply)
{
	cu->chain.prepared = reply;
	cu->chain.only_next = CKD_READ_SUBSYSTEM_DATA;
	return 0;
}

static int prepare(struct ckd_control *cu, const u8 *bytes)
{
	enum reply reply = PATH_STATUS;

	while (replies[reply].suborder != bytes[6] || (replies[reply].feature & ~cu->features))
		if (++reply > FEATURE_CODES)
			return CKD_BAD_PARAMETER;
	/* Bytes 4 and 5 name the volume whose hosts are asked for. */
	if (memchr_inv(bytes + 1, 0, reply == HOST_ACCESS ? 3 : 5))
		return CKD_BAD_PARAMETER;
	/* A later 3990 has options here, for choosing among volumes. Ours report on their own. */
	if (!(cu->features & CKD_LATER_3990) &&
	    (bytes[7] || (reply != MESSAGES && get_unaligned_be32(bytes + 8))))
		return CKD_BAD_PARAMETER;
	cu->chain.message_id = get_unaligned_be32(bytes + 8);
	return prepared(cu, reply == STATISTICS && bytes[8] ? MORE_STATISTICS : reply);
}

/* The subsystem has one interface, number 0 (4-135). */
static int set_interface(struct ckd_control *cu, const u8 *bytes)
{
	if (bytes[1] > 1)
		return CKD_BAD_PARAMETER;
	if (bytes[1] && get_unaligned_be16(bytes + 2))
		return CKD_NO_SUCH_INTERFACE;
	return prepared(cu, bytes[1] ? NODE : NODE_AND_QUALIFIER);
}

/* @received bytes have come already, as they have within a Prefix. */
int ckd_perform_order(struct ckd_control *cu, const u8 *start, u32 received)
{
	u8 bytes[CHARACTERISTICS_SIZE];
	u32 size;
	int err;

	memcpy(bytes, start, received);
	switch (bytes[0]) {
	case ORDER_PREPARE:
		size = PREPARE_SIZE;
		break;
	case ORDER_CHARACTERISTICS:
		size = CHARACTERISTICS_SIZE;
		break;
	case ORDER_INTERFACE:
		size = INTERFACE_SIZE;
		break;
	case ORDER_INTERCEPT:
		size = INTERCEPT_SIZE;
		break;
	default:
		return CKD_BAD_PARAMETER;
	}
	err = size > received ? ckd_receive_parameters(cu, bytes + received, size - received) : 0;
	if (err)
		return err;
	if (bytes[1] & 0x80)
		return CKD_BAD_PARAMETER;

	if (bytes[0] == ORDER_PREPARE)
		return prepare(cu, bytes);
	if (bytes[0] == ORDER_INTERFACE)
		return set_interface(cu, bytes);
	/* No characteristic is checked (4-135), and nothing is ever intercepted. */
	if (bytes[0] == ORDER_CHARACTERISTICS)
		ckd_set_characteristics(&cu->path);
	return 0;
}

int ckd_subsystem_function(struct ckd_control *cu)
{
	u8 start[2];

	return ckd_receive_parameters(cu, start, sizeof(start)) ?:
	       ckd_perform_order(cu, start, sizeof(start));
}

static void make_reply(const struct ckd_control *cu, enum reply reply, u8 *bytes)
{
	switch (reply) {
	case PATH_STATUS:
		bytes[0] = 0xc0;	/* installed and in use */
		bytes[1] = 0x80;	/* with one channel */
		bytes[16] = 0x01;
		break;
	case STATISTICS:
	case MORE_STATISTICS:
		bytes[1] = ckd_unit_address(cu);
		put_unaligned_be16(ckd_subsystem_id(cu), bytes + 94);
		break;
	case MESSAGES:			/* its own length, and no message */
		bytes[1] = replies[MESSAGES].size;
		put_unaligned_be32(cu->chain.message_id, bytes + 4);
		break;
	case HOST_ACCESS:		/* one empty entry, of 32 bytes */
		bytes[17] = 32;
		bytes[19] = 1;
		break;
	case FEATURE_CODES:
		if (cu->features & CKD_PREFIX) {
			bytes[8] = 0x01;	/* Prefix */
			bytes[9] = 0x20;	/* Read Track Data */
			bytes[12] = 0x40;	/* Write Track Data */
		}
		break;
	case NODE_AND_QUALIFIER:
	case NODE:
		ckd_describe_node(cu, bytes);
		break;
	default:			/* no unit address is an alias */
		break;
	}
}

/* Where a later 3990 has two lengths, callers know either. The longer goes to one that has room. */
static int send_reply(struct ckd_control *cu, const struct reply_form *form, const u8 *bytes)
{
	u32 other = cu->features & CKD_LATER_3990 ? form->later_size ?: form->size : form->size;
	u32 least = min_t(u32, form->size, other), rest = form->size + other - 2 * least;
	int more = ckd_send(cu->transfer, bytes, least);

	if (!more && rest)
		more = ckd_transfer_more(cu->transfer, rest);
	return more > 0 ? ckd_send(cu->transfer, bytes + least, rest) : more;
}

int ckd_read_subsystem_data(struct ckd_control *cu)
{
	enum reply reply = cu->chain.prepared;
	u8 bytes[LONGEST_REPLY] = { };

	if (reply == NO_REPLY)
		return CKD_BAD_SEQUENCE;
	cu->chain.prepared = NO_REPLY;
	cu->chain.only_next = 0;
	make_reply(cu, reply, bytes);
	return send_reply(cu, &replies[reply], bytes);
}

/* The cache is the host's, so no size is reported (4-137). */
int ckd_sense_subsystem_status(struct ckd_control *cu)
{
	u8 bytes[STATUS_SIZE] = { };

	bytes[0] = !!(cu->features & CKD_LATER_3990);	/* the form of a model 6 */
	bytes[1] = ckd_unit_address(cu);
	bytes[2] = U8_MAX;		/* unit addresses, less one */
	bytes[3] = 1;			/* one set of statistics, of this size */
	put_unaligned_be16(STATISTICS_SIZE, bytes + 6);
	put_unaligned_be16(ckd_subsystem_id(cu), bytes + 38);
	return ckd_send(cu->transfer, bytes, sizeof(bytes));
}
