/* SPDX-License-Identifier: ((GPL-2.0-only WITH Linux-syscall-note) OR MIT) */
/*
 * The interface of /dev/ckd-control and /dev/ckdN.
 *
 * Every structure starts with its size and a flags field, has no holes, and
 * has one layout for 32-bit and 64-bit callers. Set the size to sizeof and all
 * that you do not use to zero: unknown flags and nonzero reserved fields are
 * refused with EINVAL.
 *
 * What a real device would report comes back as status and sense, and the
 * ioctl returns 0. An errno means that the interface was misused.
 */
#ifndef _UAPI_LINUX_CKD_H
#define _UAPI_LINUX_CKD_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define CKD_MAX_VOLUMES		4096
#define CKD_MAX_PATHS		1024		/* opens of one volume */
#define CKD_MAX_BATCH		1024		/* programs in one batch */

#define CKD_SENSE_SIZE		32
#define CKD_NAME_SIZE		16

/* CCW flags. */
#define CKD_CCW_CD		0x80	/* chain data */
#define CKD_CCW_CC		0x40	/* chain command */
#define CKD_CCW_SLI		0x20	/* suppress length indication */
#define CKD_CCW_SKIP		0x10
#define CKD_CCW_PCI		0x08	/* program-controlled interruption */
#define CKD_CCW_IDA		0x04	/* indirect data addressing */
#define CKD_CCW_SUSPEND		0x02
#define CKD_CCW_MIDA		0x01	/* modified indirect data addressing */

/* Device status. */
#define CKD_STATUS_MODIFIER	0x40
#define CKD_BUSY		0x10
#define CKD_CHANNEL_END		0x08
#define CKD_DEVICE_END		0x04
#define CKD_UNIT_CHECK		0x02
#define CKD_UNIT_EXCEPTION	0x01

/* Subchannel status. */
#define CKD_PCI			0x80
#define CKD_INCORRECT_LENGTH	0x40
#define CKD_PROGRAM_CHECK	0x20

/**
 * enum ckd_reason - why a unit check was given, more exactly than sense says
 *
 * For people and logs: ckd_reason_text() in libckd puts each into words. Later
 * releases may add values.
 */
enum ckd_reason {
	CKD_OK,
	/* Command reject. */
	CKD_INVALID_COMMAND,
	CKD_NOT_POSITIONED,
	CKD_NO_EXTENT,
	CKD_IN_DOMAIN,
	CKD_NEEDS_DOMAIN,
	CKD_NOT_SEARCHED,
	CKD_MASK_ALREADY_SET,
	CKD_BAD_SEQUENCE,
	CKD_MASK_FORBIDS_WRITE,
	CKD_SHORT_PARAMETERS,
	CKD_BAD_PARAMETER,
	CKD_NO_SUCH_TRACK,
	CKD_NOT_AUTHORIZED,
	CKD_NO_SUCH_INTERFACE,
	CKD_WRITE_INHIBITED,
	CKD_RESTRICTED_COMMAND,
	/* File protected. */
	CKD_MASK_FORBIDS_SEEK,
	CKD_OUTSIDE_EXTENT,
	CKD_OUTSIDE_RESTRICTION,
	/* The track is not as the program expects. */
	CKD_NO_RECORD_FOUND,
	CKD_END_OF_CYLINDER,
	CKD_TRACK_FULL,
	CKD_WRONG_LENGTH,
	CKD_WRONG_LENGTH_CONVERTED,
	CKD_MALFORMED_TRACK,
	CKD_WRONG_SPACING,
	CKD_INCOMPLETE_DOMAIN,
	/* The backing file failed; &ckd_ending.error has the errno. */
	CKD_READ_FAILED,
	CKD_WRITE_FAILED,
	CKD_FILE_SHRANK,
	/* Paths. */
	CKD_HELD_TOO_LONG,
	CKD_RESET_NOTIFICATION,
	CKD_LOCK_LOST,
};

