/* The compatibility layer on libgpiod 2. */
#include "bus/gpiod_compat.h"

#if GPIOD_MAJOR == 2

#include <stdlib.h>
#include <string.h>

/* The kernel keeps 16 edges by default, which one bouncing contact can fill. */
enum { QUEUED_EDGES = 256 };

struct compat_request {
	struct gpiod_line_request *lines;
	unsigned offsets[MAX_LINES], count;
};

bool compat_chip_info(struct gpiod_chip *chip, struct compat_chip_info *info)
{
	struct gpiod_chip_info *theirs = gpiod_chip_get_info(chip);

	if (!theirs)
		return false;
	copy_string(info->label, sizeof info->label, gpiod_chip_info_get_label(theirs));
	info->line_count = (unsigned)gpiod_chip_info_get_num_lines(theirs);
	gpiod_chip_info_free(theirs);
	return true;
}

bool compat_line_info(struct gpiod_chip *chip, unsigned offset, struct compat_line_info *info)
{
	struct gpiod_line_info *theirs = gpiod_chip_get_line_info(chip, offset);

	if (!theirs)
		return false;
	const char *name = gpiod_line_info_get_name(theirs);
	const char *consumer = gpiod_line_info_get_consumer(theirs);

	copy_string(info->name, sizeof info->name, name ? name : "");
	copy_string(info->consumer, sizeof info->consumer, consumer ? consumer : "");
	info->used = gpiod_line_info_is_used(theirs);
	gpiod_line_info_free(theirs);
	return true;
}

static const enum gpiod_line_value *spread(unsigned levels, enum gpiod_line_value values[MAX_LINES])
{
	for (int i = 0; i < MAX_LINES; i++)
		values[i] = levels >> i & 1 ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
	return values;
}

/* The caller frees it. With valid arguments, building one fails only for lack of memory. */
static struct gpiod_line_config *configure(const struct compat_request *request,
					   enum line_mode mode, unsigned levels)
{
	struct gpiod_line_settings *settings = must(gpiod_line_settings_new());
	struct gpiod_line_config *config = must(gpiod_line_config_new());
	enum gpiod_line_value values[MAX_LINES];

	gpiod_line_settings_set_direction(settings, mode == LINE_OUTPUT
							    ? GPIOD_LINE_DIRECTION_OUTPUT
							    : GPIOD_LINE_DIRECTION_INPUT);
	if (mode == LINE_EDGES_PULL_UP || mode == LINE_EDGES_PULL_DOWN) {
		gpiod_line_settings_set_edge_detection(settings, GPIOD_LINE_EDGE_BOTH);
		gpiod_line_settings_set_bias(settings, mode == LINE_EDGES_PULL_UP
							       ? GPIOD_LINE_BIAS_PULL_UP
							       : GPIOD_LINE_BIAS_PULL_DOWN);
	}
	gpiod_line_config_add_line_settings(config, request->offsets, request->count, settings);
	if (mode == LINE_OUTPUT)
		gpiod_line_config_set_output_values(config, spread(levels, values), request->count);
	gpiod_line_settings_free(settings);
	return config;
}

struct compat_request *compat_request(struct gpiod_chip *chip, unsigned *offsets, unsigned count,
				      enum line_mode mode, unsigned levels)
{
	struct compat_request *request = xzalloc(sizeof *request);
	struct gpiod_request_config *consumer = must(gpiod_request_config_new());

	memcpy(request->offsets, offsets, count * sizeof *offsets);
	request->count = count;
	struct gpiod_line_config *config = configure(request, mode, levels);

	gpiod_request_config_set_consumer(consumer, CONSUMER);
	gpiod_request_config_set_event_buffer_size(consumer, QUEUED_EDGES);
	request->lines = gpiod_chip_request_lines(chip, consumer, config);
	gpiod_line_config_free(config);
	gpiod_request_config_free(consumer);
	if (request->lines)
		return request;
	free(request);
	return NULL;
}

void compat_release(struct compat_request *request)
{
	gpiod_line_request_release(request->lines);
	free(request);
}

bool compat_set(struct compat_request *request, unsigned levels)
{
	enum gpiod_line_value values[MAX_LINES];

	return gpiod_line_request_set_values(request->lines, spread(levels, values)) == 0;
}

bool compat_get(struct compat_request *request, unsigned *levels)
{
	enum gpiod_line_value values[MAX_LINES];

	if (gpiod_line_request_get_values(request->lines, values) < 0)
		return false;
	*levels = 0;
	for (unsigned i = 0; i < request->count; i++)
		*levels |= (unsigned)(values[i] == GPIOD_LINE_VALUE_ACTIVE) << i;
	return true;
}

bool compat_turn(struct compat_request *request, enum line_mode mode, unsigned levels)
{
	struct gpiod_line_config *config = configure(request, mode, levels);
	bool turned = gpiod_line_request_reconfigure_lines(request->lines, config) == 0;

	gpiod_line_config_free(config);
	return turned;
}

int compat_edge_fd(struct compat_request *request)
{
	return gpiod_line_request_get_fd(request->lines);
}

bool compat_take_edge(struct compat_request *request, struct edge *edge)
{
	struct gpiod_edge_event_buffer *buffer = must(gpiod_edge_event_buffer_new(1));
	bool taken = gpiod_line_request_read_edge_events(request->lines, buffer, 1) == 1;

	if (taken) {
		struct gpiod_edge_event *event = gpiod_edge_event_buffer_get_event(buffer, 0);

		edge->time = (nanos)gpiod_edge_event_get_timestamp_ns(event);
		edge->level =
			gpiod_edge_event_get_event_type(event) == GPIOD_EDGE_EVENT_RISING_EDGE;
	}
	gpiod_edge_event_buffer_free(buffer);
	return taken;
}

#endif
