/* What the files that declare the configuration's sections offer each other. */
#pragma once

#include "bus/bus.h"
#include "daemon/config_table.h"

#define ON_BUS(type) (1u << (type))

/* config_bus.c */
enum { BUS_KEYS = 10 };
extern const struct setting bus_keys[BUS_KEYS];
bool read_bus_type(struct reader *reader, const char *word);
bool check_bus(struct reader *reader);

/* The names of a set of ON_BUS bits, kept in `names`. */
struct names bus_names_in(unsigned buses, const char *names[BUS_TYPES]);

/* config_display.c */
enum { DISPLAY_KEYS = 12 };
extern const struct setting display_keys[DISPLAY_KEYS];

/* config_lines.c */
enum { BUTTON_KEYS = 4 };
extern const struct setting button_keys[BUTTON_KEYS];

#define DEFAULT_CHIP "/dev/gpiochip0"
#define CHIP(member) STRING(member, "a GPIO chip's path, name, number or label")
#define LINE_FORM "a line's number or name, such as 7 or GPIO7"

/* Reads a line, and notes that it is in use on the chip whose name is, or will be, at `chip`. */
bool take_line(struct reader *reader, const char *word, const char *chip, struct line_name *line);

/* Once everything is read: fills in the chips left out, and refuses a line that is used twice. */
bool finish_lines(struct reader *reader);

/* config_network.c */
enum { ACCESS_KEYS = 6 };
extern const struct setting access_keys[ACCESS_KEYS], listen_keys[LISTENER_KINDS];
bool read_listen_off(struct reader *reader, const char *word);
bool check_listen(struct reader *reader);
void set_default_listeners(struct config *config);
