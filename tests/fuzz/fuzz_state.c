/* The state file: as it is, and with its checksum put right so that the commands are reached. */
#include <assert.h>
#include <inttypes.h>

#include "drive.h"
#include "state/snapshot.h"

#define STARTUP "layout 1 bar\nline 1 5\nline p:2 a\nicon mail on\n"

/* Returns whether the file was taken, and appends what the daemon would save next. */
static bool load(const char *bytes, size_t size, struct buf *saved)
{
	const struct stamp stamp = { "aa", HOUR, 100 * DAY };
	struct panel_settings settings;
	struct context context = { content_new(MAX_ROWS, 20, HOUR), &settings, HOUR };
	struct error error;
	struct frame frame;

	panel_settings_init(&settings);
	bool taken = snapshot_read(bytes, size, context, &stamp, STARTUP, &error);

	content_render(context.content, (struct moment){ HOUR, stamp.wall }, &frame);
	snapshot_write(context.content, HOUR, &stamp, STARTUP, saved);
	content_free(context.content);
	return taken;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buf file = { 0 }, saved = { 0 }, again = { 0 };

	load((const char *)data, size, &saved);
	buf_free(&saved);
	buf_add(&file, data, size);
	buf_printf(&file, "end %08" PRIx32 "\n", hash_bytes(data, size));
	load(file.data, file.length, &saved);
	assert(load(saved.data, saved.length, &again));
	buf_free(&file);
	buf_free(&saved);
	buf_free(&again);
	return 0;
}
