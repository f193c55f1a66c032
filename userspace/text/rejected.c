// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* A volume's last rejected programs, as text that "ckdctl run" can replay. */
#include "engine/env.h"
#include "rejected.h"

static void print_bytes(FILE *out, const u8 *bytes, u32 size)
{
	for (u32 i = 0; i < size; i++)
		fprintf(out, "%s%02x", i % 4 ? "" : " ", bytes[i]);
}

/* A search that was satisfied, or that the program ended in, stands as the loop that it was. */
static void print_command(FILE *out, const struct ckd_rejected *rejected, u32 index)
{
	const struct ckd_logged *command = &rejected->commands[index];
	const char *name = ckd_command_name(command->code) ?: "unknown command";
	bool loops = command->device_status & CKD_STATUS_MODIFIER;
	bool chained = index + 1 < rejected->count ||
		       rejected->ending.reason != CKD_INCOMPLETE_DOMAIN;

	if (loops)
		fprintf(out, "find%u: ", index);
	fprintf(out, "%02x %s%s%s %u", command->code, chained ? "CC" : "SLI",
		chained && (command->ccw_flags & CKD_CCW_SLI) ? ",SLI" : "",
		command->ccw_flags & CKD_CCW_SKIP ? ",SKIP" : "", command->count);
	print_bytes(out, command->bytes, command->kept);
	fprintf(out, "  # %s%s\n", name,
		(command->code & 1) && command->kept < command->count ? "; zeros for the rest" :
									"");
	if (loops)
		fprintf(out, "TIC find%u\n", index);
}

static void print_program(FILE *out, const struct ckd_rejected *rejected)
{
	fprintf(out, "\n# Rejection %u: %s", rejected->number,
		ckd_reason_text(rejected->ending.reason));
	if (rejected->ending.error)
		fprintf(out, " (%s)", strerror(rejected->ending.error));
	fputs("\n# Sense", out);
	print_bytes(out, rejected->ending.sense, rejected->ending.sense_size);
	fputc('\n', out);
	for (u32 i = 0; i < rejected->count; i++) {
		if (i == 2 && rejected->left_out)
			fprintf(out,
				"# %u commands are left out here, so a replay may end otherwise.\n",
				rejected->left_out);
		print_command(out, rejected, i);
	}
	fputs("---\n", out);
}

int text_print_rejected(FILE *out, struct ckd *ckd)
{
	struct ckd_rejected rejected;
	struct ckd_info info;
	int printed = 0, error = ckd_info(ckd, &info);

	for (int age = CKD_MAX_LOGGED - 1; age >= 0 && (!error || error == -ENOENT); age--) {
		error = ckd_rejected(ckd, age, &rejected);
		if (error)
			continue;
		if (!printed++)
			fprintf(out,
				"# These may write. Replay them on a copy: ckdctl run --cu %s COPY FILE\n#! volume %s %u\n",
				info.control_unit, info.model, info.cylinders);
		print_program(out, &rejected);
	}
	return error && error != -ENOENT ? error : printed;
}
