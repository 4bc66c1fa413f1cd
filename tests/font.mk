# `make font-sheet` draws the font and the big characters, for looking at after a change.

.PHONY: font-sheet

$(B)/font_sheet: $(call objects,tests/tools/font_sheet.c) $(B)/libpaneld.a
	$(LINK) $(LIBRARY_LIBS) $(LDLIBS)

font-sheet: $(B)/font_sheet
	$< >$(B)/font-sheet.pgm
	@echo 'Wrote $(B)/font-sheet.pgm'

test-programs: $(B)/font_sheet
