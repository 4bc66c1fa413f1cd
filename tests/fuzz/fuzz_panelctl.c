/* What panelctl reads: lines in any encoding, and each as a meter, an address and pipe's words. */
#include <assert.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "panelctl/percent.h"
#include "panelctl/pipe.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_line(const char *line)
{
	struct target target = { .address_setting = "--host" };
	struct pipe_options options;
	struct problem problem;
	char found[16], again[16];

	if (last_percentage(line, found, sizeof found))
		assert(last_percentage(found, again, sizeof again) && strcmp(found, again) == 0);
	if (share_of_total(line, 1000, found, sizeof found))
		assert(strlen(found) <= strlen("100%") && *found != '-');
	if (pipe_parse(&options, line, &problem))
		assert(!strpbrk(options.command, "\r\n"));
	if (*line && target_set_address(&target, line, &problem))
		assert(*target.name && !*target.host == !*target.port);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = { .fd = memfd_create("input", 0), .cr_ends_lines = size & 1 };
	struct problem problem;

	assert(pwrite(input.fd, data, size, 0) == (ssize_t)size);
	for (;;) {
		if (input_next(&input)) {
			assert(strlen(input.line) == input.length);
			read_line(input.line);
		} else if (input.ended) {
			break;
		} else {
			if (input_redrawn_line(&input))
				read_line(input.line);
			assert(input_read(&input, &problem));
		}
	}
	close(input.fd);
	return 0;
}
