/* Publishes a retained configuration for each entity: rows, backlight, notifications, keys. */
#include "discovery.h"

#include <ctype.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PREFIX "homeassistant"
#define STATUS_TOPIC PREFIX "/status"

enum { MAX_KEY_NAMES = 32 };

struct discovery {
	const struct mqtt_settings *settings;
	struct broker *broker;
	struct display *display;
	struct broker_observer broker_observer;
	struct display_observer display_observer;
	char id[TOPIC_SIZE + 16];
	int rows, columns; /* as announced */
	json_t *keys;      /* the names that Home Assistant is to expect */
};

/* The string fields of a configuration. A leading "~/" stands for the display's topic. */
struct field {
	const char *key, *text;
};

static const struct field common_fields[] = {
	{ "availability_topic", "~/online" },
	{ "payload_available", "yes" },
	{ "payload_not_available", "no" },
	{ 0 },
};

/* With this on_command_type, Home Assistant switches it on by sending the level alone. */
static const struct field backlight_fields[] = {
	{ "name", "Backlight" },
	{ "command_topic", "~/backlight" },
	{ "payload_on", "on" },
	{ "payload_off", "off" },
	{ "on_command_type", "brightness" },
	{ "state_topic", "~/state" },
	{ "state_value_template", "{{ 'on' if value_json.backlight else 'off' }}" },
	{ "brightness_command_topic", "~/backlight" },
	{ "brightness_state_topic", "~/state" },
	{ "brightness_value_template", "{{ value_json.backlight }}" },
	{ 0 },
};

static const struct field notify_fields[] = {
	{ "name", "Notification" },
	{ "command_topic", "~/notify" },
	{ 0 },
};

static const struct field key_fields[] = {
	{ "name", "Key" },
	{ "device_class", "button" },
	{ "state_topic", "~/key" },
	{ "value_template", "{{ {'event_type': value} | tojson }}" },
	{ 0 },
};

static void add_fields(const struct discovery *discovery, json_t *object, const struct field *field)
{
	for (; field->key; field++)
		json_object_set_new(
			object, field->key,
			*field->text == '~'
				? json_sprintf("%s%s", discovery->settings->topic, field->text + 1)
				: json_string(field->text));
}

static json_t *device(const struct discovery *discovery)
{
	const char *topic = discovery->settings->topic, *slash = strrchr(topic, '/');
	json_t *model = json_sprintf("paneld %dx%d", discovery->columns, discovery->rows);

	return json_pack("{s:[s], s:s, s:o, s:s}", "identifiers", discovery->id, "name",
			 slash ? slash + 1 : topic, "model", model, "sw_version", VERSION);
}

/* An empty text removes the entity. */
static void publish(struct discovery *discovery, const char *component, const char *entity,
		    const char *text)
{
	struct buf topic = { 0 };

	buf_printf(&topic, PREFIX "/%s/%s/%s/config", component, discovery->id, entity);
	broker_publish(discovery->broker, topic.data, text, true);
	buf_free(&topic);
}

/* Takes ownership of `config`, which holds the fields that are not strings. */
static void announce(struct discovery *discovery, const char *component, const char *entity,
		     const struct field *fields, json_t *config)
{
	add_fields(discovery, config, fields);
	add_fields(discovery, config, common_fields);
	json_object_set_new(config, "unique_id", json_sprintf("%s_%s", discovery->id, entity));
	json_object_set_new(config, "device", device(discovery));
	json_object_set_new(config, "origin",
			    json_pack("{s:s, s:s}", "name", "panelfeed", "sw_version", VERSION));
	char *text = must(json_dumps(config, JSON_COMPACT));

	publish(discovery, component, entity, text);
	free(text);
	json_decref(config);
}

