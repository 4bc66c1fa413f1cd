#include "drive.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "command/service.h"
#include "lcdproc/lcdproc.h"
#include "native/native.h"

enum { FIRST, SECOND_CLIENT, NATIVE, CLIENTS };

struct world {
	struct event_base *base;
	struct service service;
	struct lcdproc *lcdproc;
	int sockets[CLIENTS];
};

static nanos fake_time;

/* The linker sends the daemon's calls here. */
int __wrap_clock_gettime(clockid_t id, struct timespec *t);
int __wrap_clock_gettime(UNUSED clockid_t id, struct timespec *t)
{
	fake_time += 100;
	*t = (struct timespec){ fake_time / SECOND, fake_time % SECOND };
	return 0;
}

static void render(void *content, nanos now, struct frame *frame)
{
	content_render(content, (struct moment){ now, clock_wall() }, frame);
	assert(frame->next_change > now);
}

static void invalidate(void *panel)
{
	panel_invalidate(panel);
}

static bool claim_key(void *lcdproc, const char *name)
{
	return lcdproc_key(lcdproc, name);
}

static void create(struct world *world, unsigned choice)
{
	static const char *const modules[] = { "dip204-6",     "dip205-4",     "dogm204",
					       "hd44780-20x4", "hd44780-16x2", "hd44780-40x2",
					       "hd44780-16x1", "hd44780-8x1" };
	struct service *service = &world->service;
	struct panel_settings settings;
	struct error error;
	const struct module *module = module_find(modules[choice % LENGTH(modules)], &error);

	fake_time = 1000 * SECOND;
	panel_settings_init(&settings);
	settings.module = module;
	settings.rom = (int)(choice >> 3) % module->controller->rom_count;
	settings.hardware_scroll = choice & 0x20 && module_features(module) & FEATURE_ROW_SHIFT;
	world->base = event_base_new();
	service->content = content_new(module->rows, module->columns, clock_now());
	service->panel = panel_new(world->base, render, service->content);
	service->net = net_new(world->base);
	service->claim_key = claim_key;
	service->arg = world->lcdproc = lcdproc_new(world->base, service->content);
	lcdproc_configure(world->lcdproc,
			  &(struct lcdproc_settings){ .heartbeat = choice % 3,
						      .turn = choice % 5 * SECOND,
						      .charset = choice & 0x80 ? CHARSET_ROM
									       : CHARSET_TEXT });
	service_start(service);
	panel_configure(service->panel, &settings, &error);
	service->content->on_change = invalidate;
	service->content->on_change_arg = service->panel;
}

static int connect_client(struct world *world, const struct line_protocol *protocol)
{
	struct address from = { .local.sun_family = AF_UNIX };
	int pair[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, pair) < 0)
		abort();
	conn_start(world->service.net, pair[0], &from, protocol,
		   protocol == &native_protocol ? (void *)&world->service : world->lcdproc);
	return pair[1];
}

static bool same_codes(const struct image *a, const struct image *b)
{
	return memcmp(a->codes, b->codes, sizeof a->codes) == 0;
}

/* Where glyphs blink by being redrawn, they may be blank, but only all at once. */
static void check_glass(struct panel *panel)
{
	struct image glass;

	panel_flush(panel);
	struct image image = *panel_image(panel);

	panel_glass(panel, &glass);
	if (!same_codes(&glass, &image) && !(panel_features(panel_settings(panel)) & FEATURE_BLINK))
		image_blank_blinking(&image);
	assert(same_codes(&glass, &image));
	assert(glass.controls.power == image.controls.power);
}

static void feed(struct world *world, int client, const void *bytes, size_t size)
{
	char replies[16384];

	send(world->sockets[client], bytes, size, MSG_NOSIGNAL);
	event_base_loop(world->base, EVLOOP_NONBLOCK);
	check_glass(world->service.panel);
	for (int i = 0; i < CLIENTS; i++)
		recv(world->sockets[i], replies, sizeof replies, 0);
}

static void destroy(struct world *world)
{
	struct service *service = &world->service;

	net_close_all(service->net);
	content_freeze(service->content, true);
	check_glass(service->panel);
	lcdproc_free(world->lcdproc);
	service_stop(service);
	net_free(service->net);
	content_free(service->content);
	panel_free(service->panel);
	event_base_free(world->base);
	for (int i = 0; i < CLIENTS; i++)
		close(world->sockets[i]);
}

void drive(const struct line_protocol *protocol, const char *greeting, const uint8_t *data,
	   size_t size)
{
	const uint8_t *end = data + size;
	struct world world = { 0 };

	if (!size)
		return;
	create(&world, *data++);
	for (int i = 0; i < CLIENTS; i++)
		world.sockets[i] =
			connect_client(&world, i == NATIVE ? &native_protocol : protocol);
	feed(&world, FIRST, greeting, strlen(greeting));
	feed(&world, SECOND_CLIENT, greeting, strlen(greeting));
	for (const uint8_t *next; data < end; data = next) {
		int client = *data == '!' ? NATIVE : *data == '@' ? SECOND_CLIENT : FIRST;

		next = memchr(data, '\n', (size_t)(end - data));
		next = next ? next + 1 : end;
		if (*data == '~' && next - data > 1) {
			fake_time += (data[1] ^ '0') * SECOND / 8;
			panel_invalidate(world.service.panel);
			data = next;
		}
		data += client != FIRST;
		feed(&world, client, data, (size_t)(next - data));
	}
	destroy(&world);
}
