// SPDX-License-Identifier: MIT OR GPL-2.0-only
/* Open a store: choose the file to write, as Hercules would, and lock it. And close it. */
#include <sys/stat.h>

#include "chain.h"
#include "image/writers.h"
#include "state.h"
#include "store.h"

static bool is_compressed(const struct ckd_image *image)
{
	return image->type == CKD_IMAGE_CCKD || image->type == CKD_IMAGE_CCKD64;
}

static int check_writable(const struct ckd_image *image, const struct ckd_store_options *options)
{
	const struct cckd_stack *stack = image->state;
	int error = 0;

	if ((!is_compressed(image) && image->type != CKD_IMAGE_PLAIN) ||
	    !S_ISREG(image->files->mode))
		return ckd_fail(
			EROFS,
			"%s: a %s image cannot be written; 'ckdctl convert' makes one that can",
			image->name, image->format);
	if (is_compressed(image) && stack->left_out && !options->force)
		return ckd_fail(EROFS, "%s; writing the base would ruin it, and needs to be forced",
				image->warning);
	for (unsigned int i = 0; options->alone && !error && i < image->file_count; i++)
		error = ckd_check_alone(image->files[i].name);
	return error;
}

/* The newest file that exists is written. If that may not be, the next is made. */
static int edit_newest(struct ckd_image *image, const struct ckd_store_options *options)
{
	const struct cckd_stack *stack = image->state;
	bool has_pattern = *stack->shadow_name;
	int error = has_pattern && image->file_count == 1 && !options->writes_base ? -EROFS :
		    ckd_io_edit(&image->files[image->file_count - 1]);

	if (has_pattern && (error == -EROFS || error == -EACCES || error == -EPERM))
		error = ckd_io_share(&image->files[image->file_count - 1]) ?:
			ckd_chain_add(image) ?:
			ckd_io_edit(&image->files[image->file_count - 1]);
	for (unsigned int i = 0; !error && i + 1 < image->file_count; i++)
		error = ckd_io_share(&image->files[i]);
	return error;
}

static int make_writable(struct ckd_store *store, const struct ckd_store_options *options)
{
	struct ckd_image *image = store->image;
	int error = check_writable(image, options) ?:
		    is_compressed(image) ? edit_newest(image, options) : ckd_image_edit(image);

	if (error && options->or_read && error != -ETXTBSY) {
		if (is_compressed(image))
			snprintf(image->warning, sizeof(image->warning), "%s", ckd_error());
		return 0;
	}
	store->writable = !error;
	store->packs = !error && is_compressed(image);
	if (store->packs)
		ckd_file_init(&store->file, ckd_tabled_file(image, image->file_count - 1),
			      &store->readers);
	return error;
}

static struct ckd_store *new_store(void)
{
	struct ckd_store *store = calloc(1, sizeof(*store));
	pthread_rwlockattr_t fair;

	if (!store)
		return NULL;
	pthread_rwlockattr_init(&fair);
	pthread_rwlockattr_setkind_np(&fair, PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
	pthread_rwlock_init(&store->readers, &fair);
	pthread_mutex_init(&store->committing, NULL);
	pthread_mutex_init(&store->lock, NULL);
	pthread_cond_init(&store->changed, NULL);
	pthread_cond_init(&store->work, NULL);
	pthread_cond_init(&store->due, NULL);
	return store;
}

static void free_store(struct ckd_store *store)
{
	ckd_cache_free(store);
	ckd_file_destroy(&store->file);
	ckd_image_close(store->image);
	free(store);
}

int ckd_store_open(struct ckd_store **result, const char *name,
		   const struct ckd_store_options *options)
{
	const struct ckd_image_options reading = {
		.numbering = options->numbering,
		.may_be_new = !options->read_only,
	};
	struct ckd_store *store = new_store();
	int error;

	if (!store)
		return ckd_fail_errno(name);
	error = ckd_image_open(&store->image, name, &reading) ?:
		options->read_only ? 0 : make_writable(store, options);
	if (error) {
		free_store(store);
		return error;
	}
	ckd_cache_setup(store);
	*result = store;
	return 0;
}

int ckd_store_close(struct ckd_store *store)
{
	int error = ckd_store_flush(store);

	pthread_mutex_lock(&store->lock);
	ckd_threads_end(store);
	store->promised = 0;
	if (!error && store->packs)
		error = ckd_round_settle(store) ?: ckd_file_unreserve(&store->file);
	pthread_mutex_unlock(&store->lock);
	free_store(store);
	return error;
}
