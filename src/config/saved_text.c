/* Detects the encoding of a file, and converts it to UTF-8. */
#include "config/saved_text.h"

#include <utf8proc.h>

enum { BROKEN = -1, BYTE_ORDER_MARK = 0xfeff };

enum encoding { UTF8, UTF16_LITTLE, UTF16_BIG };

struct input {
	const uint8_t *at;
	size_t left;
	enum encoding encoding;
};

/* Without a byte order mark, UTF-16 is recognised by the zero byte in its first character. */
static enum encoding detect_encoding(const uint8_t *bytes, size_t size)
{
	if (size < 2)
		return UTF8;
	if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
		return UTF16_LITTLE;
	if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]))
		return UTF16_BIG;
	return UTF8;
}

static int32_t take(struct input *input, size_t size, int32_t ch)
{
	input->at += size;
	input->left -= size;
	return ch;
}

static int32_t unit_at(const struct input *input, size_t offset)
{
	const uint8_t *at = input->at + offset;

	return input->encoding == UTF16_BIG ? at[0] << 8 | at[1] : at[1] << 8 | at[0];
}

static int32_t take_utf16(struct input *input)
{
	if (input->left < 2)
		return take(input, 1, BROKEN);
	int32_t first = unit_at(input, 0), second = input->left < 4 ? 0 : unit_at(input, 2);

	if ((first & 0xf800) != 0xd800)
		return take(input, 2, first);
	if (first >= 0xdc00 || (second & 0xfc00) != 0xdc00)
		return take(input, 2, BROKEN);
	return take(input, 4, 0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff)));
}

static int32_t take_utf8(struct input *input)
{
	int32_t ch;
	utf8proc_ssize_t size = utf8proc_iterate(input->at, MIN(input->left, 4), &ch);

	return size < 1 ? take(input, 1, BROKEN) : take(input, (size_t)size, ch);
}

bool saved_text_decode(struct buf *out, const char *bytes, size_t size)
{
	const uint8_t *start = (const uint8_t *)bytes;
	struct input input = { start, size, detect_encoding(start, size) };
	bool whole = true, after_return = false;

	while (input.left) {
		int32_t ch = input.encoding == UTF8 ? take_utf8(&input) : take_utf16(&input);

		if (ch == BROKEN) {
			buf_puts(out, BROKEN_CHARACTER);
			whole = false;
		} else if (ch != BYTE_ORDER_MARK && !(ch == '\n' && after_return)) {
			buf_add_utf8(out, ch == '\r' ? '\n' : (uint32_t)ch);
		}
		after_return = ch == '\r';
	}
	return whole;
}
