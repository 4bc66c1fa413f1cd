# The simulated module, and the tests against the other major version of libgpiod.

.PHONY: test-gpiod

# It is loaded into Python and into LCDd too, so it never takes the sanitizers from CFLAGS.
$(B)/sim.so: $(wildcard tests/sim/*.[ch])
	@mkdir -p $(@D)
	$(CC) -std=gnu11 -O2 -g $(WARNINGS) $(filter -Werror,$(CFLAGS)) -D_GNU_SOURCE -shared -fPIC \
		-fvisibility=hidden -o $@ $(filter %.c,$^) -ldl -pthread

test-programs: $(B)/sim.so

OTHER_GPIOD = $(if $(filter 1,$(GPIOD_MAJOR)),2,1)
OTHER_GPIOD_DIR = $(abspath $(B))/gpiod$(OTHER_GPIOD)

test-gpiod: need-build+test
	@tests/tools/fetch-gpiod$(OTHER_GPIOD) $(OTHER_GPIOD_DIR)
	@$(SUBMAKE) B=$(OTHER_GPIOD_DIR)/build GPIOD_MAJOR=$(OTHER_GPIOD) \
		CPPFLAGS=-I$(OTHER_GPIOD_DIR)/include \
		LDFLAGS='-L$(OTHER_GPIOD_DIR)/lib -Wl,-rpath,$(OTHER_GPIOD_DIR)/lib' \
		all $(OTHER_GPIOD_DIR)/build/sim.so
	PANELD_GPIOD=$(OTHER_GPIOD) PANELD_BUILD=$(OTHER_GPIOD_DIR)/build \
		$(PYTHON) -m pytest -c tests/pytest.ini -n 2 tests/daemon \
		-k 'gpio or test_buttons or test_lines' $(ARGS)
