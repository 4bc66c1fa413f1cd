/* Decoding in three steps: bytes to characters, characters to graphemes, a grapheme to a cell. */
#include "text/text.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "text/rom.h"

enum {
	BELL = 0x07,
	SHIFT_IN = 0x0f,
	ESCAPE = 0x1b,
	SOFT_HYPHEN = 0xad,
	FIRST_MARK = 0x300, /* every character below it is its own composed form */
	ZERO_WIDTH_JOINER = 0x200d,
	FLAG = 0x2691,
	/* In each of these three forms, the semi-voiced mark is the next code point. */
	COMBINING_VOICED_MARK = 0x3099,
	VOICED_MARK = 0x309b,
	HALF_WIDTH_VOICED_MARK = 0xff9e,
	REPLACEMENT = 0xfffd,
	REGIONAL_A = 0x1f1e6,
	NOTHING = 0,
};

/* Bytes 0x80 to 0x9f. The five that Windows-1252 leaves out are controls, hence spaces. */
static const uint_least16_t windows_1252[] = u"€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";

struct input {
	const uint8_t *at, *end;
};

/* The start of a grapheme. No character is composed of more than fits here. */
struct grapheme {
	uint32_t characters[16];
	size_t length;
	int32_t previous, break_state;
};

static void reserve(struct text *text, size_t count)
{
	if (count <= text->capacity)
		return;
	text->capacity = MAX(count, MAX(text->capacity + text->capacity / 2, 24));
	text->cells = xrealloc(text->cells, text->capacity * sizeof *text->cells);
}

static bool is_control(uint32_t ch)
{
	return ch < ' ' || (ch >= 0x7f && ch < 0xa0);
}

static bool is_sound_mark(uint32_t ch)
{
	return ch == COMBINING_VOICED_MARK || ch == COMBINING_VOICED_MARK + 1;
}

uint32_t text_join_kana(uint32_t kana, uint32_t mark)
{
	int32_t pair[] = { (int32_t)kana, (int32_t)mark };

	if (!is_sound_mark(mark) || utf8proc_normalize_utf32(pair, 2, UTF8PROC_COMPOSE) != 1)
		return NOTHING;
	return (uint32_t)pair[0];
}

/* Takes the next byte if it is in the range. */
static bool take(struct input *in, uint8_t low, uint8_t high)
{
	if (in->at == in->end || *in->at < low || *in->at > high)
		return false;
	in->at++;
	return true;
}

static void skip_control_sequence(struct input *in)
{
	while (take(in, ' ', '?'))
		continue;
	/* On the Linux console and in tmux, the end of a colour is followed by Shift In. */
	if (take(in, '@', '~'))
		take(in, SHIFT_IN, SHIFT_IN);
}

/*
 * Skips a window title or a hyperlink. One that never ends stays as text, or it would swallow the
 * line.
 */
static void skip_control_string(struct input *in)
{
	for (const uint8_t *at = in->at; at < in->end; at++)
		if (*at == BELL || *at == ESCAPE) {
			in->at = at + (*at == BELL);
			return;
		}
}

/* Skips what follows an escape, by the grammar of ECMA-48. False if no sequence begins there. */
static bool skip_escape(struct input *in)
{
	const uint8_t *start = in->at;

	if (take(in, '[', '[')) {
		skip_control_sequence(in);
	} else if (take(in, ']', '_') || take(in, 'P', 'P') || take(in, 'X', 'X')) {
		skip_control_string(in);
	} else {
		while (take(in, '!', '/'))
			continue;
		take(in, '0', '~');
	}
	return in->at != start;
}

static uint32_t read_code_point(struct input *in)
{
	int32_t ch;
	utf8proc_ssize_t size = utf8proc_iterate(in->at, in->end - in->at, &ch);

	if (size > 0) {
		in->at += size;
		return (uint32_t)ch;
	}
	uint8_t byte = *in->at++;

	return byte >= 0x80 && byte < 0xa0 ? windows_1252[byte - 0x80] : byte;
}

