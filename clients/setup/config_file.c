/* Reads the configuration file, and replaces it safely. */
#include "config_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config/yaml_tree.h"

static bool file_failed(const char *doing, const char *path, struct error *error)
{
	return fail(error, ERR_OFFLINE, "cannot %s %.200s: %s%s", doing, path, strerror(errno),
		    errno == EACCES ? "; run paneld-setup with sudo" : "");
}

bool config_file_read(struct config_file *file, const char *path, struct error *error)
{
	struct error ignored;
	struct stat status;

	*file = (struct config_file){ .path = realpath(path, NULL) ?: xstrdup(path) };
	file->exists = stat(path, &status) == 0;
	if (file->exists && !S_ISREG(status.st_mode))
		return fail(error, ERR_VALUE, "%.200s is not an ordinary file", path);
	if (file->exists ? !buf_read_file(&file->text, path, YAML_MAX_BYTES) : errno != ENOENT)
		return file_failed("read", path, error);
	file->config = config_parse(path, buf_string(&file->text), file->text.length, &ignored);
	return true;
}

/* Saving creates the file's folder if it is missing, so then the folder above must be writable. */
bool config_file_is_writable(const struct config_file *file, struct error *error)
{
	char *copy = xstrdup(file->path), *folder = dirname(copy);
	bool writable = access(folder, W_OK) == 0;

	if (!writable && errno == ENOENT)
		writable = access(dirname(folder), W_OK) == 0;
	if (!writable)
		file_failed("write", file->path, error);
	free(copy);
	return writable;
}

/* Fills and closes a new file. It gets the owner and mode of `like`, or is readable by all. */
static bool fill(int fd, const struct buf *text, const struct stat *like)
{
	ssize_t count = 0;

	for (size_t done = 0; done < text->length && count >= 0; done += (size_t)count)
		count = write(fd, text->data + done, text->length - done);
	/* Only root may give a file away. Anyone else becomes its owner, as with an editor. */
	bool filled = count >= 0 &&
		      (!like || fchown(fd, like->st_uid, like->st_gid) == 0 || errno == EPERM) &&
		      fchmod(fd, like ? like->st_mode & 0777 : 0644) == 0 && fsync(fd) == 0;

	return close(fd) == 0 && filled;
}

/* FILE.bak, or FILE.bak.2 and so on, since an earlier backup may be the one that is wanted. */
static bool back_up(const struct config_file *file, const struct stat *like, struct buf *name,
		    struct error *error)
{
	int fd, number = 1;

	do {
		buf_truncate(name, 0);
		buf_printf(name, number > 1 ? "%s.bak.%d" : "%s.bak", file->path, number);
		number++;
	} while ((fd = open(name->data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600)) < 0 &&
		 errno == EEXIST);
	if (fd >= 0 && fill(fd, &file->text, like))
		return true;
	file_failed("write", name->data, error);
	if (fd >= 0)
		unlink(name->data);
	return false;
}

static bool replace(const char *path, const struct buf *text, const struct stat *like,
		    struct error *error)
{
	struct buf name = { 0 };
	char *copy = xstrdup(path);
	mode_t mask = umask(022); /* the service's user must be able to enter the folder */

	mkdir(dirname(copy), 0755);
	umask(mask);
	buf_printf(&name, "%s.XXXXXX", path);
	int fd = mkostemp(name.data, O_CLOEXEC);
	bool replaced = (fd >= 0 && fill(fd, text, like) && rename(name.data, path) == 0) ||
			file_failed("write", path, error);

	if (!replaced && fd >= 0)
		unlink(name.data);
	buf_free(&name);
	free(copy);
	return replaced;
}

static bool is_same_text(const struct buf *a, const struct buf *b)
{
	return a->length == b->length && memcmp(buf_string(a), buf_string(b), a->length) == 0;
}

bool config_file_save(const struct config_file *file, const struct buf *text, struct buf *backup,
		      struct error *error)
{
	struct buf now = { 0 };
	struct stat status;

	buf_read_file(&now, file->path, YAML_MAX_BYTES);
	bool untouched = is_same_text(&now, &file->text);

	buf_free(&now);
	if (!untouched)
		return fail(error, ERR_STATE,
			    "%.200s has been edited meanwhile; run paneld-setup again", file->path);
	if (stat(file->path, &status) < 0)
		return replace(file->path, text, NULL, error);
	return is_same_text(text, &file->text) ||
	       (back_up(file, &status, backup, error) && replace(file->path, text, &status, error));
}

void config_file_free(struct config_file *file)
{
	config_free(file->config);
	buf_free(&file->text);
	free(file->path);
}
