// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl extract: unload a volume, or what matches a pattern, into folders. */
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "contents/pattern.h"
#include "unloading.h"

#define MAX_WORKERS		8
#define FILES_A_WORKER		64	/* fewer are not worth a thread */
#define FILES_AT_A_TIME		16

static const char *force;

/**
 * struct job - the files to unload
 * @top: the folder's name
 * @top_fd: the folder
 * @files: pointers to their items, in the order of their places within each folder
 * @next: of those, the first that no worker has taken
 * @lock: guards standard error and @status
 * @status: the worst so far
 */
static struct job {
	const char *top;
	int top_fd;
	struct array files;
	size_t next;
	pthread_mutex_t lock;
	enum exit_status status;
} job = { .lock = PTHREAD_MUTEX_INITIALIZER };

/* A worker has a tree of its own for the cache of tracks. It reads the first tree's items. */
struct worker {
	pthread_t thread;
	struct tree tree;
	struct printer printer;
	const struct item *folder;
	int folder_fd;
	char buffer[1 << 16];
};

static void note(int error)
{
	pthread_mutex_lock(&job.lock);
	job.status = max(job.status, error ? conclude(error) : EXIT_OK);
	pthread_mutex_unlock(&job.lock);
}

static const char *path_of(const struct item *item, char path[PATH_MAX])
{
	bool inner = item->parent->parent;

	snprintf(path, PATH_MAX, "%s/%s%s%s", job.top, inner ? item->parent->file_name : "",
		 inner ? "/" : "", item->file_name);
	return path;
}

