/* Finds GPIO chips and lines by what the user wrote, and explains why one cannot be used. */
#include "bus/lines.h"

#include <dirent.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bus/device.h"
#include "bus/gpiod_compat.h"
#include "util/buf.h"
#include "util/parse.h"

struct lines {
	char path[DEVICE_NAME_SIZE + 16];
	int fd; /* holds the lock */
	struct gpiod_chip *chip;
	struct compat_chip_info info;
	struct compat_request *request;
};

static bool is_number(const char *text)
{
	return *text && !text[strspn(text, "0123456789")];
}

static void close_chip(struct lines *lines)
{
	if (lines->chip)
		gpiod_chip_close(lines->chip);
	if (lines->fd >= 0)
		close(lines->fd);
	lines->chip = NULL;
	lines->fd = -1;
}

static bool open_chip_at(struct lines *lines, const char *prefix, const char *name,
			 struct error *error)
{
	close_chip(lines);
	snprintf(lines->path, sizeof lines->path, "%s%.*s", prefix, DEVICE_NAME_SIZE, name);
	if ((lines->fd = device_open(lines->path, DEVICE_GPIO, error)) < 0)
		return false;
	lines->chip = gpiod_chip_open(lines->path);
	return (lines->chip && compat_chip_info(lines->chip, &lines->info)) ||
	       device_failed(lines->path, "use it as a GPIO chip", error);
}

static int is_chip_node(const struct dirent *entry)
{
	return strncmp(entry->d_name, "gpiochip", 8) == 0;
}

static bool has_label(const struct lines *lines, const char *label)
{
	/* The chip behind the 40-pin header of a Raspberry Pi 5, of a 4, and of the older ones. */
	static const char *const headers[] = { "pinctrl-rp1", "pinctrl-bcm2711",
					       "pinctrl-bcm2835" };

	if (*label)
		return strcasecmp(lines->info.label, label) == 0;
	return names_find(NAMES(headers), lines->info.label) >= 0;
}

/* An empty label stands for a Raspberry Pi's header. */
static bool open_chip_by_label(struct lines *lines, const char *label, struct error *error)
{
	struct dirent **nodes = NULL;
	struct buf seen = { 0 };
	int count = scandir("/dev", &nodes, is_chip_node, alphasort);
	bool found = false;

	for (int i = 0; i < count; i++) {
		if (!found) {
			bool opened = open_chip_at(lines, "/dev/", nodes[i]->d_name, error);

			found = opened && has_label(lines, label);
			buf_puts(&seen, "; ");
			if (opened)
				buf_printf(&seen, "%s is \"%s\"", lines->path, lines->info.label);
			else
				buf_puts(&seen, error->message);
		}
		free(nodes[i]);
	}
	if (!found)
		error_set(error, ERR_OFFLINE, "no GPIO chip has the label \"%s\"%s",
			  *label ? label : "pinctrl-rp1",
			  count > 0 ? buf_string(&seen) : "; /dev has no gpiochip at all");
	free(nodes);
	buf_free(&seen);
	return found;
}

/*
 * The Raspberry Pi's header, else gpiochip0. On a Pi 5 before kernel 6.6.45, gpiochip0 is wired to
 * the board's own parts, so it is never the fallback there.
 */
static bool open_default_chip(struct lines *lines, struct error *error)
{
	static const char internal[] = "gpio-brcmstb";
	struct error no_header;

	if (open_chip_by_label(lines, "", &no_header))
		return true;
	if (!open_chip_at(lines, "/dev/", "gpiochip0", error))
		return false;
	if (strncmp(lines->info.label, internal, strlen(internal)) != 0)
		return true;
	*error = no_header;
	return false;
}

static bool open_chip(struct lines *lines, const char *name, struct error *error)
{
	if (!*name)
		return open_default_chip(lines, error);
	if (name[0] == '/')
		return open_chip_at(lines, "", name, error);
	if (is_number(name))
		return open_chip_at(lines, "/dev/gpiochip", name, error);
	if (strncmp(name, "gpiochip", 8) == 0 && is_number(name + 8))
		return open_chip_at(lines, "/dev/", name, error);
	return open_chip_by_label(lines, name, error);
}