/* How far a program or a command has come. */
enum ckd_state {
	CKD_ENDED,		/* with the status given */
	CKD_GOING_ON,		/* a step: the next piece or command may follow */
	CKD_INTERMEDIATE,	/* at a PCI; go on with CKD_RUN_RESUME */
	CKD_SUSPENDED,		/* at a suspend flag; go on with CKD_RUN_RESUME */
	CKD_HALTED,		/* by CKD_IOC_SIGNAL or cancellation */
	CKD_TIMED_OUT,		/* by &ckd_run.timeout_ms */
	CKD_HANDED_BACK,	/* a head start: the CCW has not run; go on with steps */
};

/**
 * struct ckd_ending - how a program or a step ended
 * @ccw: window address of the last CCW used (an SCSW holds this plus 8)
 * @residual: residual count of that CCW
 * @device_status: CKD_CHANNEL_END and its kin
 * @subchannel_status: CKD_PCI and its kin
 * @state: an &enum ckd_state
 * @sense_size: how many bytes of @sense this control unit has, on unit check
 * @reason: an &enum ckd_reason, on unit check
 * @error: positive errno of the backing file, if it was the cause
 * @sense: the sense bytes on unit check, else zeros
 */
struct ckd_ending {
	__u32 ccw;
	__u16 residual;
	__u8 device_status;
	__u8 subchannel_status;
	__u8 state;
	__u8 sense_size;
	__u16 reason;
	__u32 error;
	__u8 sense[CKD_SENSE_SIZE];
};

/* The area that the control unit has just passed. */
enum ckd_orientation {
	CKD_UNORIENTED,
	CKD_AT_INDEX,
	CKD_AT_HOME_ADDRESS,
	CKD_AT_COUNT,
	CKD_AT_KEY,
	CKD_AT_DATA,
};

/**
 * struct ckd_trace - one command of a program, as it ended
 * @ccw: window address of its first CCW
 * @track: cylinder * heads + head, or CKD_NO_TRACK before any seek
 * @code: command code
 * @device_status: its ending status
 * @orientation: an &enum ckd_orientation
 * @record: record number, if oriented to a count, key or data area
 * @reserved: zero
 */
struct ckd_trace {
	__u32 ccw;
	__u32 track;
	__u8 code;
	__u8 device_status;
	__u8 orientation;
	__u8 record;
	__u32 reserved;
};

#define CKD_NO_TRACK		0xffffffffU

/* Flags of a program, for both &struct ckd_run and &struct ckd_begin. */
#define CKD_WAIT		(1U << 0)	/* queue behind a reservation, not busy */
#define CKD_KEEP_SENSE		(1U << 1)	/* sense stays for a Sense command */
#define CKD_ALLEGIANCE		(1U << 2)	/* and others are busy until then */
/* Also a flag of a volume, for all its programs: a track takes whatever fits its slot. */
#define CKD_CAPACITY_IMAGE	(1U << 3)
/* Likewise: a &struct ckd_rejected may hold the start of keys and data. */
#define CKD_LOG_DATA		(1U << 4)

/* Flags of &struct ckd_run alone. Most are bits of the operation-request block. */
#define CKD_RUN_FORMAT_0	(1U << 8)	/* format-0 CCWs, not format 1 */
#define CKD_RUN_IDAW_64		(1U << 9)	/* 64-bit IDAWs, 4 KiB blocks */
#define CKD_RUN_IDAW_2K		(1U << 10)	/* 2 KiB blocks for those */
#define CKD_RUN_MIDAW		(1U << 11)	/* allow CKD_CCW_MIDA */
#define CKD_RUN_SUSPEND		(1U << 12)	/* allow CKD_CCW_SUSPEND */
#define CKD_RUN_IMMEDIATE_SLI	(1U << 13)	/* no incorrect length if immediate */
#define CKD_RUN_STOP_AT_PCI	(1U << 14)	/* else PCI joins the ending status */
#define CKD_RUN_RESUME		(1U << 15)	/* go on where the path paused */

