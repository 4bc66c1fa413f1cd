/* What each code of each character ROM draws, and the index from characters to codes. */
#include "text/rom.h"

#include "text/charmap.h"
#include "text/shape.h"

enum { FIRST_CODE = 0x10, CODES = 0x100, UNKNOWN = 0xfffd, FULL_BLOCK = 0x2588 };

/* The KS0073's bars, seven rows high, run from five columns down to one. */
enum { KS0073_WIDEST_BAR = 0xd6, KS0073_THINNEST_BAR = 0xda };

/*
 * Sixteen codes to a line; � marks a code that is blank or has no name.
 *
 * The tables come from public sources, and have not been checked on a real display. KS0073: the
 * maps of LCDproc and esp8266-universal-io-bridge, and the US2066's ROM A bitmaps. SSD1803A: the
 * US2066's bitmaps and the charts in the SSD1803A's datasheet; in ROM B, the letter case of a0 to
 * ba is partly a judgement. HD44780: RPLCD, luma.lcd and vrEmuLcd.
 */
/* clang-format off */
static const uint_least32_t tables[ROMS][CODES - FIRST_CODE + 1] = {
	[ROM_KS0073] =
		/* 10 */ U"▶◀⏫⏬«»↖↗↙↘▲▼↵^ˇ█"
		/* 20 */ U" !\"#¤%&'()*+,-./"
		/* 30 */ U"0123456789:;<=>?"
		/* 40 */ U"¡ABCDEFGHIJKLMNO"
		/* 50 */ U"PQRSTUVWXYZÄÖÑÜ§"
		/* 60 */ U"¿abcdefghijklmno"
		/* 70 */ U"pqrstuvwxyzäöñüà"
		/* 80 */ U"⁰¹²³⁴⁵⁶⁷⁸⁹½¼±≥≤µ"
		/* 90 */ U"♪♫🔔♥◆📶⌜⌟“”()αεδ∞"
		/* a0 */ U"@£$¥èéùìòÇᴾØøʳÅå"
		/* b0 */ U"⌂¢ΦτλΩπΨΣΘΞ●ÆæßÉ"
		/* c0 */ U"ΓΛΠΥ_ÈÊêçğŞşİı~◇"
		/* d0 */ U"■����ƒ█▊▋▍▎₧□·↑→"
		/* e0 */ U"↓←ÁÍÓÚÝáíóúýÔôŮů"
		/* f0 */ U"ČĚŘŠŽčěřšž[\\]{|}",
	[ROM_SSD1803A_B] =
		/* 10 */ U"▶◀⏫⏬£¿¡♪��✓�����"
		/* 20 */ U" !\"#$%&'()*+,-./"
		/* 30 */ U"0123456789:;<=>?"
		/* 40 */ U"@ABCDEFGHIJKLMNO"
		/* 50 */ U"PQRSTUVWXYZ[\\]^_"
		/* 60 */ U"`abcdefghijklmno"
		/* 70 */ U"pqrstuvwxyz{|}~┊"
		/* 80 */ U"АБВГДЕЖЗИЙКЛМНОП"
		/* 90 */ U"РСТУФХЦЧШЩЪЫЬЭЮЯ"
		/* a0 */ U"ĂĄĆČĎĚĘĞğıİłŃŇŐŘ"
		/* b0 */ U"ŚŞşŠŢŤŮŰŹŻŽ�����"
		/* c0 */ U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ"
		/* d0 */ U"ÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß"
		/* e0 */ U"àáâãäåæçèéêëìíîï"
		/* f0 */ U"ðñòóôõö÷øùúûüýþÿ",
	[ROM_SSD1803A_C] =
		/* 10 */ U"™†§¶ΓΔΘΛΞΠΣΥΦΨΩα"
		/* 20 */ U" !\"#$%&'()*+,-./"
		/* 30 */ U"0123456789:;<=>?"
		/* 40 */ U"@ABCDEFGHIJKLMNO"
		/* 50 */ U"PQRSTUVWXYZ[¥]^_"
		/* 60 */ U"`abcdefghijklmno"
		/* 70 */ U"pqrstuvwxyz{|}→←"
		/* 80 */ U"ÇüéâäàåçêëèïîìÄÅ"
		/* 90 */ U"ÉæÆôöòûùÿÖÜñÑªº¿"
		/* a0 */ U"�｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ"
		/* b0 */ U"ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ"
		/* c0 */ U"ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ"
		/* d0 */ U"ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ°"
		/* e0 */ U"áíóú¢£¥₧ƒ¡ÃãÕõØø"
		/* f0 */ U"˙¨˚ˋ´½¼×÷≤≥«»≠√‾",
	[ROM_HD44780_A00] =
		/* 10 */ U"����������������"
		/* 20 */ U" !\"#$%&'()*+,-./"
		/* 30 */ U"0123456789:;<=>?"
		/* 40 */ U"@ABCDEFGHIJKLMNO"
		/* 50 */ U"PQRSTUVWXYZ[¥]^_"
		/* 60 */ U"`abcdefghijklmno"
		/* 70 */ U"pqrstuvwxyz{|}→←"
		/* 80 */ U"����������������"
		/* 90 */ U"����������������"
		/* a0 */ U"�｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ"
		/* b0 */ U"ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ"
		/* c0 */ U"ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ"
		/* d0 */ U"ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ°"
		/* e0 */ U"αäβεµσρg√�jˣ¢£ñö"
		/* f0 */ U"pqθ∞ΩüΣπ�y千万円÷�█",
	[ROM_HD44780_A02] =
		/* 10 */ U"▶◀“”⏫⏬●↵↑↓→←≤≥▲▼"
		/* 20 */ U" !\"#$%&'()*+,-./"
		/* 30 */ U"0123456789:;<=>?"
		/* 40 */ U"@ABCDEFGHIJKLMNO"
		/* 50 */ U"PQRSTUVWXYZ[\\]^_"
		/* 60 */ U"`abcdefghijklmno"
		/* 70 */ U"pqrstuvwxyz{|}~⌂"
		/* 80 */ U"БДЖЗИЙЛПУЦЧШЩЪЫЭ"
		/* 90 */ U"α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩"
		/* a0 */ U"⏸¡¢£¤¥¦§ƒ©ª«ЮЯ®‘"
		/* b0 */ U"°±²³₧µ¶·ω¹º»¼½¾¿"
		/* c0 */ U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ"
		/* d0 */ U"ÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß"
		/* e0 */ U"àáâãäåæçèéêëìíîï"
		/* f0 */ U"ðñòóôõö÷øùúûüýþÿ",
};
/* clang-format on */

