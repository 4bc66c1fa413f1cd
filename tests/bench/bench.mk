# paneld against LCDd, on the simulated module; see tests/README.md.

.PHONY: bench

bench: need-build+bench
	@$(SUBMAKE) all $(B)/sim.so
	@cd tests && PANELD_BUILD=$(abspath $(B)) $(PYTHON) -m bench $(ARGS)
