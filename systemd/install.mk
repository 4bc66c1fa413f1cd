# `make install`, `make uninstall` and `make deb`.

BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/paneld
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d
UDEVRULESDIR ?= $(PREFIX)/lib/udev/rules.d
INSTALL ?= install

PROGRAMS += $(B)/paneld $(B)/panelctl $(SHELL_CLIENTS:%=$(B)/scripts/%) clients/paneld-alertmanager
UNITS = $(filter-out $(if $(HAS_FEED),,%/panelfeed.service),$(wildcard systemd/*.service systemd/*.socket))
CONFIG = $(SYSCONFDIR)/paneld/paneld.yaml
FEEDS = $(SYSCONFDIR)/paneld/feeds.yaml

# Programs that share a page of the manual. Each gets a link to it, so that `man NAME` works.
IN_CLIENTS_PAGE := paneld-journal paneld-status paneld-tour
IN_MONITORING_PAGE := check_paneld paneld-alertmanager paneld-notify

.PHONY: install uninstall deb always

# The one list of what is installed: $(call each_file,ACTION) calls ACTION,KIND,FILE,DESTINATION.
define each_file
$(foreach f,$(PROGRAMS),$(call $1,program,$f,$(BINDIR)/$(notdir $f)))
$(foreach f,$(wildcard man/*.[1578]),$(call $1,data,$f,$(MANDIR)/man$(subst .,,$(suffix $f))/$(notdir $f)))
$(foreach p,$(IN_CLIENTS_PAGE),$(call $1,link,paneld-clients.1,$(MANDIR)/man1/$p.1))
$(foreach p,$(IN_MONITORING_PAGE),$(call $1,link,../man7/paneld-monitoring.7,$(MANDIR)/man1/$p.1))
$(foreach f,$(wildcard README.md),$(call $1,data,$f,$(DOCDIR)/$f))
$(foreach f,$(wildcard conf/*.*),$(call $1,data,$f,$(DOCDIR)/examples/$(notdir $f)))
$(foreach f,$(UNITS),$(call $1,unit,$f,$(UNITDIR)/$(notdir $f)))
$(call $1,data,systemd/paneld.sysusers,$(SYSUSERSDIR)/paneld.conf)
$(call $1,data,systemd/05-paneld.rules,$(UDEVRULESDIR)/05-paneld.rules)
$(call $1,data,clients/panelctl/panelctl.bash,$(DATADIR)/bash-completion/completions/panelctl)
endef

define newline


endef
put_program = $(INSTALL) -D -m 755 $1 $2
put_data = $(INSTALL) -D -m 644 $1 $2
put_link = ln -sf $1 $2
put_unit = $(put_data) && sed -i 's|@BINDIR@|$(BINDIR)|g; s|@SYSCONFDIR@|$(SYSCONFDIR)|g' $2
put = @$(call put_$1,$2,"$(DESTDIR)$3")$(newline)
put_new = [ -e $2 ] || [ -L $2 ] || $(put_data)
remove = @$(RM) "$(DESTDIR)$3"$(newline)

# Whether the units go where this machine's systemd looks for them.
FOR_THIS_MACHINE = $(if $(DESTDIR),,$(filter /etc/% /lib/% /usr/lib/% /usr/local/lib/%,$(UNITDIR)))

# It is enabled at first, and after that left as the administrator has it.
FEED_IS_NEW = $(and $(FOR_THIS_MACHINE),$(HAS_FEED),$(if $(wildcard $(UNITDIR)/panelfeed.service),,yes))

# The configuration's place is compiled in, and `make install` may name another than `make` did.
$(call objects,src/main.c src/daemon/daemon.c): $(B)/sysconfdir
$(B)/sysconfdir: always
	@mkdir -p $(@D)
	@echo '$(SYSCONFDIR)' | cmp -s - $@ || echo '$(SYSCONFDIR)' >$@

install: all
	$(if $(filter-out /%,$(BINDIR) $(SYSCONFDIR)), \
		$(error PREFIX and SYSCONFDIR must start with / and have no spaces: the units name them))
	$(call each_file,put)
	$(call put,new,conf/paneld.yaml,$(CONFIG))
	$(call put,new,conf/feeds.yaml,$(FEEDS))
	$(if $(FOR_THIS_MACHINE),@! command -v systemd-sysusers >/dev/null || systemd-sysusers paneld.conf)
	$(if $(FOR_THIS_MACHINE),@systemd/apply-udev-rules)
	$(if $(FOR_THIS_MACHINE),@[ ! -d /run/systemd/system ] || systemctl daemon-reload)
	$(if $(FEED_IS_NEW),@! command -v systemctl >/dev/null || systemctl --quiet enable panelfeed.service)
	$(if $(DESTDIR),,@printf '%s\n' $(if $(FOR_THIS_MACHINE),$(SERVICE_STEPS),$(PRIVATE_STEPS)))

SERVICE_STEPS = 'paneld is installed. Next:' \
	'    sudo paneld-setup    \# finds the display and starts the service; see paneld-wiring(7)' \
	'    sudo panelctl line 1 Hello' \
	'After an upgrade, or with no display yet, run `sudo systemctl restart paneld$(if $(HAS_FEED), panelfeed)` instead.' \
	'To use panelctl without sudo, run `sudo usermod -aG paneld $$USER` and log in again.'
PRIVATE_STEPS = 'paneld is installed, though not where systemd looks for services. Next:' \
	'    edit $(CONFIG)    \# the module, its bus, and a state_file that you can write' \
	'    $(BINDIR)/paneld &' \
	'    $(BINDIR)/panelctl line 1 Hello'

uninstall:
	$(if $(FOR_THIS_MACHINE),@for unit in panelfeed.service paneld.service; do \
		[ ! -d /run/systemd/system ] || [ ! -e $(UNITDIR)/$$unit ] || systemctl disable --now $$unit; done)
	$(if $(FOR_THIS_MACHINE),@[ ! -d /run/systemd/system ] || [ ! -e $(UNITDIR)/paneld@.service ] || \
		{ systemctl stop 'paneld@*.service' && systemctl disable paneld@.service paneld@.socket; })
	$(call each_file,remove)
	@! cmp -s conf/feeds.yaml "$(DESTDIR)$(FEEDS)" || $(RM) "$(DESTDIR)$(FEEDS)"
	@rmdir "$(DESTDIR)$(DOCDIR)/examples" "$(DESTDIR)$(DOCDIR)" 2>/dev/null || true
	$(if $(FOR_THIS_MACHINE),@[ ! -d /run/systemd/system ] || systemctl daemon-reload)
	$(if $(DESTDIR),,@echo 'paneld is removed. $(CONFIG) stays, as do its user and saved content.')

# debhelper wants its folder at the top of the source, so the package is built in a copy. An older
# package is removed, or `apt install ./build/paneld_*.deb` would name two.
deb: need-build+deb
	@$(RM) -r $(B)/deb $(B)/paneld_*.deb
	@mkdir -p $(B)/deb/paneld
	@cp -R Makefile README.md clients conf man src systemd systemd/debian $(B)/deb/paneld
	@cd $(B)/deb/paneld && unset MAKEFLAGS MAKELEVEL && DEB_BUILD_OPTIONS="terse $$DEB_BUILD_OPTIONS" \
		dpkg-buildpackage --build=binary --no-sign --no-pre-clean --ignore-builtin-builddeps
	@mv $(B)/deb/paneld_*.deb $(B)
	@echo "Install it with: sudo apt install $$(realpath $(B)/paneld_*.deb)"
