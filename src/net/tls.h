/* The certificate and key that a TLS listener presents. */
#pragma once

#include "util/buf.h"

/* Both are PEM text, or empty if there is no TLS. The certificate may be followed by its chain. */
struct tls_identity {
	struct buf certificate, key;
};

/* Each returns what is wrong, in words that follow the file's name, or NULL. */
const char *tls_certificate_problem(const struct tls_identity *identity);
const char *tls_key_problem(const struct tls_identity *identity);
