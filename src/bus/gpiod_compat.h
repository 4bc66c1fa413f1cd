/*
 * One interface for the few libgpiod calls that paneld needs, since versions 1 and 2 of that
 * library share almost nothing. Levels are electrical, one bit for each line in the order
 * requested. Failures set errno.
 */
#pragma once

#include <gpiod.h>

#include "bus/lines.h"

#define CONSUMER "paneld"

struct compat_chip_info {
	char label[LINE_NAME_SIZE];
	unsigned line_count;
};

struct compat_line_info {
	char name[LINE_NAME_SIZE], consumer[LINE_NAME_SIZE];
	bool used;
};

struct compat_request;

bool compat_chip_info(struct gpiod_chip *chip, struct compat_chip_info *info);
bool compat_line_info(struct gpiod_chip *chip, unsigned offset, struct compat_line_info *info);

/* The chip must outlive the request. The modes that report edges take a single line. */
struct compat_request *compat_request(struct gpiod_chip *chip, unsigned *offsets, unsigned count,
				      enum line_mode mode, unsigned levels);
void compat_release(struct compat_request *request);

bool compat_set(struct compat_request *request, unsigned levels);
bool compat_get(struct compat_request *request, unsigned *levels);
bool compat_turn(struct compat_request *request, enum line_mode mode, unsigned levels);
int compat_edge_fd(struct compat_request *request);

/* Takes the oldest edge; blocks if there is none. */
bool compat_take_edge(struct compat_request *request, struct edge *edge);
