/* Puts the mirror's files together, under a new nonce each time. */
#include "http/page.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>

#include "util/clock.h"

/* Declares a file's content as a string. The Makefile knows that this file depends on them. */
#define EMBED(name, file)                                                                          \
	__asm__(".pushsection .rodata\n.globl " #name "\n.hidden " #name "\n" #name ":\n"          \
		".incbin \"src/http/mirror/" file "\"\n.byte 0\n.popsection");                     \
	extern const char(name)[] __attribute__((visibility("hidden")))

EMBED(mirror_html, "index.html");
EMBED(mirror_css, "style.css");
EMBED(mirror_glass, "glass.js");
EMBED(mirror_link, "link.js");
EMBED(mirror_list, "list.js");
EMBED(mirror_main, "main.js");

/* In the order in which index.html refers to them. */
static const struct {
	const char *reference, *element, *content;
} parts[] = {
	{ "<link rel=\"stylesheet\" href=\"style.css\">", "style", mirror_css },
	{ "<script src=\"glass.js\"></script>", "script", mirror_glass },
	{ "<script src=\"link.js\"></script>", "script", mirror_link },
	{ "<script src=\"list.js\"></script>", "script", mirror_list },
	{ "<script src=\"main.js\"></script>", "script", mirror_main },
};

enum { NONCE_SIZE = 33 };

static void make_nonce(char nonce[NONCE_SIZE])
{
	uint64_t bits[2];

	/* Just after boot, the kernel may have no randomness yet, and the loop must not wait. */
	if (getrandom(bits, sizeof bits, GRND_NONBLOCK) != sizeof bits) {
		bits[0] = (uint64_t)clock_now();
		bits[1] = (uint64_t)clock_wall();
	}
	snprintf(nonce, NONCE_SIZE, "%016" PRIx64 "%016" PRIx64, bits[0], bits[1]);
}

void page_write(struct buf *policy, struct buf *body)
{
	const char *rest = mirror_html, *found;
	char nonce[NONCE_SIZE];

	make_nonce(nonce);
	buf_printf(policy,
		   "default-src 'none'; script-src 'nonce-%s'; "
		   "style-src 'nonce-%s'; connect-src 'self'; img-src data:; base-uri 'none'; "
		   "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
		   nonce, nonce);
	for (size_t i = 0; i < LENGTH(parts) && (found = strstr(rest, parts[i].reference)); i++) {
		buf_add(body, rest, (size_t)(found - rest));
		buf_printf(body, "<%s nonce=\"%s\">\n%s</%s>", parts[i].element, nonce,
			   parts[i].content, parts[i].element);
		rest = found + strlen(parts[i].reference);
	}
	buf_puts(body, rest);
}
