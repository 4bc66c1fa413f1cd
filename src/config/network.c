/* listen and access: where clients connect, and which of them may. */
#include "config/network.h"

#include <errno.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config/saved_text.h"

enum { MAX_TOKEN_FILE = 4096, MAX_PEM_FILE = 256 * 1024 };

const char *const listener_kind_names[LISTENER_KINDS] = { "tcp", "unix", "lcdproc", "http",
							  "https" };

void set_default_listeners(struct config *config)
{
	static const char *const addresses[LISTENER_KINDS] = {
		[LISTEN_TCP] = "127.0.0.1:13667",
		[LISTEN_LCDPROC] = "127.0.0.1:13666",
		[LISTEN_HTTP] = "127.0.0.1:13668",
		[LISTEN_HTTPS] = "", /* none */
	};
	const char *folder = geteuid() == 0 ? "/run" : getenv("XDG_RUNTIME_DIR");
	struct buf path = { 0 };
	struct error unusable;

	if (folder && *folder == '/')
		buf_printf(&path, "%s/paneld/paneld.sock", folder);
	for (int kind = 0; kind < LISTENER_KINDS; kind++) {
		struct address_list *list = &config->listen[kind];

		list->count =
			kind == LISTEN_UNIX
				? address_from_path(buf_string(&path), list->addresses, &unusable)
				: address_parse(addresses[kind], list->addresses, &unusable);
	}
	buf_free(&path);
}

static bool is_unused(struct reader *reader, const struct address *address)
{
	char text[ADDRESS_TEXT_SIZE], other[ADDRESS_TEXT_SIZE];

	for (int kind = 0; kind < LISTENER_KINDS; kind++) {
		const struct address_list *list = &config_of(reader)->listen[kind];

		for (int i = 0; i < list->count; i++)
			if (address_collides(address, &list->addresses[i]))
				return reject(reader,
					      "%s is used twice: listen.%s has %s; each listener "
					      "needs its own",
					      address_format(address, text),
					      listener_kind_names[kind],
					      address_format(&list->addresses[i], other));
	}
	return true;
}

static bool take_socket_path(struct reader *reader, const char *word, struct address *address)
{
	char *path = take_path(reader, word);
	bool ok = path && address_from_path(path, address, reader->error);

	free(path);
	return ok;
}

static bool read_listener(struct reader *reader, const char *word)
{
	struct address_list *list = reader_field(reader);
	enum listener_kind kind = list - config_of(reader)->listen;
	struct address address;
	bool on = false;

	if (is_off(word))
		return true;
	if (!*word || (parse_switch(word, "", &on, reader->error) && on && *word != '1'))
		return reject_word(reader, word);
	if (!(kind == LISTEN_UNIX ? take_socket_path(reader, word, &address)
				  : address_parse(word, &address, reader->error)) ||
	    !is_unused(reader, &address) ||
	    !access_guards(&config_of(reader)->access, &address, kind != LISTEN_LCDPROC,
			   reader->error))
		return false;
	if (kind == LISTEN_HTTPS && !config_of(reader)->tls.key.length)
		return reject(reader, NEEDS_IDENTITY);
	list->addresses[list->count++] = address;
	return true;
}

bool read_listen_off(struct reader *reader, const char *word)
{
	return is_off(word) || reject(reader,
				      "must be off, or a section with the keys tcp, unix, lcdproc, "
				      "http or https, as in "
				      "{tcp: \"127.0.0.1:13667\"}, not \"%.40s\"",
				      word);
}

bool check_listen(struct reader *reader)
{
	config_of(reader)->listen_given = true;
	return true;
}

#define LISTENER(kind, what)                                                                       \
	.read = read_listener, FIELD(listen[kind]), .most = MAX_ADDRESSES, .form = "off or " what

const struct setting listen_keys[] = {
	{ "tcp", LISTENER(LISTEN_TCP, "an address such as 127.0.0.1:13667") },
	{ "unix", LISTENER(LISTEN_UNIX, "a socket's path such as /run/paneld/paneld.sock") },
	{ "lcdproc", LISTENER(LISTEN_LCDPROC, "an address such as 127.0.0.1:13666") },
	{ "http", LISTENER(LISTEN_HTTP, "an address such as 127.0.0.1:13668") },
	{ "https", LISTENER(LISTEN_HTTPS, "an address such as 0.0.0.0:13669") },
};

static bool read_allow(struct reader *reader, const char *word)
{
	struct access *access = &config_of(reader)->access;

	return subnet_parse(word, &access->allow[access->allow_count++], reader->error);
}

static bool read_host(struct reader *reader, const char *word)
{
	struct access *access = &config_of(reader)->access;

	if (!consists_of(word, LETTERS DIGITS ".-_"))
		return reject_word(reader, word);
	return take_string(reader, word, access->hosts[access->host_count++], HOST_SIZE);
}

/*
 * Trims the token and stores it. Returns what is wrong with it, in a message that never quotes it.
 */
static const char *store_token(struct config *config, const struct buf *text)
{
	const char *start = buf_string(text), *end = start + text->length;

	start += strspn(start, " \t\n");
	while (end > start && end[-1] && strchr(" \t\n", end[-1]))
		end--;
	size_t length = (size_t)(end - start);

	if (!length)
		return "is empty";
	if (memchr(start, '\n', length))
		return "has more than one line";
	if (length >= TOKEN_SIZE)
		return "is too long";
	for (size_t i = 0; i < length; i++)
		if ((unsigned char)start[i] < ' ' || start[i] == 0x7f)
			return "contains a control character";
	memcpy(config->access.token, start, length);
	return NULL;
}

