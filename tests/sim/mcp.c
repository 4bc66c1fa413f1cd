/* The registers of an MCP23008 or MCP23017, from Microchip's DS21919 and DS20001952. */
#include "kernel.h"

#include <string.h>

enum { IODIR, IPOL, IOCON = 5, GPPU, INTF, INTCAP, GPIO, OLAT };
enum { BANK = 0x80, SEQOP = 0x20 };

/* Whether the registers of ports A and B alternate. */
static bool interleaved(const struct sim *sim)
{
	return sim->wiring == MCP23017 && !(sim->mcp.registers[IOCON] & BANK);
}

/* Gives the register at the pointer, or -1, and where its port's byte lies. Moves the pointer. */
static int next_register(struct sim *sim, int *shift)
{
	struct mcp *mcp = &sim->mcp;
	int at = mcp->pointer, ports = sim->wiring == MCP23017 ? 2 : 1;
	int number = interleaved(sim) ? at / 2 : at % 16,
	    port = interleaved(sim) ? at % 2 : at / 16;

	if (mcp->registers[IOCON] & SEQOP)
		mcp->pointer = interleaved(sim) ? at ^ 1 : at;
	else if (number >= OLAT && port >= ports - 1)
		mcp->pointer = 0;
	else
		mcp->pointer = number >= OLAT && !interleaved(sim) ? 16 : at + 1;
	*shift = number == IOCON ? 0 : 8 * port;
	return number <= OLAT && port < ports ? number : -1;
}

int mcp_outputs(const struct sim *sim)
{
	return ~sim->mcp.registers[IODIR] & 0xffff;
}

/* Nothing but E lacks a pull-up on the module's side, and the worst for the others is high. */
static void drive_port(struct sim *sim)
{
	int undriven = sim->mcp.registers[IODIR] & ~(1 << sim->backpack.e);

	sim->backpack.port = (sim->mcp.registers[OLAT] & mcp_outputs(sim)) | undriven;
}

void mcp_power_on(struct sim *sim)
{
	memset(sim->mcp.registers, 0, sizeof sim->mcp.registers);
	sim->mcp.registers[IODIR] = 0xffff;
	sim->mcp.pointer = 0;
	drive_port(sim);
}

void mcp_write(struct sim *sim, uint8_t byte)
{
	int shift, number = next_register(sim, &shift);

	if (number < 0 || number == INTF || number == INTCAP)
		return;
	int *value = &sim->mcp.registers[number == GPIO ? OLAT : number];

	*value = (*value & ~(0xff << shift)) | byte << shift;
	drive_port(sim);
}

/* `levels` are those of the module's pins. A button's pin without its pull-up reads as pressed. */
uint8_t mcp_read(struct sim *sim, int levels)
{
	const struct mcp *mcp = &sim->mcp;
	int shift, number = next_register(sim, &shift), inputs = mcp->registers[IODIR];

	if (number != GPIO)
		return number < 0 ? 0 : mcp->registers[number] >> shift;
	levels &= ~(inputs & mcp->buttons & (mcp->pressed | ~mcp->registers[GPPU]));
	return (levels ^ (mcp->registers[IPOL] & inputs)) >> shift;
}
