/* A sorted index of characters, and the list of those that look the same. */
#include "text/charmap.h"

#include <assert.h>
#include <string.h>

enum { GROWTH = 128 };

/* Groups, each ended by a comma, of characters that are one shape when drawn with 5 by 8 dots. */
/* clang-format off */
static const uint_least32_t lookalikes[] =
	/* Latin, Greek and Cyrillic */
	U"AΑА,BΒВ,CСϹ,EΕЕ,HΗН,IΙІӀ,JЈͿ,KΚК,MΜМ,NΝ,OΟО,PΡР,QԚ,SЅ,TΤТ,WԜ,XΧХ,YΥҮ,ZΖ,"
	U"aа,cсϲ,eе,hһ,iі,jјϳ,oοо,pр,qԛ,sѕ,vν,wԝ,xх,yу,ĸκк,"
	U"ÄӒ,äӓ,ÆӔ,æӕ,ÈЀ,èѐ,ËЁ,ëё,ÏΪЇ,ïї,ÖӦ,öӧ,óό,ŸΫ,ÿӱ,ÐĐƉ,ħћ,"
	U"ΓГ,Δ∆,ΘѲ,ΠП∏,Σ∑,ΦФ,Ω\u2126,µμ,"
	/* Spaces, hyphens and other punctuation */
	U" \u00a0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f"
	U"\u2800\u3000,-‐‑‒–—―−─,'ʹ′,\"ʺ″,/⁄∕,\\∖,|∣ǀ,:∶꞉,*∗,~∼〜,^ˆ,`ˋ,´ˊ΄,’ʼ,·∙⋅,¯‾ˉ,°˚,"
	U"｡。,｢「,｣」,､、,･・,ｰー,ﾞ゛,ﾟ゜,"
	/* Weather */
	U"⛅🌥,🌧⛆,🌫🌁,💨🌬,🌪🌀,⛄☃,🌅🌄,🌇🌆,☽🌛,🌑🌚,🌕🌝,💧💦,↖⬉,↗⬈,↘⬊,↙⬋,"
	/* Blocks and lines */
	U"▎▏,▋▌,▊▉,┌╭,┐╮,└╰,┘╯,"
	/* Symbols and their emoji */
	U"«⏪,»⏩,←⬅,↑⬆,→➡➔➜,↓⬇,↵⏎↩,↻⟳🔄🔃,▶►⏵,◀◄⏴,▲⏶🔺🔼,▼⏷🔻🔽,●⏺⚫⬤,○◯⚪⭕,■⏹◼⬛,□☐◻⬜,"
	U"◆♦🔶🔷,◇♢◊,✓✔✅🗸,✗✘✖✕❌❎,♥❤💙💚💛💜🖤🧡,♡🤍,★⭐🌟,♪🎵,♫🎶,"
	U"✉📧📨📩,☀🌞,☂☔🌂,❄❅❆,⌛⏳,☺🙂😀😃😊,☹🙁😞,"
	U"⚑🚩🏴,☎📞,⌂🏠,⏰⏱⏲⌚🕐,☾🌙🌜,🔒🔐,🔊🔉,!❗❕,?❓❔,+➕,";
/* clang-format on */

/* Where the character is, or belongs. */
static size_t position(const struct charmap *map, uint32_t ch)
{
	size_t low = 0, high = map->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (map->entries[middle] >> CHARMAP_VALUE_BITS < ch)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

int charmap_get(const struct charmap *map, uint32_t ch)
{
	size_t at = position(map, ch);

	if (at == map->count || map->entries[at] >> CHARMAP_VALUE_BITS != ch)
		return -1;
	return (int)(map->entries[at] % (1U << CHARMAP_VALUE_BITS));
}

void charmap_add(struct charmap *map, uint32_t ch, unsigned value)
{
	assert(value < 1U << CHARMAP_VALUE_BITS);
	if (charmap_get(map, ch) >= 0)
		return;
	size_t at = position(map, ch);

	if (map->count % GROWTH == 0)
		map->entries = xrealloc(map->entries, (map->count + GROWTH) * sizeof *map->entries);
	memmove(map->entries + at + 1, map->entries + at, (map->count - at) * sizeof *map->entries);
	map->entries[at] = ch << CHARMAP_VALUE_BITS | value;
	map->count++;
}

void charmap_add_lookalikes(struct charmap *map)
{
	for (const uint_least32_t *group = lookalikes, *end; *group; group = end + 1) {
		int value = -1;

		for (end = group; *end != ','; end++)
			if (value < 0)
				value = charmap_get(map, *end);
		for (const uint_least32_t *ch = group; value >= 0 && ch < end; ch++)
			charmap_add(map, *ch, (unsigned)value);
	}
}
