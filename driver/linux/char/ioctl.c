// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Channel programs on /dev/ckdN, by ioctl and by io_uring: copy in, call the engine, copy out. */
#include <linux/uaccess.h>

#include "client.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static void observe(const struct ckd_subchannel *subchannel, const struct ckd_trace *command)
{
	trace_ckd_command(subchannel->cu.path.volume, command);
}

static void begin_turn(struct ckd_client *client, bool cancellable)
{
	client->subchannel.cu.path.cancellable = cancellable;
	client->subchannel.observe = trace_ckd_command_enabled() ? observe : NULL;
	client->tail_at = 0;
}

/* Of all signals, only a fatal one stops a program. */
static int enter(struct ckd_client *client, bool cancellable)
{
	int err = ckd_client_take_turn(client, cancellable);

	if (!err)
		begin_turn(client, cancellable);
	return err;
}

static void leave(struct ckd_client *client)
{
	client->subchannel.cu.path.cancellable = false;
	ckd_client_end_turn(client);
}

/* Return: the program's &enum ckd_state, or a negative errno. */
static __always_inline int run_at(struct ckd_subchannel *subchannel, u64 address, bool at_once)
{
	struct ckd_run __user *argument = u64_to_user_ptr(address);
	const size_t input = offsetof(struct ckd_run, traced);
	struct ckd_run run;
	int err;

	if (copy_from_user(&run, argument, input))
		return -EFAULT;
	err = at_once ? ckd_subchannel_attempt(subchannel, &run) :
			ckd_subchannel_run(subchannel, &run);
	if (err)
		return err;
	trace_ckd_program(subchannel->cu.path.volume, &run.ending);
	if (copy_to_user(&argument->traced, (u8 *)&run + input, sizeof(run) - input))
		return -EFAULT;
	return run.ending.state;
}

static int run_one(struct ckd_subchannel *subchannel, u64 address)
{
	return run_at(subchannel, address, false);
}

static int attempt_one(struct ckd_subchannel *subchannel, u64 address)
{
	return run_at(subchannel, address, true);
}

/* A second call could not tell how far a first had come, so only a batch of one is attempted. */
static int run_batch(struct ckd_client *client, struct ckd_batch __user *argument, bool at_once)
{
	struct ckd_batch batch;
	int err;

	if (copy_from_user(&batch, argument, sizeof(batch)))
		return -EFAULT;
	if (at_once && batch.count > 1)
		return -EAGAIN;
	err = ckd_subchannel_batch(&client->subchannel, &batch, at_once ? attempt_one : run_one);
	return put_user(batch.done, &argument->done) ?: err;
}

static int get_info(struct ckd_client *client, struct ckd_info *info)
{
	int err = ckd_subchannel_info(&client->subchannel, info);

	info->layout = client->device->layout;
	info->block_size = client->device->block_size;
	return err;
}

/* The program in hand is asked to stop before its turn on the path is waited for. */
static int send_signal(struct ckd_client *client, const struct ckd_signal *signal)
{
	int err = ckd_subchannel_signal(&client->subchannel, signal);

	if (err)
		return err;
	err = enter(client, false);
	ckd_subchannel_signalled(&client->subchannel, err ? NULL : signal);
	if (!err)
		leave(client);
	return err;
}

union argument {
	struct ckd_head_start head_start;
	struct ckd_step step;
	struct ckd_begin begin;
	struct ckd_restriction restriction;
	struct ckd_info info;
	struct ckd_status status;
	struct ckd_signal signal;
};

static int answer(struct ckd_client *client, unsigned int number, union argument *request)
{
	struct ckd_subchannel *subchannel = &client->subchannel;
	int err;

	/* These three do not wait behind a program. */
	if (number == CKD_IOC_INFO)
		return get_info(client, &request->info);
	if (number == CKD_IOC_STATUS)
		return ckd_subchannel_request(subchannel, number, request);
	if (number == CKD_IOC_SIGNAL)
		return send_signal(client, &request->signal);

	err = enter(client, false);
	if (err)
		return err;
	err = ckd_subchannel_request(subchannel, number, request);
	leave(client);
	return err;
}

static int small_request(struct ckd_client *client, unsigned int number, void __user *argument)
{
	size_t size = min_t(size_t, _IOC_SIZE(number), sizeof(union argument));
	union argument request;
	int err;

	if (copy_from_user(&request, argument, size))
		return -EFAULT;
	err = answer(client, number, &request);
	if (!err && (_IOC_DIR(number) & _IOC_READ) && copy_to_user(argument, &request, size))
		return -EFAULT;
	return err;
}

static int recall(struct ckd_client *client, struct ckd_rejected __user *argument)
{
	struct ckd_rejected *rejected = vmemdup_user(argument, sizeof(*rejected));
	int err;

	if (IS_ERR(rejected))
		return PTR_ERR(rejected);
	err = ckd_subchannel_request(&client->subchannel, CKD_IOC_REJECTED, rejected);
	if (!err && copy_to_user(argument, rejected, sizeof(*rejected)))
		err = -EFAULT;
	kvfree(rejected);
	return err;
}

static int run_programs(struct ckd_client *client, unsigned int number, u64 address,
			bool cancellable)
{
	int err = enter(client, cancellable);

	if (err)
		return err;
	err = number == CKD_IOC_RUN ? run_one(&client->subchannel, address) :
				      run_batch(client, u64_to_user_ptr(address), false);
	leave(client);
	return min(err, 0);
}

long ckd_ioctl(struct file *file, unsigned int number, unsigned long argument)
{
	switch (number) {
	case CKD_IOC_RUN:
	case CKD_IOC_BATCH:
		return run_programs(file->private_data, number, argument, false);
	case CKD_IOC_INFO:
	case CKD_IOC_HEAD_START:
	case CKD_IOC_BEGIN:
	case CKD_IOC_STEP:
	case CKD_IOC_END:
	case CKD_IOC_SIGNAL:
	case CKD_IOC_STATUS:
	case CKD_IOC_RESTRICT:
		return small_request(file->private_data, number, (void __user *)argument);
	case CKD_IOC_REJECTED:
		return recall(file->private_data, (void __user *)argument);
	default:
		return -ENOTTY;
	}
}

static int attempt_program(struct ckd_client *client, unsigned int number, u64 address)
{
	int err;

	if (!ckd_client_try_turn(client))
		return -EAGAIN;
	begin_turn(client, false);
	err = number == CKD_IOC_RUN ? attempt_one(&client->subchannel, address) :
				      run_batch(client, u64_to_user_ptr(address), true);
	leave(client);
	return min(err, 0);
}

/* After -EAGAIN it comes again in one of io_uring's threads, which shares the caller's memory. */
int ckd_uring_cmd(struct io_uring_cmd *command, unsigned int issue_flags)
{
	const u64 *address = ckd_uring_payload(command);

	if (command->cmd_op != CKD_IOC_RUN && command->cmd_op != CKD_IOC_BATCH)
		return -ENOTTY;
	if (issue_flags & IO_URING_F_NONBLOCK)
		return attempt_program(command->file->private_data, command->cmd_op,
				       READ_ONCE(*address));
	return run_programs(command->file->private_data, command->cmd_op, READ_ONCE(*address),
			    true);
}
