# What the clients in C share. Link $(B)/libclient.a with -pthread, and include "lib/link.h".

$(B)/obj/clients/%.o: ALL_CPPFLAGS += -Iclients

$(B)/libclient.a: $(call objects,$(wildcard clients/lib/*.c))
	$(RM) $@
	$(AR) rcs $@ $^
