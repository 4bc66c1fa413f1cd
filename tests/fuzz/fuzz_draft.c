/* A configuration file, into which paneld-setup puts a display. */
#include <assert.h>
#include <string.h>

#include "../../clients/setup/draft.h"
#include "drive.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct display display = { .module = "hd44780-16x4",
						.bus = "{type: pcf8574, address: 0x3f}",
						.rom = "a02",
						.active_low = "true" };
	static char path[] = "/nonexistent/fuzz.yaml";
	struct config_file file = { .path = path };
	struct draft draft = { 0 };
	struct error error;

	buf_add(&file.text, data, size);
	file.config = config_parse(path, (const char *)data, size, &error);
	if (draft_make(&draft, &file, &display, &error)) {
		const struct config *old = file.config, *new = draft.config;

		assert(strcmp(new->display.module->name, display.module) == 0);
		assert(new->display.bus.address == 0x3f && new->display.rom == 1);
		assert(!old || (old->startup.count == new->startup.count &&
				old->keys.count == new->keys.count));
	}
	draft_free(&draft);
	config_free(file.config);
	buf_free(&file.text);
	return 0;
}