/* Checks the text of a file, and keeps it. Returns what is wrong with it, or NULL. */
typedef const char *text_store(struct config *config, const struct buf *text);

static bool load_text(struct reader *reader, const char *word, size_t limit, text_store *store,
		      const char *advice)
{
	char *path = take_path(reader, word);
	struct buf bytes = { 0 }, text = { 0 };
	const char *problem = NULL;
	struct stat status;
	int cause = 0;

	if (!path)
		return false;
	/* Opening a device or a pipe could disturb it, or never end. */
	if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
		problem = "is not an ordinary file";
	else if (!buf_read_file(&bytes, path, limit))
		cause = errno;
	else if (!saved_text_decode(&text, bytes.data, bytes.length))
		problem = "is not UTF-8 or UTF-16 text";
	else
		problem = store(config_of(reader), &text);
	if (cause && cause != EFBIG)
		error_set(reader->error, ERR_VALUE, "cannot read %.160s: %s%s", path,
			  strerror(cause),
			  cause == EACCES ? "; let the daemon's user or group read it" : "");
	else if (cause || problem)
		error_set(reader->error, ERR_VALUE, "%.160s %s%s", path,
			  problem ? problem : "is too long", advice);
	buf_free(&bytes);
	buf_free(&text);
	free(path);
	return !cause && !problem;
}

static bool read_token_file(struct reader *reader, const char *word)
{
	_Static_assert(TOKEN_SIZE - 1 == 256, "the advice names the limit");
	return load_text(reader, word, MAX_TOKEN_FILE, store_token,
			 "; it must hold the token alone, one line of 1 to 256 bytes");
}

static const char *store_certificate(struct config *config, const struct buf *text)
{
	buf_puts(&config->tls.certificate, buf_string(text));
	return tls_certificate_problem(&config->tls);
}

static const char *store_key(struct config *config, const struct buf *text)
{
	buf_puts(&config->tls.key, buf_string(text));
	return tls_key_problem(&config->tls);
}

#define IN_PEM "; paneld-http(7) shows the PEM files that TLS needs"

static bool read_certificate(struct reader *reader, const char *word)
{
	return load_text(reader, word, MAX_PEM_FILE, store_certificate, IN_PEM);
}

static bool read_key(struct reader *reader, const char *word)
{
	if (!config_of(reader)->tls.certificate.length)
		return reject(reader, "TLS " NEEDS_IDENTITY);
	return load_text(reader, word, MAX_PEM_FILE, store_key, IN_PEM);
}

bool check_access(struct reader *reader)
{
	const struct tls_identity *tls = &config_of(reader)->tls;

	return !tls->certificate.length || tls->key.length || reject(reader, "TLS " NEEDS_IDENTITY);
}

static bool take_id(struct reader *reader, const char *word, const char *kind, unsigned *id)
{
	int number;

	if (!parse_int(word, "", 0, INT_MAX, &number, reader->error))
		return reject(reader, "there is no %s \"%.40s\"; give the name or number of one",
			      kind, word);
	*id = (unsigned)number;
	return true;
}

static bool read_owner(struct reader *reader, const char *word)
{
	const struct passwd *user = getpwnam(word);
	uid_t *owner = &config_of(reader)->access.socket_owner;

	if (user)
		*owner = user->pw_uid;
	return user || take_id(reader, word, "user", owner);
}

static bool read_group(struct reader *reader, const char *word)
{
	const struct group *found = getgrnam(word);
	gid_t *group = &config_of(reader)->access.socket_group;

	if (found)
		*group = found->gr_gid;
	return found || take_id(reader, word, "group", group);
}

/* Programs that write YAML turn an unquoted 0660 into 432, which would read as r---wx-w-. */
static bool read_mode(struct reader *reader, const char *word)
{
	const char *digits = strncasecmp(word, "0o", 2) == 0 ? word + 2 : word;
	unsigned long mode = strtoul(digits, NULL, 8), decimal = strtoul(word, NULL, 10);
	bool is_octal = consists_of(digits, "01234567") && strlen(digits) >= 3 && mode <= 0777;

	if (is_octal && mode & S_IWUSR) {
		config_of(reader)->access.socket_mode = (mode_t)mode;
		return true;
	}
	if (consists_of(word, DIGITS) && *word != '0' && decimal >= 0600 && decimal <= 0777)
		return reject(reader,
			      "%s looks like the mode 0%lo turned into a decimal number; write "
			      "\"0%lo\", in quotes",
			      word, decimal, decimal);
	if (!is_octal)
		return reject_word(reader, word);
	return reject(
		reader,
		"%s would keep the socket's owner from connecting; use a mode such as \"0660\"",
		word);
}

const struct setting access_keys[] = {
	{ "allow", read_allow, .most = MAX_SUBNETS,
	  .form = "an address or a range such as 192.0.2.0/24" },
	{ "token_file", read_token_file, .form = "the path of a file that holds the token" },
	{ "tls_certificate", read_certificate, .form = "the path of a certificate in PEM form" },
	{ "tls_key", read_key, .form = "the path of a private key in PEM form" },
	{ "hosts", read_host, .most = MAX_HOSTS,
	  .form = "a host name without scheme or port, such as panel.example.org" },
	{ "socket_owner", read_owner, .form = "a user's name or number" },
	{ "socket_group", read_group, .form = "a group's name or number" },
	{ "socket_mode", read_mode, .form = "an octal mode from 0000 to 0777, such as 0660" },
};
