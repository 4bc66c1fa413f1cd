/* Finds a plainer character, from tables or from Unicode's decompositions. */
#include "text/fallback.h"

#include <utf8proc.h>

#include "text/charmap.h"
#include "text/piece.h"
#include "text/shape.h"

enum { NEGATING_SLASH = 0x338, HALF_WIDTH_FIRST = 0xff61, HALF_WIDTH_LAST = 0xff9d };

/*
 * Each entry is a character, what replaces it, and a space. These are left out on purpose, because
 * '?' is better than a wrong reading: ~ as -, \ as /, ± as +, ≠ as =, ½ as 1, and 10³ as 103.
 */
/* clang-format off */
static const uint_least32_t style[] =
	U"‘' ’' ‚, ‛' “\" ”\" „\" ‟\" `' ´' ‹< ›> «< »> ¦| ¡! ¿? •· ×x ⁃- ♬♫ ♫♪ ▸▶ ◂◀ ▴▲ ▾▼ "
	U"⇐← ⇑↑ ⇒→ ⇓↓ ▪■ ▫□ ◦○ ⟨< ⟩> ȘŞ șş ȚŢ țţ "
	U"\u3099ﾞ \u309aﾟ ﾞ\" ﾟ° 『「 』」 ヮワ ヵカ ヶケ ヰイ ヱエ ゎワ ゕカ ゖケ ゐイ ゑエ ☼☀ "
	U"━─ ═─ ┄─ ┈─ ╌─ ┃│ ║│ ┆│ ┊│ ╎│ ┏┌ ╔┌ ┓┐ ╗┐ ┗└ ╚└ ┛┘ ╝┘ ┣├ ╠├ ┫┤ ╣┤ ┳┬ ╦┬ ┻┴ ╩┴ ╋┼ ╬┼ "
	U"│| ┌+ ┐+ └+ ┘+ ├+ ┤+ ┬+ ┴+ ┼+ ";

static const uint_least32_t accent[] =
	U"ÆA æa ÐD ðd đd ĦH ħh ıi ȷj ĲY ĳy ĸk ĿL ŀl ŁL łl ŉn ŊN ŋn ØO øo ŒO œo ßs ẞS ŦT ŧt ÞT þt "
	U"ƏE əe ƒf ҐГ ґг ςσ …. ℃C ℉F ";

static const uint_least32_t script[] =
	/* Greek and Cyrillic, except the letters that have a Latin look-alike */
	U"ΓG ΔD ΘT ΛL ΞX ΠP ΣS ΦF ΨP ΩO αa βb γg δd εe ζz ηi θt ιi κk λl μu ξx πp ρr σs τt υy φf "
	U"χh ψp ωo БB ДD ЖZ ЗZ ИI ЙJ ЛL УU ЦC ЧC ШS ЩS Ъ' ЫY Ь' ЭE ЮU ЯA ЂD ЄE ЉL ЊN ЋC ЎU ЏD "
	U"бb вv гg дd жz зz иi йj лl мm нn пp тt фf цc чc шs щs ъ' ыy ь' эe юu яa ђd єe љl њn ћc "
	U"ўu џd "
	/* Signs */
	U"€E £L ¥Y ¢c ₽R ₧P ₫d ¤* §S ¶P ©C ®R ªa ºo °* ·* ÷/ ¬! †+ ‡+ ≤< ≥> ≈~ ˜~ ¨\" ¸, ˇv ˙' "
	/* Arrows and symbols */
	U"←< ↑^ →> ↓v ↖^ ↗^ ↘v ↙v ↕| ↵< ▶> ◀< ▲^ ▼v ▷> ◁< △^ ▽v ⏭» ⏮« ⏫▲ ⏬▼ ⏏▲ ⏯▶ "
	U"⏸| ●* ○o ◉● ■# □o ▣■ ◆* ◇o ☑✓ ☒✗ ✓v ✗x ★* ☆o ♥* ♡o ♪* ⚠! ⚡! 🔔! ⛔x 🚫⛔ ℹi ✉@ "
	U"☀* ❄* ⚑F 🌡T █# ▓# ▒: ░. ▀\" ▔\" ▐| ▕| "
	/* Weather */
	U"🌤☀ ⛅☁ 🌦🌧 🌧☂ ⛈⚡ 🌩⚡ 🌨❄ ⛄❄ 🌫= 💨≈ 🌊≈ ✨* 🌅↑ 🌇↓ ☾( ☽) "
	U"🌑○ 🌒☽ 🌓☽ 🌔● 🌕● 🌖● 🌗☾ 🌘☾ ";
/* clang-format on */

/*
 * A block character in text falls back to the bar shape that it looks like, and from there to
 * coarser bars.
 */
