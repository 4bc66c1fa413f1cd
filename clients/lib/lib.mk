# What the clients in C share. Link $(B)/libclient.a with -pthread, and include "lib/link.h".

ALL_CPPFLAGS += -Iclients

$(B)/libclient.a: $(call objects,$(wildcard clients/lib/*.c))
	$(RM) $@
	$(AR) rcs $@ $^

# The shell clients as they are installed: each has client.sh in place of the lines that read it.
SHELL_CLIENTS := check_paneld paneld-journal paneld-notify paneld-status paneld-tour

all: $(SHELL_CLIENTS:%=$(B)/scripts/%)

$(B)/scripts/%: clients/% clients/lib/client.sh
	@mkdir -p $(@D)
	sed -e '/^# shellcheck source=/d' -e '\|^\. .*/lib/client.sh"$$|{r clients/lib/client.sh' -e 'd;}' $< >$@
	@chmod 755 $@
