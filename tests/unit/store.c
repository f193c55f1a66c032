// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* The store under a kill, a power cut or a failure at each of its calls, and on damaged files. */
#include <fcntl.h>
#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

#include "image/slot.h"
#include "image/write.h"
#include "libckd.h"
#include "store/chain.h"
#include "store/store.h"
#include "support/recorder.h"

#include <cmocka.h>

#define CYLINDERS	30	/* of a 2311, for two tables */
#define SLOT_SIZE	4096
#define TRACKS		24	/* in use, at this distance: */
#define STRIDE		12
#define WRITES		90
#define CHAIN		"base,sf=top0"

/* What a workload did. A version is the number of a write, from 1. */
static struct history {
	u32 track[WRITES + 1];
	bool acknowledged[WRITES + 1];
	unsigned int stable_at[WRITES + 1];	/* so many calls; 0 if it was never flushed */
} history;

static struct ckd_image blank;
static char folder[PATH_MAX], tool[PATH_MAX];

static void must(int error)
{
	if (error)
		fail_msg("%s", ckd_error());
}

static void shell(const char *command)
{
	if (system(command))
		fail_msg("failed: %s", command);
}

/* Of any length, and packing well or badly. Version 0 and some others are empty. */
static void make_track(u32 track, u32 version, u8 *bytes)
{
	struct dice dice = { version };
	struct ckd_slot slot;
	u32 length, kinds;
	u8 *data;

	memset(bytes, 0, SLOT_SIZE);
	slot = ckd_slot_start(&blank.geometry, track, bytes);
	if (version % 11 == 0)
		return;
	length = 1 + roll(&dice, 3600);
	kinds = ONE_OF(&dice, 2, 16, 256);
	data = ckd_slot_add(&slot, 0, length);
	while (length--)
		*data++ = roll(&dice, kinds);
}

static void create(enum ckd_image_type type, enum ckd_codec codec)
{
	struct ckd_write_options options = { .type = type, .codec = codec, .force = true };

	unlink("top1");
	must(ckd_image_blank(&blank, "blank", ckd_image_model("2311"), CYLINDERS));
	must(ckd_image_write(&blank, "base", &options));
}

static struct ckd_store *open_store(const char *name)
{
	struct ckd_store *store;

	must(ckd_store_open(&store, name, &(struct ckd_store_options){ }));
	return store;
}

static void mark_stable(u32 last)
{
	for (u32 version = 1; version <= last; version++)
		if (history.acknowledged[version] && !history.stable_at[version])
			history.stable_at[version] = recorder_calls() ?: 1;
}

/* Returns how many calls of the store failed. */
static int work(struct ckd_store *store, u64 seed)
{
	struct dice dice = { seed };
	u8 bytes[SLOT_SIZE];
	int failures = 0;

	history = (struct history){ };
	for (u32 version = 1; version <= WRITES; version++) {
		u32 track = history.track[version] = roll(&dice, TRACKS) * STRIDE;

		make_track(track, version, bytes);
		history.acknowledged[version] = !ckd_store_write(store, track, 0, bytes, SLOT_SIZE);
		failures += !history.acknowledged[version];
		if (!one_in(&dice, 6))
			continue;
		if (ckd_store_flush(store))
			failures++;
		else
			mark_stable(version);
	}
	if (ckd_store_close(store))
		return failures + 1;
	mark_stable(WRITES);
	return failures;
}

/* It must be the last version that was stable after @calls, or one acknowledged later. */
static void check_track(struct ckd_image *image, u32 track, unsigned int calls)
{
	u8 found[SLOT_SIZE], wanted[SLOT_SIZE];

	must(ckd_image_read_track(image, track, found));
	for (int version = WRITES; version >= 0; version--) {
		if (version && (history.track[version] != track || !history.acknowledged[version]))
			continue;
		make_track(track, version, wanted);
		if (memcmp(found, wanted, ckd_slot_length(&blank.geometry, wanted)) == 0)
			return;
		if (history.stable_at[version] && history.stable_at[version] <= calls)
			break;
	}
	fail_msg("after %u calls, track %u is no version that it may be", calls, track);
}

static void check_volume(const char *name, unsigned int calls)
{
	struct ckd_image *image;

	must(ckd_image_open(&image, name, NULL));
	for (u32 track = 0; track < TRACKS * STRIDE; track += STRIDE / 2)
		check_track(image, track, calls);
	ckd_image_close(image);
}

/* It may rebuild the free space, but must find nothing wrong with a table or a track. */
static void ask_hercules(const char *file)
{
	char command[2 * PATH_MAX];

	snprintf(command, sizeof(command),
		 "cp %s judged && '%s' cckdcdsk -f -3 judged >said 2>&1 </dev/null; %s", file, tool,
		 "! grep -iE 'recover|overlap|HHCCU(62.|[0-9]*E)|died' said");
	shell(command);
}

