/* One step on the bus: what the planner makes, and what every bus runs. */
#pragma once

#include "util/base.h"

/* The instruction sets. The KS family is the KS0073, the SSD1803 and the RW1073. */
enum family { FAMILY_HD44780, FAMILY_KS, FAMILY_SSD1803A, FAMILY_WS0010, FAMILY_US2066, FAMILIES };

/*
 * Whether the controller may send a dummy byte before RAM data. Its reads then come in pairs, and a
 * bus must fetch both bytes of a pair in one transfer, since each transfer may begin with a dummy.
 */
static inline bool reads_in_pairs(enum family family)
{
	return family == FAMILY_SSD1803A || family == FAMILY_US2066;
}

enum op_kind {
	OP_INSTRUCTION,
	OP_DATA,
	OP_READ, /* of RAM; the bus leaves the answer in `byte` */
	/*
	 * One pulse of E with RS low, whichever half of a byte the controller expects. On a 4-bit
	 * bus it carries the high half of `byte`. The busy flag is not valid before it.
	 */
	OP_STROBE,
	OP_RESET, /* holds the reset line low if `byte` is set, else lets it go */
	OP_PAUSE,
};

struct op {
	uint8_t kind; /* enum op_kind */
	uint8_t byte;
	uint8_t expected, checked; /* of a read: what should be there, and in which bits */
	int32_t busy_ns;           /* how long the controller must be left alone afterwards */
};

/* What steps cost on one bus. The unit is the bus's own, since costs are only compared. */
struct op_costs {
	int instruction, data;
	int turn; /* added where an instruction follows data, or data an instruction */
};
