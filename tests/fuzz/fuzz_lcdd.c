/* An LCDd.conf, through to the configuration that it is translated into. */
#include <assert.h>
#include <string.h>

#include "../../clients/setup/lcdd.h"
#include "drive.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error = { .message = "" };
	struct buf yaml = { 0 };

	if (lcdd_translate((const char *)data, size, &yaml, &error))
		assert(strlen(yaml.data) == yaml.length && !strchr(yaml.data, '\033'));
	else if (!memmem(data, size, "YAML", 4)) /* no value may break out of its quotes */
		assert(*error.message && !strstr(error.message, "not valid YAML ("));
	buf_free(&yaml);
	return 0;
}
