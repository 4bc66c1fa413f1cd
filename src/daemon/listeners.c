/* Opens and closes listening sockets to match the configuration, and gives each its protocol. */
#include "daemon/listeners.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "native/native.h"
#include "net/conn.h"
#include "net/socket.h"
#include "util/log.h"
#include "util/systemd.h"

struct listener {
	struct listeners *all;
	enum listener_kind kind;
	struct address address;
	bool inherited, started;
	struct acceptor acceptor;
	TAILQ_ENTRY(listener) link;
};

struct listeners {
	struct service *service;
	struct lcdproc *lcdproc;
	struct http *http;
	TAILQ_HEAD(, listener) all;
};

static struct listener *add(struct listeners *listeners, enum listener_kind kind,
			    const struct address *address, int fd)
{
	struct listener *listener = xzalloc(sizeof *listener);

	*listener = (struct listener){
		.all = listeners, .kind = kind, .address = *address, .acceptor.fd = fd
	};
	TAILQ_INSERT_TAIL(&listeners->all, listener, link);
	return listener;
}

static bool is_http(const struct listener *listener)
{
	return listener->kind == LISTEN_HTTP || listener->kind == LISTEN_HTTPS;
}

static void on_accept(struct acceptor *acceptor, int fd, const struct address *from)
{
	const struct listener *listener = CONTAINER_OF(acceptor, struct listener, acceptor);
	struct service *service = listener->all->service;

	if (is_http(listener))
		http_accept(listener->all->http, fd, from, listener->kind == LISTEN_HTTPS);
	else if (listener->kind == LISTEN_LCDPROC)
		conn_start(service->net, fd, from, &lcdproc_protocol, listener->all->lcdproc);
	else
		conn_start(service->net, fd, from, &native_protocol, service);
}

static void start(struct listeners *listeners, struct listener *listener)
{
	char text[ADDRESS_TEXT_SIZE];
	struct address bound;

	listener->acceptor.clients = is_http(listener) ? "HTTP clients" : "clients";
	listener->acceptor.accepted = on_accept;
	acceptor_start(&listener->acceptor, listeners->service->net->base);
	listener->started = true;
	socket_address(listener->acceptor.fd, &bound);
	log_info("listening on %s (%s%s)", address_format(&bound, text),
		 listener_kind_names[listener->kind], listener->inherited ? ", from systemd" : "");
}

static void drop(struct listeners *listeners, struct listener *listener)
{
	acceptor_stop(&listener->acceptor);
	if (!listener->inherited)
		socket_unlink(&listener->address);
	close(listener->acceptor.fd);
	TAILQ_REMOVE(&listeners->all, listener, link);
	free(listener);
}

/* Decided by FileDescriptorName=, which defaults to the name of the socket unit. */
static enum listener_kind kind_of_inherited(const char *name, const struct address *address)
{
	if (strstr(name, "lcdproc"))
		return LISTEN_LCDPROC;
	if (strstr(name, "https"))
		return LISTEN_HTTPS;
	if (strstr(name, "http"))
		return LISTEN_HTTP;
	return address->any.sa_family == AF_UNIX ? LISTEN_UNIX : LISTEN_TCP;
}

struct listeners *listeners_new(struct service *service, struct lcdproc *lcdproc, struct http *http)
{
	struct listeners *listeners = xzalloc(sizeof *listeners);
	char **names;
	int count = systemd_sockets(&names);

	listeners->service = service;
	listeners->lcdproc = lcdproc;
	listeners->http = http;
	TAILQ_INIT(&listeners->all);
	for (int i = 0; i < count; i++) {
		int fd = SYSTEMD_FIRST_SOCKET + i;
		struct address address;

		if (socket_address(fd, &address) && fcntl(fd, F_SETFL, O_NONBLOCK) == 0)
			add(listeners, kind_of_inherited(names[i], &address), &address, fd)
				->inherited = true;
		else
			log_warning("ignoring socket \"%s\"; it needs ListenStream= and Accept=no",
				    names[i]);
		free(names[i]);
	}
	free(names);
	return listeners;
}

