# The mirror, in headless Chromium.

.PHONY: test-browser

test-browser: need-build+test+browser
	@$(SUBMAKE) all
	$(PYTEST) tests/browser $(ARGS)