/* Codes that one ROM draws so that they also serve as another character. */
static const struct {
	enum rom rom;
	uint8_t code;
	uint32_t ch;
} second_uses[] = {
	{ ROM_KS0073, 0x80, U'°' },      /* the raised zero */
	{ ROM_KS0073, 0xb0, U'Δ' },      /* ⌂ */
	{ ROM_KS0073, 0xbe, U'β' },      /* ß */
	{ ROM_SSD1803A_C, 0xdf, U'ﾟ' },  /* ° */
	{ ROM_HD44780_A00, 0xdf, U'ﾟ' }, /* ° */
	{ ROM_HD44780_A00, 0xe2, U'ß' }, /* β */
	{ ROM_HD44780_A02, 0xd8, U'Φ' }, /* Ø, with an upright stroke */
};

uint32_t rom_character(enum rom rom, uint8_t code)
{
	if (code < FIRST_CODE || tables[rom][code - FIRST_CODE] == UNKNOWN)
		return 0;
	if (rom == ROM_KS0073 && code >= KS0073_WIDEST_BAR && code <= KS0073_THINNEST_BAR)
		return SHAPE_HBAR + KS0073_THINNEST_BAR - code;
	return tables[rom][code - FIRST_CODE];
}

uint32_t rom_cell(uint8_t code)
{
	if (code < FIRST_CODE)
		return ' ';
	for (enum rom rom = 0; rom < ROMS; rom++)
		if (tables[rom][code - FIRST_CODE] != code)
			return ROM_CELL + code;
	return code;
}

uint32_t rom_reading(enum rom rom, uint32_t cell)
{
	if (cell >= ROM_CELL)
		cell = rom_character(rom, (uint8_t)(cell - ROM_CELL));
	return cell ? shape_character(cell) : ' ';
}

/*
 * If two codes draw a character, the lower is used: the higher is a tall letter or, for the block,
 * a bar.
 */
static void build_index(struct charmap *index, enum rom rom)
{
	for (unsigned code = FIRST_CODE; code < CODES; code++) {
		uint32_t ch = rom_character(rom, (uint8_t)code);

		if (!ch)
			continue;
		charmap_add(index, ch, code);
		charmap_add(index, tables[rom][code - FIRST_CODE], code); /* a bar typed as text */
		if (ch == FULL_BLOCK)
			charmap_add(index, SHAPE_VBAR + 7, code);
	}
	for (size_t i = 0; i < LENGTH(second_uses); i++)
		if (second_uses[i].rom == rom)
			charmap_add(index, second_uses[i].ch, second_uses[i].code);
	charmap_add_lookalikes(index);
}

int rom_code(enum rom rom, uint32_t ch)
{
	static struct charmap indexes[ROMS];

	if (ch >= ' ' && ch <= '~' && tables[rom][ch - FIRST_CODE] == ch)
		return (int)ch;
	if (ch >= ROM_CELL)
		return (int)(ch - ROM_CELL);
	if (!indexes[rom].count)
		build_index(&indexes[rom], rom);
	return charmap_get(&indexes[rom], ch);
}
