# `make fuzz` runs each libFuzzer target for FUZZ_SECONDS. What they learn is kept in build/fuzz.

FUZZ_SECONDS ?= 20
FUZZERS ?= native lcdproc config state panelctl lcdd draft feeds readings
FUZZ_SEEDS = $(if $(filter config draft,$*),conf,tests/fuzz/seeds/$*)

.PHONY: fuzz

# The library is named again, for the objects that some targets add below.
$(B)/fuzz_%: $(call objects,tests/fuzz/fuzz_%.c tests/fuzz/drive.c) $(B)/libpaneld.a
	$(LINK) -fsanitize=fuzzer $(B)/libpaneld.a $(LIBRARY_LIBS) -lm $(LDLIBS) \
		-Wl,--wrap=clock_gettime

$(B)/fuzz_panelctl: \
	$(call objects,$(filter-out %/main.c,$(wildcard clients/panelctl/*.c))) $(B)/libclient.a

$(B)/fuzz_lcdd $(B)/fuzz_draft: \
	$(call objects,$(filter-out %/main.c,$(wildcard clients/setup/*.c)))

# Their comparisons hold no words to learn, and tracing them would take most of the time.
$(B)/obj/src/panel/%.o $(B)/obj/src/text/%.o $(B)/obj/src/bus/%.o: \
	ALL_CFLAGS += $(if $(findstring fuzzer,$(CFLAGS)),-fno-sanitize-coverage=trace-cmp)

# A failure prints its input too, since on a CI machine only the log outlives the run.
run-fuzzer-%: $(B)/fuzz_%
	@mkdir -p $(B)/corpus/$*
	@$< -max_total_time=$(FUZZ_SECONDS) -max_len=9000 -timeout=20 -close_fd_mask=2 \
		-exact_artifact_path=$<.failed $(B)/corpus/$* $(FUZZ_SEEDS) </dev/null >$<.log 2>&1 || \
		{ tail -n 60 $<.log; echo "To repeat it: $< $<.failed; that file in base64:"; \
		base64 -w 200 $<.failed; exit 1; }
	@echo "fuzz $*: $$(tail -n 1 $<.log)"

fuzz: need-build+fuzz
	@$(SUBMAKE) B=$(B)/fuzz CC=clang CFLAGS='$(SANITIZE) -fsanitize=fuzzer-no-link' \
		$(FUZZERS:%=run-fuzzer-%)