static bool lists(const struct address_list *list, const struct address *address)
{
	for (int i = 0; i < list->count; i++)
		if (address_equal(&list->addresses[i], address))
			return true;
	return false;
}

/*
 * An inherited socket replaces a configured listener on the same address, and the default listener
 * of its kind.
 */
static bool is_served(const struct listeners *listeners, const struct config *config,
		      enum listener_kind kind, const struct address *address)
{
	const struct listener *listener;

	TAILQ_FOREACH(listener, &listeners->all, link)
		if ((address_equal(&listener->address, address) &&
		     (listener->inherited || listener->kind == kind)) ||
		    (listener->inherited && listener->kind == kind && !config->listen_given))
			return true;
	return false;
}

static bool check_inherited(struct listeners *listeners, const struct config *config,
			    struct error *error)
{
	struct listener *listener;

	TAILQ_FOREACH(listener, &listeners->all, link) {
		if (!listener->inherited)
			continue;
		for (int kind = 0; kind < LISTENER_KINDS && !listener->started; kind++)
			if (config->listen_given &&
			    lists(&config->listen[kind], &listener->address))
				listener->kind = (enum listener_kind)kind;
		if (!access_guards(&config->access, &listener->address,
				   listener->kind != LISTEN_LCDPROC, error))
			return fail(error, error->code, "the socket unit's %s", error->message);
		if (listener->kind == LISTEN_HTTPS && !config->tls.key.length)
			return fail(error, ERR_VALUE, "the socket unit for HTTPS " NEEDS_IDENTITY);
	}
	return true;
}

static bool is_free_of_units(const struct listeners *listeners, const struct address *address,
			     struct error *error)
{
	char wanted[ADDRESS_TEXT_SIZE], held[ADDRESS_TEXT_SIZE];
	const struct listener *listener;

	TAILQ_FOREACH(listener, &listeners->all, link)
		if (listener->inherited && address_collides(&listener->address, address))
			return fail(error, ERR_VALUE,
				    "cannot listen on %s, as a socket unit has %s; take it out of "
				    "`listen`, and change that unit's ListenStream= instead: "
				    "`systemctl cat 'paneld*.socket'` shows how",
				    address_format(address, wanted),
				    address_format(&listener->address, held));
	return true;
}

static bool open_missing(struct listeners *listeners, const struct config *config,
			 enum listener_kind kind, struct error *error)
{
	for (int i = 0; i < config->listen[kind].count; i++) {
		const struct address *address = &config->listen[kind].addresses[i];

		if (is_served(listeners, config, kind, address))
			continue;
		if (!is_free_of_units(listeners, address, error))
			return false;
		int fd = socket_listen(address, &config->access, error);

		if (fd >= 0)
			add(listeners, kind, address, fd);
		else if (config->listen_given || kind == LISTEN_TCP)
			return false;
		else /* it is only a default, and LCDd may have its port */
			log_warning("going without the %s listener: %s", listener_kind_names[kind],
				    error->message);
	}
	return true;
}

bool listeners_configure(struct listeners *listeners, const struct config *config,
			 struct error *error)
{
	struct listener *listener, *next;

	if (!check_inherited(listeners, config, error) ||
	    !http_configure(listeners->http, &config->tls, error))
		return false;
	for (listener = TAILQ_FIRST(&listeners->all); listener; listener = next) {
		next = TAILQ_NEXT(listener, link);
		if (listener->inherited)
			continue;
		if (!lists(&config->listen[listener->kind], &listener->address) ||
		    socket_is_lost(&listener->address))
			drop(listeners, listener);
		else if (!socket_guard(&listener->address, &config->access, error))
			return false;
	}
	for (int kind = 0; kind < LISTENER_KINDS; kind++)
		if (!open_missing(listeners, config, (enum listener_kind)kind, error))
			return false;
	TAILQ_FOREACH(listener, &listeners->all, link)
		if (!listener->started)
			start(listeners, listener);
	return true;
}

void listeners_free(struct listeners *listeners)
{
	if (!listeners)
		return;
	for (struct listener *listener = TAILQ_FIRST(&listeners->all), *next; listener;
	     listener = next) {
		next = TAILQ_NEXT(listener, link);
		drop(listeners, listener);
	}
	free(listeners);
}
