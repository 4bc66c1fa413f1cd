/* The functions behind the command table. Each changes nothing if it fails. */
#pragma once

#include "command/command.h"

/* A row as the user names it: ROW or PAGE:ROW. */
struct place {
	char page[NAME_SIZE];
	int row; /* from 0 */
};

bool place_parse(char *word, const struct content *content, struct place *place,
		 struct error *error);

/* What `line` does, for streams too. */
bool place_set_text(const struct place *place, const char *bytes, struct context context,
		    struct error *error);

/* content_commands.c */
bool run_line(struct request *request);
bool run_put(struct request *request);
bool run_clear(struct request *request);
bool run_layout(struct request *request);
bool run_set(struct request *request);
bool run_value(struct request *request);
bool run_expire(struct request *request);
bool run_page(struct request *request);
bool run_alert(struct request *request);
bool run_dismiss(struct request *request);

/* control_commands.c */
bool run_icon(struct request *request);
bool run_glyph(struct request *request);
bool run_backlight(struct request *request);
bool run_display(struct request *request);
bool run_invert(struct request *request);
bool run_cursor(struct request *request);
bool run_contrast(struct request *request);
bool run_tall(struct request *request);
bool run_rom(struct request *request);

/* session_commands.c */
bool run_begin(struct request *request);
bool run_commit(struct request *request);
bool run_abort(struct request *request);
bool run_stream(struct request *request);
bool run_sync(struct request *request);
bool run_get(struct request *request);
bool run_watch(struct request *request);
bool run_dump(struct request *request);
bool run_stats(struct request *request);
bool run_repair(struct request *request);
bool run_key(struct request *request);
bool run_auth(struct request *request);
bool run_quiet(struct request *request);
bool run_ping(struct request *request);
bool run_quit(struct request *request);

/* help.c */
bool run_help(struct request *request);