/* The next character that affects what is shown, or NOTHING for input that does not. */
static uint32_t read_character(struct input *in)
{
	uint32_t ch = read_code_point(in);
	const utf8proc_property_t *property = utf8proc_get_property((int32_t)ch);

	if (ch == ESCAPE && skip_escape(in))
		return NOTHING;
	if (is_control(ch) || property->category == UTF8PROC_CATEGORY_ZL ||
	    property->category == UTF8PROC_CATEGORY_ZP)
		return ' ';
	if (ch == ZERO_WIDTH_JOINER)
		return ch;
	if (property->ignorable || property->category == UTF8PROC_CATEGORY_CF ||
	    property->boundclass == UTF8PROC_BOUNDCLASS_PREPEND)
		return NOTHING;
	/* Half-width katakana give their two sound marks a cell each, and so do the ROMs. */
	if (ch == HALF_WIDTH_VOICED_MARK || ch == HALF_WIDTH_VOICED_MARK + 1)
		return VOICED_MARK + ch - HALF_WIDTH_VOICED_MARK;
	return ch;
}

/* The first character of the grapheme's NFC. */
static uint32_t compose(const struct grapheme *grapheme)
{
	const utf8proc_option_t nfc = UTF8PROC_STABLE | UTF8PROC_COMPOSE;
	uint8_t bytes[4 * LENGTH(grapheme->characters)];
	int32_t parts[4 * LENGTH(grapheme->characters)];
	utf8proc_ssize_t size = 0;

	for (size_t i = 0; i < grapheme->length; i++)
		size += utf8proc_encode_char((int32_t)grapheme->characters[i], bytes + size);
	utf8proc_ssize_t count = utf8proc_decompose(bytes, size, parts, LENGTH(parts), nfc);

	if (count < 1 || (size_t)count > LENGTH(parts) ||
	    utf8proc_normalize_utf32(parts, count, nfc) < 1)
		return REPLACEMENT;
	return (uint32_t)parts[0];
}

/*
 * The code point that represents a grapheme. It is never one that could combine with its neighbour.
 */
static uint32_t cell_of(const struct grapheme *grapheme)
{
	if (grapheme->length == 1 && grapheme->characters[0] < FIRST_MARK)
		return grapheme->characters[0];
	if (is_sound_mark(grapheme->characters[0]))
		return grapheme->characters[0];
	uint32_t ch = compose(grapheme);

	switch (utf8proc_get_property((int32_t)ch)->boundclass) {
	case UTF8PROC_BOUNDCLASS_EXTEND:
	case UTF8PROC_BOUNDCLASS_SPACINGMARK:
	case UTF8PROC_BOUNDCLASS_ZWJ:
		return NOTHING;
	case UTF8PROC_BOUNDCLASS_REGIONAL_INDICATOR:
		return grapheme->length > 1 ? FLAG : 'A' + ch - REGIONAL_A;
	case UTF8PROC_BOUNDCLASS_L:
	case UTF8PROC_BOUNDCLASS_V:
	case UTF8PROC_BOUNDCLASS_T:
		return REPLACEMENT;
	default:
		return ch;
	}
}

/* A voiced kana takes two cells, since its mark does not fit beside it in five dots. */
static void add_cell(struct text *text, uint32_t cell)
{
	int32_t parts[2];
	int unused = 0;

	if (cell >= U'が' && cell <= U'ヾ' &&
	    utf8proc_decompose_char((int32_t)cell, parts, 2, UTF8PROC_DECOMPOSE, &unused) == 2) {
		text->cells[text->length++] = (uint32_t)parts[0];
		cell = (uint32_t)parts[1];
	}
	text->cells[text->length++] = cell;
}

