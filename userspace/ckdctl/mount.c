// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* ckdctl mount: show a volume's files in a folder, read-only, through FUSE. One thread serves. */
#define FUSE_USE_VERSION 31

#include <fuse3/fuse.h>
#include <limits.h>
#include <unistd.h>

#include "base/error.h"
#include "engine/memory.h"
#include "unloading.h"

/* What is shown is not to change, so the kernel may keep it. */
#define CACHE_SECONDS	86400

static const char *foreground;
static struct printer printer;
static struct tree tree;
static struct timespec mounted_at;

struct content {
	char *bytes;
	size_t size;
};

/* The caller frees the bytes however this ends. */
static int render(const struct item *file, struct content *content)
{
	FILE *out = open_memstream(&content->bytes, &content->size);
	int error;

	if (!out)
		return -ENOMEM;
	printer_start(&printer, out, file->name, item_is_padded(file));
	error = tree_read(&tree, file, &printer.sink);
	return fclose(out) ? -ENOMEM : error;
}

static ssize_t count_bytes(void *size, const char *bytes, size_t length)
{
	*(u64 *)size += length;
	return (ssize_t)length;
}

/* Only reading it all tells a file's size. */
static int measure(struct item *file)
{
	FILE *out = file->loaded ? NULL :
		    fopencookie(&file->size, "w", (cookie_io_functions_t){ .write = count_bytes });

	if (!out)
		return file->loaded ? 0 : -ENOMEM;
	printer_start(&printer, out, file->name, item_is_padded(file));
	tree_read(&tree, file, &printer.sink);
	file->loaded = true;
	return fclose(out) ? -ENOMEM : 0;
}

static struct item *look_up(const char *path)
{
	struct item *item = &tree.root;

	while (item && *path == '/' && path[1]) {
		char name[NAME_MAX + 1];
		int length = (int)strcspn(++path, "/");

		if (!item_is_folder(item))
			return NULL;
		snprintf(name, sizeof(name), "%.*s", length, path);
		tree_load(&tree, item);
		item = item_child(item, name);
		path += length;
	}
	return item;
}

static int get_attributes(const char *path, struct stat *status, struct fuse_file_info *info)
{
	struct item *item = look_up(path);
	int error = !item ? -ENOENT : item_is_folder(item) ? 0 : measure(item);

	if (error)
		return error;
	*status = (struct stat){
		.st_mode = item_is_folder(item) ? S_IFDIR | 0555 : S_IFREG | 0444,
		.st_nlink = 1, .st_uid = getuid(), .st_gid = getgid(), .st_size = (off_t)item->size,
		.st_blocks = (off_t)DIV_ROUND_UP(item->size, 512),
		.st_atim = mounted_at, .st_mtim = mounted_at, .st_ctim = mounted_at,
	};
	return 0;
}

static int read_folder(const char *path, void *buffer, fuse_fill_dir_t fill, off_t offset,
		       struct fuse_file_info *info, enum fuse_readdir_flags flags)
{
	struct item *folder = look_up(path), *child;

	if (!folder || !item_is_folder(folder))
		return -ENOTDIR;
	if (tree_load(&tree, folder))
		warning("%s", ckd_error());
	fill(buffer, ".", NULL, 0, 0);
	fill(buffer, "..", NULL, 0, 0);
	item_for_each_child(child, folder) {
		struct stat kind = { .st_mode = item_is_folder(child) ? S_IFDIR : S_IFREG };

		fill(buffer, child->file_name, &kind, 0, 0);
	}
	return 0;
}

static struct content *content_of(const struct fuse_file_info *info)
{
	return ckd_pointer(info->fh);
}

static int close_file(const char *path, struct fuse_file_info *info)
{
	free(content_of(info)->bytes);
	free(content_of(info));
	return 0;
}

/* A part of a file must not pass for the whole. */
static int open_file(const char *path, struct fuse_file_info *info)
{
	struct item *file = look_up(path);
	struct content *content = file && !item_is_folder(file) ? calloc(1, sizeof(*content)) :
								  NULL;
	int error;

	if (!content)
		return file ? -ENOMEM : -ENOENT;
	info->fh = (uintptr_t)content;
	error = render(file, content);
	if (error) {
		warning("%s", ckd_error());
		close_file(path, info);
	}
	return error == -EBADMSG ? -EIO : error;
}

static int read_file(const char *path, char *bytes, size_t size, off_t offset,
		     struct fuse_file_info *info)
{
	const struct content *content = content_of(info);
	size_t from = min_t(size_t, offset, content->size);

	size = min(size, content->size - from);
	memcpy(bytes, content->bytes + from, size);
	return (int)size;
}

static void *start(struct fuse_conn_info *connection, struct fuse_config *configuration)
{
	configuration->entry_timeout = CACHE_SECONDS;
	configuration->attr_timeout = CACHE_SECONDS;
	configuration->kernel_cache = true;
	return NULL;
}

static int serve_tree(const char *folder)
{
	static const struct fuse_operations operations = {
		.init = start, .getattr = get_attributes, .readdir = read_folder, .open = open_file,
		.read = read_file, .release = close_file,
	};
	char path[PATH_MAX], *words[] = { "ckdctl", "-o", "ro,fsname=ckdctl,subtype=ckd", NULL };
	struct fuse_args arguments = FUSE_ARGS_INIT(3, words);
	struct fuse *fuse;
	int error = 0;

	if (!realpath(folder, path))
		return ckd_fail_errno(folder);
	fuse = fuse_new(&arguments, &operations, sizeof(operations), NULL);
	fuse_opt_free_args(&arguments);
	if (!fuse || fuse_mount(fuse, path)) {
		error = ckd_fail(
			EIO,
			"%s: FUSE cannot mount it; it needs /dev/fuse, fusermount3 and a folder of yours",
			folder);
	} else {
		if (fuse_daemonize(!!foreground) ||
		    fuse_set_signal_handlers(fuse_get_session(fuse)) || fuse_loop(fuse) < 0)
			error = ckd_fail(EIO, "%s: FUSE has failed", folder);
		fuse_remove_signal_handlers(fuse_get_session(fuse));
		fuse_unmount(fuse);
	}
	if (fuse)
		fuse_destroy(fuse);
	return error;
}

static enum exit_status mount_tree(char **operands)
{
	int error = open_tree(&tree, operands[0]) ?: choose_printer(&printer);

	clock_gettime(CLOCK_REALTIME, &mounted_at);
	if (!error && tree_load(&tree, &tree.root))
		warning("%s", ckd_error());
	error = error ?: serve_tree(operands[1]);
	close_tree(&tree);
	return conclude(error);
}

static const struct flag flags[] = {
	{ "foreground", NULL, "stay until it is unmounted, and say why a file fails", &foreground },
	UNLOADING_FLAGS,
	{ }
};

COMMAND(mount, .operands = "TARGET FOLDER", .min_operands = 2, .max_operands = 2,
	.summary = "Show data sets, members and CMS files in a folder, read-only",
	.example = "mkdir view; ckdctl mount --text demo.ckd view; cat view/DEMO.TEXT; umount view",
	.flags = flags, .run = mount_tree);