static void announce_row(struct discovery *discovery, int row)
{
	char entity[16], name[16], command[24], template[48];
	const struct field fields[] = {
		{ "name", name },
		{ "command_topic", command },
		{ "state_topic", "~/state" },
		{ "value_template", template },
		{ 0 },
	};

	snprintf(entity, sizeof entity, "row%d", row);
	snprintf(name, sizeof name, "Row %d", row);
	snprintf(command, sizeof command, "~/line/%d", row);
	snprintf(template, sizeof template, "{{ value_json.rows[%d] | trim }}", row - 1);
	if (row <= discovery->rows)
		announce(discovery, "text", entity, fields, json_object());
	else
		publish(discovery, "text", entity, "");
}

static void announce_keys(struct discovery *discovery)
{
	announce(discovery, "event", "key", key_fields,
		 json_pack("{s:O}", "event_types", discovery->keys));
}

static void announce_all(struct discovery *discovery)
{
	const struct picture *picture = display_picture(discovery->display);

	if (picture) {
		discovery->rows = picture->rows;
		discovery->columns = picture->columns;
	}
	if (!discovery->rows)
		return;
	for (int row = 1; row <= PICTURE_ROWS; row++)
		announce_row(discovery, row);
	announce(discovery, "light", "backlight", backlight_fields,
		 json_pack("{s:i}", "brightness_scale", 100));
	announce(discovery, "notify", "notify", notify_fields, json_object());
	announce_keys(discovery);
}

/*
 * Home Assistant drops events of a type that was not announced, so a new key name is announced
 * first.
 */
static void learn_key(struct discovery *discovery, const char *name)
{
	size_t count = json_array_size(discovery->keys);

	for (size_t i = 0; i < count; i++)
		if (strcmp(json_string_value(json_array_get(discovery->keys, i)), name) == 0)
			return;
	if (count < MAX_KEY_NAMES && json_array_append_new(discovery->keys, json_string(name)) == 0)
		announce_keys(discovery);
}

static void on_display(struct display_observer *observer, enum display_event event, const char *key)
{
	struct discovery *discovery = CONTAINER_OF(observer, struct discovery, display_observer);
	const struct picture *picture = display_picture(discovery->display);

	if (picture && (picture->rows != discovery->rows || picture->columns != discovery->columns))
		announce_all(discovery);
	if (picture && event == DISPLAY_KEY)
		learn_key(discovery, key);
}

static bool is_birth(const struct message *message)
{
	return strcmp(message->topic, STATUS_TOPIC) == 0 && !message->retained &&
	       message->size == strlen("online") &&
	       memcmp(message->payload, "online", message->size) == 0;
}

static void on_broker(struct broker_observer *observer, enum broker_event event,
		      const struct message *message)
{
	struct discovery *discovery = CONTAINER_OF(observer, struct discovery, broker_observer);

	if (event == BROKER_CONNECTED)
		broker_subscribe(discovery->broker, STATUS_TOPIC);
	if (event == BROKER_CONNECTED ||
	    (event == BROKER_MESSAGE && is_birth(message) && !broker_is_behind(discovery->broker)))
		announce_all(discovery);
}

/* A discovery topic may have only letters, digits, _ and -. The hash keeps a/b and a_b apart. */
static void make_id(char *id, size_t size, const char *base)
{
	snprintf(id, size, "%s_%08x", base, hash_bytes(base, strlen(base)));
	for (char *at = id; *at; at++)
		if (!isalnum((unsigned char)*at) && *at != '-')
			*at = '_';
}

struct discovery *discovery_new(const struct mqtt_settings *settings, struct broker *broker,
				struct display *display)
{
	struct discovery *discovery = xzalloc(sizeof *discovery);

	*discovery =
		(struct discovery){ settings, broker, display, .broker_observer.call = on_broker,
				    .display_observer.call = on_display };
	discovery->keys =
		must(json_pack("[ssssss]", "Up", "Down", "Left", "Right", "Enter", "Escape"));
	make_id(discovery->id, sizeof discovery->id, settings->topic);
	broker_observe(broker, &discovery->broker_observer);
	display_observe(display, &discovery->display_observer);
	return discovery;
}

void discovery_free(struct discovery *discovery)
{
	if (!discovery)
		return;
	json_decref(discovery->keys);
	free(discovery);
}