static bool as_bar(uint32_t ch, struct fallback *fallback)
{
	static const uint8_t columns[] = { 4, 4, 3, 3, 2, 1, 1 }; /* of ▉ to ▏ */

	if (ch >= U'▁' && ch <= U'▇')
		*fallback = (struct fallback){ SHAPE_VBAR + ch - U'▁', LOSS_STYLE };
	else if (ch >= U'▉' && ch <= U'▏')
		*fallback = (struct fallback){ SHAPE_HBAR + columns[ch - U'▉'] - 1, LOSS_STYLE };
	else
		return false;
	return true;
}

/* Two ROMs have the Cyrillic capitals, and all have those that look Latin. */
static bool as_capital(enum rom rom, uint32_t ch, struct fallback *fallback)
{
	if (ch < U'а' || ch > U'ӿ')
		return false;
	*fallback = (struct fallback){ (uint32_t)utf8proc_toupper((int32_t)ch), LOSS_ACCENT };
	return rom_code(rom, fallback->ch) >= 0;
}

static bool from_tables(uint32_t ch, struct fallback *fallback)
{
	enum { STRIDE = 3, TABLES = 3 };
	static const enum loss losses[TABLES] = { LOSS_STYLE, LOSS_ACCENT, LOSS_SCRIPT };
	const uint_least32_t *const tables[TABLES] = { style, accent, script };
	static struct charmap index;

	if (!index.count) {
		for (unsigned table = 0; table < TABLES; table++)
			for (unsigned pair = 0; tables[table][pair * STRIDE]; pair++)
				charmap_add(&index, tables[table][pair * STRIDE],
					    pair * TABLES + table);
		charmap_add_lookalikes(&index);
	}
	int found = charmap_get(&index, ch);

	if (found < 0)
		return false;
	fallback->ch = tables[found % TABLES][found / TABLES * STRIDE + 1];
	fallback->loss = losses[found % TABLES];
	return true;
}

static bool is_mark(int32_t ch)
{
	return utf8proc_category(ch) == UTF8PROC_CATEGORY_MN && ch != NEGATING_SLASH;
}

/*
 * The plain form of a full-width, bold or circled character, or a letter without its last accent.
 */
static bool from_decomposition(uint32_t ch, struct fallback *fallback)
{
	int32_t parts[4];
	int unused = 0;
	utf8proc_ssize_t count = utf8proc_decompose_char(
		(int32_t)ch, parts, LENGTH(parts), UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, &unused);

	if (count < 1 || (size_t)count > LENGTH(parts) || (uint32_t)parts[0] == ch)
		return false;
	for (int i = 1; i < count; i++)
		if (!is_mark(parts[i]) || parts[0] == ' ')
			return false;
	if (utf8proc_get_property((int32_t)ch)->decomp_type == UTF8PROC_DECOMP_TYPE_SUPER &&
	    utf8proc_category(parts[0]) == UTF8PROC_CATEGORY_ND)
		return false;
	if (count > 2)
		utf8proc_normalize_utf32(parts, count - 1, UTF8PROC_STABLE | UTF8PROC_COMPOSE);
	*fallback = (struct fallback){ (uint32_t)parts[0], count > 1 ? LOSS_ACCENT : LOSS_STYLE };
	return true;
}

/* Katakana as the half-width ones of the Japanese ROMs and the font; hiragana as katakana. */
static bool as_half_width(uint32_t ch, struct fallback *fallback)
{
	bool hiragana = ch >= U'ぁ' && ch <= U'ゖ';
	uint32_t katakana = hiragana ? ch - U'ぁ' + U'ァ' : ch;
	struct fallback wide;

	if (katakana < U'ァ' || katakana > U'ヶ')
		return false;
	for (uint32_t half = HALF_WIDTH_FIRST; half <= HALF_WIDTH_LAST; half++)
		if (from_decomposition(half, &wide) && wide.ch == katakana) {
			*fallback = (struct fallback){ half, hiragana ? LOSS_SCRIPT : LOSS_STYLE };
			return true;
		}
	return false;
}

struct fallback fallback_for(enum rom rom, uint32_t ch)
{
	const struct piece *piece = shape_piece(ch);
	struct fallback fallback;

	if (rom_code(rom, ch) >= 0)
		return (struct fallback){ ch, LOSS_STYLE };
	if (piece)
		return piece->fallback;
	/* A half-width form decomposes to a wide one, which is no easier to show. */
	bool decomposes = ch < SHAPE_FIRST && (ch < HALF_WIDTH_FIRST || ch > U'ﾟ');

	if (as_bar(ch, &fallback) || as_capital(rom, ch, &fallback) || from_tables(ch, &fallback) ||
	    as_half_width(ch, &fallback) || (decomposes && from_decomposition(ch, &fallback)))
		return fallback;
	return (struct fallback){ '?', LOSS_MEANING };
}