static void end_grapheme(struct text *text, struct grapheme *grapheme)
{
	uint32_t cell = grapheme->length ? cell_of(grapheme) : NOTHING;

	if (cell != NOTHING)
		add_cell(text, cell);
	grapheme->length = 0;
	grapheme->break_state = 0;
}

static void decode_graphemes(struct text *text, struct input in)
{
	struct grapheme grapheme = { 0 };

	text->length = 0;
	while (in.at < in.end) {
		uint32_t ch = read_character(&in);

		if (ch == NOTHING)
			continue;
		if (grapheme.length && (is_sound_mark(ch) || utf8proc_grapheme_break_stateful(
								     grapheme.previous, (int32_t)ch,
								     &grapheme.break_state)))
			end_grapheme(text, &grapheme);
		if (grapheme.length < LENGTH(grapheme.characters))
			grapheme.characters[grapheme.length++] = ch;
		grapheme.previous = (int32_t)ch;
	}
	end_grapheme(text, &grapheme);
}

/*
 * The fast path: copies each byte to a cell, which also makes room for any other decoding. Returns
 * whether the bytes were all printable ASCII.
 */
static bool decode_ascii(struct text *text, const uint8_t *bytes, size_t size)
{
	bool printable = true;

	reserve(text, size);
	text->length = size;
	for (size_t i = 0; i < size; i++) {
		text->cells[i] = bytes[i];
		printable &= bytes[i] >= ' ' && bytes[i] <= '~';
	}
	return printable;
}

static bool is_utf8(struct input in)
{
	while (in.at < in.end) {
		int32_t ch;
		utf8proc_ssize_t size = utf8proc_iterate(in.at, in.end - in.at, &ch);

		if (size <= 0)
			return false;
		in.at += size;
	}
	return true;
}

void text_decode(struct text *text, const char *bytes, size_t size)
{
	const uint8_t *start = (const uint8_t *)bytes;

	if (!decode_ascii(text, start, size))
		decode_graphemes(text, (struct input){ start, start + size });
}

void text_decode_lcdproc(struct text *text, const char *bytes, size_t size)
{
	const uint8_t *start = (const uint8_t *)bytes;

	if (decode_ascii(text, start, size))
		return;
	struct input in = { start, start + size };

	if (is_utf8(in)) {
		decode_graphemes(text, in);
		return;
	}
	for (size_t i = 0; i < size; i++)
		if (is_control(start[i]))
			text->cells[i] = ' ';
		else if (start[i] == SOFT_HYPHEN)
			text->cells[i] = '-';
}

void text_decode_rom_codes(struct text *text, const char *bytes, size_t size)
{
	reserve(text, size);
	text->length = size;
	for (size_t i = 0; i < size; i++)
		text->cells[i] = rom_cell((uint8_t)bytes[i]);
}

void text_append(struct text *text, const uint32_t *cells, size_t count)
{
	if (!count)
		return;
	reserve(text, text->length + count);
	memcpy(text->cells + text->length, cells, count * sizeof *cells);
	text->length += count;
}

void text_copy(struct text *to, const struct text *from)
{
	if (to == from)
		return;
	to->length = 0;
	text_append(to, from->cells, from->length);
}

bool text_equal(const struct text *a, const struct text *b)
{
	return a->length == b->length &&
	       (!a->length || memcmp(a->cells, b->cells, a->length * sizeof *a->cells) == 0);
}

void text_encode(struct buf *out, const uint32_t *cells, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		uint32_t voiced = i + 1 < count ? text_join_kana(cells[i], cells[i + 1]) : NOTHING;

		buf_add_utf8(out, voiced ? voiced : cells[i]);
		i += voiced != NOTHING;
	}
}

uint32_t text_only_character(const struct text *text)
{
	if (text->length == 2)
		return text_join_kana(text->cells[0], text->cells[1]);
	return text->length == 1 ? text->cells[0] : NOTHING;
}

void text_free(struct text *text)
{
	free(text->cells);
	*text = (struct text){ 0 };
}
