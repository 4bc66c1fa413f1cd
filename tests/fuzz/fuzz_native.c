/* The line protocol, from the socket to the modelled glass. */
#include "drive.h"
#include "native/native.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	drive(&native_protocol, "", data, size);
	return 0;
}
