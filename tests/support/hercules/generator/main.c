// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ccw-generate: print at least COUNT random valid programs for a new volume of TYPE. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "generator.h"

int main(int argc, char **argv)
{
	const struct ckd_model *model = ckd_models;
	bool extended, eckd;

	if (argc != 4)
		errx(2, "usage: ccw-generate TYPE SEED COUNT");
	while (model->name && model->type != strtoul(argv[1], NULL, 16))
		model++;
	if (!model->name || ckd_geometry_init(&geometry, model->type & 0xff, model->track->heads,
					      ckd_usual_slot_size(model), CYLINDERS))
		errx(2, "%s: unknown device type", argv[1]);
	extended = model->type == 0x3380 || model->type == 0x3390;
	eckd = extended || model->type == 0x9345;

	srand48(strtol(argv[2], NULL, 10) << 16 | model->type);
	track_count = geometry.tracks - geometry.heads;
	for (unsigned int i = 0; i < geometry.tracks; i++)
		tracks[i].records[0].data_length = CKD_R0_DATA_SIZE;

	printf("#! volume %s %d\n", argv[1], CYLINDERS);
	first_program();
	for (long left = strtol(argv[3], NULL, 10) - 1; left > 0; left--) {
		if (one_in(25))
			control_program(extended);
		else if (eckd && !one_in(3))
			eckd_program(extended);
		else
			classic_program();
	}
	return fflush(stdout) ? 2 : 0;
}
