/* How each kind of layout draws its row. */
#pragma once

#include "content/row.h"

struct canvas {
	const struct row *row;
	const struct content *content;
	nanos wall;
	struct span text;
	struct box box;
};

/* render_text.c */
void render_line(const struct canvas *canvas);
void render_split(const struct canvas *canvas);
void render_format(const struct canvas *canvas);
void render_wrap(const struct canvas *canvas);
void render_log(const struct canvas *canvas);

/* render_graph.c */
void render_bar(const struct canvas *canvas);
void render_spark(const struct canvas *canvas);

/* render_big.c */
void render_big(const struct canvas *canvas);
void render_clock(const struct canvas *canvas);
bool clock_format_check(const char *format, struct error *error);
