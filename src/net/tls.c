/* Has GnuTLS try a certificate and key, so that a bad one is found before it is needed. */
#include "net/tls.h"

#include <gnutls/x509.h>
#include <string.h>

static gnutls_datum_t datum_of(const struct buf *text)
{
	return (gnutls_datum_t){ (unsigned char *)buf_string(text), (unsigned)text->length };
}

const char *tls_certificate_problem(const struct tls_identity *identity)
{
	gnutls_datum_t text = datum_of(&identity->certificate);
	gnutls_x509_crt_t *chain;
	unsigned count;

	if (gnutls_x509_crt_list_import2(&chain, &count, &text, GNUTLS_X509_FMT_PEM, 0) < 0)
		return "holds no whole certificate in PEM form, from BEGIN CERTIFICATE to END";
	while (count--)
		gnutls_x509_crt_deinit(chain[count]);
	gnutls_free(chain);
	return NULL;
}

const char *tls_key_problem(const struct tls_identity *identity)
{
	gnutls_datum_t certificate = datum_of(&identity->certificate);
	gnutls_datum_t key = datum_of(&identity->key);
	gnutls_certificate_credentials_t credentials = NULL;

	gnutls_certificate_allocate_credentials(&credentials);
	int result = gnutls_certificate_set_x509_key_mem(must(credentials), &certificate, &key,
							 GNUTLS_X509_FMT_PEM);

	gnutls_certificate_free_credentials(credentials);
	if (result >= 0)
		return NULL;
	if (result == GNUTLS_E_CERTIFICATE_KEY_MISMATCH)
		return "does not match the certificate in access.tls_certificate; use the key that "
		       "the certificate was made for";
	if (strstr(buf_string(&identity->key), "ENCRYPTED"))
		return "is locked with a passphrase; `openssl pkey -in FILE` prints it without one";
	return "holds no whole private key in PEM form, from BEGIN PRIVATE KEY to END";
}
