# The slow tests: installing from scratch, a newer libmicrohttpd, 32-bit ARM, and a whole arm64 machine.

.PHONY: test-microhttpd test-install test-arm test-system

# What is fetched from Debian is kept here, and fetched again when the recipe for it changes.
ROOTS = $(abspath $(B))/roots
THIS_SUITE = $(shell . /etc/os-release && echo "$$VERSION_CODENAME")

# `make test-install SUITE=trixie` tries another release of Debian.
SUITE = $(THIS_SUITE)

test-install: need-build+test+install
	@$(SUBMAKE) $(B)/sim.so $(ROOTS)/$(SUITE).tar
	PANELD_DEBIAN=$(ROOTS)/$(SUITE).tar $(PYTEST) tests/system/test_from_scratch.py $(ARGS)

$(ROOTS)/%.tar: tests/tools/bootstrap-debian
	@mkdir -p $(@D)
	@$$([ "$$(id -u)" = 0 ] || echo sudo) $< $* >$@.part && mv $@.part $@

DEVELOPMENT := libc6-dev libgcc-s1 libevent-dev libgpiod-dev libyaml-dev libsystemd-dev \
	libutf8proc-dev libmicrohttpd-dev libmosquitto-dev libmpdclient-dev libjansson-dev libcmocka-dev
GUEST := systemd udev dbus kmod mount procps dash coreutils busybox-static base-files \
	base-passwd netcat-openbsd libseccomp2 libevent-core-2.1-7t64 libmicrohttpd12t64 libgpiod3 \
	libyaml-0-2 libutf8proc3 liblzma5 libmosquitto1 libmpdclient2t64 libjansson4 polkitd
GUEST_MODULES := spi-bitbang spi-gpio i2c-algo-bit i2c-gpio i2c-dev leds-gpio

# $(call sysroot,SUITE,ARCHITECTURE). A link that starts with / would lead to this machine's files.
define sysroot
	@tests/tools/unpack-debian $1 $2 $(@D) $(DEVELOPMENT)
	@[ -e $(@D)/lib ] || ln -s usr/lib $(@D)/lib
	@find $(@D) -lname '/*' -exec sh -c 'ln -sfn "$(@D)$$(readlink "$$1")" "$$1"' sh {} \;
	@touch $@
endef

# $(call cross,ARCHITECTURE,TRIPLET) is a make that builds for it.
cross = PKG_CONFIG_SYSROOT_DIR=$(ROOTS)/$1 \
	PKG_CONFIG_LIBDIR=$(ROOTS)/$1/usr/lib/$2/pkgconfig:$(ROOTS)/$1/usr/share/pkgconfig \
	$(SUBMAKE) B=$(B)/$1 CC='$2-gcc --sysroot=$(ROOTS)/$1' AR=$2-ar CFLAGS='-O2 -g -Werror'

# The release of this machine, so that the libraries and the compiler agree on the size of time_t.
$(ROOTS)/armhf/.done: tests/system/system.mk
	$(call sysroot,$(THIS_SUITE),armhf)

$(ROOTS)/arm64/.done: tests/system/system.mk
	$(call sysroot,trixie,arm64)

$(ROOTS)/guest/.done: tests/system/system.mk
	@tests/tools/unpack-debian trixie arm64 $(@D) $(GUEST)
	@$(RM) -r $(addprefix $(@D)/usr/share/,doc man locale)
	@touch $@

$(ROOTS)/kernel/.done: tests/system/system.mk
	@tests/tools/unpack-debian trixie arm64 $(@D) linux-image-arm64
	@find $(@D) -name '*.ko*' $(GUEST_MODULES:%=! -name '%.ko*') -delete
	@touch $@

$(ROOTS)/microhttpd/.done: tests/system/system.mk
	@tests/tools/unpack-debian --alone trixie "$$(dpkg --print-architecture)" $(@D) \
		libmicrohttpd12t64
	@touch $@

# Version 1.0 has the same file name and interface as Debian 12's 0.9, but behaves differently.
test-microhttpd: need-build+test+monitoring
	@$(SUBMAKE) all $(ROOTS)/microhttpd/.done
	LD_LIBRARY_PATH=$$(dirname $(ROOTS)/microhttpd/usr/lib/*/libmicrohttpd.so.12) \
		$(PYTEST) -n 2 tests/daemon/test_http*.py $(ARGS)

test-arm: need-build+arm
	@$(SUBMAKE) $(ROOTS)/armhf/.done
	@$(call cross,armhf,arm-linux-gnueabihf) RUN='qemu-arm -L $(ROOTS)/armhf' all test-unit

test-system: need-build+test+system
	@$(SUBMAKE) $(ROOTS)/arm64/.done $(ROOTS)/guest/.done $(ROOTS)/kernel/.done
	@$(RM) -r $(B)/arm64/installed
	@$(call cross,arm64,aarch64-linux-gnu) install DESTDIR=$(abspath $(B))/arm64/installed \
		PREFIX=/usr/local SYSCONFDIR=/etc
	$(PYTEST) --exitfirst tests/system/test_machine.py $(ARGS)
