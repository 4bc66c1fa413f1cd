/* GET /: the mirror, as one page that may run only its own style and scripts. */
#include <inttypes.h>
#include <sys/random.h>

#include "http/routes.h"

/* The Makefile joins the files in mirror/, and cuts the page wherever the nonce goes. */
static const char *const pieces[] = {
#include "mirror.inc"
};

void serve_page(struct connection *connection)
{
	/* For just after boot: the kernel may have no randomness, and the loop must not wait. */
	uint64_t bits[2] = { (uint64_t)clock_now(), (uint64_t)clock_wall() };
	struct buf nonce = { 0 }, policy = { 0 };

	(void)!getrandom(bits, sizeof bits, GRND_NONBLOCK);
	buf_printf(&nonce, "%016" PRIx64 "%016" PRIx64, bits[0], bits[1]);
	buf_printf(&policy,
		   "default-src 'none'; script-src 'nonce-%s'; "
		   "style-src 'nonce-%s'; connect-src 'self'; img-src data:; base-uri 'none'; "
		   "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
		   nonce.data, nonce.data);
	for (size_t i = 0; i < LENGTH(pieces); i++) {
		buf_puts(&connection->reply, i ? nonce.data : "");
		buf_puts(&connection->reply, pieces[i]);
	}
	connection_reply(connection, 200, "text/html; charset=utf-8");
	MHD_add_response_header(connection->response, "Content-Security-Policy", policy.data);
	buf_free(&nonce);
	buf_free(&policy);
}
