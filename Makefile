# `make` builds and installs nothing else; `make run` and `make test` also fetch what they need.

VERSION := 1.1.0
PREFIX ?= /usr/local
SYSCONFDIR ?= /etc
B ?= build

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g
# `make LIBSYSTEMD=no` builds without that library, and loses no feature.
LIBSYSTEMD ?= yes
NO_LIBSYSTEMD := $(filter no off false 0,$(LIBSYSTEMD))
LIBRARIES := libevent_core libmicrohttpd gnutls libgpiod yaml-0.1 libutf8proc \
	$(if $(NO_LIBSYSTEMD),,libsystemd)

WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wno-format-nonliteral -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla
HARDENING := -fPIE -fstack-protector-strong -fstack-clash-protection \
	$(if $(findstring _FORTIFY_SOURCE,$(CPPFLAGS) $(CFLAGS)),, \
	$(if $(filter-out -O0,$(filter -O%,$(CFLAGS))),-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2))
LINK_HARDENING := -pie -Wl,-z,relro,-z,now -Wl,--as-needed

# Asked once, and only when first needed: the packages may be installed after make has started.
once = $(eval $1 := $$(shell $2))$($1)
GPIOD_MAJOR = $(call once,GPIOD_MAJOR,$(PKG_CONFIG) --modversion libgpiod | cut -d. -f1)
LIBRARY_CFLAGS = $(call once,LIBRARY_CFLAGS,$(PKG_CONFIG) --cflags $(LIBRARIES))
LIBRARY_LIBS = $(call once,LIBRARY_LIBS,$(PKG_CONFIG) --libs $(LIBRARIES))

ALL_CPPFLAGS = -Isrc -I$(B) -D_GNU_SOURCE -DVERSION='"$(VERSION)"' -DSYSCONFDIR='"$(SYSCONFDIR)"' \
	-DGPIOD_MAJOR=$(GPIOD_MAJOR) $(LIBRARY_CFLAGS) $(CPPFLAGS)
ALL_CFLAGS = -std=gnu11 $(WARNINGS) $(HARDENING) $(CFLAGS)
LINK = $(CC) $(ALL_CFLAGS) $(LINK_HARDENING) $(LDFLAGS) -o $@ $^

objects = $(patsubst %.c,$(B)/obj/%.o,$1)
SOURCES := $(wildcard src/*/*.c src/*/*/*.c)

.PHONY: all run clean check-libraries
.SECONDARY:
all: $(B)/paneld $(B)/panelctl

$(B)/obj/%.o: %.c | check-libraries
	@mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

$(call objects,src/http/page.c): $(B)/mirror.inc
$(B)/mirror.inc: $(wildcard src/http/mirror/*)
	@mkdir -p $(@D)
	awk -f src/http/mirror/join.awk src/http/mirror/index.html >$@.part && mv $@.part $@

# These have the version compiled in.
$(call objects,$(shell grep -rlw --include='*.c' VERSION src clients)): Makefile

# The file holds the last choice, so that another one compiles this again.
$(call objects,src/util/systemd.c): $(B)/libsystemd
$(call objects,src/util/systemd.c): ALL_CPPFLAGS += $(if $(NO_LIBSYSTEMD),-DWITHOUT_LIBSYSTEMD)
$(B)/libsystemd: always
	@mkdir -p $(@D)
	@echo '$(LIBSYSTEMD)' | cmp -s - $@ || echo '$(LIBSYSTEMD)' >$@

$(B)/libpaneld.a: $(call objects,$(SOURCES))
	$(RM) $@
	$(AR) rcs $@ $^

$(B)/paneld: $(call objects,src/main.c) $(B)/libpaneld.a
	$(LINK) $(LIBRARY_LIBS) -lm $(LDLIBS)

check-libraries:
	@$(PKG_CONFIG) --print-errors --exists $(LIBRARIES) || { \
		echo 'Libraries are missing. On Debian, `tests/tools/need build` installs them.' >&2; \
		echo 'For a system without systemd, run `make LIBSYSTEMD=no`.' >&2; exit 1; }

# A prerequisite and not a first command, since make expands a whole recipe before it runs any.
need-%:
	@tests/tools/need $(subst +, ,$*)

# panelfeed shows its dashboard until something else is sent, and ends with the daemon.
run: need-build+run
	@[ -e $(B)/paneld ] || echo 'Building paneld. The first time, this can take a few minutes.'
	@$(MAKE) --no-print-directory -s -j"$$(nproc)" all
	@echo 'In another terminal, try:'
	@printf '%s\n' "    printf 'line 1 Hello\\nquit\\n' | nc localhost 13667"
	@echo '    clients/paneld-tour       # every layout in turn'
	@echo 'The same display in a browser: http://localhost:13668/    Ctrl-C stops it.'
	@PANELD=localhost:13667 setpriv --pdeathsig TERM $(B)/panelfeed --config conf/feeds.yaml \
		2>$(B)/panelfeed.log & exec $(B)/paneld --config conf/virtual.yaml --show

clean:
	$(RM) -r $(B)

-include $(wildcard clients/*/*.mk systemd/*.mk tests/*.mk tests/*/*.mk)
-include $(wildcard $(B)/obj/*/*.d $(B)/obj/*/*/*.d $(B)/obj/*/*/*/*.d)
