/* The timer: a label at the left, and the time that is left at the right. */
#include "content/render.h"

/* Rounded up, so that 0:00 appears at the very end. */
static void write_time_left(const struct canvas *canvas, struct text *out)
{
	nanos left = MAX(row_timer_end(canvas->row) - canvas->box.now, 0);
	int64_t seconds = (left + SECOND - 1) / SECOND;

	number_write_time(out, seconds);
	if (left)
		frame_changes_at(canvas->box.frame, canvas->box.now + (left - 1) % SECOND + 1);
	if ((int)out->length > box_room(&canvas->box)) { /* many hours on a narrow module */
		out->length = 0;
		number_write_time(out, seconds + 1800); /* rounds to the nearest hour */
		out->length -= sizeof ":MM:SS" - 1;
		text_append(out, &(uint32_t){ 'h' }, 1);
	}
}

void render_timer(const struct canvas *canvas)
{
	struct box label = canvas->box, right = canvas->box;
	struct text time = { 0 };

	if (canvas->reading.form == READING_NONE)
		text_append(&time, &(uint32_t){ '-' }, 1);
	else
		write_time_left(canvas, &time);
	right.align = ALIGN_RIGHT;
	label.columns -= draw_big_text(&right, span_of(&time)) + 1;
	label.mark_row = label.row;
	flow_line(&label, (struct span){ canvas->text.cells, canvas->reading.label_length });
	text_free(&time);
}