/**
 * struct ckd_run - a whole channel program
 * @size: sizeof this structure
 * @flags: CKD_WAIT and its kin, and CKD_RUN_*
 * @window: the caller's address of guest address 0
 * @window_size: bytes of guest storage; an address past it is a program check
 * @start: window address of the first CCW
 * @timeout_ms: stop the program after this time; 0 for never
 * @trace: the caller's address of @trace_size &struct ckd_trace, or 0
 * @trace_size: room at @trace, in entries
 * @traced: out: commands traced, which is more than @trace_size if some were lost
 * @ending: out
 *
 * CCWs and IDAWs in the window keep their big-endian form.
 */
struct ckd_run {
	__u32 size;
	__u32 flags;
	__u64 window;
	__u64 window_size;
	__u32 start;
	__u32 timeout_ms;
	__u64 trace;
	__u32 trace_size;
	__u32 traced;
	struct ckd_ending ending;
};

/* A storage key. */
#define CKD_KEY_ACCESS		0xf0
#define CKD_KEY_FETCH		0x08	/* fetch protection */
#define CKD_KEY_REFERENCE	0x04
#define CKD_KEY_CHANGE		0x02

/**
 * struct ckd_head_start - as much of a program as needs nothing of the caller's own channel
 * @size: sizeof this structure
 * @flags: those of &struct ckd_begin, and CKD_RUN_FORMAT_0 to CKD_RUN_MIDAW
 * @window: as in &struct ckd_run
 * @window_size: likewise
 * @keys: the caller's address of a storage key for each block of the window, or 0
 * @start: window address of the first CCW
 * @limit: hand back after this many commands; not 0
 * @key: the program's access key, within CKD_KEY_ACCESS
 * @key_shift: 11 or 12, for blocks of 2 or 4 KiB
 * @code: out: the command code of a last CCW that has run
 * @more: out: as in &struct ckd_step, for that CCW
 * @count: out: its count
 * @reserved: zero
 * @ending: out; it has no subchannel status
 *
 * A CCW is handed back, untouched, if it has a fault or a protected address, a
 * count of 0, CD, PCI or suspend, an immediate command, or data that would
 * overwrite itself or its IDAWs. One that has run with incorrect length ends the
 * call with CKD_GOING_ON, if the device could go on. In both cases the program
 * is open, as after CKD_IOC_BEGIN. Reference and change bits are set atomically.
 */
struct ckd_head_start {
	__u32 size;
	__u32 flags;
	__u64 window;
	__u64 window_size;
	__u64 keys;
	__u32 start;
	__u32 limit;
	__u8 key;
	__u8 key_shift;
	__u8 code;
	__u8 more;
	__u16 count;
	__u16 reserved;
	struct ckd_ending ending;
};

/**
 * struct ckd_batch - several programs, run in order
 * @size: sizeof this structure
 * @flags: zero
 * @runs: the caller's address of @count &struct ckd_run
 * @count: at most CKD_MAX_BATCH
 * @done: out: how many have an ending; also set when the ioctl fails
 *
 * The batch stops after a program whose state is not CKD_ENDED.
 */
struct ckd_batch {
	__u32 size;
	__u32 flags;
	__u64 runs;
	__u32 count;
	__u32 done;
};

/**
 * struct ckd_begin - start a program that the caller's own channel runs
 * @size: sizeof this structure
 * @flags: CKD_WAIT, CKD_KEEP_SENSE, CKD_ALLEGIANCE, CKD_CAPACITY_IMAGE, CKD_LOG_DATA
 */
struct ckd_begin {
	__u32 size;
	__u32 flags;
};

/**
 * struct ckd_step - one command, or one data-chained piece of it
 * @size: sizeof this structure
 * @flags: zero
 * @data: the caller's address of the CCW's data
 * @count: the CCW's count
 * @code: the command code; ignored after a piece with CKD_CCW_CD
 * @ccw_flags: the CCW's flags, of which CD, CC and SKIP matter
 * @more: out: 1 if the device had, or wanted, more bytes than it was given
 * @reserved: zero
 * @ending: out; incorrect length is for the caller's channel to judge
 *
 * A piece that the command outlasts gets channel end, device end and residual
 * 0. After a step whose state is not CKD_GOING_ON, the program has ended.
 */
