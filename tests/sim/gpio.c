/* The GPIO character device, in both versions of its interface. Version 1 is translated to 2. */
#include "kernel.h"

#include <errno.h>
#include <limits.h>
#include <linux/gpio.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The other chip, on which every line is taken, makes a search by label mean something. */
enum { OTHER_CHIP_LINES = 8 };

static bool wired(const struct call *call)
{
	return call->file->chip == call->sim->wired_chip;
}

static unsigned line_count(const struct call *call)
{
	return wired(call) ? GPIO_LINES : OTHER_CHIP_LINES;
}

static bool held(const struct call *call, unsigned number)
{
	int holder = wired(call) ? call->sim->lines[number].holder : KERNEL_DRIVER;

	return holder == KERNEL_DRIVER || (holder && kill(holder, 0) == 0);
}

static int describe_chip(const struct call *call, struct gpiochip_info *info)
{
	*info = (struct gpiochip_info){ .lines = line_count(call) };
	snprintf(info->name, sizeof info->name, "gpiochip%d", call->file->chip);
	memcpy(info->label, call->sim->labels[!wired(call)], sizeof info->label);
	return 0;
}

/* Returns whether the line is in use. */
static int describe_line(const struct call *call, unsigned number, char *name, char *consumer)
{
	if (number >= line_count(call))
		return -EINVAL;

	bool used = held(call, number);

	snprintf(name, GPIO_MAX_NAME_SIZE, wired(call) ? "GPIO%u" : "EXP%u", number);
	snprintf(consumer, GPIO_MAX_NAME_SIZE, "%s",
		 used && wired(call) ? call->sim->lines[number].consumer : "");
	return used;
}

static void configure_line(struct gpio_line *line, uint64_t flags, bool value)
{
	line->active_low = !!(flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW);
	line->edges = (flags & GPIO_V2_LINE_FLAG_EDGE_RISING ? RISING : 0) |
		      (flags & GPIO_V2_LINE_FLAG_EDGE_FALLING ? FALLING : 0);
	line->bias = flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP     ? 1
		     : flags & GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN ? 0
								: OPEN_CIRCUIT;
	line->output = !!(flags & GPIO_V2_LINE_FLAG_OUTPUT);
	if (line->output)
		line->level = value != line->active_low;
}

static int configure(struct call *call, const struct file *file,
		     const struct gpio_v2_line_config *config)
{
	for (unsigned i = 0; i < file->line_count; i++) {
		uint64_t flags = config->flags, values = 0;

		/* The first attribute that names a line wins. */
		for (unsigned n = config->num_attrs; n-- > 0;) {
			const struct gpio_v2_line_attribute *attribute = &config->attrs[n].attr;

			if (!(config->attrs[n].mask >> i & 1))
				continue;
			if (attribute->id == GPIO_V2_LINE_ATTR_ID_FLAGS)
				flags = attribute->flags;
			else if (attribute->id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES)
				values = attribute->values;
		}
		if (flags & (GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_OUTPUT))
			configure_line(&call->sim->lines[file->lines[i]], flags, values >> i & 1);
	}
	board_update(call->sim, call->time);
	return 0;
}

/* The descriptor of a request is a FIFO, so that edge events can be sent through it. */
static int request_lines(struct call *call, int uapi, const struct gpio_v2_line_request *request,
			 int *fd)
{
	struct file file = { .kind = GPIO_REQUEST, .line_count = request->num_lines };
	char path[PATH_MAX];

	if (file.line_count == 0 || file.line_count > LENGTH(file.lines))
		return -EINVAL;
	for (unsigned i = 0; i < file.line_count; i++) {
		if (request->offsets[i] >= line_count(call))
			return -EINVAL;
		file.lines[i] = request->offsets[i];
		if (held(call, file.lines[i]) || memchr(file.lines, file.lines[i], i))
			return -EBUSY;
	}
	board_stream_path(call->sim, file.lines[0], path, sizeof path);
	mkfifo(path, 0600);
	*fd = open_anonymous(path, &file);
	if (*fd < 0)
		return *fd;
	for (unsigned i = 0; i < file.line_count; i++) {
		struct gpio_line *line = &call->sim->lines[file.lines[i]];

		line->holder = getpid();
		line->uapi = uapi;
		line->stream = file.lines[0];
		memcpy(line->consumer, request->consumer, sizeof line->consumer - 1);
	}
	return configure(call, &file, &request->config);
}

void gpio_release(struct sim *sim, const struct file *file)
{
	for (unsigned i = 0; i < file->line_count; i++)
		sim->lines[file->lines[i]].holder = sim->lines[file->lines[i]].edges = 0;
	board_update_reset(sim, now());
}

static int set_values(struct call *call, uint64_t mask, uint64_t bits)
{
	const struct file *file = call->file;

	for (unsigned i = 0; i < file->line_count; i++)
		if (mask >> i & 1 && !call->sim->lines[file->lines[i]].output)
			return -EPERM;
	for (unsigned i = 0; i < file->line_count; i++) {
		struct gpio_line *line = &call->sim->lines[file->lines[i]];

		if (mask >> i & 1)
			line->level = (int)(bits >> i & 1) != line->active_low;
	}
	board_update(call->sim, call->time);
	return 0;
}

static uint64_t get_values(struct call *call)
{
	const struct file *file = call->file;
	uint64_t lines = 0, bits = 0;

	for (unsigned i = 0; i < file->line_count; i++)
		lines |= 1ull << file->lines[i];

	uint64_t levels = board_levels(call->sim, call->time, lines);

	for (unsigned i = 0; i < file->line_count; i++) {
		int line = file->lines[i];

		bits |= ((levels >> line & 1) ^ call->sim->lines[line].active_low) << i;
	}
	return bits;
}

