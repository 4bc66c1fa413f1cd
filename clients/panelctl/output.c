/* Prints messages and text safely on any terminal. */
#include "output.h"

#include <langinfo.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

void complain(const char *format, ...)
{
	char message[2048];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof message, format, args);
	va_end(args);
	fflush(stdout);
	fputs("panelctl: ", stderr);
	put_text(stderr, message);
	fputc('\n', stderr);
}

void complain_at(const char *file, unsigned long line, const char *message)
{
	if (line)
		complain("%s:%lu: %s", file, line, message);
	else
		complain("%s", message);
}

bool locale_is_utf8(void)
{
	return strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
}

void put_utf8(FILE *out, uint32_t ch)
{
	char bytes[4];

	fwrite(bytes, 1, encode_utf8(bytes, ch), out);
}

void put_text(FILE *out, const char *text)
{
	/* To an 8-bit terminal, some bytes of UTF-8 are control characters. */
	bool ascii = !locale_is_utf8() && isatty(fileno(out));

	while (*text) {
		uint32_t ch = take_character(&text);

		put_utf8(out, ascii && ch > 0x7f ? '?' : ch);
	}
}
