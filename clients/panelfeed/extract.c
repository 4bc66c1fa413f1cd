/* Decodes the input, follows the JSON path, scales the number, and keeps the result to one line. */
#include "extract.h"

#include <ctype.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "config/saved_text.h"
#include "content/reading.h"
#include "util/parse.h"

bool extract_text(const char *bytes, size_t size, struct buf *out, struct error *error)
{
	size_t start = out->length;

	if (size > MAX_READING)
		return fail(error, ERR_LIMIT, "dropped input that is longer than %d bytes",
			    MAX_READING);
	/*
	 * Two bytes are not decoded, since one letter and a NUL would pass for UTF-16. Bytes that
	 * are not UTF-8 are passed on for paneld to decode.
	 */
	if (size > 2 && saved_text_decode(out, bytes, size))
		return true;
	buf_truncate(out, start);
	buf_add(out, bytes, size);
	return true;
}

static bool ends_a_line(char ch)
{
	return ch == '\n' || ch == '\r' || ch == '\0';
}

static bool add_as_line(const char *text, size_t length, struct buf *out, struct error *error)
{
	while (length && ends_a_line(text[length - 1]))
		length--;
	if (length > MAX_TEXT)
		return fail(error, ERR_LIMIT, "dropped a text that is longer than %d bytes",
			    MAX_TEXT);
	for (size_t i = 0; i < length; i++)
		buf_add(out, ends_a_line(text[i]) ? " " : &text[i], 1);
	return true;
}

bool extract_line(const char *bytes, size_t size, struct buf *out, struct error *error)
{
	struct buf text = { 0 };
	bool good = extract_text(bytes, size, &text, error) &&
		    add_as_line(text.data, text.length, out, error);

	buf_free(&text);
	return good;
}

/* Counted before parsing, since jansson's own limit is 2048 levels of recursion. */
static bool nests_too_deep(const struct buf *json)
{
	bool quoted = false;
	int depth = 0;

	for (size_t i = 0; i < json->length && depth <= MAX_JSON_DEPTH; i++) {
		char ch = json->data[i];

		if (ch == '"')
			quoted = !quoted;
		else if (quoted)
			i += ch == '\\';
		else
			depth += (ch == '[' || ch == '{') - (ch == ']' || ch == '}');
	}
	return depth > MAX_JSON_DEPTH;
}

static json_t *parse_json(const struct buf *text, struct error *error)
{
	const size_t flags = JSON_DECODE_ANY | JSON_ALLOW_NUL;
	json_error_t problem;

	if (nests_too_deep(text)) {
		error_set(error, ERR_LIMIT, "dropped JSON that is nested deeper than %d levels",
			  MAX_JSON_DEPTH);
		return NULL;
	}
	json_t *root = json_loadb(buf_string(text), text->length, flags, &problem);

	if (!root && json_error_code(&problem) == json_error_numeric_overflow)
		root = json_loadb(buf_string(text), text->length, flags | JSON_DECODE_INT_AS_REAL,
				  &problem);
	if (!root)
		error_set(error, ERR_VALUE, "the input is not JSON: %s, in line %d", problem.text,
			  problem.line);
	return root;
}

static json_t *child_named(json_t *node, const char *name)
{
	char *end;
	long index = strtol(name, &end, 10);

	if (!json_is_array(node))
		return json_object_get(node, name);
	if (end == name || *end)
		return NULL;
	return json_array_get(node, (size_t)index + (index < 0 ? json_array_size(node) : 0));
}

/*
 * A key may have dots in it, as in "PM2.5". So if a step of the path finds nothing, it is joined
 * with the next step and tried again.
 */
static json_t *follow_path(json_t *node, const char *path, struct error *error)
{
	for (const char *step = path, *end = path; *end;) {
		end = strchrnul(end + 1, '.');
		char *name = must(strndup(step, (size_t)(end - step)));
		json_t *child = child_named(node, name);

		free(name);
		if (child) {
			node = child;
			step = end + (*end == '.');
		} else if (!*end) {
			bool like_jq = *path == '.' || strpbrk(path, "$[");

			error_set(error, ERR_MISSING, "the JSON has no \"%s\"%s%.*s%s", step,
				  step == path ? "" : " under ", (int)MAX(step - path - 1, 0), path,
				  like_jq ? "; write a path with dots alone, as in data.0.total"
					  : "");
			return NULL;
		}
	}
	return node;
}

/* Fifteen digits drop the noise that binary fractions add, as in 21.299999999999997. */
static void add_number(double number, struct buf *out)
{
	buf_printf(out, "%.15g", number + 0.0); /* adding 0 turns -0 into 0 */
}

static bool add_scalar(json_t *node, const char *path, struct buf *out, struct error *error)
{
	if (json_is_array(node) || json_is_object(node))
		return fail(error, ERR_VALUE, "%s is not a single value; go on with %s.%s", path,
			    path, json_is_array(node) ? "0" : "KEY");
	if (json_is_string(node))
		buf_add(out, json_string_value(node), json_string_length(node));
	else if (json_is_integer(node))
		buf_printf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(node));
	else if (json_is_real(node))
		add_number(json_real_value(node), out);
	else
		buf_puts(out, json_is_null(node) ? "null" : json_is_true(node) ? "true" : "false");
	return true;
}

static bool pick_from_json(const char *path, struct buf *text, struct error *error)
{
	json_t *root = parse_json(text, error);
	json_t *node = root ? follow_path(root, path, error) : NULL;

	buf_truncate(text, 0);
	bool picked = node && add_scalar(node, path, text, error);

	json_decref(root);
	return picked;
}

static bool is_padding(char ch)
{
	return !ch || isspace((unsigned char)ch);
}

static void trim(struct buf *text)
{
	size_t start = 0;

	while (text->length && is_padding(text->data[text->length - 1]))
		buf_truncate(text, text->length - 1);
	while (start < text->length && is_padding(text->data[start]))
		start++;
	buf_drop_front(text, start);
}

static bool is_no_reading(const struct buf *text)
{
	struct text decoded = { 0 };

	text_decode(&decoded, buf_string(text), text->length);
	bool none = reading_is_none(span_of(&decoded));

	text_free(&decoded);
	return none;
}

/* A word such as null or unavailable is passed on, so that paneld stops showing the last number. */
static bool apply_scale(double scale, struct buf *text, struct error *error)
{
	double number;

	if (is_no_reading(text))
		return true;
	if (!parse_number(buf_string(text), "a reading with a scale", &number, error))
		return false;
	if (!isfinite(number * scale))
		return fail(error, ERR_LIMIT, "%g is too large for the scale", number);
	buf_truncate(text, 0);
	add_number(number * scale, text);
	return true;
}

bool extract_value(const struct extraction *extraction, const char *bytes, size_t size,
		   struct buf *out, struct error *error)
{
	struct buf text = { 0 };
	bool good = extract_text(bytes, size, &text, error) &&
		    (!extraction->json || pick_from_json(extraction->json, &text, error));

	trim(&text);
	good = good && (extraction->scale == 0 || apply_scale(extraction->scale, &text, error)) &&
	       add_as_line(text.data, text.length, out, error);
	buf_free(&text);
	return good;
}
