/* Holds two connections, since `watch` sends its frames at any time: one watches, one sends. */
#include "display.h"

#include <stdlib.h>
#include <string.h>

#include "channel.h"
#include "health.h"
#include "sender.h"
#include "util/buf.h"

#define GREETING_TIME (10 * SECOND)
/*
 * If paneld fails to start, each connection makes systemd try again, and systemd gives up after
 * five starts in 10 s.
 */
#define PAUSE_AFTER_REFUSAL (3 * SECOND)

enum state { WAITING, CONNECTING, AWAITING_FRAME, OPENING_SENDER, AWAITING_DUMP, CONNECTED };

struct display {
	const struct settings *settings;
	struct target target;
	enum state state;
	struct channel *watch;
	struct sender *sender;
	struct event *timer; /* for the next attempt, or for giving this one up */
	struct health health;
	struct picture picture, next_picture;
	struct buf values;
	STAILQ_HEAD(, display_observer) observers;
};

static void announce(struct display *display, enum display_event event, const char *key)
{
	struct display_observer *observer;

	STAILQ_FOREACH(observer, &display->observers, link)
		observer->call(observer, event, key);
}

static void on_lost(void *arg, const char *cause)
{
	struct display *display = arg;
	bool refused = display->state == AWAITING_FRAME;

	health_fail(&display->health, "%s", cause);
	display->state = WAITING;
	channel_close(display->watch);
	sender_close(display->sender);
	timer_set(display->timer, MAX(health_retry_at(&display->health),
				      refused ? clock_now() + PAUSE_AFTER_REFUSAL : 0));
	announce(display, DISPLAY_LOST, NULL);
}

static void on_dump(void *arg, struct reply reply)
{
	struct display *display = arg;

	if (reply.kind == REPLY_DATA) {
		if (reply_after(reply.text, "cmd set ") || reply_after(reply.text, "cmd expire "))
			buf_printf(&display->values, "%s\n", reply.text + strlen("cmd "));
		return;
	}
	display->state = CONNECTED;
	timer_set(display->timer, NEVER);
	health_recover(&display->health);
	announce(display, DISPLAY_CONNECTED, NULL);
}

static void on_sender(void *arg, const char *failure)
{
	struct display *display = arg;

	if (failure) {
		on_lost(display, failure);
		return;
	}
	display->state = AWAITING_DUMP;
	buf_free(&display->values);
	buf_puts(&display->values, "\n");
	sender_add(display->sender, (struct order){ .answer = on_dump, .arg = display }, "dump");
}

static void on_watch_writable(void *arg)
{
	struct display *display = arg;

	if (display->state != CONNECTING)
		return;
	display->state = AWAITING_FRAME;
	display->next_picture = (struct picture){ 0 };
	channel_send(display->watch, "watch");
	timer_set(display->timer, clock_now() + GREETING_TIME);
}

static void take_frame(struct display *display)
{
	display->picture = display->next_picture;
	display->next_picture = (struct picture){ 0 };
	if (!display->picture.rows) {
		on_lost(display, "it sent a frame without rows, so it may not be paneld");
	} else if (display->state == AWAITING_FRAME) {
		display->state = OPENING_SENDER;
		sender_open(display->sender, &display->target);
	} else if (display->state == CONNECTED) {
		announce(display, DISPLAY_FRAME, NULL);
	}
}

static void take_line(struct display *display, const char *line)
{
	char key[KEY_SIZE];
	enum watch_line kind = picture_take_line(&display->next_picture, line, key);

	if (kind == WATCH_KEY)
		announce(display, DISPLAY_KEY, key);
	else if (kind != WATCH_OTHER)
		announce(display, kind == WATCH_DOWN ? DISPLAY_BUTTON_DOWN : DISPLAY_BUTTON_UP,
			 key);
}

static void on_watch_reply(void *arg, struct reply reply)
{
	struct display *display = arg;

	if (reply.kind == REPLY_DATA)
		take_line(display, reply.text);
	else if (reply.kind == REPLY_OK)
		take_frame(display);
	else if (reply.status == STATUS_DENIED && strstr(reply.text, "auth TOKEN"))
		on_lost(display, "it asks for a token; name its file with token_file");
	else
		on_lost(display, reply.text);
}

static void on_timer(UNUSED int fd, UNUSED short what, void *arg)
{
	struct display *display = arg;
	struct problem problem;

	if (display->state != WAITING) {
		on_lost(display, "it takes the connection, but does not answer");
		return;
	}
	/*
	 * Resolve the address each time, since the local socket may appear after panelfeed starts.
	 */
	display->target = display->settings->target;
	target_set_address(&display->target, display->settings->address, &problem);
	display->state = CONNECTING;
	channel_open(display->watch, &display->target);
}

struct display *display_new(struct event_base *base, const struct settings *settings)
{
	static const struct channel_handler handler = { on_watch_writable, on_watch_reply,
							on_lost };
	struct display *display = xzalloc(sizeof *display);

	display->settings = settings;
	display->health.name = "paneld";
	display->watch = channel_new(base, &handler, display);
	display->sender = sender_new(base, on_sender, display);
	display->timer = must(evtimer_new(base, on_timer, display));
	STAILQ_INIT(&display->observers);
	timer_set(display->timer, clock_now());
	return display;
}

void display_free(struct display *display)
{
	event_free(display->timer);
	sender_free(display->sender);
	channel_free(display->watch);
	buf_free(&display->values);
	free(display);
}

void display_observe(struct display *display, struct display_observer *observer)
{
	STAILQ_INSERT_TAIL(&display->observers, observer, link);
}

const struct picture *display_picture(const struct display *display)
{
	return display->state == CONNECTED ? &display->picture : NULL;
}

const char *display_values(const struct display *display)
{
	return buf_string(&display->values);
}

bool display_order(struct display *display, struct order order, const char *text)
{
	return (display->state == CONNECTED || order.kind == ORDER_MESSAGE) &&
	       sender_add(display->sender, order, text);
}

bool display_send(struct display *display, enum order_kind kind, const char *format, ...)
{
	struct buf line = { 0 };
	va_list args;

	va_start(args, format);
	buf_vprintf(&line, format, args);
	va_end(args);
	bool taken = display_order(display, (struct order){ .kind = kind }, line.data);

	buf_free(&line);
	return taken;
}