struct ckd_step {
	__u32 size;
	__u32 flags;
	__u64 data;
	__u16 count;
	__u8 code;
	__u8 ccw_flags;
	__u8 more;
	__u8 reserved[3];
	struct ckd_ending ending;
};

#define CKD_MAX_LOGGED		8	/* rejected programs that a volume remembers */
#define CKD_LOGGED_COMMANDS	64
#define CKD_LOGGED_BYTES	72

/**
 * struct ckd_logged - one command of a rejected program
 * @code: the command code
 * @ccw_flags: CKD_CCW_SLI and CKD_CCW_SKIP of its last CCW
 * @device_status: its ending status; of a search that was repeated, the last
 * @kept: how many of @bytes are valid
 * @count: of its data chain, up to 65535
 * @reserved: zero
 * @bytes: the start of what it sent: parameters and counts, or with CKD_LOG_DATA anything
 */
struct ckd_logged {
	__u8 code;
	__u8 ccw_flags;
	__u8 device_status;
	__u8 kept;
	__u16 count;
	__u16 reserved;
	__u8 bytes[CKD_LOGGED_BYTES];
};

/**
 * struct ckd_rejected - a recent program of any path that ended in a fault
 * @size: sizeof this structure
 * @flags: zero
 * @age: 0 for the latest; ENOENT if the volume does not remember so many
 * @number: out: from 1, since the attach
 * @count: out: valid entries of @commands
 * @left_out: out: commands of a longer program, that came after the first two
 * @ending: out
 * @commands: out: in the order in which they ran
 *
 * Programs count on No Record Found, End of Cylinder and the file mask's
 * control of seeks in their normal course, so those are no faults.
 */
struct ckd_rejected {
	__u32 size;
	__u32 flags;
	__u32 age;
	__u32 number;
	__u32 count;
	__u32 left_out;
	struct ckd_ending ending;
	struct ckd_logged commands[CKD_LOGGED_COMMANDS];
};

enum ckd_signal_kind {
	CKD_SIGNAL_HALT,	/* end the path's program at the next CCW */
	CKD_SIGNAL_CLEAR,	/* also drop its sense, status and allegiance */
	CKD_SIGNAL_RESET,	/* also its reservation and path group */
};

struct ckd_signal {
	__u32 size;
	__u32 flags;
	__u32 kind;		/* an enum ckd_signal_kind */
	__u32 reserved;
};

/* Unsolicited status, which poll() announces with POLLPRI. Reading clears it. */
struct ckd_status {
	__u32 size;
	__u32 flags;
	__u8 device_status;	/* out: device end after busy, or 0 */
	__u8 reserved[7];
};

/* Classes of writes. Each includes those before it. */
enum ckd_writes {
	CKD_WRITES_NONE,
	CKD_WRITES_UPDATE,
	CKD_WRITES_FORMAT,
};

/* Narrow what a descriptor may do, for good. Widening gives EPERM. */
struct ckd_restriction {
	__u32 size;
	__u32 flags;
	__u32 first_track;
	__u32 last_track;
	__u32 writes;		/* an enum ckd_writes */
	__u32 reserved;
};

/* What /dev/ckdbN shows. */
enum ckd_layout {
	CKD_LAYOUT_NONE,	/* there is no block device */
	CKD_LAYOUT_RAW,		/* 64 KiB a track */
	CKD_LAYOUT_CDL,		/* Linux's compatible disk layout */
	CKD_LAYOUT_LDL,		/* every record a block: LDL and CMS */
};

#define CKD_RAW_TRACK_SIZE	65536

/* Flags of a volume. */
#define CKD_READ_ONLY		(1U << 0)
#define CKD_SYNC		(1U << 1)	/* a write ends once it is on stable storage */
#define CKD_SYNC_FORMAT		(1U << 5)	/* only a format write does: no track tears */
/*
 * Of an attached volume: the file is a server's, which applies writes at
 * fsync() alone. The module calls that between whole writes, within 300 ms of
 * each. fdatasync() asks for stable storage too. An fsync() that succeeds
 * promises room for CKD_SERVED_TRACKS changed tracks.
 */
