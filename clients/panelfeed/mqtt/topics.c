/* The table of topics. A message's text never becomes a command, or an extra argument of one. */
#include "topics.h"

#include <string.h>

enum { LONGEST_PLACE = 70 };

struct topic {
	const char *filter;
	/* The command; the topic's last level, if any, and the text follow it. */
	const char *command;
	enum order_kind kind;
	/* False where a retained message would repeat an event at each connection. */
	bool when_retained;
};

static const struct topic topics[] = {
	{ "line/+", "line ", ORDER_MESSAGE, true },
	{ "set/+", "set ", ORDER_MESSAGE, true },
	{ "backlight", "backlight", ORDER_MESSAGE, true },
	{ "notify", "alert notify info 10s", ORDER_READING, false },
	{ "commands", NULL, ORDER_SCRIPT, false },
};

struct names topic_filters(void)
{
	return NAMES(topics);
}

/* `word` gets what stands for the filter's "+", or NULL if it has none. */
static const struct topic *find_topic(const char *base, const char *name, const char **word)
{
	size_t length = strlen(base);

	if (strncmp(name, base, length) != 0 || name[length] != '/')
		return NULL;
	name += length + 1;
	for (const struct topic *topic = topics; topic < topics + LENGTH(topics); topic++) {
		size_t fixed = strcspn(topic->filter, "+");

		if (strncmp(name, topic->filter, fixed) != 0)
			continue;
		*word = topic->filter[fixed] ? name + fixed : NULL;
		if (*word ? !strchr(*word, '/') : !name[fixed])
			return topic;
	}
	return NULL;
}

/* `watch` never ends, so it would block all later commands. */
static bool refuse_watch(const char *script, struct error *error)
{
	for (const char *line = script; line; line = strchr(line, '\n')) {
		line += strspn(line, " \t\n");
		if (strncasecmp(line, "watch", 5) == 0 && strchr(" \t\n", line[5]))
			return fail(error, ERR_STATE,
				    "`watch` never ends; over MQTT, subscribe to state and key");
	}
	return true;
}

static bool make_script(const struct message *message, struct buf *text, struct error *error)
{
	if (!extract_text(message->payload, message->size, text, error))
		return false;
	for (size_t i = 0; i < text->length; i++)
		if (!text->data[i] || text->data[i] == '\r')
			text->data[i] = text->data[i] ? '\n' : ' ';
	if (text->length && text->data[text->length - 1] == '\n')
		buf_truncate(text, text->length - 1);
	return refuse_watch(buf_string(text), error);
}

static bool make_command(const struct topic *topic, const char *word, const struct message *message,
			 struct buf *text, struct error *error)
{
	if (word && (!consists_of(word, LETTERS DIGITS "_-.@:") || strlen(word) > LONGEST_PLACE))
		return fail(
			error, ERR_VALUE,
			"the topic must end in a row such as 1 or home:2, or in a value's name");
	buf_printf(text, "%s%s ", topic->command, word ? word : "");
	return extract_line(message->payload, message->size, text, error);
}

enum translation topic_translate(const char *base, const struct message *message,
				 enum order_kind *kind, struct buf *text, struct error *error)
{
	const char *word;
	const struct topic *topic = find_topic(base, message->topic, &word);

	/* An empty message is also how a retained one is deleted. Only rows and values can be
	 * empty. */
	if (!topic || (message->retained && !topic->when_retained) || (!word && !message->size))
		return TOPIC_IGNORED;
	*kind = topic->kind;
	bool made = topic->command ? make_command(topic, word, message, text, error)
				   : make_script(message, text, error);

	return made ? TOPIC_TAKEN : TOPIC_REFUSED;
}
