# The tests and the linters; see tests/README.md.

PYTHON ?= /usr/bin/python3
SUBMAKE = $(MAKE) --no-print-directory -s -j"$$(nproc)"
PYTEST = PANELD_BUILD=$(abspath $(B)) $(PYTHON) -m pytest -c tests/pytest.ini
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

UNIT_TESTS := $(patsubst tests/unit/%.c,$(B)/unit/%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := $(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c))

.PHONY: test test-programs test-bytecode test-unit test-daemon test-sanitized lint format

$(B)/unit/%: $(call objects,tests/unit/%.c $(UNIT_SUPPORT)) $(B)/libpaneld.a
	@mkdir -p $(@D)
	$(LINK) $(LIBRARY_LIBS) -lcmocka -lm $(LDLIBS)

test-programs: all $(UNIT_TESTS)

# RUN is what starts a program built for another processor.
test-unit: $(UNIT_TESTS)
	@for test in $^; do $(RUN) $$test || exit 1; done

# Compiles the tests once, which each worker would otherwise do for itself. The real run reports errors.
test-bytecode: all $(B)/sim.so
	@PYTHONDONTWRITEBYTECODE= $(PYTEST) --collect-only tests/daemon >/dev/null || true

# The tests spend much of their time waiting, so there are more workers than processors. With
# loadgroup, a worker takes its next test when it needs one, and no long queue forms behind a slow one.
WORKERS ?= 8

test-daemon: test-programs test-bytecode
	$(PYTEST) -n $(WORKERS) --dist loadgroup tests/daemon $(ARGS)

test-sanitized: need-build+test+monitoring
	@$(SUBMAKE) B=$(B)/sanitized CFLAGS='$(SANITIZE)' WORKERS=4 test-unit test-daemon

test: need-build+test+monitoring
	@$(SUBMAKE) test-unit test-daemon

C_FILES = $(shell git ls-files -co --exclude-standard '*.[ch]')
SCRIPTS = $(shell git grep -lE --untracked '^(#!/bin/(ba)?sh|#!/usr/bin/env bash|# shellcheck shell)')

lint: need-build+test+lint
	@$(SUBMAKE) B=$(B)/strict CFLAGS='-O2 -Werror' test-programs
	clang-format --dry-run --Werror $(C_FILES)
	printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P "$$(nproc)" -I FILE \
		clang-tidy --quiet FILE -- -std=gnu11 -I$(B)/strict $(ALL_CPPFLAGS)
	shellcheck -x $(SCRIPTS)
	$(PYTHON) -m flake8
	mypy --strict --cache-dir=$(B)/mypy clients/paneld-alertmanager
	$(PYTHON) -m flake8 clients/paneld-alertmanager
	mandoc -T lint -W warning man/*.[1578]

format:
	clang-format -i $(C_FILES)
