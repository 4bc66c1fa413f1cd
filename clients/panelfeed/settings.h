/* The settings in feeds.yaml; see feeds.yaml(5). */
#pragma once

#include "config/script.h"
#include "extract.h"
#include "lib/target.h"

#define DEFAULT_FEEDS SYSCONFDIR "/paneld/feeds.yaml"

enum { MAX_SOURCES = 128, MAX_ACTIONS = 32, MAX_GROUPS = 16 };
enum { VALUE_NAME_SIZE = 65, TOPIC_SIZE = 256, HOST_SIZE = 256, SECRET_SIZE = 1024 };

/* Those before SOURCE_SYSTEM are the keys that an entry of `values` can have. */
enum source_kind {
	SOURCE_FILE,
	SOURCE_COMMAND,
	SOURCE_FOLLOW,
	SOURCE_MQTT,
	SOURCE_SYSTEM,
	SOURCE_MPD
};

struct source_settings {
	enum source_kind kind;
	char name[VALUE_NAME_SIZE];
	char *subject; /* the file, the command or the topic */
	struct extraction extraction;
	nanos every, timeout; /* `every` is 0 unless it is polled */
	nanos ttl;            /* 0: a reading lasts while its source and panelfeed work */
};

struct action_settings {
	char key[VALUE_NAME_SIZE];
	nanos hold, timeout;
	char *run;
};

struct server_settings {
	bool enabled;
	char host[HOST_SIZE];
	int port;
	char user[HOST_SIZE], password[SECRET_SIZE];
};

struct mqtt_settings {
	struct server_settings server;
	char *ca_file;
	char topic[TOPIC_SIZE], groups[MAX_GROUPS][TOPIC_SIZE];
	int group_count;
	bool home_assistant;
};

struct settings {
	char *path;
	char address[HOST_SIZE]; /* of paneld; empty for the one on this machine */
	struct target target;
	struct source_settings sources[MAX_SOURCES + 2]; /* the values, the system and mpd */
	int source_count;
	struct source_settings system; /* `every` is 0 if it is off */
	struct server_settings mpd;
	struct mqtt_settings mqtt;
	struct script show;
	bool show_given; /* else it is the dashboard */
	struct action_settings actions[MAX_ACTIONS];
	int action_count;
};

/* NULL for DEFAULT_FEEDS, which need not exist. Errors start "FILE:LINE: KEY: ". */
struct settings *settings_load(const char *path, struct error *error);

/* The same for bytes that were read from there. */
struct settings *settings_parse(const char *path, const char *bytes, size_t size,
				struct error *error);

/* Accepts NULL. */
void settings_free(struct settings *settings);
