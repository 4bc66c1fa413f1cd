#include "http/http.h"

#include <event2/http.h>
#include <stdlib.h>
#include <string.h>

#include "command/metrics.h"
#include "http/events.h"
#include "http/guard.h"
#include "http/jobs.h"
#include "http/page.h"
#include "http/state.h"

struct http {
	struct service *service;
	struct visitors visitors;
	struct events *events;
	struct jobs *jobs;
};

struct call {
	struct http *http;
	struct visitor *visitor;
	struct evhttp_request *request;
};

static void send_and_free(struct call call, struct head head, struct buf *body)
{
	visitor_answer(call.visitor, head, body);
	buf_free(body);
}

static void serve_page(struct call call)
{
	struct buf headers = { 0 }, body = { 0 };

	page_write(&headers, &body);
	send_and_free(call, (struct head){ 200, "text/html; charset=utf-8", headers.data }, &body);
	buf_free(&headers);
}

static void serve_state(struct call call)
{
	struct buf body = { 0 };

	state_write(call.http->service, &body);
	buf_puts(&body, "\n");
	send_and_free(call, (struct head){ 200, "application/json", NULL }, &body);
}

static void serve_events(struct call call)
{
	events_subscribe(call.http->events, call.visitor);
}

static void serve_metrics(struct call call)
{
	struct buf body = { 0 };

	metrics_write(call.http->service, METRICS_PROMETHEUS, &body);
	send_and_free(call, (struct head){ 200, "text/plain; version=0.0.4; charset=utf-8", NULL },
		      &body);
}

static void serve_health(struct call call)
{
	const char *fault = panel_fault(call.http->service->panel);
	struct buf body = { 0 };

	buf_printf(&body, fault ? "offline: %s\n" : "online\n", fault);
	send_and_free(call, (struct head){ fault ? 503 : 200, PLAIN_TEXT, NULL }, &body);
}

static void serve_commands(struct call call)
{
	jobs_run(call.http->jobs, call.visitor, evhttp_request_get_input_buffer(call.request));
}

static const struct method {
	unsigned types;
	const char *name, *allow;
} get = { EVHTTP_REQ_GET | EVHTTP_REQ_HEAD, "GET", "Allow: GET, HEAD\r\n" },
  post = { EVHTTP_REQ_POST, "POST", "Allow: POST\r\n" };

static const struct route {
	const char *path;
	const struct method *method;
	void (*serve)(struct call call);
	bool open_to_guests;
} routes[] = {
	{ "/", &get, serve_page, true }, /* it holds no data, and asks for the token */
	{ "/state", &get, serve_state, false },
	{ "/events", &get, serve_events, false },
	{ "/metrics", &get, serve_metrics, false },
	{ "/healthz", &get, serve_health, false },
	{ "/commands", &post, serve_commands, false },
};

static const struct route *find_route(struct call call)
{
	const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(call.request));
	struct buf paths = { 0 };

	for (size_t i = 0; i < LENGTH(routes) && path; i++)
		if (strcmp(path, routes[i].path) == 0)
			return &routes[i];
	names_list(NAMES(routes), &paths);
	visitor_refuse(call.visitor, 404, NULL, "there is no such path; try %s", paths.data);
	buf_free(&paths);
	return NULL;
}

static void on_request(void *arg, struct visitor *visitor, struct evhttp_request *request)
{
	struct http *http = arg;
	struct call call = { http, visitor, request };
	const struct access *access = &http->service->net->access;
	const struct evkeyvalq *headers = evhttp_request_get_input_headers(request);
	const struct route *route;
	struct error why;

	if (!guard_site(access, evhttp_find_header(headers, "Host"),
			evhttp_find_header(headers, "Origin"), &why)) {
		visitor_refuse(visitor, 403, NULL, "%s", why.message);
		return;
	}
	if (!(route = find_route(call)))
		return;
	if (!(route->method->types & evhttp_request_get_command(request)))
		visitor_refuse(visitor, 405, route->method->allow, "%s takes %s", route->path,
			       route->method->name);
	else if (!route->open_to_guests &&
		 !guard_token(access, evhttp_find_header(headers, "Authorization"), &why))
		visitor_refuse(visitor, 401, "WWW-Authenticate: Bearer realm=\"paneld\"\r\n", "%s",
			       why.message);
	else if (route->open_to_guests || visitor_trust(visitor))
		route->serve(call);
}

struct http *http_new(struct service *service)
{
	struct http *http = xzalloc(sizeof *http);

	http->service = service;
	http->events = events_new(service);
	http->jobs = jobs_new(service);
	http->visitors =
		(struct visitors){ .net = service->net, .on_request = on_request, .arg = http };
	visitors_start(&http->visitors);
	return http;
}

struct door *http_serve(struct http *http, int fd)
{
	return door_new(http->service->net->base, http->visitors.evhttp, fd);
}

void http_free(struct http *http)
{
	if (!http)
		return;
	visitors_stop(&http->visitors);
	jobs_free(http->jobs);
	events_free(http->events);
	free(http);
}
