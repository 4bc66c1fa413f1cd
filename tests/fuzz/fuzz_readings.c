/* What panelfeed hears. The first line is a JSON path or a topic, and the rest is the payload. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "panelfeed/mqtt/topics.h"
#include "panelfeed/picture.h"
#include "panelfeed/places.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_one_line(struct buf *text)
{
	assert(strcspn(buf_string(text), "\r\n") == text->length && text->length <= MAX_LINE);
	buf_free(text);
}

static void try_as_reading(char *path, const struct message *message)
{
	const struct extraction ways[] = {
		{ NULL, 0 }, { NULL, 0.1 }, { path, 0 }, { path, 1e300 }
	};
	struct buf text = { 0 };
	struct error error;

	for (size_t i = 0; i < LENGTH(ways); i++) {
		extract_value(&ways[i], message->payload, message->size, &text, &error);
		check_one_line(&text);
	}
}

static void try_as_message(const struct message *message)
{
	struct buf text = { 0 };
	struct error error;
	enum order_kind kind;

	if (topic_translate("t", message, &kind, &text, &error) == TOPIC_TAKEN &&
	    kind != ORDER_SCRIPT)
		check_one_line(&text);
	buf_free(&text);
}

static void try_as_replies(const char *first, char *lines)
{
	struct buf places = { 0 }, commands = { 0 };
	struct picture picture = { 0 };
	char key[KEY_SIZE];

	for (const char *line; (line = strsep(&lines, "\n"));) {
		picture_take_line(&picture, line, key);
		places_add(&places, line);
	}
	places_undo(first, buf_string(&places), &commands);
	buf_free(&commands);
	buf_free(&places);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *bytes = (const char *)data, *newline = memchr(bytes, '\n', size);

	if (!newline)
		return 0;
	size_t head = (size_t)(newline - bytes);
	char *first = must(strndup(bytes, head));
	const struct message message = { first, newline + 1, size - head - 1, false };
	char *rest = must(strndup(message.payload, message.size));

	try_as_reading(first, &message);
	try_as_message(&message);
	try_as_replies(first, rest);
	free(rest);
	free(first);
	return 0;
}
