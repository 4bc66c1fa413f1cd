/* Text as a row of cells, and its decoding from the bytes that people send. */
#pragma once

#include "util/buf.h"

/*
 * A cell holds one code point for each grapheme, composed (NFC). Only the sound mark of a kana,
 * as in バ, has a cell of its own. Cells never join: writing any run of them as UTF-8 and decoding
 * it gives the same run. All zeros is an empty text.
 */
struct text {
	uint32_t *cells;
	size_t length, capacity;
};

/*
 * Replaces the text with the decoded bytes, by the line protocol's rules. Bytes that are not UTF-8
 * are Windows-1252, terminal escape sequences and invisible characters are dropped, and other
 * control characters become spaces.
 */
void text_decode(struct text *text, const char *bytes, size_t size);

/* The same for LCDproc's clients: UTF-8 if all of it is valid, else Latin-1, a byte to a cell. */
void text_decode_lcdproc(struct text *text, const char *bytes, size_t size);

/* The same for bytes that are codes of the display's ROM. Such cells cannot be encoded. */
void text_decode_rom_codes(struct text *text, const char *bytes, size_t size);

void text_append(struct text *text, const uint32_t *cells, size_t count);
void text_copy(struct text *to, const struct text *from);
bool text_equal(const struct text *a, const struct text *b);

/* Appends the cells as UTF-8. */
void text_encode(struct buf *out, const uint32_t *cells, size_t count);

/* The one character for a kana and a sound mark, such as バ for ハ and its mark; else 0. */
uint32_t text_join_kana(uint32_t kana, uint32_t mark);

/* The character, if the text is exactly one; else 0. */
uint32_t text_only_character(const struct text *text);

/* Gives the memory back and leaves an empty text. */
void text_free(struct text *text);
