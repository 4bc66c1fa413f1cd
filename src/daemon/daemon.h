/* Puts the layers together, and runs the loop until a signal ends it. */
#pragma once

#include "config/config.h"

#define CONFIG_FOLDER SYSCONFDIR "/paneld"
#define DEFAULT_CONFIG CONFIG_FOLDER "/paneld.yaml"

struct options {
	const char *config_path; /* or NULL */
	const char *instance;    /* or NULL */
	bool show, test_pattern;
};

/*
 * Reads and checks the named file, else the instance's or the default one, else the built-in
 * defaults.
 */
struct config *daemon_read_config(const struct options *options, struct error *error);

/* Takes ownership of the configuration. Fails only while starting. */
bool daemon_run(const struct options *options, struct config *config, struct error *error);
