/* SPDX-License-Identifier: MIT OR GPL-2.0-only */
/* What the commands that work on whole images share. */
#ifndef CKDCTL_IMAGING_H
#define CKDCTL_IMAGING_H

#include "command.h"
#include "image/write.h"

/* The option that open_image() obeys. */
extern const char *shadow_pattern;
#define SHADOW_FLAG \
	{ "shadow", "PATTERN", "names of the shadow files, as in Hercules' sf=", &shadow_pattern }

/* @name with that pattern, if one was given, in a buffer that the next call reuses. */
const char *with_shadows(const char *name);

#define FORCE_FLAG(value) \
	{ "force", NULL, "write it despite another writer, or shadow files left out", value }

/* Fail if another process has one of the files open for writing. */
int check_alone(const struct ckd_image *image);

/* As ckd_image_open(), and print its warning. @options may be NULL. */
int open_image(struct ckd_image **image, const char *name, const struct ckd_image_options *options);

/* The status for a result of the image or VTOC functions. Prints ckd_error() if it is one. */
enum exit_status conclude(int error);

/* The index of @word among @choices, which "|" parts. Otherwise fails, naming @option. */
int choose(const char *option, const char *word, const char *choices);

/* The words of --format and --compress, either of which may be NULL. */
#define FORMAT_CHOICES	"plain|cckd|cckd64|raw"
#define CODEC_CHOICES	"none|zlib|bzip2"
int choose_format(struct ckd_write_options *options, const char *format, const char *codec);

/* Say so if @name promises a compressed image, and no --format was given. */
void warn_of_plain(const char *name, const char *format);

/* Add to @flags what the word of --capacity, which may be NULL, asks for. */
#define CAPACITY_FLAG(value) \
	{ "capacity", "RULE", "what fits a track: real (default), or image as in Hercules", value }
int choose_capacity(const char *word, u32 *flags);

/* The model that @name gives. Otherwise fails and lists the models. */
int choose_model(const char *name, const struct ckd_model **model);

/* One of Linux's four block sizes. */
int choose_block_size(const char *word, u32 *block_size);

/* A bar on standard error, if that is a terminal. It is wiped at the end, or by progress_wipe(). */
void progress_count(u32 done, u32 total, const char *unit);
void progress_show(u32 done, u32 total);	/* of tracks */
void progress_wipe(void);

#endif
