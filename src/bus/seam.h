/*
 * The little that paneld needs of libgpiod, whose versions 1 and 2 share almost nothing else.
 * Levels are electrical, one bit a line in the order requested. Failures set errno.
 */
#pragma once

#include <gpiod.h>

#include "bus/lines.h"

#define CONSUMER "paneld"

struct seam_chip_info {
	char label[LINE_NAME_SIZE];
	unsigned line_count;
};

struct seam_line_info {
	char name[LINE_NAME_SIZE], consumer[LINE_NAME_SIZE];
	bool used;
};

struct seam_request;

bool seam_chip_info(struct gpiod_chip *chip, struct seam_chip_info *info);
bool seam_line_info(struct gpiod_chip *chip, unsigned offset, struct seam_line_info *info);

/* The chip must outlive the request. The modes that report edges take a single line. */
struct seam_request *seam_request(struct gpiod_chip *chip, unsigned *offsets, unsigned count,
				  enum line_mode mode, unsigned levels);
void seam_release(struct seam_request *request);

bool seam_set(struct seam_request *request, unsigned levels);
bool seam_get(struct seam_request *request, unsigned *levels);
bool seam_turn(struct seam_request *request, enum line_mode mode, unsigned levels);
int seam_edge_fd(struct seam_request *request);

/* Takes some waiting edges; blocks if there are none. */
bool seam_take_edges(struct seam_request *request);
