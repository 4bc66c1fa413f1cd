/* Announces changes to the content: to whoever draws frames, and to the backlight. */
#include "content/store.h"

void content_refresh(struct content *content)
{
	if (content->on_change)
		content->on_change(content->on_change_arg);
}

void content_changed(struct content *content)
{
	content->backlight.woken_by |= WAKE_CONTENT;
	content_refresh(content);
}

void content_alerts_changed(struct content *content)
{
	content->backlight.woken_by |= WAKE_ALERTS;
	content_refresh(content);
}

void content_wake(struct content *content, nanos now)
{
	content->backlight.key_at = now;
	content_refresh(content);
}
