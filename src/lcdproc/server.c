/* Decodes clients' text in the configured character set. */
#include "lcdproc/server.h"

#include <string.h>

struct text *server_decode(struct lcdproc *server, const char *word)
{
	if (server->settings.charset == CHARSET_ROM)
		text_decode_rom_codes(&server->decoded, word, strlen(word));
	else
		text_decode_lcdproc(&server->decoded, word, strlen(word));
	return &server->decoded;
}
