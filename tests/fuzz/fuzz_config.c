/* The configuration file, with its scripts. */
#include <assert.h>
#include <string.h>

#include "daemon/script.h"
#include "drive.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error = { .message = "" };
	struct config *config =
		config_parse("/nonexistent/fuzz.yaml", (const char *)data, size, &error);

	if (!config || !script_check(config, &error))
		assert(strstr(error.message, "fuzz.yaml") && !strchr(error.message, '\n'));
	config_free(config);
	return 0;
}
