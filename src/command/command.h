/* The commands of the line protocol. One table drives parsing, `help` and the error texts. */
#pragma once

#include "content/content.h"
#include "panel/settings.h"

enum { MAX_LINE = 4096, MAX_WORDS = 3 };

enum command_flag {
	CONTENT = 1 << 0,     /* acts on the content alone, so it can be in a batch or a script */
	TAKES_REST = 1 << 1,  /* the rest of the line follows its words */
	ASKS = 1 << 2,        /* asks for an answer, so its sender must be reading replies */
	FOR_GUESTS = 1 << 3,  /* needs no log-in */
	BREAKS_BATCH = 1 << 4 /* has an effect that a batch could not take back */
};

struct session;

/* What a command acts on. */
struct context {
	struct content *content;
	const struct panel_settings *display;
	nanos now;
};

/* Blank content of the context's size, to try commands on. The caller frees it. */
struct content *context_blank_content(struct context context);

struct request {
	const struct command *command;
	struct context context;
	struct session *session; /* may be NULL for a CONTENT command */
	char *words[MAX_WORDS];  /* "" where none was given */
	int count;
	char *rest;
	struct error *error;
	bool transient; /* a CONTENT command sets this if what it did is not worth saving */
};

struct command {
	const char *name;
	const char *usage;
	int min_words, max_words;
	unsigned flags;
	enum feature needs;
	bool (*run)(struct request *request);
	const char *about;
};

/* The rows are `struct command`. */
struct names command_names(void);

/* Passes over a BOM and blanks. NULL for a blank line or a comment. */
char *command_start(char *line);

/* Takes the first word off the line. */
const struct command *command_find(char **line, struct error *error);

/* Runs the command on the rest of its line, which is modified in place. */
bool command_run(const struct command *command, char *arguments, struct context context,
		 struct session *session, struct error *error);

/* Runs a whole line, as from a script: it must be a CONTENT command, a comment or blank. */
bool command_run_line(const char *line, struct context context, struct error *error);
