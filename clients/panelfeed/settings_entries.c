/* The keys of a value and of an action. */
#include "settings_entries.h"

#include <mosquitto.h>
#include <string.h>

#include "content/name.h"

#define ONLY(kind) (1u << (kind))
#define POLLED (ONLY(SOURCE_FILE) | ONLY(SOURCE_COMMAND))
#define DEFAULT_PERIOD (10 * SECOND)
#define ACTION_TIMEOUT MINUTE

static const char *const kind_names[] = {
	[SOURCE_FILE] = "file",
	[SOURCE_COMMAND] = "command",
	[SOURCE_FOLLOW] = "follow",
	[SOURCE_MQTT] = "mqtt",
};

bool read_duration(struct reader *reader, const char *word)
{
	return is_off(word) ? reject_word(reader, word) : read_duration_or_off(reader, word);
}

static bool read_text(struct reader *reader, const char *word)
{
	if (!word[strspn(word, " \t\n")])
		return reject_word(reader, word);
	*(char **)reader_field(reader) = xstrdup(word);
	return true;
}

static bool read_shell_command(struct reader *reader, const char *word)
{
	if (reader->node->hash_cut)
		return reject(reader,
			      "YAML reads \" #\" as the start of a comment, which cuts the command "
			      "to \"%.60s\"; put it in quotes",
			      word);
	return read_text(reader, word);
}

static bool read_path(struct reader *reader, const char *word)
{
	return (*(char **)reader_field(reader) = take_path(reader, word));
}

static bool read_topic_filter(struct reader *reader, const char *word)
{
	if (strlen(word) >= TOPIC_SIZE || mosquitto_sub_topic_check(word) != MOSQ_ERR_SUCCESS ||
	    mosquitto_validate_utf8(word, (int)strlen(word)) != MOSQ_ERR_SUCCESS)
		return reject_word(reader, word);
	return read_text(reader, word);
}

/* jq's and JSONPath's spellings are taken too: .data[0].total and $.data[0].total. */
static bool read_json_path(struct reader *reader, const char *word)
{
	const char *at = word + (word[0] == '$' && word[1] && strchr(".[", word[1]));
	struct buf path = { 0 };

	for (at += strspn(at, ".["); *at; at++)
		if (*at != ']' && !(*at == '.' && at[1] == '['))
			buf_add(&path, *at == '[' ? "." : at, 1);
	bool good = path.length && path.data[path.length - 1] != '.' && !strstr(path.data, "..");

	*(char **)reader_field(reader) = path.data;
	return good || reject_word(reader, word);
}

static bool read_scale(struct reader *reader, const char *word)
{
	double *scale = reader_field(reader);

	return (!strchr(word, '%') && parse_number(word, "", scale, reader->error) &&
		*scale != 0) ||
	       reject_word(reader, word);
}

#define FIELD(member) FIELD_OF(struct source_settings, member)
#define SHELL_COMMAND(member) .read = read_shell_command, FIELD(member), .form = "a shell command"

static const struct setting value_keys[] = {
	{ "file", read_path, FIELD(subject), .form = "the path of a file, which may have a *" },
	{ "command", SHELL_COMMAND(subject) },
	{ "follow", SHELL_COMMAND(subject) },
	{ "mqtt", read_topic_filter, FIELD(subject), .form = "a topic such as tele/plug/SENSOR" },
	{ "json", read_json_path, FIELD(extraction.json), .form = "a path such as data.0.total" },
	{ "scale", read_scale, FIELD(extraction.scale),
	  .form = "a factor other than 0, such as 0.001" },
	{ "every", PERIOD(every), .only_for = POLLED },
	{ "timeout", read_duration, FIELD(timeout), .only_for = POLLED,
	  .form = "a duration such as 30s" },
	{ "ttl", read_duration_or_off, FIELD(ttl), .form = "a duration such as 10m, or off" },
};

#undef FIELD
#define FIELD(member) FIELD_OF(struct action_settings, member)

static bool read_key_name(struct reader *reader, const char *word)
{
	for (const char *at = word; *at; at++)
		if (*at <= ' ' || *at > '~')
			return reject_word(reader, word);
	return read_string(reader, word);
}

static const struct setting action_keys[] = {
	{ "key", read_key_name, FIELD(key), .required = true,
	  .form = "the name of a button in paneld.yaml, such as Escape" },
	{ "hold", read_duration_or_off, FIELD(hold), .max = 60000,
	  .form = "a duration of up to 1m, such as 3s" },
	{ "run", SHELL_COMMAND(run), .required = true },
	{ "timeout", read_duration_or_off, FIELD(timeout),
	  .form = "a duration such as 5m, or off" },
};

/* Reads the current node as a section whose fields are in `entry`. */
static bool read_entry(struct reader *reader, const struct setting *section, void *entry)
{
	const struct node *node = reader->node;
	void *whole = reader->target;

	reader->target = entry;
	bool read = read_setting(reader, section, node);

	reader->target = whole;
	if (read)
		reader->node = node;
	return read;
}

static bool check_value_name(struct reader *reader, const char *name)
{
	if (strncasecmp(name, "sys.", 4) == 0 || strncasecmp(name, "mpd.", 4) == 0)
		return reject(reader, "names that start with \"%.4s\" are taken; choose another",
			      name);
	return name_check(name, "value", "", reader->error);
}

/* Leaves -1 if there is none, so that a misspelt key is reported as such. */
static bool find_kind(struct reader *reader, const struct node *entry, int *kind)
{
	for (int each = 0; each < (int)LENGTH(kind_names); each++) {
		const struct node *node = node_child(entry, kind_names[each]);

		if (node && *kind >= 0)
			return reject_at(reader, node, "the value has \"%s\" already; keep one",
					 kind_names[*kind]);
		if (node)
			*kind = each;
	}
	return true;
}

bool read_value_entry(struct reader *reader)
{
	static const struct setting section = { "", KEYS(value_keys), .required = true };
	struct settings *settings = reader->target;
	struct source_settings *source = &settings->sources[settings->source_count++];
	const struct node *node = reader->node;
	int kind = -1;

	if (!check_value_name(reader, node->key) ||
	    (node->kind == NODE_MAP && !find_kind(reader, node, &kind)))
		return false;
	*source = (struct source_settings){ MAX(kind, 0), .timeout = DEFAULT_TIMEOUT, .ttl = -1 };
	source->every = POLLED & ONLY(source->kind) ? DEFAULT_PERIOD : 0;
	copy_string(source->name, sizeof source->name, node->key);
	reader->variants = (struct variants){ "source", NAMES(kind_names), (int)source->kind };
	if (!read_entry(reader, &section, source))
		return false;
	if (source->ttl < 0)
		source->ttl = PERIODS_IN_A_TTL * source->every;
	if (kind < 0)
		return reject(reader, "it has no source; give it file, command, follow or mqtt");
	return kind != SOURCE_MQTT || settings->mqtt.server.enabled ||
	       reject(reader, "it needs a broker; add a section such as mqtt: {host: localhost}");
}

bool read_action_entry(struct reader *reader)
{
	static const struct setting section = { "", KEYS(action_keys), .required = true };
	struct settings *settings = reader->target;
	struct action_settings *action = &settings->actions[settings->action_count++];

	action->timeout = ACTION_TIMEOUT;
	if (!read_entry(reader, &section, action))
		return false;
	for (const struct action_settings *other = settings->actions; other < action; other++)
		if (strcasecmp(other->key, action->key) == 0 && other->hold == action->hold)
			return reject(reader,
				      "%s has such an action already; give one of them another "
				      "hold, or join their commands with ;",
				      action->key);
	return true;
}
