/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* A request on a path that no other thread uses, so that a signal need not wait for its turn. */
#ifndef CKD_TEST_ALONE_H
#define CKD_TEST_ALONE_H

#include "engine/channel/subchannel.h"

static inline int request_alone(struct ckd_subchannel *subchannel, unsigned int request,
				void *argument)
{
	return (request == CKD_IOC_SIGNAL ? ckd_subchannel_signal(subchannel, argument) : 0) ?:
	       ckd_subchannel_request(subchannel, request, argument);
}

#endif
