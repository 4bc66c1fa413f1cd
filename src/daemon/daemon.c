/* Start-up, reload and shutdown. */
#include "daemon/daemon.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "bus/buttons.h"
#include "config/instance.h"
#include "daemon/listeners.h"
#include "daemon/notify.h"
#include "daemon/script.h"
#include "daemon/show.h"
#include "daemon/wall_clock.h"
#include "state/record.h"
#include "state/state_file.h"
#include "util/log.h"

enum { WANTED_DESCRIPTORS = 2 * MAX_CLIENTS };

static const int signals[] = { SIGTERM, SIGINT, SIGHUP };

struct daemon {
	const struct options *options;
	struct config *config;
	struct event_base *base;
	struct event *signals[LENGTH(signals)];
	struct service service;
	struct lcdproc *lcdproc;
	struct http *http;
	struct listeners *listeners;
	struct buttons *buttons;
	struct state_file *state;
	struct buf startup; /* as it was at the start, which a reload does not change */
	/* What is rendered: the service's content, or a copy while a reload shows the farewell. */
	struct content *drawn;
	struct show *show;
	struct wall_clock *wall_clock;
	struct notify *notify;
};

struct config *daemon_read_config(const struct options *options, struct error *error)
{
	const char *path = options->config_path, *instance = options->instance;
	struct buf usual = { 0 };

	if (!path && !instance && access(DEFAULT_CONFIG, F_OK) < 0 && errno == ENOENT)
		return config_default();
	buf_printf(&usual, CONFIG_FOLDER "/%s.yaml", instance ? instance : "paneld");
	struct config *config = config_load(path ? path : usual.data, error);

	buf_free(&usual);
	if (!config ||
	    ((!instance || instance_apply(config, instance, error)) && script_check(config, error)))
		return config;
	config_free(config);
	return NULL;
}

/* These callbacks connect layers that do not know each other. */

static void render(void *daemon, nanos now, struct frame *frame)
{
	wall_clock_check_zone(now);
	content_render(((struct daemon *)daemon)->drawn, (struct moment){ now, clock_wall() },
		       frame);
}

static void invalidate(void *panel)
{
	panel_invalidate(panel);
}

static bool claim_key(void *daemon, const char *name)
{
	return lcdproc_key(((struct daemon *)daemon)->lcdproc, name);
}

static void save_soon(void *daemon)
{
	state_file_touch(((struct daemon *)daemon)->state);
}

static void on_button(void *service, struct button_event event)
{
	service_button(service, event);
}

static unsigned read_expander(void *service)
{
	return panel_read_buttons(((struct service *)service)->panel);
}

static struct context context_of(const struct daemon *daemon)
{
	return (struct context){ daemon->service.content, &daemon->config->display, clock_now() };
}

static bool same_path(const char *a, const char *b)
{
	return a && b ? strcmp(a, b) == 0 : a == b;
}

static void open_state_file(struct daemon *daemon)
{
	const char *path = daemon->options->test_pattern ? NULL : daemon->config->state_file;

	daemon->state = path ? state_file_new(daemon->base, path, daemon->service.content,
					      buf_string(&daemon->startup))
			     : NULL;
}

/*
 * The display keeps its last frame, so that frame must not look like live data. This changes the
 * content, which is of no further use.
 */
static void show_farewell(struct daemon *daemon, struct content *content)
{
	const struct script *farewell = &daemon->config->farewell;
	struct context context = context_of(daemon);

	daemon->drawn = context.content = content;
	content_freeze(content, farewell->count > 0);
	script_run(farewell, context);
	panel_invalidate(daemon->service.panel);
	panel_flush(daemon->service.panel);
	daemon->drawn = daemon->service.content;
}

static bool is_same_display(const struct bus_settings *a, const struct bus_settings *b)
{
	return a->type == b->type && a->address == b->address &&
	       strcmp(a->device, b->device) == 0 && strcmp(a->e.text, b->e.text) == 0;
}

/*
 * Shows the farewell before a reload moves to another display. The content is still needed, so this
 * works on a copy.
 */
static void leave_display(struct daemon *daemon)
{
	struct context context = context_of(daemon);
	struct buf record = { 0 };
	struct error ignored;

	record_write(context.content, context.now, &record);
	context.content = context_blank_content(context);
	record_replay(buf_string(&record), context, &ignored);
	show_farewell(daemon, context.content);
	content_free(context.content);
	buf_free(&record);
}

/* Applies the settings that cannot fail. */
static void apply(struct daemon *daemon)
{
	const struct config *config = daemon->config;
	struct content *content = daemon->service.content;

	content->rows = config->display.module->rows;
	content->columns = config->display.module->columns;
	content->scrolls_by_dots = module_features(config->display.module) & FEATURE_DOT_SCROLL;
	content->backlight.rules = config->backlight;
	daemon->service.net->access = config->access;
	lcdproc_configure(daemon->lcdproc, &config->lcdproc);
	if (!daemon->buttons)
		daemon->buttons = buttons_new(
			daemon->base, &config->keys,
			(struct button_callbacks){ on_button, read_expander, &daemon->service });
	content_refresh(content);
}

