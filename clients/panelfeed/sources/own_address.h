/* Finds the address at which this machine is most likely reached. No packet is sent for that. */
#pragma once

#include <net/if.h>
#include <netinet/in.h>

struct own_address {
	char text[INET6_ADDRSTRLEN], interface[IF_NAMESIZE]; /* both empty if there is none */
	int changes; /* a socket on which the kernel reports them, or -1 */
};

void own_address_open(struct own_address *own);
void own_address_close(struct own_address *own);

void own_address_update(struct own_address *own);
