/* Checks the names of pages, alerts and values. */
#include "content/name.h"

#include <ctype.h>
#include <string.h>

#include "panel/frame.h"

bool name_check(const char *name, const char *what, const char *extra, struct error *error)
{
	const char *end = name;

	while (isalnum((unsigned char)*end) ||
	       (*end && (strchr("_-.@", *end) || strchr(extra, *end))))
		end++;
	if (*end || !isalpha((unsigned char)*name))
		return fail(error, ERR_VALUE,
			    "\"%.40s\" is no %s name; start with a letter, and go on with letters, "
			    "digits and _-.@%s",
			    name, what, extra);
	return end - name < NAME_SIZE ||
	       fail(error, ERR_LIMIT, "%s names are at most %d bytes", what, NAME_SIZE - 1);
}
