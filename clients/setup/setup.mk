# paneld-setup, on the daemon's own drivers and configuration reader.

PROGRAMS += $(B)/paneld-setup

all: $(B)/paneld-setup

$(B)/paneld-setup: $(call objects,$(wildcard clients/setup/*.c)) $(B)/libpaneld.a
	$(LINK) $(LIBRARY_LIBS) -lm $(LDLIBS)

$(call objects,clients/setup/main.c clients/setup/unit.c): $(B)/sysconfdir
