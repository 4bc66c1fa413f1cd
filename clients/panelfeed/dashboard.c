/* The dashboard's design for each size of display, as tables of layouts. */
#include "dashboard.h"

#include <string.h>

#include "content/scheduler.h"
#include "util/parse.h"

/* How long a page stays after its values have turned stale. */
#define KEPT_WHEN_STALE MINUTE

enum condition { ALWAYS, SENSOR, NO_SENSOR, ARTIST, NO_ARTIST, SONG, STREAM };

struct line {
	enum condition condition;
	const char *layout;
};

/* For displays of at least this size. The lines whose conditions hold fill as many pages as need
 * be. */
struct design {
	int columns, rows;
	struct line lines[10];
};

#define LEFT(text) "left template=\"" text "\""
#define CENTER(text) "center template=\"" text "\""
#define BAR(text) "bar track=on template=\"" text "\""
#define SPLIT(left, right) "split template=\"" left "|" right "\""

#define HOST_AND(right) SPLIT("{sys.host}", right) " overflow=ellipsis"
#define IP "{sys.ip}"
#define TIME "{sys.time}"
#define CPU "CPU {sys.cpu}%"
#define RAM "RAM {sys.memory}%"
#define DISK "Disk {sys.disk}%"
#define HEAT "{sys.temperature:.0f}°C"

#define SIGN "▶" /* replaced by the pause sign during a pause */
#define TITLE "{mpd.title}"
#define ELAPSED "{mpd.elapsed:time}"
#define PROGRESS ELAPSED "/{mpd.duration:time}"

/* clang-format off */
static const struct design system_designs[] = {
	{ 40, 2, { { ALWAYS,    SPLIT("{sys.host}  " IP, TIME) },
		   { SENSOR,    SPLIT(CPU "   " RAM "   " DISK, HEAT) },
		   { NO_SENSOR, SPLIT(CPU "   " RAM "   " DISK, "{sys.date}") } } },
	{ 20, 1, { { ALWAYS,    HOST_AND(TIME) },
		   { SENSOR,    SPLIT(IP, HEAT) },
		   { NO_SENSOR, LEFT(IP) },
		   { ALWAYS,    BAR(CPU) },
		   { ALWAYS,    SPLIT(RAM, DISK) } } },
	{ 16, 1, { { SENSOR,    HOST_AND(HEAT) }, /* "raspberrypi" would not fit beside the time */
		   { NO_SENSOR, LEFT("{sys.host}") },
		   { ALWAYS,    LEFT(IP) },
		   { ALWAYS,    SPLIT(CPU, TIME) },
		   { ALWAYS,    SPLIT(RAM, DISK) } } },
	{ 0, 0,  { { ALWAYS,    LEFT("{sys.host}") },
		   { ALWAYS,    LEFT(IP) },
		   { ALWAYS,    SPLIT("CPU", "{sys.cpu}%") },
		   { ALWAYS,    SPLIT("RAM", "{sys.memory}%") },
		   { ALWAYS,    SPLIT("Disk", "{sys.disk}%") },
		   { SENSOR,    SPLIT("Temp", "{sys.temperature:.0f}°") },
		   { ALWAYS,    CENTER(TIME) } } },
};

static const struct design player_designs[] = {
	{ 16, 4, { { ALWAYS,    CENTER(TITLE) },
		   { ALWAYS,    CENTER("{mpd.artist}") },
		   { SONG,      SPLIT(SIGN " " ELAPSED, "{mpd.duration:time}") },
		   { SONG,      BAR(PROGRESS) " value=off" },
		   { STREAM,    CENTER("{mpd.album}") },
		   { STREAM,    SPLIT(SIGN " " ELAPSED, TIME) } } },
	{ 20, 2, { { ARTIST,    CENTER(TITLE " - {mpd.artist}") },
		   { NO_ARTIST, CENTER(TITLE) },
		   { SONG,      BAR(SIGN " " PROGRESS) },
		   { STREAM,    SPLIT(SIGN " " ELAPSED, TIME) } } },
	{ 16, 2, { { ARTIST,    CENTER(TITLE " - {mpd.artist}") },
		   { NO_ARTIST, CENTER(TITLE) },
		   { SONG,      BAR(SIGN " " ELAPSED " " PROGRESS) " value=off" },
		   { STREAM,    SPLIT(SIGN " " ELAPSED, TIME) } } },
	{ 0, 2,  { { ALWAYS,    CENTER(TITLE) },
		   { ALWAYS,    LEFT(SIGN " " ELAPSED) } } },
	{ 0, 0,  { { ARTIST,    LEFT(SIGN " " TITLE " - {mpd.artist}") },
		   { NO_ARTIST, LEFT(SIGN " " TITLE) } } },
};
/* clang-format on */

static bool holds(enum condition condition, const struct dashboard *dashboard)
{
	const bool truth[] = {
		[ALWAYS] = true,
		[SENSOR] = dashboard->has_temperature,
		[NO_SENSOR] = !dashboard->has_temperature,
		[ARTIST] = dashboard->has_artist,
		[NO_ARTIST] = !dashboard->has_artist,
		[SONG] = dashboard->has_duration,
		[STREAM] = !dashboard->has_duration,
	};

	return truth[condition];
}

static void write_layout(const char *layout, enum playback playback, struct buf *out)
{
	const char *sign = playback == PAUSED ? strstr(layout, SIGN) : NULL;

	if (sign)
		buf_printf(out, "%.*s⏸%s\n", (int)(sign - layout), layout, sign + strlen(SIGN));
	else
		buf_printf(out, "%s\n", layout);
}

/* The pages are NAME, NAME2, and so on. Each gets its priority first, so that it never covers
 * others. */
static void write_pages(const struct dashboard *dashboard, const struct design *design,
			const char *name, int priority, nanos ttl, struct buf *out)
{
	struct buf page = { 0 };
	int count = 0;

	while (dashboard->columns < design->columns || dashboard->rows < design->rows)
		design++;
	for (const struct line *line = design->lines; line->layout; line++) {
		if (!holds(line->condition, dashboard))
			continue;
		if (count % dashboard->rows == 0) {
			buf_truncate(&page, 0);
			buf_printf(&page, count ? "%s%d" : "%s", name, count / dashboard->rows + 1);
			buf_printf(out, "page %s priority=%d ttl=", page.data, priority);
			format_duration(out, ttl);
			buf_puts(out, "\n");
		}
		buf_printf(out, "layout %s:%d ", page.data, count++ % dashboard->rows + 1);
		write_layout(line->layout, dashboard->playback, out);
	}
	buf_free(&page);
}

/* A song that plays covers the system's pages, and one that is paused takes turns with them. */
void dashboard_write(const struct dashboard *dashboard, struct buf *out)
{
	if (dashboard->ttl)
		write_pages(dashboard, system_designs, "dashboard", PRIORITY_BACKGROUND,
			    dashboard->ttl + KEPT_WHEN_STALE, out);
	if (dashboard->playback != STOPPED)
		write_pages(dashboard, player_designs, "now-playing",
			    PRIORITY_BACKGROUND + (dashboard->playback == PLAYING), KEPT_WHEN_STALE,
			    out);
}
