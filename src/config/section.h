/* Shared by the files that read the sections of paneld.yaml. */
#pragma once

#include "config/config.h"

#define FIELD(member) FIELD_OF(struct config, member)
#define ON_BUS(type) (1u << (type))

static inline struct config *config_of(const struct reader *reader)
{
	return reader->target;
}

static inline struct bus_settings *bus_of(const struct reader *reader)
{
	return &config_of(reader)->display.bus;
}
