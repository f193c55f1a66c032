// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl map: draw what lies where on a volume. */
#include <stdio.h>
#include <unistd.h>

#include "base/error.h"
#include "imaging.h"
#include "vtoc/vtoc.h"

#define COLUMNS		60
#define ROWS		16
#define FREE_MARK	'.'
#define LABEL_MARK	'@'
#define VTOC_MARK	'#'
#define OTHERS_MARK	'+'
#define COLOURS		6

static const char marks[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

/* A cell shows the owner of most of its tracks. Any owner beats free space. */
struct cell {
	char mark;
	u32 tracks;
};

struct map {
	u32 tracks;
	u32 cell_tracks;
	bool coloured;
	unsigned int owners;
	u64 others, taken;	/* tracks of the owners that got no mark; of all */
	FILE *legend;
	struct cell cells[COLUMNS * ROWS];
};

static void print_mark(const struct map *map, FILE *out, char mark)
{
	if (map->coloured && mark != FREE_MARK)
		fprintf(out, "\033[30;4%dm%c\033[m", strchr(marks, mark) ? 1 + mark % COLOURS : 7,
			mark);
	else
		fputc(mark, out);
}

static void explain(const struct map *map, char mark, u64 tracks, const char *name)
{
	print_mark(map, map->legend, mark);
	fprintf(map->legend, " %9llu %5.1f%%  %s\n", (unsigned long long)tracks,
		100.0 * tracks / map->tracks, name);
}

static void paint(struct map *map, char mark, struct extent extent)
{
	map->taken += extent_tracks(extent);
	for (u32 i = extent.first / map->cell_tracks; i <= extent.last / map->cell_tracks; i++) {
		u32 tracks = min(extent.last + 1, (i + 1) * map->cell_tracks) -
			     max(extent.first, i * map->cell_tracks);

		if (tracks > map->cells[i].tracks)
			map->cells[i] = (struct cell){ mark, tracks };
	}
}

static void add(struct map *map, char mark, struct extent extent, const char *name)
{
	paint(map, mark, extent);
	explain(map, mark, extent_tracks(extent), name);
}

static int add_data_set(const struct data_set *set, void *context)
{
	struct map *map = context;
	char mark = map->owners < strlen(marks) ? marks[map->owners++] : OTHERS_MARK;

	for (unsigned int i = 0; i < set->extent_count; i++)
		paint(map, mark, set->extents[i]);
	if (mark == OTHERS_MARK)
		map->others += set->tracks;
	else
		explain(map, mark, set->tracks, set->name);
	if (*set->fault)
		warning("%s: %s", set->name, set->fault);
	return 0;
}

/* Without a VTOC there is at most one partition, which shares a track with the label. */
static int add_partition(struct map *map, struct ckd_image *image)
{
	struct linux_layout layout;
	const struct linux_partition *partition = layout.partitions;
	int error = linux_layout(image, &layout, warning);
	u32 track_size;

	if (error || !layout.partition_count)
		return error == -EMEDIUMTYPE ? 0 : error;
	track_size = ckd_blocks_per_track(&image->geometry, layout.block_size) * layout.block_size;
	add(map, marks[0], (struct extent){
		partition->start / track_size, (partition->start + partition->size - 1) / track_size
	}, "Linux partition 1");
	return 0;
}

static int survey(struct map *map, struct ckd_image *image, struct vtoc *vtoc)
{
	int error = vtoc_open(vtoc, image);

	if (vtoc->label.kind)
		add(map, LABEL_MARK, (struct extent){ 0, 0 }, "label");
	if (vtoc->present)
		add(map, VTOC_MARK, vtoc->extent, "VTOC");
	if (!error)
		error = vtoc->present ? vtoc_walk(vtoc, add_data_set, map) :
					add_partition(map, image);
	if (map->others)
		explain(map, OTHERS_MARK, map->others, "other data sets");
	explain(map, FREE_MARK, map->tracks - min_t(u64, map->taken, map->tracks), "not allocated");
	return error;
}

static void draw(const struct map *map, const struct vtoc *vtoc)
{
	const struct ckd_geometry *geometry = &vtoc->image->geometry;

	printf("%s%s: %s, %u tracks, %u to a character\n\n   TRACK",
	       vtoc->label.kind ? "Volume " : "No label", vtoc->label.volser, geometry->model->name,
	       map->tracks, map->cell_tracks);
	for (u32 i = 0; i * map->cell_tracks < map->tracks; i++) {
		if (i % COLUMNS == 0)
			printf("\n%8u  ", i * map->cell_tracks);
		print_mark(map, stdout, map->cells[i].mark ?: FREE_MARK);
	}
	printf("\n\n     TRACKS  SHARE  OWNER\n");
}

static int map_image(struct ckd_image *image)
{
	struct map map = {
		.tracks = image->geometry.tracks,
		.cell_tracks = DIV_ROUND_UP(image->geometry.tracks, COLUMNS * ROWS),
		.coloured = isatty(STDOUT_FILENO) && !getenv("NO_COLOR"),
	};
	struct vtoc vtoc;
	char *legend;
	size_t size;
	int error;

	map.legend = open_memstream(&legend, &size);
	if (!map.legend)
		return ckd_fail_errno(image->name);
	error = survey(&map, image, &vtoc);
	fclose(map.legend);
	draw(&map, &vtoc);
	fwrite(legend, 1, size, stdout);
	free(legend);
	return error;
}

static enum exit_status run_map(char **operands)
{
	struct ckd_image *image;
	enum exit_status status =
		conclude(open_image(&image, operands[0], NULL) ?: map_image(image));

	ckd_image_close(image);
	return status;
}

static const struct flag flags[] = {
	SHADOW_FLAG,
	{ }
};

COMMAND(map,
	.operands = "TARGET",
	.min_operands = 1,
	.max_operands = 1,
	.summary = "Draw what lies where on a volume",
	.example = "ckdctl map demo.ckd",
	.flags = flags,
	.run = run_map);
