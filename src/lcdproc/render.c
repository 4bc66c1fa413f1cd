/* Draws each type of widget. */
#include "lcdproc/render.h"

#include "content/draw.h"
#include "lcdproc/screen.h"

enum {
	TITLE_MARGIN = 3, /* two blocks and a blank */
	SHORTEST_PROGRESS = 2,
	NUM_COLON = 10,
	NUM_WIDTH = 3,
};

/*
 * Where a list of widgets is drawn. `frame` covers only the visible part, so its edges do all the
 * clipping. Nothing scrolls sideways, so its first column is the list's first column too.
 */
struct canvas {
	struct frame *frame;
	int top;           /* the frame's row for the list's first: 0, or less once scrolled */
	int width, height; /* of the list's area */
	struct ticker ticker;
};

static bool is_visible(const struct frame *frame, struct strip strip)
{
	return strip.row >= 0 && strip.row < frame->rows && strip.column < frame->columns &&
	       strip.width > 0;
}

static int visible_width(const struct frame *frame, struct strip strip)
{
	return is_visible(frame, strip) ? MIN(strip.width, frame->columns - strip.column) : 0;
}

static void fill(struct frame *frame, struct strip strip, uint32_t cell)
{
	for (int i = 0; i < visible_width(frame, strip); i++)
		frame_put(frame, strip.row, strip.column + i, cell);
}

void render_text(struct frame *frame, struct strip strip, const struct text *text, int from)
{
	int count = MIN(visible_width(frame, strip), (int)text->length - from);

	if (count > 0)
		draw_cells(frame, strip.row, strip.column, text->cells + from, (size_t)count);
}

static void render_bouncing(struct frame *frame, struct strip strip, const struct text *text,
			    struct ticker ticker, enum path path, int speed)
{
	int excess = (int)text->length - strip.width;

	if (is_visible(frame, strip))
		render_text(frame, strip, text,
			    motion_position(frame, ticker, path, speed, excess));
}

void render_title(struct frame *frame, struct strip strip, const struct text *text,
		  struct ticker ticker)
{
	int length = (int)text->length, margin = TITLE_MARGIN;

	if (strip.width < NARROW_BELOW && length + 2 * margin > strip.width)
		margin = length + 2 * (margin - 1) <= strip.width ? margin - 1 : 0;
	struct strip words = { strip.row, strip.column + margin,
			       MIN(length, strip.width - 2 * margin) };
	int blanks_before = margin > 0;

	fill(frame, strip, U'█');
	fill(frame,
	     (struct strip){ words.row, words.column - blanks_before,
			     MIN(blanks_before + words.width + 1, strip.width) },
	     ' ');
	render_bouncing(frame, words, text, ticker, PATH_LINGER, 1);
}

void render_progress(struct frame *frame, struct strip strip, int promille,
		     const struct text *begin, const struct text *end)
{
	struct strip bar = { strip.row, strip.column + (int)begin->length,
			     strip.width - (int)(begin->length + end->length) };

	if (bar.width >= SHORTEST_PROGRESS) {
		render_text(frame, strip, begin, 0);
		render_text(frame, (struct strip){ bar.row, bar.column + bar.width, strip.width },
			    end, 0);
	} else {
		bar = strip;
	}
	int64_t dots = (int64_t)bar.width * CELL_WIDTH * CLAMP(promille, 0, 1000);

	draw_hbar(frame, bar.row, bar.column, (int)((dots + 500) / 1000));
}

static void render_pbar(struct frame *frame, struct strip strip, const struct widget *widget)
{
	size_t split = (size_t)widget->place.detail;
	struct text begin = { widget->text.cells, split, 0 };
	struct text end = { 0 };

	if (widget->text.length > split)
		end = (struct text){ widget->text.cells + split, widget->text.length - split, 0 };
	render_progress(frame, strip, widget->place.value, &begin, &end);
}

static void render_num(struct frame *frame, int row, int column, int digit, int height)
{
	uint32_t ch = digit == NUM_COLON ? ':' : '0' + (uint32_t)digit;
	int width = digit == NUM_COLON ? 1 : NUM_WIDTH, rows = height < 4 ? MIN(height, 2) : 4;

	if (digit > NUM_COLON)
		return;
	/* Part of a big digit could be read as another digit, so one that does not fit is small. */
	if (column + width > frame->columns)
		frame_put(frame, row + rows - 1, column, ch);
	else if (rows == 1)
		frame_put(frame, row, column + width / 2, ch);
	else
		draw_big(frame, row, column, ch, rows);
}

static void render_marquee(const struct canvas *canvas, struct strip strip,
			   const struct widget *widget)
{
	struct frame *frame = canvas->frame;
	int gap = strip.width / 2;
	int ring = gap + (int)widget->text.length;

	if (!is_visible(frame, strip))
		return;
	int from = motion_position(frame, canvas->ticker, PATH_LOOP, widget->place.value, ring - 1);

	for (int i = 0; i < visible_width(frame, strip); i++) {
		int at = (from + i) % ring - gap;

		frame_put(frame, strip.row, strip.column + i,
			  at < 0 ? ' ' : widget->text.cells[at]);
	}
}

