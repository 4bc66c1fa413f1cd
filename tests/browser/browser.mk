# The mirror, in headless Chromium.

.PHONY: test-browser picture

test-browser: need-build+test+browser
	@$(SUBMAKE) all
	$(PYTEST) tests/browser $(ARGS)

picture: need-build+test+browser
	@$(SUBMAKE) all
	PANELD_BUILD=$(abspath $(B)) PYTHONPATH=tests $(PYTHON) tests/browser/picture.py man/mirror.png
