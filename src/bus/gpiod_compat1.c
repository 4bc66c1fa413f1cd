/* The compatibility layer on libgpiod 1.6. */
#include "bus/gpiod_compat.h"

#if GPIOD_MAJOR == 1

#include <stdlib.h>

struct compat_request {
	struct gpiod_line_bulk bulk;
};

bool compat_chip_info(struct gpiod_chip *chip, struct compat_chip_info *info)
{
	copy_string(info->label, sizeof info->label, gpiod_chip_label(chip));
	info->line_count = gpiod_chip_num_lines(chip);
	return true;
}

bool compat_line_info(struct gpiod_chip *chip, unsigned offset, struct compat_line_info *info)
{
	struct gpiod_line *line = gpiod_chip_get_line(chip, offset);

	if (!line)
		return false;
	const char *name = gpiod_line_name(line), *consumer = gpiod_line_consumer(line);

	copy_string(info->name, sizeof info->name, name ? name : "");
	copy_string(info->consumer, sizeof info->consumer, consumer ? consumer : "");
	info->used = gpiod_line_is_used(line);
	return true;
}

static const int *spread(unsigned levels, int values[MAX_LINES])
{
	for (int i = 0; i < MAX_LINES; i++)
		values[i] = levels >> i & 1;
	return values;
}

struct compat_request *compat_request(struct gpiod_chip *chip, unsigned *offsets, unsigned count,
				      enum line_mode mode, unsigned levels)
{
	static const struct gpiod_line_request_config configs[] = {
		[LINE_OUTPUT] = { CONSUMER, GPIOD_LINE_REQUEST_DIRECTION_OUTPUT, 0 },
		[LINE_INPUT] = { CONSUMER, GPIOD_LINE_REQUEST_DIRECTION_INPUT, 0 },
		[LINE_EDGES_PULL_UP] = { CONSUMER, GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES,
					 GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP },
		[LINE_EDGES_PULL_DOWN] = { CONSUMER, GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES,
					   GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN },
	};
	struct gpiod_line_bulk bulk;
	int values[MAX_LINES];

	if (gpiod_chip_get_lines(chip, offsets, count, &bulk) < 0 ||
	    gpiod_line_request_bulk(&bulk, &configs[mode], spread(levels, values)) < 0)
		return NULL;
	struct compat_request *request = xzalloc(sizeof *request);

	request->bulk = bulk;
	return request;
}

void compat_release(struct compat_request *request)
{
	gpiod_line_release_bulk(&request->bulk);
	free(request);
}

bool compat_set(struct compat_request *request, unsigned levels)
{
	int values[MAX_LINES];

	return gpiod_line_set_value_bulk(&request->bulk, spread(levels, values)) == 0;
}

bool compat_get(struct compat_request *request, unsigned *levels)
{
	int values[MAX_LINES];

	if (gpiod_line_get_value_bulk(&request->bulk, values) < 0)
		return false;
	*levels = 0;
	for (unsigned i = 0; i < request->bulk.num_lines; i++)
		*levels |= (unsigned)(values[i] != 0) << i;
	return true;
}

bool compat_turn(struct compat_request *request, enum line_mode mode, unsigned levels)
{
	int values[MAX_LINES];

	if (mode == LINE_INPUT)
		return gpiod_line_set_direction_input_bulk(&request->bulk) == 0;
	return gpiod_line_set_direction_output_bulk(&request->bulk, spread(levels, values)) == 0;
}

int compat_edge_fd(struct compat_request *request)
{
	return gpiod_line_event_get_fd(request->bulk.lines[0]);
}

bool compat_take_edge(struct compat_request *request, struct edge *edge)
{
	struct gpiod_line_event event;

	if (gpiod_line_event_read(request->bulk.lines[0], &event) < 0)
		return false;
	edge->time = event.ts.tv_sec * SECOND + event.ts.tv_nsec;
	edge->level = event.event_type == GPIOD_LINE_EVENT_RISING_EDGE;
	return true;
}

#endif