static void render_rows(const struct canvas *canvas, struct strip strip, int height,
			const struct widget *widget)
{
	struct frame *frame = canvas->frame;
	int lines = howmany((int)widget->text.length, strip.width);
	int top = strip.row;
	int end = MIN(top + MIN(height, lines), frame->rows);

	strip.row = MAX(top, 0);
	if (strip.row >= end)
		return;
	int first = motion_position(frame, canvas->ticker, PATH_BOUNCE, widget->place.value,
				    lines - height);

	for (; strip.row < end; strip.row++)
		render_text(frame, strip, &widget->text, (first + strip.row - top) * strip.width);
}

static void render_scroller(const struct canvas *canvas, struct strip strip,
			    const struct widget *widget)
{
	const struct placement *place = &widget->place;

	if (strip.width <= 0)
		return;
	if ((int)widget->text.length <= strip.width || place->direction == 'h')
		render_bouncing(canvas->frame, strip, &widget->text, canvas->ticker, PATH_BOUNCE,
				place->value);
	else if (place->direction == 'm')
		render_marquee(canvas, strip, widget);
	else
		render_rows(canvas, strip, place->bottom - place->top + 1, widget);
}

static void render_widgets(const struct canvas *canvas, const struct widget_list *widgets);

/* `strip` is the top row of the frame's box. */
static void render_frame(const struct canvas *outer, struct strip strip,
			 const struct widget *widget)
{
	const struct placement *place = &widget->place;
	struct frame *frame = outer->frame;
	int box_height = MIN(place->bottom, outer->height) - place->top + 1;
	int first_row = MAX(strip.row, 0);
	int rows = MIN(strip.row + box_height, frame->rows) - first_row;
	int columns = MIN(strip.width, frame->columns - strip.column);
	struct frame window;

	if (rows <= 0 || columns <= 0 || place->value == 0 || TAILQ_EMPTY(&widget->children))
		return;
	int scrolled = motion_position(frame, outer->ticker, PATH_RESTART,
				       place->direction == 'v' ? place->detail : 0,
				       place->value - box_height);
	struct canvas inner = {
		.frame = &window,
		.top = strip.row - first_row - scrolled,
		.width = MIN(strip.width, outer->width - strip.column),
		.height = MAX(place->value, box_height),
		.ticker = outer->ticker,
	};

	frame_init(&window, rows, columns);
	for (int row = 0; row < rows; row++)
		draw_cells(&window, row, 0, &frame->cells[first_row + row][strip.column], columns);
	render_widgets(&inner, &widget->children);
	for (int row = 0; row < rows; row++)
		draw_cells(frame, first_row + row, strip.column, window.cells[row], columns);
	frame_changes_at(frame, window.next_change);
}

static void render_widget(const struct canvas *canvas, const struct widget *widget)
{
	const struct placement *place = &widget->place;
	struct frame *frame = canvas->frame;
	int row = canvas->top + place->top - 1, column = place->left - 1;
	struct strip to_edge = { row, column, canvas->width - column };
	struct strip box = { row, column, place->right - column };

	switch (widget->type) {
	case WIDGET_STRING:
		render_text(frame, to_edge, &widget->text, 0);
		break;
	case WIDGET_TITLE:
		render_title(frame, to_edge, &widget->text, canvas->ticker);
		break;
	case WIDGET_HBAR:
		draw_hbar(frame, row, column, place->value);
		break;
	case WIDGET_VBAR:
		draw_vbar(frame, row, column, place->value);
		break;
	case WIDGET_PBAR:
		render_pbar(frame, box, widget);
		break;
	case WIDGET_ICON:
		frame_put(frame, row, column, (uint32_t)place->value);
		break;
	case WIDGET_NUM:
		render_num(frame, row, column, place->value, canvas->height);
		break;
	case WIDGET_SCROLLER:
		render_scroller(canvas, box, widget);
		break;
	default:
		render_frame(canvas, box, widget);
		break;
	}
}

static void render_widgets(const struct canvas *canvas, const struct widget_list *widgets)
{
	const struct widget *widget;

	TAILQ_FOREACH(widget, widgets, link) {
		const struct placement *place = &widget->place;

		if (place->top > 0 && place->left > 0 && place->left <= canvas->frame->columns)
			render_widget(canvas, widget);
	}
}

void render_screen(struct frame *frame, const struct client_screen *screen, int scroll_ticks,
		   struct ticker ticker)
{
	int speed = TAILQ_EMPTY(&screen->widgets) ? 0 : MAX(scroll_ticks / screen->height, 1);
	struct canvas canvas = {
		.frame = frame,
		.top = -motion_position(frame, ticker, PATH_RESTART, speed,
					screen->height - frame->rows),
		.width = frame->columns,
		.height = MAX(screen->height, frame->rows),
		.ticker = ticker,
	};
	struct cursor cursor = screen->cursor;

	render_widgets(&canvas, &screen->widgets);
	cursor.row += canvas.top;
	if (cursor.style != CURSOR_OFF &&
	    is_visible(frame, (struct strip){ cursor.row, cursor.column, 1 }))
		frame->controls.cursor = cursor;
}

void render_heartbeat(struct frame *frame, struct ticker ticker)
{
	/* Two quick beats and a rest, once a second. */
	enum { PERIOD = 8, REST_BEGINS = 3 };
	int phase = (int)(ticker.ticks % PERIOD);

	frame_put(frame, 0, frame->columns - 1, phase == 0 || phase == 2 ? U'♡' : U'♥');
	ticker_wake(ticker, ticker.ticks + (phase < REST_BEGINS ? 1 : PERIOD - phase), frame);
}
