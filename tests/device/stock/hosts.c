// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Two hosts on one volume. Each is a mount of the guest's own NFS server, with its own cache. */
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/lab.h"
#include "support/model.h"
#include "support/rig.h"

#define NFS		"tests/support/shell/nfs "
#define HOLD_LIMIT	"/sys/module/ckd/parameters/hold_limit_ms"
#define SLOT_SIZE	2560
#define PROGRAMS_A_TURN	5

static const struct records some = { 2, 1024, 0x41 }, other = { 3, 500, 0x42 };
static struct lab server, hosts[2];
static struct ckd *paths[2];
static struct chain chain;

static void shell(const char *command)
{
	if (system(command))
		fail_msg("'%s' failed", command);
}

static int start_server(void **state)
{
	shell("mkdir -p $TMPDIR/export && " NFS "serve $TMPDIR/export");
	shell(NFS "mount /run/host0 && " NFS "mount /run/host1");
	return 0;
}

static int stop_server(void **state)
{
	shell("umount /run/host0 /run/host1 && " NFS "stop");
	return 0;
}

static void open_on_hosts(uint32_t slot_size)
{
	char folder[128];

	snprintf(folder, sizeof(folder), "%s/export", getenv("TMPDIR"));
	lab_create(&server, folder, slot_size);
	for (int i = 0; i < 2; i++) {
		hosts[i] = server;
		snprintf(hosts[i].name, sizeof(hosts[i].name), "/run/host%d/%s", i,
			 basename(server.name));
		hosts[i].file = open(hosts[i].name, O_RDWR);
	}
}

static void attach_on_hosts(enum ckd_layout layout)
{
	for (int i = 0; i < 2; i++) {
		lab_attach(&hosts[i], CKD_SHARED, layout);
		assert_int_equal(ckd_open(&paths[i], hosts[i].device, 0, NULL), 0);
	}
}

static int set_up(void **state)
{
	open_on_hosts(SLOT_SIZE);
	attach_on_hosts(CKD_LAYOUT_RAW);
	return 0;
}

static int tear_down(void **state)
{
	write_setting(HOLD_LIMIT, "5000");
	for (int i = 0; i < 2; i++) {
		ckd_close(paths[i]);
		paths[i] = NULL;
		if (hosts[i].fd >= 0)
			assert_int_equal(lab_detach(&hosts[i]), 0);
		close(hosts[i].file);
	}
	lab_remove(&server);
	return 0;
}

static void assert_reads(int host, uint32_t track, struct records records)
{
	chain_locate(&chain, &server, track, records.count);
	assert_int_equal(chain_run(&chain, hosts[host].fd), 0);
	assert_int_equal(chain.run.ending.residual, 8192 - records.length);
	assert_int_equal(chain.data[records.length - 1], records.fill);
}

/* Tracks 2 and 3 lie in one page. */
static void each_sees_the_others_writes_and_undoes_none(void **state)
{
	for (int turn = 0; turn < 4; turn++) {
		struct records records = turn & 2 ? some : other;

		chain_format(&chain, &server, 2 + turn % 2, records, 0);
		assert_int_equal(chain_run(&chain, hosts[turn % 2].fd), 0);
		assert_true(lab_holds(&server, 2 + turn % 2, records));
		assert_reads(!(turn % 2), 2 + turn % 2, records);
	}
	assert_true(lab_holds(&server, 2, some));
}

static void a_reserve_makes_the_other_host_busy_until_the_release(void **state)
{
	static uint8_t block[4096] __attribute__((aligned(4096)));
	int disk = lab_open_blocks(&hosts[1], O_RDONLY | O_DIRECT);

	rig_run(paths[0], 0, "b4 - 32");
	assert_int_equal(rig_run(paths[1], 0, "03 SLI 1").device_status, CKD_BUSY);
	assert_int_equal(rig_run(paths[1], 0, "b4 - 32").device_status, CKD_BUSY);
	assert_int_equal(rig_run(paths[1], 0, "14 - 32").device_status, CKD_BUSY);
	assert_int_equal(pread(hosts[1].fd, block, 8, 512), -1);
	assert_int_equal(errno, EBUSY);
	write_setting(HOLD_LIMIT, "20");
	assert_int_equal(pread(disk, block, sizeof(block), 0), -1);
	write_setting(HOLD_LIMIT, "5000");
	assert_int_equal(ckd_status(paths[1], 100), 0);

	rig_run(paths[0], 0, "94 - 32");
	assert_int_equal(ckd_status(paths[1], 30000), CKD_DEVICE_END);
	assert_int_equal(pread(disk, block, sizeof(block), 0), sizeof(block));
	assert_int_equal(rig_run(paths[0], 0, "03 SLI 1").device_status, NORMAL_END);
	close(disk);
}

