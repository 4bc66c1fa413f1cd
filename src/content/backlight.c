/* Decides how bright the backlight is. */
#include "content/backlight.h"

#include <time.h>

#define AFTER_KEY (30 * SECOND)
#define BLINK_PERIOD SECOND

/* LCDproc's `flash` and `blink` turn the light off for one eighth of these periods. */
#define LCDPROC_FLASH_PERIOD SECOND
#define LCDPROC_BLINK_PERIOD (2 * SECOND)

/* Whether `now` is before `until`. If so, asks for a new frame at `until`. */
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
	int day = 24 * 60,
	    since_dusk = (local.tm_hour * 60 + local.tm_min - rules->night_from + day) % day;

	/*
	 * Checking again each minute also follows daylight saving time and a change of time zone.
	 */
	frame_changes_at(frame, at.now + MINUTE - at.wall % MINUTE);
	return since_dusk < (rules->night_to - rules->night_from + day) % day;
}

static nanos waking_key_at(const struct backlight *light)
{
	return light->rules.ignores & WAKE_KEYS ? LONG_AGO : light->key_at;
}

static bool is_wanted(const struct backlight *light, enum light_request request,
		      struct frame *frame, struct moment at)
{
	nanos idle_off = light->rules.idle_off,
	      active_at = MAX(light->active_at, waking_key_at(light));

	if (light->mode == BACKLIGHT_FIXED)
		return light->level > 0;
	return request != LIGHT_OFF && !is_night(&light->rules, frame, at) &&
	       (!idle_off || lasts(frame, at.now, active_at + idle_off));
}

void backlight_render(struct backlight *light, bool alert, enum light_request request,
		      struct frame *frame, struct moment at)
{
	nanos after_key = light->rules.idle_off ? MIN(light->rules.idle_off, AFTER_KEY) : AFTER_KEY;
	bool lit_by_alert = alert && !(light->rules.ignores & WAKE_ALERTS);

	if (light->woken_by & ~light->rules.ignores)
		light->active_at = at.now;
	light->woken_by = 0;
	frame->backlight = light->mode == BACKLIGHT_FIXED && light->level ? light->level : 100;
	if (light->mode == BACKLIGHT_BLINK)
		flicker(frame, at.now, BLINK_PERIOD, BLINK_PERIOD / 2);
	else if (!lit_by_alert && !is_wanted(light, request, frame, at) &&
		 !lasts(frame, at.now, waking_key_at(light) + after_key))
		frame->backlight = 0;
	else if (light->mode == BACKLIGHT_AUTO && request == LIGHT_BLINK)
		flicker(frame, at.now, LCDPROC_BLINK_PERIOD, LCDPROC_BLINK_PERIOD / 8);
	else if (light->mode == BACKLIGHT_AUTO && request == LIGHT_FLASH)
		flicker(frame, at.now, LCDPROC_FLASH_PERIOD, LCDPROC_FLASH_PERIOD / 8);
}
