/* The LCDproc protocol and its keys, from the socket to the modelled glass. */
#include "drive.h"
#include "lcdproc/lcdproc.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	drive(&lcdproc_protocol, "hello\nclient_set -name fuzz\n", data, size);
	return 0;
}
