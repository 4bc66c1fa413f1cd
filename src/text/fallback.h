/* What to show in place of a character that cannot be drawn. */
#pragma once

#include "text/rom.h"

/*
 * What a reader loses by a fallback, least first. CGRAM slots go to the characters with most to
 * lose.
 */
enum loss {
	LOSS_STYLE,   /* a curly quote made straight */
	LOSS_DETAIL,  /* a bar made coarser */
	LOSS_ACCENT,  /* ł as l; a small letter as its capital */
	LOSS_SCRIPT,  /* Ж as Z; an arrow as > */
	LOSS_PIECE,   /* part of a big character made plain */
	LOSS_MEANING, /* ? */
};

struct fallback {
	uint32_t ch;
	enum loss loss;
};

/*
 * The next best character or shape. It may need a fallback itself, but every chain ends within
 * a few steps in a character that the ROM has, at worst '?'.
 */
struct fallback fallback_for(enum rom rom, uint32_t ch);
