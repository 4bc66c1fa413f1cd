/* Splits a file or a pipe into lines, whatever its encoding and line endings. */
#include "input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "utf8.h"

enum { REPLACEMENT = 0xfffd };

bool input_open(struct input *input, const char *path, struct problem *problem)
{
	bool standard = strcmp(path, "-") == 0;

	input->name = standard ? "standard input" : path;
	input->fd = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
	if (input->fd < 0 || fcntl(input->fd, F_GETFD) < 0)
		return give_up(problem, STATUS_USAGE, "cannot read %s: %s", input->name,
			       strerror(errno));
	return true;
}

bool input_read(struct input *input, struct problem *problem)
{
	input->end -= input->start;
	memmove(input->bytes, input->bytes + input->start, input->end);
	input->start = 0;

	ssize_t size = read(input->fd, input->bytes + input->end, sizeof input->bytes - input->end);

	if (size < 0 && errno != EINTR && errno != EAGAIN)
		return give_up(problem, STATUS_USAGE, "cannot read %s: %s", input->name,
			       strerror(errno));
	input->end += (size_t)MAX(size, 0);
	input->ended = size == 0;
	return true;
}

/* Decides by the byte order mark, or by the zero bytes around a first character that is ASCII. */
static bool detect_encoding(struct input *input)
{
	const uint8_t *bytes = input->bytes;
	size_t size = input->end;
	/*
	 * Detection needs four bytes, but a first line as short as "1" must not wait for the
	 * second.
	 */
	bool whole_line =
		size && bytes[0] != 0xff && (bytes[size - 1] == '\n' || bytes[size - 1] == '\r');

	if (size < 4 && !input->ended && !whole_line)
		return false;
	bool little = size >= 2 && (!bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe));
	bool big = size >= 2 && (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff));
	bool wide = size >= 4 && (big ? !bytes[0] && !bytes[1] : !bytes[2] && !bytes[3]);

	input->big_endian = big;
	input->unit = !little && !big ? 1 : wide ? 4 : 2;
	return true;
}

static uint32_t unit_at(const struct input *input, size_t at)
{
	uint32_t value = 0;

	for (size_t i = 0; i < input->unit; i++)
		value = value << 8 |
			input->bytes[at + (input->big_endian ? i : input->unit - 1 - i)];
	return value;
}

/* Takes a byte, or a whole character of UTF-16 or UTF-32. */
static bool take(struct input *input, uint32_t *ch)
{
	size_t units = (input->end - input->start) / input->unit;

	if (!units)
		return false;
	*ch = unit_at(input, input->start);
	if ((*ch & ~0x3ffu) == 0xd800) {
		if (units < 2 && !input->ended)
			return false;
		uint32_t low = units < 2 ? 0 : unit_at(input, input->start + input->unit);

		if ((low & ~0x3ffu) == 0xdc00) {
			*ch = 0x10000 + ((*ch & 0x3ff) << 10 | (low & 0x3ff));
			input->start += input->unit;
		}
	}
	if ((*ch & ~0x7ffu) == 0xd800 || *ch > 0x10ffff)
		*ch = REPLACEMENT;
	input->start += input->unit;
	return true;
}

static void append(struct input *input, uint32_t ch)
{
	if (input->length > MAX_LINE + 1)
		return;
	if (input->unit == 1 || !ch)
		input->line[input->length++] = ch ? (char)ch : ' ';
	else
		input->length += encode_utf8(input->line + input->length, ch);
	/* A byte order mark is dropped on any line, since files may have been concatenated. */
	if (input->length == 3 && memcmp(input->line, "\xef\xbb\xbf", 3) == 0)
		input->length = 0;
}

static bool finish_line(struct input *input)
{
	if (input->length && input->line[input->length - 1] == '\r')
		input->length--;
	input->line[input->length] = '\0';
	input->number++;
	input->line_taken = true;
	return true;
}

bool input_next(struct input *input)
{
	uint32_t ch;

	if (input->line_taken)
		input->length = 0;
	input->line_taken = false;
	if (!input->unit && !detect_encoding(input))
		return false;
	while (take(input, &ch)) {
		bool after_cr = input->after_cr;

		input->after_cr = false;
		if (ch == '\r' || ch == '\n')
			input->redrawn = ch == '\r';
		if (ch == '\r' && input->cr_ends_lines) {
			input->after_cr = input->length || after_cr;
			if (input->length)
				return finish_line(input);
		} else if (ch != '\n') {
			append(input, ch);
		} else if (!after_cr) {
			return finish_line(input);
		}
	}
	input->unterminated = input->ended && input->length;
	return input->unterminated && finish_line(input);
}

bool input_redrawn_line(struct input *input)
{
	input->line[input->length] = '\0';
	return input->redrawn && input->length;
}
