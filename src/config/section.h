/* What every section of paneld's own configuration is read with. */
#pragma once

#include "config/config.h"

#define FIELD(member) FIELD_OF(struct config, member)
#define ON_BUS(type) (1u << (type))

static inline struct config *config_of(const struct reader *reader)
{
	return reader->target;
}
