/* The routes, and who may use each. */
#include "http/routes.h"

#include <string.h>

#include "command/metrics.h"
#include "command/report.h"

static void serve_state(struct connection *connection)
{
	report_json(connection->http->service, &connection->reply);
	buf_puts(&connection->reply, "\n");
	connection_reply(connection, 200, "application/json");
}

static void serve_metrics(struct connection *connection)
{
	metrics_write(connection->http->service, METRICS_PROMETHEUS, &connection->reply);
	connection_reply(connection, 200, "text/plain; version=0.0.4; charset=utf-8");
}

static void serve_health(struct connection *connection)
{
	const char *fault = panel_fault(connection->http->service->panel);

	buf_printf(&connection->reply, fault ? "offline: %s\n" : "online\n", fault);
	connection_reply(connection, fault ? 503 : 200, PLAIN_TEXT);
}

static const struct route {
	const char *path, *method;
	void (*serve)(struct connection *connection);
	bool open_to_guests, starts_task;
} routes[] = {
	{ "/", "GET", serve_page, true, false }, /* it holds no data, and asks for the token */
	{ "/state", "GET", serve_state, false, false },
	{ "/events", "GET", serve_events, false, true },
	{ "/metrics", "GET", serve_metrics, false, false },
	{ "/healthz", "GET", serve_health, false, false },
	{ "/commands", "POST", serve_commands, false, true },
};

/* Refuses the request if there is none. The target may be a whole URL, as a proxy is sent. */
static const struct route *find_route(struct connection *connection, const char *target)
{
	const char *authority = *target == '/' ? NULL : strstr(target, "://");
	const char *path = authority ? strchrnul(authority + strlen("://"), '/') : target;
	struct buf paths = { 0 };

	for (size_t i = 0; i < LENGTH(routes); i++)
		if (strcmp(path, routes[i].path) == 0)
			return &routes[i];
	names_list(NAMES(routes), &paths);
	connection_refuse(connection, 404, "there is no such path; try %s", paths.data);
	buf_free(&paths);
	return NULL;
}

static bool guard_method(struct connection *connection, const struct route *route,
			 const char *method)
{
	bool is_get = strcmp(route->method, "GET") == 0;

	if (strcmp(method, route->method) == 0 || (is_get && strcmp(method, "HEAD") == 0))
		return true;
	connection_refuse(connection, 405, "%s takes %s", route->path, route->method);
	MHD_add_response_header(connection->response, "Allow",
				is_get ? "GET, HEAD" : route->method);
	return false;
}

void route_request(struct connection *connection, const char *method, const char *target,
		   bool complete)
{
	const struct route *route = guard_site(connection) ? find_route(connection, target) : NULL;
	struct error why;

	if (!route || !guard_method(connection, route, method) ||
	    (!route->open_to_guests && !guard_token(connection)) || !complete)
		return;
	if (!route->open_to_guests && !peer_trust(&connection->peer, &why)) {
		connection_refuse(connection, 503, "%s", why.message);
	} else if (route->starts_task && !connection_reserve(connection, 0)) {
		connection_refuse(connection, 503, POOL_IS_FULL "; try again later");
		MHD_add_response_header(connection->response, "Connection", "close");
	} else {
		route->serve(connection);
	}
}