static void cut_everywhere(const char *name, const char *file, bool judged)
{
	struct dice dice = { 1 };
	u8 bytes[SLOT_SIZE];

	assert_true(recorder_calls() > 20);
	for (unsigned int calls = 0; calls <= recorder_calls(); calls++) {
		struct ckd_store *store;

		recorder_replay(file, calls, NULL);
		check_volume(name, calls);
		for (int i = 0; i < setting("CKD_CUTS", 3); i++) {
			recorder_replay(file, calls, &dice);
			check_volume(name, calls);
		}
		if (judged && calls % setting("CKD_STRIDE", 7) == 0)
			ask_hercules(file);
		/* What is left can be written on. */
		store = open_store(name);
		make_track(1, 1, bytes);
		must(ckd_store_write(store, 1, 0, bytes, SLOT_SIZE));
		must(ckd_store_close(store));
		check_volume(name, calls);
	}
}

static void record_and_cut(const char *name, const char *file, bool judged)
{
	struct ckd_store *store = open_store(name);

	recorder_start(file, 0, 0);
	assert_int_equal(work(store, setting("CKD_SEED", 1)), 0);
	recorder_stop();
	cut_everywhere(name, file, judged);
}

static void base_survives_a_cut_at_every_call(void **state)
{
	create(CKD_IMAGE_CCKD, CKD_CODEC_ZLIB);
	record_and_cut("base", "base", true);
}

static void shadow_survives_a_cut_at_every_call(void **state)
{
	create(CKD_IMAGE_CCKD, CKD_CODEC_BZIP2);
	shell("cp base before");
	record_and_cut(CHAIN, "top1", true);
	shell("cmp base before");
}

/* Hercules 3.13 does not know these files. */
static void wide_shadow_survives_a_cut_at_every_call(void **state)
{
	create(CKD_IMAGE_CCKD64, CKD_CODEC_ZLIB);
	record_and_cut(CHAIN, "top1", false);
}

static void merge_survives_a_cut_at_every_call(void **state)
{
	struct dice dice = { 2 };
	struct ckd_image *image;

	create(CKD_IMAGE_CCKD, CKD_CODEC_ZLIB);
	assert_int_equal(work(open_store("base"), 1), 0);
	/* The same tracks get other versions. */
	assert_int_equal(work(open_store(CHAIN), 2), 0);
	shell("ckdctl convert --force " CHAIN " before && ln top1 kept");
	must(ckd_image_open(&image, CHAIN, NULL));
	recorder_start("base", 0, 0);
	must(ckd_chain_merge(image));
	recorder_stop();
	ckd_image_close(image);
	recorder_replay("base", recorder_calls(), &dice);
	shell("test ! -e top1 && ckdctl convert base - 2>said | cmp - before && mv kept top1");
	for (unsigned int calls = 0; calls <= recorder_calls(); calls++) {
		recorder_replay("base", calls, &dice);
		shell("ckdctl convert " CHAIN " - 2>said | cmp - before");
		if (calls % setting("CKD_STRIDE", 7) == 0)
			ask_hercules("base");
	}
}

static void fail_everywhere(int error)
{
	int failed_runs = 0;

	for (unsigned int call = 1;; call++) {
		struct ckd_store *store;

		create(CKD_IMAGE_CCKD, CKD_CODEC_ZLIB);
		store = open_store("base");
		recorder_start("base", call, error);
		failed_runs += !!work(store, 1);
		recorder_stop();
		/* Lack of room fails the write itself, so all that was acknowledged is there. */
		if (error == ENOSPC)
			mark_stable(WRITES);
		check_volume("base", UINT_MAX);
		if (call > recorder_calls())
			break;
	}
	assert_true(failed_runs > 0);
}

static void failure_of_any_call_loses_nothing_flushed(void **state)
{
	fail_everywhere(EIO);
}

static void full_disk_loses_nothing_acknowledged(void **state)
{
	fail_everywhere(ENOSPC);
}

static off_t size_of(const char *name)
{
	struct stat status;

	assert_int_equal(stat(name, &status), 0);
	return status.st_size;
}

static void rewritten_volume_stays_small(void **state)
{
	struct dice dice = { 3 };
	struct ckd_store *store;
	u8 bytes[SLOT_SIZE];
	off_t largest = 0;

	create(CKD_IMAGE_CCKD, CKD_CODEC_ZLIB);
	store = open_store("base");
	for (u32 version = 1; version < 20000; version++) {
		u32 track = roll(&dice, CYLINDERS * 10);

		make_track(track, version, bytes);
		must(ckd_store_write(store, track, 0, bytes, SLOT_SIZE));
		if (one_in(&dice, 300))
			must(ckd_store_flush(store));
		largest = max(largest, size_of("base"));
	}
	must(ckd_store_close(store));
	shell("ckdctl compact base");
	assert_in_range(largest, size_of("base"), size_of("base") * 3 / 2);
}

