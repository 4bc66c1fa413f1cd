#include "content/backlight.h"

#include <time.h>

#define AFTER_KEY (30 * SECOND)
#define BLINK_PERIOD SECOND

/* LCDproc's two ways to flicker: dark for one eighth of this long. */
#define WISH_FLASH_PERIOD SECOND
#define WISH_BLINK_PERIOD (2 * SECOND)

/* True until the moment, when the frame changes. */
static bool lasts(struct frame *frame, nanos now, nanos until)
{
	if (now < until)
		frame_changes_at(frame, until);
	return now < until;
}

static void flicker(struct frame *frame, nanos now, nanos period, nanos dark)
{
	nanos start = now - now % period;

	frame->backlight_blinks = true;
	if (!lasts(frame, now, start + period - dark)) {
		frame->backlight = 0;
		frame_changes_at(frame, start + period);
	}
}

static bool is_night(const struct backlight_rules *rules, struct frame *frame, struct moment at)
{
	time_t seconds = (time_t)(at.wall / SECOND);
	struct tm local;

	if (rules->night_from == rules->night_to || !localtime_r(&seconds, &local))
		return false;
	int day = 24 * 60, minute = local.tm_hour * 60 + local.tm_min;
	int until_dusk = (rules->night_from - minute + day - 1) % day + 1;
	int until_dawn = (rules->night_to - minute + day - 1) % day + 1;

	/* mktime() allows for summer time; in the hour that comes twice it may pick the past. */
	local.tm_min += MIN(until_dusk, until_dawn);
	local.tm_sec = 0;
	local.tm_isdst = -1;
	nanos left = mktime(&local) * SECOND - at.wall;

	frame_changes_at(frame, at.now + (left > 0 ? left : MINUTE));
	return until_dawn < until_dusk;
}

static bool is_wanted(const struct backlight *light, enum light_wish wish, struct frame *frame,
		      struct moment at)
{
	nanos idle_off = light->rules.idle_off, active_at = MAX(light->active_at, light->key_at);

	if (light->mode == BACKLIGHT_FIXED)
		return light->level > 0;
	return wish != LIGHT_OFF && !is_night(&light->rules, frame, at) &&
	       (!idle_off || lasts(frame, at.now, active_at + idle_off));
}

void backlight_render(const struct backlight *light, bool alert, enum light_wish wish,
		      struct frame *frame, struct moment at)
{
	nanos after_key = light->rules.idle_off ? MIN(light->rules.idle_off, AFTER_KEY) : AFTER_KEY;

	frame->backlight = light->mode == BACKLIGHT_FIXED && light->level ? light->level : 100;
	if (light->mode == BACKLIGHT_BLINK)
		flicker(frame, at.now, BLINK_PERIOD, BLINK_PERIOD / 2);
	else if (!alert && !is_wanted(light, wish, frame, at) &&
		 !lasts(frame, at.now, light->key_at + after_key))
		frame->backlight = 0;
	else if (light->mode == BACKLIGHT_AUTO && wish == LIGHT_BLINK)
		flicker(frame, at.now, WISH_BLINK_PERIOD, WISH_BLINK_PERIOD / 8);
	else if (light->mode == BACKLIGHT_AUTO && wish == LIGHT_FLASH)
		flicker(frame, at.now, WISH_FLASH_PERIOD, WISH_FLASH_PERIOD / 8);
}
