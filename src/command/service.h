/* What commands act on, and the clients that watch it. Shared by the line protocol and HTTP. */
#pragma once

#include "bus/buttons.h"
#include "content/content.h"
#include "net/net.h"
#include "panel/panel.h"

/* Embed one in whatever mirrors the display. */
struct watcher {
	/*
	 * A frame has been drawn, or the display has gone online or offline. The frame may equal
	 * the last.
	 */
	void (*frame)(struct watcher *watcher);
	void (*key)(struct watcher *watcher, const char *name);             /* may be NULL */
	void (*button)(struct watcher *watcher, struct button_event event); /* may be NULL */
	LIST_ENTRY(watcher) link;
};

/* The owner fills in the first part, and calls service_start(). */
struct service {
	struct content *content;
	struct panel *panel;
	struct net *net;
	/* Both may be NULL. */
	bool (*claim_key)(void *arg, const char *name); /* true if a client has taken it */
	/* The content has changed and needs saving. */
	void (*content_commanded)(void *arg);
	void *arg;

	LIST_HEAD(, watcher) watchers;
	struct panel_hook observer;
	struct buf report;       /* the `get` reply of the last frame, kept while anyone watches */
	uint64_t report_version; /* goes up each time `report` changes */
	size_t batch_bytes;      /* in all open batches */
};

void service_start(struct service *service);
void service_stop(struct service *service);

/* Also brings `report` up to date. A watcher may stop watching from within its own calls. */
void service_watch(struct service *service, struct watcher *watcher);
void service_unwatch(struct watcher *watcher);

/* From a button or from the `key` command. */
void service_press_key(struct service *service, const char *name);

/* From a real button only. A press is a key press too. */
void service_button(struct service *service, struct button_event event);

void service_content_commanded(struct service *service);
