/* Tries `show` on a display of the largest size that has every feature. */
#include "show_check.h"

#include "daemon/script.h"

bool show_check(const char *path, const struct script *show, struct error *error)
{
	struct names modules = module_names();
	struct panel_settings display;
	struct error later;

	panel_settings_init(&display);
	/* Each controller in turn, since they have different names for their ROMs. */
	for (size_t i = 0; i < modules.count; i++) {
		struct module any = ((const struct module *)modules.rows)[i];

		any.rows = MAX_ROWS;
		any.columns = MAX_COLUMNS;
		any.features = ~0u;
		display.module = &any;
		if (script_try(show, &display, path, "show", i ? &later : error))
			return true;
	}
	return false;
}
