# panelfeed. Everything but its main() is a library, which the tests and fuzzers use too. Where its
# own libraries are missing, the rest is built and installed without it.

FEED_LIBRARIES := libmosquitto libmpdclient jansson
FEED_SOURCES := $(filter-out %/main.c,$(wildcard clients/panelfeed/*.c clients/panelfeed/*/*.c))
FEED_CFLAGS = $(call once,FEED_CFLAGS,$(PKG_CONFIG) --cflags $(FEED_LIBRARIES))
FEED_LIBS = $(call once,FEED_LIBS,$(PKG_CONFIG) --libs $(FEED_LIBRARIES))
FEED_ARCHIVES := $(B)/libfeed.a $(B)/libclient.a $(B)/libpaneld.a
FEED_LINK_LIBS = $(FEED_ARCHIVES) $(FEED_LIBS) $(LIBRARY_LIBS) -pthread -lm
HAS_FEED := $(shell $(PKG_CONFIG) --exists $(FEED_LIBRARIES) 2>/dev/null && echo yes)

ifeq ($(HAS_FEED),yes)
all: $(B)/panelfeed
PROGRAMS += $(B)/panelfeed
else
.PHONY: no-panelfeed
all: no-panelfeed
no-panelfeed:
	@echo 'panelfeed is left out: it needs $(FEED_LIBRARIES).' >&2
endif

$(B)/obj/clients/panelfeed/%.o: ALL_CPPFLAGS += $(FEED_CFLAGS)
$(call objects,clients/panelfeed/main.c clients/panelfeed/settings.c): $(B)/sysconfdir

$(B)/libfeed.a: $(call objects,$(FEED_SOURCES))
	$(RM) $@
	$(AR) rcs $@ $^

$(B)/panelfeed: $(call objects,clients/panelfeed/main.c) $(FEED_ARCHIVES)
	$(LINK) $(FEED_LINK_LIBS) $(LDLIBS)

FEED_TESTS := $(B)/unit/test_panelfeed $(B)/unit/test_dashboard $(B)/fuzz_feeds $(B)/fuzz_readings
$(FEED_TESTS): $(FEED_ARCHIVES)
$(FEED_TESTS): private LDLIBS += $(FEED_LINK_LIBS)