static bool find_line(struct lines *lines, const char *name, unsigned *offset, struct error *error)
{
	if (is_number(name)) {
		*offset = (unsigned)MIN(strtoul(name, NULL, 10), lines->info.line_count);
		return *offset < lines->info.line_count ||
		       fail(error, ERR_OFFLINE,
			    "%s has no line %s, only 0 to %u; is it the right chip?", lines->path,
			    name, lines->info.line_count - 1);
	}
	for (*offset = 0; *offset < lines->info.line_count; ++*offset) {
		struct compat_line_info info;

		if (!compat_line_info(lines->chip, *offset, &info))
			return device_failed(lines->path, "list its lines", error);
		if (strcasecmp(info.name, name) == 0)
			return true;
	}
	return fail(error, ERR_OFFLINE, "%s has no line named \"%s\"; `gpioinfo` lists the names",
		    lines->path, name);
}

/* The kernel only says "busy", so find out which of the lines is in use. */
static bool explain_refusal(struct lines *lines, const unsigned *offsets, unsigned count,
			    struct error *error)
{
	device_failed(lines->path, "take the lines", error);
	for (unsigned i = 0; i < count; i++) {
		struct compat_line_info info;

		for (unsigned earlier = 0; earlier < i; earlier++)
			if (offsets[earlier] == offsets[i])
				return fail(error, ERR_OFFLINE,
					    "line %u of %s is used twice in the configuration",
					    offsets[i], lines->path);
		if (compat_line_info(lines->chip, offsets[i], &info) && info.used)
			return fail(error, ERR_OFFLINE,
				    "line %u of %s is held by \"%s\"; stop that program or driver, "
				    "or use another line",
				    offsets[i], lines->path,
				    info.consumer[0] ? info.consumer : "the kernel");
	}
	return false;
}

static bool take_lines(struct lines *lines, const struct lines_request *request,
		       struct error *error)
{
	unsigned offsets[MAX_LINES] = { 0 };

	for (unsigned i = 0; i < request->count; i++)
		if (!find_line(lines, request->names[i].text, &offsets[i], error))
			return false;
	if (request->lock && !device_lock(lines->fd, lines->path, (int)offsets[0], error))
		return false;
	lines->request = compat_request(lines->chip, offsets, request->count, request->mode,
					request->levels);
	return lines->request || explain_refusal(lines, offsets, request->count, error);
}

struct lines *lines_open(const struct lines_request *request, struct error *error)
{
	struct lines *lines = xzalloc(sizeof *lines);

	lines->fd = -1;
	if (open_chip(lines, request->chip, error) && take_lines(lines, request, error))
		return lines;
	lines_close(lines);
	return NULL;
}

void lines_close(struct lines *lines)
{
	if (!lines)
		return;
	if (lines->request)
		compat_release(lines->request);
	close_chip(lines);
	free(lines);
}

bool lines_set(struct lines *lines, unsigned levels, struct error *error)
{
	return compat_set(lines->request, levels) || device_failed(lines->path, "set lines", error);
}

bool lines_get(struct lines *lines, unsigned *levels, struct error *error)
{
	return compat_get(lines->request, levels) ||
	       device_failed(lines->path, "read lines", error);
}

bool lines_turn(struct lines *lines, enum line_mode mode, unsigned levels, struct error *error)
{
	return compat_turn(lines->request, mode, levels) ||
	       device_failed(lines->path, "change the direction of lines", error);
}

int lines_edge_fd(struct lines *lines)
{
	return compat_edge_fd(lines->request);
}

bool lines_have_edge(struct lines *lines)
{
	return poll(&(struct pollfd){ lines_edge_fd(lines), POLLIN, 0 }, 1, 0) > 0;
}

bool lines_take_edge(struct lines *lines, struct edge *edge, struct error *error)
{
	return compat_take_edge(lines->request, edge) ||
	       device_failed(lines->path, "read edges", error);
}