/* Neither here nor for a file is a link followed, so nothing leaves the top folder. */
static int open_folder(const struct item *folder)
{
	char path[PATH_MAX];
	int fd;

	if (!folder->parent)
		return dup(job.top_fd);
	mkdirat(job.top_fd, folder->file_name, 0777);
	fd = openat(job.top_fd, folder->file_name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	return fd < 0 ? ckd_fail_errno(path_of(folder, path)) : fd;
}

static int unload(struct worker *worker, const struct item *file, const char *path)
{
	int fd, error;
	FILE *out;

	if (force)
		unlinkat(worker->folder_fd, file->file_name, 0);
	fd = openat(worker->folder_fd, file->file_name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
		    0666);
	if (fd < 0 && errno == EEXIST)
		return ckd_fail(EEXIST, "%s: it is there already; --force replaces it", path);
	out = fd < 0 ? NULL : fdopen(fd, "w");
	if (!out)
		return ckd_fail_errno(path);
	setvbuf(out, worker->buffer, _IOFBF, sizeof(worker->buffer));
	printer_start(&worker->printer, out, path, item_is_padded(file));
	error = tree_read(&worker->tree, file, &worker->printer.sink);
	if (fclose(out) && !error)
		error = ckd_fail_errno(path);
	/* Of damaged data, what could be read is kept. */
	if (error && error != -EBADMSG)
		unlinkat(worker->folder_fd, file->file_name, 0);
	return error;
}

static void take_file(struct worker *worker, const struct item *file)
{
	char path[PATH_MAX];
	int error;

	if (worker->folder != file->parent) {
		close(worker->folder_fd);
		worker->folder = file->parent;
		worker->folder_fd = open_folder(file->parent);
	}
	error = min(worker->folder_fd, 0) ?: unload(worker, file, path_of(file, path));
	if (error)
		note(error);
	if (error == -EBADMSG || (!error && worker->printer.sink.doubt)) {
		pthread_mutex_lock(&job.lock);
		progress_wipe();
		warning("%s: %s", path,
			error ? "it has only what could be read" : worker->printer.sink.doubt);
		pthread_mutex_unlock(&job.lock);
	}
}

static void *work(void *argument)
{
	const struct item **files = job.files.items;
	size_t first;

	while ((first = __atomic_fetch_add(&job.next, FILES_AT_A_TIME, __ATOMIC_RELAXED)) <
	       job.files.count) {
		pthread_mutex_lock(&job.lock);
		progress_count(first, job.files.count, "files");
		pthread_mutex_unlock(&job.lock);
		for (size_t i = first; i < min(first + FILES_AT_A_TIME, job.files.count); i++)
			take_file(argument, files[i]);
	}
	return NULL;
}

static int by_place(const void *a, const void *b)
{
	struct ttr x = (*(const struct item **)a)->start, y = (*(const struct item **)b)->start;

	return x.track != y.track ? (x.track < y.track ? -1 : 1) : x.record - y.record;
}

static void add_file(const struct item *file)
{
	const struct item **place = ckd_array_add(&job.files, sizeof(const struct item *), 1);

	if (place)
		*place = file;
	else
		note(-ENOMEM);
}

static bool add_folder(struct tree *tree, struct item *folder, const char *pattern)
{
	size_t first = job.files.count;
	struct item *file;
	int fd;

	note(tree_load(tree, folder));
	item_for_each_child(file, folder)
		if (pattern_matches(pattern, file->name))
			add_file(file);
	if (pattern && job.files.count == first)
		return false;
	fd = open_folder(folder);
	note(min(fd, 0));
	close(fd);
	if (fd < 0)
		job.files.count = first;
	if (folder->kind == ITEM_LIBRARY && job.files.count > first)
		qsort((const struct item **)job.files.items + first, job.files.count - first,
		      sizeof(const struct item *), by_place);
	return true;
}

static int choose_files(struct tree *tree, char *pattern)
{
	const char *inner = pattern ? pattern_split(pattern) : NULL;
	bool found = false;
	struct item *item;

	note(tree_load(tree, &tree->root));
	item_for_each_child(item, &tree->root) {
		if (!pattern_matches(pattern, item->name))
			continue;
		if (item_is_folder(item)) {
			found |= add_folder(tree, item, inner);
		} else if (!inner) {
			add_file(item);
			found = true;
		}
	}
	return found || job.status ? 0 :
				     ckd_fail(ENOENT, "%s: %s; see 'ckdctl ls'", tree->image.name,
					      pattern ? "nothing matches" : "it holds no files");
}

/* The CMS files of all workers would be read through the first tree's cache. */
static size_t count_workers(const struct tree *tree)
{
	const struct item *first = tree->root.children.items;

	if (first->kind == ITEM_MINIDISK || first->kind == ITEM_CMS_FILE)
		return 1;
	return min_t(size_t, min(sysconf(_SC_NPROCESSORS_ONLN), MAX_WORKERS),
		     job.files.count / FILES_A_WORKER + 1);
}

static int run_workers(struct tree *tree)
{
	static struct worker workers[MAX_WORKERS];
	size_t wanted = count_workers(tree), count;
	int error = 0;

	for (count = 0; count < wanted; count++) {
		struct worker *worker = &workers[count];

		worker->folder_fd = -1;
		error = choose_printer(&worker->printer) ?:
			tree_open(&worker->tree, tree->below, TREE_ALL_MINIDISKS);
		if (error || (count && pthread_create(&worker->thread, NULL, work, worker)))
			break;
	}
	if (count)
		work(workers);
	for (size_t i = 1; i < count; i++)
		pthread_join(workers[i].thread, NULL);
	for (size_t i = 0; i < wanted; i++)
		tree_close(&workers[i].tree);
	return count ? 0 : error;
}

static int open_top(void)
{
	mkdir(job.top, 0777);
	job.top_fd = open(job.top, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	return job.top_fd < 0 ? ckd_fail_errno(job.top) : 0;
}

static enum exit_status extract(char **operands)
{
	struct tree tree;
	int error;

	job.top = operands[1];
	error = open_tree(&tree, operands[0]) ?: min(choose_form(), 0) ?: open_top() ?:
		choose_files(&tree, operands[2]);
	note(error ?: job.files.count ? run_workers(&tree) : 0);
	progress_wipe();
	close_tree(&tree);
	free(job.files.items);
	return job.status;
}

static const struct flag flags[] = {
	{ "force", NULL, "replace files that are there", &force },
	UNLOADING_FLAGS,
	{ }
};

COMMAND(extract, .operands = "TARGET FOLDER [PATTERN]", .min_operands = 2, .max_operands = 3,
	.summary = "Unload data sets, members and CMS files into folders",
	.example = "ckdctl extract --text demo.ckd unloaded 'DEMO.*'", .flags = flags,
	.run = extract);
