/* How each kind of layout draws its row. */
#pragma once

#include "content/row.h"

struct canvas {
	const struct row *row;
	nanos wall;
	struct span text;            /* the row's, or its filled template */
	const struct filled *filled; /* that template, or NULL */
	struct reading reading;      /* of the text, for the layouts that take one */
	bool has_stale_value;
	struct box box;
};

/* render_text.c */
void render_line(const struct canvas *canvas);
void render_split(const struct canvas *canvas);
void render_wrap(const struct canvas *canvas);
void render_log(const struct canvas *canvas);

/* render_graph.c */
void render_bar(const struct canvas *canvas);
void render_spark(const struct canvas *canvas);

/* What is plotted for a reading: its number, or for a fraction that share of the scale. */
double graph_value(const struct layout *layout, const struct reading *reading);

/* render_big.c */
void render_big(const struct canvas *canvas);
void render_clock(const struct canvas *canvas);
bool clock_format_check(const char *format, struct error *error);

/* Large if the box is two or four rows high and it fits, else small. Returns its width. */
int draw_big_text(const struct box *box, struct span text);

/* render_timer.c */
void render_timer(const struct canvas *canvas);
