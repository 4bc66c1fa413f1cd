/* Replaces a page's rows in one batch, so that the display never shows half of the change. */
#include "screen.h"

#include <poll.h>
#include <string.h>

#include "view.h"

enum { LINGER_MS = 1000 };

/* Stops early if the input ends. */
static bool read_rows(char rows[][MAX_LINE + 8], int count, struct input *input,
		      struct problem *problem)
{
	input->cr_ends_lines = true;
	for (int row = 0; row < count;) {
		if (input_next(input))
			memcpy(rows[row++], input->line, input->length + 1);
		else if (input->ended)
			break;
		else if (poll(&(struct pollfd){ input->fd, POLLIN, 0 }, 1, -1) > 0 &&
			 !input_read(input, problem))
			return false;
	}
	return true;
}

static bool run_command(struct link *link, const char *first, const char *second,
			struct problem *problem)
{
	struct reply reply;

	link_send(link, first, second);
	return link_expect(link, link_deadline(link), &reply, problem);
}

static bool send_row(struct link *link, const char *page, int row, char *text,
		     struct problem *problem)
{
	char command[160];

	snprintf(command, sizeof command, *text ? "line %s:%d " : "clear %s:%d", page, row);
	text[fitting_length(text, MAX_LINE - strlen(command))] = '\0';
	return run_command(link, command, text, problem);
}

/* Gives the writer a moment to finish, so that it is not killed by SIGPIPE for its extra lines. */
static void skip_rest(struct input *input)
{
	int64_t deadline = link_now() + LINGER_MS, left;
	struct problem ignored;

	while (!input->ended && (left = deadline - link_now()) > 0) {
		while (input_next(input))
			continue;
		if (poll(&(struct pollfd){ input->fd, POLLIN, 0 }, 1, (int)left) <= 0 ||
		    !input_read(input, &ignored))
			return;
	}
}

bool screen_run(struct link *link, const char *page, struct input *input, struct problem *problem)
{
	char rows[VIEW_ROWS][MAX_LINE + 8] = { 0 };
	struct view view = { 0 };

	if (!view_fetch(&view, link, link_deadline(link), problem))
		return false;
	/* The input may be slow, and the daemon may restart meanwhile. */
	link_close(link);
	if (!read_rows(rows, view.rows, input, problem) ||
	    !link_open(link, link->target, problem) || !run_command(link, "begin", "", problem))
		return false;
	for (int row = 0; row < view.rows; row++)
		if (!send_row(link, page, row + 1, rows[row], problem))
			return false;
	if (!run_command(link, "commit", "", problem))
		return false;
	view_warn_if_offline(&view);
	skip_rest(input);
	return true;
}
