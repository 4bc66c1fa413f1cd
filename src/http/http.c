/* The routes, who may use each, and the servers that they are served from. */
#include "http/http.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "command/metrics.h"
#include "http/events.h"
#include "http/guard.h"
#include "http/jobs.h"
#include "http/page.h"
#include "http/request.h"
#include "http/state.h"

struct http {
	struct service *service;
	struct connections connections;
	struct server_list servers;
	struct events *events;
};

static void serve_page(UNUSED struct http *http, struct connection *connection)
{
	struct buf policy = { 0 }, body = { 0 };

	page_write(&policy, &body);
	request_reply(connection,
		      (struct head){ 200, "text/html; charset=utf-8", "Content-Security-Policy",
				     policy.data },
		      &body);
	buf_free(&policy);
}

static void reply(struct connection *connection, unsigned status, const char *type,
		  struct buf *body)
{
	request_reply(connection, (struct head){ .status = status, .type = type }, body);
}

static void serve_state(struct http *http, struct connection *connection)
{
	struct buf body = { 0 };

	state_write(http->service, &body);
	buf_puts(&body, "\n");
	reply(connection, 200, "application/json", &body);
}

static void serve_events(struct http *http, struct connection *connection)
{
	events_subscribe(http->events, connection);
}

static void serve_metrics(struct http *http, struct connection *connection)
{
	struct buf body = { 0 };

	metrics_write(http->service, METRICS_PROMETHEUS, &body);
	reply(connection, 200, "text/plain; version=0.0.4; charset=utf-8", &body);
}

static void serve_health(struct http *http, struct connection *connection)
{
	const char *fault = panel_fault(http->service->panel);
	struct buf body = { 0 };

	buf_printf(&body, fault ? "offline: %s\n" : "online\n", fault);
	reply(connection, fault ? 503 : 200, PLAIN_TEXT, &body);
}

static void serve_commands(struct http *http, struct connection *connection)
{
	job_start(http->service, connection);
}

static const struct method {
	const char *name, *other_name, *allow;
} get = { "GET", "HEAD", "GET, HEAD" }, post = { "POST", "POST", "POST" };

static const struct route {
	const char *path;
	const struct method *method;
	void (*serve)(struct http *http, struct connection *connection);
	bool open_to_guests;
} routes[] = {
	{ "/", &get, serve_page, true }, /* it holds no data, and asks for the token */
	{ "/state", &get, serve_state, false },
	{ "/events", &get, serve_events, false },
	{ "/metrics", &get, serve_metrics, false },
	{ "/healthz", &get, serve_health, false },
	{ "/commands", &post, serve_commands, false },
};

/* The target may be a whole URL, as a proxy is sent. */
static const struct route *find_route(const char *target)
{
	const char *authority = *target == '/' ? NULL : strstr(target, "://");
	const char *path = authority ? strchrnul(authority + strlen("://"), '/') : target;

	for (size_t i = 0; i < LENGTH(routes); i++)
		if (strcmp(path, routes[i].path) == 0)
			return &routes[i];
	return NULL;
}

static void refuse_path(struct connection *connection)
{
	struct buf paths = { 0 };

	names_list(NAMES(routes), &paths);
	request_refuse(connection, (struct head){ .status = 404 }, "there is no such path; try %s",
		       paths.data);
	buf_free(&paths);
}

static void route_request(struct connection *connection, const char *method, const char *target,
			  bool complete)
{
	struct http *http = CONTAINER_OF(connection->all, struct http, connections);
	const struct access *access = &http->service->net->access;
	const struct route *route = find_route(target);
	char *host = request_header(connection, "Host");
	char *origin = request_header(connection, "Origin");
	char *authorization = request_header(connection, "Authorization");
	struct error why;

	if (!guard_site(access, host, origin, &why))
		request_refuse(connection, (struct head){ .status = 403 }, "%s", why.message);
	else if (!route)
		refuse_path(connection);
	else if (strcmp(method, route->method->name) != 0 &&
		 strcmp(method, route->method->other_name) != 0)
		request_refuse(connection,
			       (struct head){ 405, NULL, "Allow", route->method->allow },
			       "%s takes %s", route->path, route->method->name);
	else if (!route->open_to_guests && !guard_token(access, authorization, &why))
		request_refuse(
			connection,
			(struct head){ 401, NULL, "WWW-Authenticate", "Bearer realm=\"paneld\"" },
			"%s", why.message);
	else if (complete && (route->open_to_guests || request_trust(connection)))
		route->serve(http, connection);
	free(host);
	free(origin);
	free(authorization);
}

struct http *http_new(struct service *service)
{
	struct http *http = xzalloc(sizeof *http);

	http->service = service;
	http->events = events_new(service);
	http->connections = (struct connections){ .net = service->net, .route = route_request };
	TAILQ_INIT(&http->connections.waiting);
	return http;
}

static bool replace_server(struct http *http, struct server **server, size_t memory,
			   const struct tls_identity *tls, struct error *error)
{
	struct server *fresh =
		server_new(&http->servers, http->service->net->base, &request_calls, memory, tls);

	if (!fresh)
		return fail(error, ERR_TAKEN, "libmicrohttpd cannot start: %s",
			    tls && !MHD_is_feature_supported(MHD_FEATURE_TLS)
				    ? "it was built without TLS"
				    : strerror(errno));
	server_retire(*server);
	*server = fresh;
	return true;
}

bool http_configure(struct http *http, const struct tls_identity *identity, struct error *error)
{
	struct connections *all = &http->connections;

	return (all->plain || replace_server(http, &all->plain, CONNECTION_MEMORY, NULL, error)) &&
	       (all->watchers ||
		replace_server(http, &all->watchers, WATCHER_MEMORY, NULL, error)) &&
	       (!identity->key.length ||
		replace_server(http, &all->tls, CONNECTION_MEMORY, identity, error));
}

void http_accept(struct http *http, int fd, const struct address *from, bool tls)
{
	connection_start(&http->connections, fd, from, tls);
}

void http_free(struct http *http)
{
	if (!http)
		return;
	server_free_all(&http->servers);
	events_free(http->events);
	free(http);
}