static bool reload(struct daemon *daemon, struct error *error)
{
	struct config *old = daemon->config, *config = daemon_read_config(daemon->options, error);
	struct error again;

	if (!config)
		return false;
	if (!listeners_configure(daemon->listeners, config, error)) {
		if (!listeners_configure(daemon->listeners, old, &again))
			log_error("%s", again.message);
		config_free(config);
		return false;
	}
	if (!is_same_display(&old->display.bus, &config->display.bus))
		leave_display(daemon);
	daemon->config = config;
	if (memcmp(&old->keys, &config->keys, sizeof config->keys) != 0) { /* NOLINT: zeroed */
		buttons_free(daemon->buttons); /* the display may need their GPIO lines */
		daemon->buttons = NULL;
	}
	panel_configure(daemon->service.panel, &config->display, &again);
	apply(daemon);
	if (!same_path(old->state_file, config->state_file)) {
		state_file_flush(daemon->state);
		state_file_free(daemon->state);
		open_state_file(daemon);
		state_file_touch(daemon->state);
	}
	config_free(old);
	return true;
}

static void on_signal(int number, UNUSED short what, void *arg)
{
	struct daemon *daemon = arg;
	struct error error;

	if (number != SIGHUP) {
		event_base_loopbreak(daemon->base);
		return;
	}
	notify_reloading();
	bool reloaded = reload(daemon, &error);

	if (reloaded)
		log_info("configuration reloaded");
	else
		log_error("reload failed, so the old settings stay: %s", error.message);
	notify_reloaded(daemon->notify, reloaded ? NULL : error.message);
}

static void log_for_libevent(int severity, const char *message)
{
	if (severity == EVENT_LOG_ERR)
		log_error("libevent: %s", message);
	else if (severity == EVENT_LOG_WARN)
		log_seldom("libevent: %s", message);
	else
		log_debug("libevent: %s", message);
}

static void prepare_process(struct daemon *daemon)
{
	struct event_config *loop = must(event_config_new());
	struct rlimit files;

	if (getrlimit(RLIMIT_NOFILE, &files) == 0 && files.rlim_cur < WANTED_DESCRIPTORS) {
		files.rlim_cur = MIN(files.rlim_max, WANTED_DESCRIPTORS);
		setrlimit(RLIMIT_NOFILE, &files);
	}
	signal(SIGPIPE, SIG_IGN);
	event_set_log_callback(log_for_libevent);
	/* Timers are set for microseconds, from callbacks that may have run for milliseconds. */
	event_config_set_flag(loop, EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NO_CACHE_TIME);
	daemon->base = must(event_base_new_with_config(loop));
	event_config_free(loop);
	for (size_t i = 0; i < LENGTH(signals); i++) {
		daemon->signals[i] =
			must(evsignal_new(daemon->base, signals[i], on_signal, daemon));
		event_add(daemon->signals[i], NULL);
	}
}

static void fill_content(struct daemon *daemon)
{
	const struct script *startup = &daemon->config->startup;

	if (daemon->options->test_pattern) {
		script_test_pattern(context_of(daemon));
		return;
	}
	for (size_t i = 0; i < startup->count; i++)
		buf_printf(&daemon->startup, "%s\n", startup->lines[i].command);
	open_state_file(daemon);
	if (!daemon->state || !state_file_load(daemon->state, &daemon->config->display))
		script_run(startup, context_of(daemon));
}

static bool start(struct daemon *daemon, struct error *error)
{
	const struct config *config = daemon->config;
	const struct module *module = config->display.module;
	struct service *service = &daemon->service;

	prepare_process(daemon);
	*service = (struct service){ .claim_key = claim_key,
				     .content_commanded = save_soon,
				     .arg = daemon };
	daemon->drawn = service->content = content_new(module->rows, module->columns, clock_now());
	/* Do this first, while a descriptor for the state file is sure to be free. */
	fill_content(daemon);
	service->panel = panel_new(daemon->base, render, daemon);
	service->net = net_new(daemon->base);
	service_start(service);
	daemon->lcdproc = lcdproc_new(daemon->base, service->content);
	daemon->http = http_new(service);
	daemon->listeners = listeners_new(service, daemon->lcdproc, daemon->http);
	if (!panel_configure(service->panel, &config->display, error) ||
	    !listeners_configure(daemon->listeners, config, error))
		return false;
	service->content->on_change = invalidate;
	service->content->on_change_arg = service->panel;
	apply(daemon);
	daemon->show = daemon->options->show ? show_new(daemon->base, service->panel) : NULL;
	daemon->wall_clock = wall_clock_new(daemon->base, service->panel);
	daemon->notify = notify_new(daemon->base, service->panel);
	return true;
}

static void stop(struct daemon *daemon, bool started)
{
	struct service *service = &daemon->service;

	notify_free(daemon->notify);
	listeners_free(daemon->listeners);
	net_close_all(service->net);
	if (started) {
		state_file_flush(daemon->state);
		show_farewell(daemon, service->content);
	}
	state_file_free(daemon->state);
	buf_free(&daemon->startup);
	wall_clock_free(daemon->wall_clock);
	show_free(daemon->show);
	buttons_free(daemon->buttons);
	http_free(daemon->http);
	lcdproc_free(daemon->lcdproc);
	service_stop(service);
	net_free(service->net);
	content_free(service->content);
	panel_free(service->panel);
	for (size_t i = 0; i < LENGTH(signals); i++)
		event_free(daemon->signals[i]);
	event_base_free(daemon->base);
	config_free(daemon->config);
}

bool daemon_run(const struct options *options, struct config *config, struct error *error)
{
	struct daemon daemon = { .options = options, .config = config };
	bool started = start(&daemon, error);

	if (started) {
		log_info("ready");
		event_base_dispatch(daemon.base);
	}
	stop(&daemon, started);
	return started;
}
