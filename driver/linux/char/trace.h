/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* Tracepoints: each command, and the end of each whole program. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM ckd

#if !defined(CKD_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define CKD_TRACE_H

#include <linux/tracepoint.h>

#include "engine/volume/volume.h"

TRACE_DEFINE_ENUM(CKD_UNORIENTED);
TRACE_DEFINE_ENUM(CKD_AT_INDEX);
TRACE_DEFINE_ENUM(CKD_AT_HOME_ADDRESS);
TRACE_DEFINE_ENUM(CKD_AT_COUNT);
TRACE_DEFINE_ENUM(CKD_AT_KEY);
TRACE_DEFINE_ENUM(CKD_AT_DATA);

TRACE_EVENT(ckd_command,
	TP_PROTO(const struct ckd_volume *volume, const struct ckd_trace *command),
	TP_ARGS(volume, command),
	TP_STRUCT__entry(
		__field(u32, number)
		__field(u32, ccw)
		__field(s32, track)
		__field(u8, code)
		__field(u8, status)
		__field(u8, orientation)
		__field(u8, record)
	),
	TP_fast_assign(
		__entry->number = volume->number;
		__entry->ccw = command->ccw;
		__entry->track = command->track;
		__entry->code = command->code;
		__entry->status = command->device_status;
		__entry->orientation = command->orientation;
		__entry->record = command->record;
	),
	TP_printk("ckd%u ccw=%08x code=%02x status=%02x track=%d orientation=%s record=%u",
		  __entry->number, __entry->ccw, __entry->code, __entry->status, __entry->track,
		  __print_symbolic(__entry->orientation,
				   { CKD_UNORIENTED, "none" }, { CKD_AT_INDEX, "index" },
				   { CKD_AT_HOME_ADDRESS, "home" }, { CKD_AT_COUNT, "count" },
				   { CKD_AT_KEY, "key" }, { CKD_AT_DATA, "data" }),
		  __entry->record)
);

TRACE_EVENT(ckd_program,
	TP_PROTO(const struct ckd_volume *volume, const struct ckd_ending *ending),
	TP_ARGS(volume, ending),
	TP_STRUCT__entry(
		__field(u32, number)
		__field(u32, ccw)
		__field(u16, residual)
		__field(u16, reason)
		__field(u8, device_status)
		__field(u8, subchannel_status)
	),
	TP_fast_assign(
		__entry->number = volume->number;
		__entry->ccw = ending->ccw;
		__entry->residual = ending->residual;
		__entry->reason = ending->reason;
		__entry->device_status = ending->device_status;
		__entry->subchannel_status = ending->subchannel_status;
	),
	TP_printk("ckd%u ccw=%08x dstat=%02x cstat=%02x residual=%u reason=%u",
		  __entry->number, __entry->ccw, __entry->device_status,
		  __entry->subchannel_status, __entry->residual, __entry->reason)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH char
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