static void a_caller_that_stalls_loses_its_tracks_to_another_host(void **state)
{
	static struct chain stalled;

	write_setting(HOLD_LIMIT, "200");
	chain_format(&stalled, &server, 2, other, 0);
	assert_int_equal(
		chain_step(&stalled, hosts[0].fd, 0) ?: chain_step(&stalled, hosts[0].fd, 1), 0);
	chain_format(&chain, &server, 2, some, 0);
	assert_int_equal(chain_run(&chain, hosts[1].fd), 0);
	assert_int_equal(chain_step(&stalled, hosts[0].fd, 2), CKD_HELD_TOO_LONG);
	assert_true(lab_holds(&server, 2, some));
}

static void no_update_of_a_counter_is_lost(void **state)
{
	static const char * const ways[] = { "reserving", "searching" };
	unsigned long times = setting("CKD_TIMES", 100);
	char command[512];

	for (int way = 0; way < 2; way++) {
		snprintf(command, sizeof(command),
			 "c=build/tests/counter; $c make %2$s && { $c %1$s %2$s %4$lu & $c %1$s %3$s %4$lu; wait; } | sort -n | uniq | wc -l | grep -qx %5$lu && [ $($c get %3$s) = %5$lu ]",
			 ways[way], hosts[0].device, hosts[1].device, times, 2 * times);
		shell(command);
	}
}

/* The model looks at the server's own file, after each program of either host. */
static void random_programs_agree_with_the_model(void **state)
{
	static struct model models[2];
	struct dice dice = { setting("CKD_SEED", 1) };
	struct model_totals totals = { };
	struct scene live = server.scene;

	live.image = mmap(NULL, live.size, PROT_READ | PROT_WRITE, MAP_SHARED, server.file, 0);
	for (int i = 0; i < 2; i++) {
		models[i] = (struct model){
			.scene = &live, .before = server.scene.image, .call = call_descriptor,
			.path = &hosts[i].fd, .totals = &totals,
		};
		assert_int_equal(model_restrict(&models[i], &dice), 0);
	}
	for (uint64_t i = 0; i < setting("CKD_PROGRAMS", 300); i++) {
		struct model *model = &models[i / PROGRAMS_A_TURN % 2];
		const char *fault = model_try(model, &dice);

		if (fault) {
			model_print_program(model);
			fail_msg("%s", fault);
		}
	}
	munmap(live.image, live.size);
}

static void shared_and_unshared_exclude_each_other(void **state)
{
	struct lab *pairs[][2] = { { hosts, hosts + 1 }, { hosts, &server }, { &server, hosts } };

	open_on_hosts(SLOT_SIZE);
	for (int i = 0; i < 6; i++) {
		struct lab *first = pairs[i / 2][0], *second = pairs[i / 2][1];
		uint32_t unshared = i % 2 ? CKD_READ_ONLY : 0;

		lab_attach(first, CKD_SHARED, CKD_LAYOUT_NONE);
		assert_int_equal(lab_try_attach(second, unshared, CKD_LAYOUT_NONE), -EBUSY);
		assert_int_equal(lab_detach(first), 0);
		lab_attach(second, unshared, CKD_LAYOUT_NONE);
		assert_int_equal(lab_try_attach(first, CKD_SHARED, CKD_LAYOUT_NONE), -EBUSY);
		assert_int_equal(lab_detach(second), 0);
	}
}

static void storage_that_cannot_be_shared_is_refused(void **state)
{
	shell("ckdctl create --format cckd --cylinders 1 /run/packed 3390");
	shell("ckdctl attach --shared /run/packed 2>&1 | grep -q 'compressed.*cannot be shared'");
	shell("mkdir /run/ram && mount -t ramfs none /run/ram");
	shell("ckdctl convert /run/packed /run/ram/plain");
	shell("ckdctl attach --shared /run/ram/plain 2>&1 | grep -q 'on ramfs cannot'");
	shell("modprobe loop && ckdctl convert /run/packed /run/plain");
	shell("losetup /dev/loop7 /run/plain");
	shell("ckdctl attach --shared /dev/loop7 2>&1 | grep -q 'block device cannot'");
	shell("losetup -d /dev/loop7 && umount /run/ram");
}

#define TEST(name)	cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(each_sees_the_others_writes_and_undoes_none),
		TEST(a_reserve_makes_the_other_host_busy_until_the_release),
		TEST(a_caller_that_stalls_loses_its_tracks_to_another_host),
		TEST(no_update_of_a_counter_is_lost),
		TEST(random_programs_agree_with_the_model),
		cmocka_unit_test_teardown(shared_and_unshared_exclude_each_other, tear_down),
		cmocka_unit_test(storage_that_cannot_be_shared_is_refused),
	};

	return cmocka_run_group_tests(tests, start_server, stop_server);
}
