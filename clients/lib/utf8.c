/* Decodes and encodes UTF-8. */
#include "utf8.h"

#include <string.h>

static bool is_printable(uint32_t ch)
{
	return ch >= 0x20 && (ch < 0x7f || ch >= 0xa0) && (ch < 0xd800 || ch > 0xdfff) &&
	       ch <= 0x10ffff;
}

uint32_t take_character(const char **text)
{
	uint8_t lead = (uint8_t)(*text)[0];
	int more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : lead >= 0xc0 ? 1 : 0;
	uint32_t ch = more ? lead & (0x3f >> more) : lead;

	++*text;
	if (lead >= 0x80 && (!more || lead > 0xf4))
		return '?';
	for (; more; more--, ++*text) {
		if ((**text & 0xc0) != 0x80)
			return '?';
		ch = ch << 6 | (**text & 0x3f);
	}
	return is_printable(ch) ? ch : '?';
}

size_t encode_utf8(char bytes[4], uint32_t ch)
{
	static const uint8_t leads[] = { 0x00, 0xc0, 0xe0, 0xf0 };
	size_t more = (ch >= 0x80) + (ch >= 0x800) + (ch >= 0x10000);

	for (size_t i = more; i; i--, ch >>= 6)
		bytes[i] = (char)(0x80 | (ch & 0x3f));
	bytes[0] = (char)(leads[more] | ch);
	return more + 1;
}

size_t fitting_length(const char *text, size_t room)
{
	size_t length = strnlen(text, room);

	for (int i = 0; i < 3 && length && (text[length] & 0xc0) == 0x80; i++)
		length--;
	return length;
}
