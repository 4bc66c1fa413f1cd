/* panelfeed's configuration file. */
#include <assert.h>
#include <string.h>

#include "panelfeed/settings.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error = { .message = "" };

	/* Such a key would have it open whatever file the input names. */
	for (size_t i = 0; i + strlen("_file") <= size; i++)
		if (strncasecmp((const char *)data + i, "_file", strlen("_file")) == 0)
			return 0;
	struct settings *settings =
		settings_parse("/nonexistent/fuzz.yaml", (const char *)data, size, &error);

	assert(settings || (strstr(error.message, "fuzz.yaml") && !strchr(error.message, '\n')));
	settings_free(settings);
	return 0;
}
