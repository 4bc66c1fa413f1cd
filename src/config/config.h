/* The configuration file, read and checked without touching any device. */
#pragma once

#include "config/script.h"
#include "content/backlight.h"
#include "lcdproc/lcdproc.h"
#include "net/access.h"
#include "net/tls.h"
#include "panel/settings.h"

enum { MAX_ADDRESSES = 8 };

enum listener_kind {
	LISTEN_TCP,
	LISTEN_UNIX,
	LISTEN_LCDPROC,
	LISTEN_HTTP,
	LISTEN_HTTPS,
	LISTENER_KINDS
};

/* The keys under `listen`. */
extern const char *const listener_kind_names[LISTENER_KINDS];

#define NEEDS_IDENTITY "needs both access.tls_certificate and access.tls_key; see paneld-http(7)"

struct address_list {
	struct address addresses[MAX_ADDRESSES];
	int count;
};

struct config {
	char *path; /* NULL for the built-in defaults */
	struct panel_settings display;
	struct backlight_rules backlight;
	struct address_list listen[LISTENER_KINDS];
	bool listen_given; /* else `listen` holds the defaults */
	struct access access;
	struct tls_identity tls;
	struct button_settings keys;
	struct lcdproc_settings lcdproc;
	char *state_file; /* or NULL */
	bool state_file_given;
	struct script startup, farewell;
};

/* The configuration that applies when there is no file. */
struct config *config_default(void);

/*
 * Returns NULL on failure. The error starts "FILE:LINE: KEY: ", without the parts that are not
 * known. Also reads the token file.
 */
struct config *config_load(const char *path, struct error *error);

/* The same for bytes that were read from `path`. */
struct config *config_parse(const char *path, const char *bytes, size_t size, struct error *error);

/* Accepts NULL. */
void config_free(struct config *config);
