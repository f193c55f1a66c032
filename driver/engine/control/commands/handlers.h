/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* The handlers of the command table, by family, and how they take their parameters. */
#ifndef CKD_HANDLERS_H
#define CKD_HANDLERS_H

#include "engine/control/orient.h"
#include "engine/track/find.h"
#include "engine/track/write.h"

/* Bytes without which a command is rejected. */
static inline int ckd_receive_parameters(struct ckd_control *cu, u8 *bytes, u32 size)
{
	int received = ckd_receive(cu->transfer, bytes, size);

	return received < 0 ? received : received < size ? CKD_SHORT_PARAMETERS : 0;
}

/* Sector FF asks for no positioning (4-52). */
static inline bool ckd_sector_valid(const struct ckd_control *cu, u8 sector)
{
	return sector == 0xff || sector < ckd_geometry_of(cu)->model->track->sectors;
}

int ckd_define_extent(struct ckd_control *cu);
int ckd_set_file_mask(struct ckd_control *cu);
int ckd_prefix(struct ckd_control *cu);
int ckd_read_ipl(struct ckd_control *cu);

int ckd_locate_record(struct ckd_control *cu);
int ckd_locate_record_extended(struct ckd_control *cu);
int ckd_locate_extended(struct ckd_control *cu, const u8 *fixed, bool vouched);
u32 ckd_track_of_any(const struct ckd_control *cu, const u8 *fixed);
int ckd_locate_ipl_record(struct ckd_control *cu);

int ckd_seek(struct ckd_control *cu);
int ckd_recalibrate(struct ckd_control *cu);
int ckd_set_sector(struct ckd_control *cu);
int ckd_read_sector(struct ckd_control *cu);
int ckd_space_count(struct ckd_control *cu);
int ckd_no_operation(struct ckd_control *cu);

int ckd_search_home_address(struct ckd_control *cu);
int ckd_search_id(struct ckd_control *cu);
int ckd_search_key(struct ckd_control *cu);

int ckd_read_home_address(struct ckd_control *cu);
int ckd_diagnostic_read_home_address(struct ckd_control *cu);
int ckd_write_home_address(struct ckd_control *cu);
int ckd_diagnostic_write_home_address(struct ckd_control *cu);

int ckd_read_record_zero(struct ckd_control *cu);
int ckd_read_count(struct ckd_control *cu);
int ckd_read_record(struct ckd_control *cu);
int ckd_read_multiple(struct ckd_control *cu);
int ckd_read_track(struct ckd_control *cu);
int ckd_read_track_data(struct ckd_control *cu);

int ckd_update_record(struct ckd_control *cu);
int ckd_write_track_data(struct ckd_control *cu);

int ckd_end_track_at(struct ckd_control *cu, u32 offset);
int ckd_write_record_zero(struct ckd_control *cu);
int ckd_write_record_zero_data(struct ckd_control *cu);
int ckd_write_record(struct ckd_control *cu);
int ckd_write_next_track(struct ckd_control *cu);
int ckd_erase(struct ckd_control *cu);
int ckd_write_full_track(struct ckd_control *cu);

bool ckd_is_surface_test(const struct ckd_control *cu, const u8 *count);
int ckd_write_surface_test(struct ckd_control *cu, const u8 *count);
bool ckd_at_surface_test(const struct ckd_control *cu);
int ckd_send_surface_test(struct ckd_control *cu);

int ckd_sense_id(struct ckd_control *cu);
int ckd_read_characteristics(struct ckd_control *cu);
int ckd_read_configuration(struct ckd_control *cu);

/* A descriptor and its qualifiers. */
#define CKD_NODE_SIZE		64
#define CKD_LATER_NODE_SIZE	96

void ckd_describe_node(const struct ckd_control *cu, u8 *descriptor);

int ckd_subsystem_function(struct ckd_control *cu);
int ckd_perform_order(struct ckd_control *cu, const u8 *start, u32 received);
int ckd_read_subsystem_data(struct ckd_control *cu);
int ckd_sense_subsystem_status(struct ckd_control *cu);

int ckd_set_subsystem_mode(struct ckd_control *cu);
int ckd_read_message_id(struct ckd_control *cu);
int ckd_diagnostic_control(struct ckd_control *cu);
int ckd_diagnostic_sense(struct ckd_control *cu);
int ckd_read_buffered_log(struct ckd_control *cu);
int ckd_read_drum_log(struct ckd_control *cu);
int ckd_vary_sensing(struct ckd_control *cu);

int ckd_sense(struct ckd_control *cu);
int ckd_device_reserve(struct ckd_control *cu);
int ckd_device_release(struct ckd_control *cu);
int ckd_unconditional_reserve(struct ckd_control *cu);
int ckd_reset_allegiance(struct ckd_control *cu);
int ckd_set_path_group(struct ckd_control *cu);
int ckd_sense_path_group(struct ckd_control *cu);

#endif