/* Version 1 */

static uint64_t pack(const uint8_t values[GPIOHANDLES_MAX])
{
	uint64_t bits = 0;

	for (int i = 0; i < GPIOHANDLES_MAX; i++)
		bits |= (uint64_t)(values[i] != 0) << i;
	return bits;
}

static struct gpio_v2_line_config translate(uint32_t flags, uint64_t values)
{
	static const uint32_t pairs[][2] = {
		{ GPIOHANDLE_REQUEST_INPUT, GPIO_V2_LINE_FLAG_INPUT },
		{ GPIOHANDLE_REQUEST_OUTPUT, GPIO_V2_LINE_FLAG_OUTPUT },
		{ GPIOHANDLE_REQUEST_ACTIVE_LOW, GPIO_V2_LINE_FLAG_ACTIVE_LOW },
		{ GPIOHANDLE_REQUEST_BIAS_PULL_UP, GPIO_V2_LINE_FLAG_BIAS_PULL_UP },
		{ GPIOHANDLE_REQUEST_BIAS_PULL_DOWN, GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN },
	};
	struct gpio_v2_line_config config = { .num_attrs = 1 };

	for (unsigned i = 0; i < LENGTH(pairs); i++)
		config.flags |= flags & pairs[i][0] ? pairs[i][1] : 0;
	config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;
	config.attrs[0].attr.values = values;
	config.attrs[0].mask = UINT64_MAX;
	return config;
}

static int request_handle(struct call *call, struct gpiohandle_request *old)
{
	struct gpio_v2_line_request request = {
		.num_lines = old->lines,
		.config = translate(old->flags, pack(old->default_values)),
	};

	memcpy(request.offsets, old->lineoffsets, sizeof request.offsets);
	memcpy(request.consumer, old->consumer_label, sizeof request.consumer);
	return request_lines(call, 1, &request, &old->fd);
}

static int request_events(struct call *call, struct gpioevent_request *old)
{
	struct gpio_v2_line_request request = {
		.offsets = { old->lineoffset },
		.num_lines = 1,
		.config = translate(old->handleflags | GPIOHANDLE_REQUEST_INPUT, 0),
	};

	if (old->eventflags & GPIOEVENT_REQUEST_RISING_EDGE)
		request.config.flags |= GPIO_V2_LINE_FLAG_EDGE_RISING;
	if (old->eventflags & GPIOEVENT_REQUEST_FALLING_EDGE)
		request.config.flags |= GPIO_V2_LINE_FLAG_EDGE_FALLING;
	memcpy(request.consumer, old->consumer_label, sizeof request.consumer);
	return request_lines(call, 1, &request, &old->fd);
}

static int configure_handle(struct call *call, const struct gpiohandle_config *old)
{
	struct gpio_v2_line_config config = translate(old->flags, pack(old->default_values));

	return configure(call, call->file, &config);
}

static int get_handle_values(struct call *call, struct gpiohandle_data *data)
{
	uint64_t bits = get_values(call);

	for (int i = 0; i < GPIOHANDLES_MAX; i++)
		data->values[i] = bits >> i & 1;
	return 0;
}

/* Both versions */

int gpio_chip_ioctl(struct call *call, unsigned request, void *argument)
{
	struct gpioline_info *old_info = argument;
	struct gpio_v2_line_info *info = argument;
	struct gpio_v2_line_request *lines = argument;
	int used;

	switch (request) {
	case GPIO_GET_CHIPINFO_IOCTL:
		return describe_chip(call, argument);
	case GPIO_GET_LINEINFO_IOCTL:
		used = describe_line(call, old_info->line_offset, old_info->name,
				     old_info->consumer);
		old_info->flags = used > 0 ? GPIOLINE_FLAG_KERNEL : 0;
		return used < 0 ? used : 0;
	case GPIO_V2_GET_LINEINFO_IOCTL:
		used = describe_line(call, info->offset, info->name, info->consumer);
		info->flags = used > 0 ? GPIO_V2_LINE_FLAG_USED : 0;
		return used < 0 ? used : 0;
	case GPIO_GET_LINEHANDLE_IOCTL:
		return request_handle(call, argument);
	case GPIO_GET_LINEEVENT_IOCTL:
		return request_events(call, argument);
	case GPIO_V2_GET_LINE_IOCTL:
		return request_lines(call, 2, lines, &lines->fd);
	default:
		return -EINVAL;
	}
}

int gpio_request_ioctl(struct call *call, unsigned request, void *argument)
{
	struct gpiohandle_data *old_values = argument;
	struct gpio_v2_line_values *values = argument;

	call->sim->uapi_calls[call->sim->lines[call->file->lines[0]].uapi - 1]++;
	switch (request) {
	case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
		return set_values(call, UINT64_MAX, pack(old_values->values));
	case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
		return get_handle_values(call, old_values);
	case GPIOHANDLE_SET_CONFIG_IOCTL:
		return configure_handle(call, argument);
	case GPIO_V2_LINE_SET_VALUES_IOCTL:
		return set_values(call, values->mask, values->bits);
	case GPIO_V2_LINE_GET_VALUES_IOCTL:
		values->bits = get_values(call) & values->mask;
		return 0;
	case GPIO_V2_LINE_SET_CONFIG_IOCTL:
		return configure(call, call->file, argument);
	default:
		return -EINVAL;
	}
}