static void unchanged_track_is_not_written(void **state)
{
	struct ckd_store *store;
	u8 bytes[SLOT_SIZE];

	create(CKD_IMAGE_CCKD, CKD_CODEC_ZLIB);
	assert_int_equal(work(open_store("base"), 1), 0);
	store = open_store("base");
	recorder_start("base", 0, 0);
	make_track(history.track[WRITES], WRITES, bytes);
	must(ckd_store_write(store, history.track[WRITES], 0, bytes, SLOT_SIZE));
	must(ckd_store_close(store));
	recorder_stop();
	assert_int_equal(recorder_calls(), 0);
}

static void write_is_committed_without_a_flush(void **state)
{
	struct ckd_store *store;
	u8 bytes[SLOT_SIZE];

	create(CKD_IMAGE_CCKD, CKD_CODEC_ZLIB);
	store = open_store("base");
	make_track(0, 1, bytes);
	must(ckd_store_write(store, 0, 0, bytes, SLOT_SIZE));
	shell("timeout 20 sh -c 'until ckdctl dump base 0 2>said | grep -qi \"record 1\"; do sleep .1; done'");
	must(ckd_store_close(store));
}

/* Either the file is refused as it is, or no track but the written one reads otherwise. */
static bool write_on_damage(void)
{
	static u8 before[TRACKS][SLOT_SIZE];
	struct ckd_store *store = NULL;
	struct ckd_image *image;
	u8 bytes[SLOT_SIZE];
	int sound[TRACKS], error;

	if (ckd_image_open(&image, "base", NULL))
		return false;
	for (u32 i = 0; i < TRACKS; i++)
		sound[i] = image->geometry.slot_size == SLOT_SIZE &&
			   !ckd_image_read_track(image, i * STRIDE, before[i]);
	ckd_image_close(image);
	recorder_start("base", 0, 0);
	error = ckd_store_open(&store, "base", &(struct ckd_store_options){ });
	for (u32 track = 1; track < 10 && !error; track++) {
		make_track(track, track, bytes);
		error = ckd_store_write(store, track, 0, bytes, SLOT_SIZE);
	}
	if (store)
		must(ckd_store_close(store));
	recorder_stop();
	if (error) {
		assert_int_equal(recorder_calls(), 0);
		return false;
	}
	must(ckd_image_open(&image, "base", NULL));
	for (u32 i = 0; i < TRACKS; i++) {
		if (!sound[i])
			continue;
		must(ckd_image_read_track(image, i * STRIDE, bytes));
		assert_memory_equal(bytes, before[i], ckd_slot_length(&blank.geometry, before[i]));
	}
	ckd_image_close(image);
	return true;
}

static void damaged_file_is_refused_before_a_byte_changes(void **state)
{
	static u8 whole[1 << 20];
	struct dice dice = { 4 };
	int fd, rounds = setting("CKD_PROGRAMS", 1500), taken = 0;
	ssize_t size;

	create(CKD_IMAGE_CCKD, CKD_CODEC_ZLIB);
	assert_int_equal(work(open_store("base"), 1), 0);
	fd = open("base", O_RDWR);
	size = read(fd, whole, sizeof(whole));
	for (int round = 0; round < rounds; round++) {
		u32 table = get_unaligned_le32(whole + 1024 + 4 * roll(&dice, 2));
		u32 at = one_in(&dice, 2) ? table + 8 * STRIDE * roll(&dice, 21) + roll(&dice, 8) :
			 one_in(&dice, 2) ? 1024 + roll(&dice, 8) : 512 + roll(&dice, 48);

		assert_int_equal(ftruncate(fd, size), 0);
		assert_int_equal(pwrite(fd, whole, size, 0), size);
		assert_int_equal(pwrite(fd, &(u8){ roll(&dice, 256) }, 1, at), 1);
		taken += write_on_damage();
	}
	close(fd);
	assert_in_range(taken, 1, rounds - 1);
}

static int enter_folder(void **state)
{
	snprintf(folder, sizeof(folder), "%s/store.XXXXXX",
		 access("/dev/shm", W_OK) ? getenv("TMPDIR") ?: "/tmp" : "/dev/shm");
	return !realpath("tests/support/hercules/tool", tool) || !mkdtemp(folder) || chdir(folder);
}

static int remove_folder(void **state)
{
	return system("rm -f base top1 before kept judged said") || rmdir(folder);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(base_survives_a_cut_at_every_call),
		cmocka_unit_test(shadow_survives_a_cut_at_every_call),
		cmocka_unit_test(wide_shadow_survives_a_cut_at_every_call),
		cmocka_unit_test(merge_survives_a_cut_at_every_call),
		cmocka_unit_test(failure_of_any_call_loses_nothing_flushed),
		cmocka_unit_test(full_disk_loses_nothing_acknowledged),
		cmocka_unit_test(rewritten_volume_stays_small),
		cmocka_unit_test(unchanged_track_is_not_written),
		cmocka_unit_test(write_is_committed_without_a_flush),
		cmocka_unit_test(damaged_file_is_refused_before_a_byte_changes),
	};

	return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