#define CKD_SERVED		(1U << 8)
#define CKD_SERVED_TRACKS	128
/*
 * Of an attached volume: other hosts may attach the file so too, and its file
 * system's byte-range locks say whose turn it is. It implies CKD_SYNC, and
 * needs a descriptor that is open for writing even if the volume is read-only.
 */
#define CKD_SHARED		(1U << 9)
/* Only in &struct ckd_info: a write has been refused that CKD_CAPACITY_IMAGE would take. */
#define CKD_CAPACITY_REFUSED	(1U << 16)

/* The volume, and this path's place on it. All but size and flags is output. */
struct ckd_info {
	__u32 size;
	__u32 flags;
	__u32 volume_flags;	/* CKD_READ_ONLY and its kin */
	__u32 number;		/* the N of /dev/ckdN */
	__u32 device_type;	/* such as 0x3390 */
	__u32 cylinders;	/* alternates included */
	__u32 heads;
	__u32 slot_size;	/* bytes of the image for each track */
	__u32 layout;		/* an enum ckd_layout */
	__u32 block_size;
	__u32 first_track;	/* the restriction in force */
	__u32 last_track;
	__u32 writes;
	__u32 reserved;
	char model[CKD_NAME_SIZE];
	char control_unit[CKD_NAME_SIZE];
};

/**
 * struct ckd_attach - make a plain Hercules image a volume
 * @size: sizeof this structure
 * @flags: those of a volume
 * @fd: a regular file or a block device
 * @number: out: the N of /dev/ckdN
 * @layout: an &enum ckd_layout
 * @block_size: 512, 1024, 2048 or 4096 for CDL and LDL, else 0
 * @control_unit: its name, or empty for the device type's usual one
 */
struct ckd_attach {
	__u32 size;
	__u32 flags;
	__s32 fd;
	__u32 number;
	__u32 layout;
	__u32 block_size;
	char control_unit[CKD_NAME_SIZE];
};

/* EBUSY if the volume is open. After a failed flush it is gone all the same. */
struct ckd_detach {
	__u32 size;
	__u32 flags;
	__u32 number;
	__u32 reserved;
};

#define CKD_IOC_MAGIC		0xCC

/* On /dev/ckd-control, with CAP_SYS_ADMIN. */
#define CKD_IOC_ATTACH		_IOWR(CKD_IOC_MAGIC, 0x80, struct ckd_attach)
#define CKD_IOC_DETACH		_IOW(CKD_IOC_MAGIC, 0x81, struct ckd_detach)

/*
 * On /dev/ckdN. CKD_IOC_RUN and CKD_IOC_BATCH are io_uring commands too: the
 * number goes in cmd_op, and the structure's address, as a __u64, in cmd.
 */
#define CKD_IOC_INFO		_IOWR(CKD_IOC_MAGIC, 0x90, struct ckd_info)
#define CKD_IOC_RUN		_IOWR(CKD_IOC_MAGIC, 0x91, struct ckd_run)
#define CKD_IOC_BATCH		_IOWR(CKD_IOC_MAGIC, 0x92, struct ckd_batch)
#define CKD_IOC_BEGIN		_IOW(CKD_IOC_MAGIC, 0x93, struct ckd_begin)
#define CKD_IOC_STEP		_IOWR(CKD_IOC_MAGIC, 0x94, struct ckd_step)
#define CKD_IOC_END		_IO(CKD_IOC_MAGIC, 0x95)
#define CKD_IOC_SIGNAL		_IOW(CKD_IOC_MAGIC, 0x96, struct ckd_signal)
#define CKD_IOC_STATUS		_IOWR(CKD_IOC_MAGIC, 0x97, struct ckd_status)
#define CKD_IOC_RESTRICT	_IOW(CKD_IOC_MAGIC, 0x98, struct ckd_restriction)
#define CKD_IOC_REJECTED	_IOWR(CKD_IOC_MAGIC, 0x99, struct ckd_rejected)
#define CKD_IOC_HEAD_START	_IOWR(CKD_IOC_MAGIC, 0x9a, struct ckd_head_start)

#endif /* _UAPI_LINUX_CKD_H */
