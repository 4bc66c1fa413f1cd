/* widget_add, widget_del and widget_set. */
#include <string.h>

#include "lcdproc/commands.h"
#include "lcdproc/screen.h"
#include "lcdproc/server.h"

static const struct {
	const char *name;
	uint32_t ch;
} icons[] = {
	{ "BLOCK_FILLED", U'█' },
	{ "HEART_OPEN", U'♡' },
	{ "HEART_FILLED", U'♥' },
	{ "ARROW_UP", U'↑' },
	{ "ARROW_DOWN", U'↓' },
	{ "ARROW_LEFT", U'←' },
	{ "ARROW_RIGHT", U'→' },
	{ "CHECKBOX_OFF", U'☐' },
	{ "CHECKBOX_ON", U'☑' },
	{ "CHECKBOX_GRAY", U'▣' },
	{ "SELECTOR_AT_LEFT", U'▶' },
	{ "SELECTOR_AT_RIGHT", U'◀' },
	{ "ELLIPSIS", U'…' },
	{ "STOP", U'⏹' },
	{ "PAUSE", U'⏸' },
	{ "PLAY", U'▶' },
	{ "PLAYR", U'◀' },
	{ "FF", U'⏩' },
	{ "FR", U'⏪' },
	{ "NEXT", U'⏭' },
	{ "PREV", U'⏮' },
	{ "REC", U'⏺' },
};

enum { MAX_COORDINATES = 6 };

/* The parsed arguments of a widget_set, before they are applied. */
struct update {
	struct lcdproc *server;
	int numbers[MAX_COORDINATES]; /* the leading words, which must start with a digit */
	char **rest;                  /* the words after those */
	int rest_count;
	struct placement place; /* its box starts as the first four numbers */
	const struct text *text;
};

/* Each of these returns NULL, or what is wrong. */

static const char *read_string(struct update *update)
{
	update->text = server_decode(update->server, update->rest[0]);
	return NULL;
}

static const char *read_title(struct update *update)
{
	update->place.left = update->place.top = 1;
	return read_string(update);
}

static const char *read_bar(struct update *update)
{
	update->place.value = word_number(update->rest[0]);
	return NULL;
}

static const char *read_pbar(struct update *update)
{
	struct text *labels = &update->server->joined;
	const char *begin = update->rest_count > 1 ? update->rest[1] : "[";
	const char *end = update->rest_count > 2   ? update->rest[2]
			  : update->rest_count > 1 ? ""
						   : "]";

	update->place.right = update->place.left + update->numbers[2] - 1;
	text_copy(labels, server_decode(update->server, begin));
	update->place.detail = (int)labels->length;
	const struct text *second = server_decode(update->server, end);

	text_append(labels, second->cells, second->length);
	update->text = labels;
	return read_bar(update);
}

static const char *read_icon(struct update *update)
{
	int row = names_find(NAMES(icons), update->rest[0]);

	if (row < 0)
		return "unknown icon; see paneld-lcdproc(7)";
	update->place.value = (int)icons[row].ch;
	return NULL;
}

static const char *read_num(struct update *update)
{
	update->place.top = 1;
	update->place.value = update->numbers[1];
	return NULL;
}

static const char *read_scroller(struct update *update)
{
	char direction = update->rest[0][0];

	if (direction != 'h' && direction != 'v' && direction != 'm')
		return "the direction must be h, v or m";
	update->place.direction = (unsigned char)direction;
	update->place.value = word_number(update->rest[1]);
	update->text = server_decode(update->server, update->rest[2]);
	return NULL;
}

static const char *read_frame(struct update *update)
{
	char direction = update->rest[0][0];

	if (direction != 'h' && direction != 'v')
		return "the direction must be h or v";
	update->place.direction = (unsigned char)direction;
	update->place.value = update->numbers[5];
	update->place.detail = word_number(update->rest[1]);
	return NULL;
}

static const struct syntax {
	const char *name;
	int numbers, least, most; /* the last two count the words after the numbers */
	const char *(*read)(struct update *update);
	const char *usage;
} types[WIDGET_TYPES] = {
	[WIDGET_STRING] = { "string", 2, 1, 1, read_string, "X Y TEXT" },
	[WIDGET_TITLE] = { "title", 0, 1, 1, read_title, "TEXT" },
	[WIDGET_HBAR] = { "hbar", 2, 1, 1, read_bar, "X Y PIXELS" },
	[WIDGET_VBAR] = { "vbar", 2, 1, 1, read_bar, "X Y PIXELS" },
	[WIDGET_PBAR] = { "pbar", 3, 1, 3, read_pbar, "X Y WIDTH PROMILLE [BEGIN [END]]" },
	[WIDGET_ICON] = { "icon", 2, 1, 1, read_icon, "X Y NAME" },
	[WIDGET_NUM] = { "num", 2, 0, 0, read_num, "X DIGIT" },
	[WIDGET_SCROLLER] = { "scroller", 4, 3, 3, read_scroller,
			      "LEFT TOP RIGHT BOTTOM h|v|m SPEED TEXT" },
	[WIDGET_FRAME] = { "frame", 6, 2, 2, read_frame,
			   "LEFT TOP RIGHT BOTTOM WIDTH HEIGHT h|v SPEED" },
};

static const char *read_update(struct update *update, const struct syntax *syntax, char **words)
{
	int *numbers = update->numbers;

	for (int i = 0; i < syntax->numbers; i++) {
		if (words[i][0] < '0' || words[i][0] > '9')
			return "positions, sizes and digits must be numbers from 0 up";
		int number = word_number(words[i]);

		numbers[i] = MIN(number, MAX_COORDINATE);
	}
	update->place = (struct placement){
		.left = numbers[0], .top = numbers[1], .right = numbers[2], .bottom = numbers[3]
	};
	return syntax->read(update);
}

/* False if there is no room for the text. */
static bool apply(struct client_screen *screen, struct widget *widget, const struct update *update)
{
	bool new_text = update->text && !text_equal(&widget->text, update->text);

	if (new_text && !account_set_text(&screen->client->account, &widget->text, update->text))
		return false;
	if (new_text || memcmp(&widget->place, &update->place, sizeof widget->place) != 0) {
		widget->place = update->place;
		screen_changed(screen);
	}
	return true;
}

static struct widget *find_widget(struct client_screen *screen, const char *id)
{
	struct widget *widget = widget_find(screen, id);

	if (!widget)
		reply_error(screen->client, "no such widget; widget_add makes one");
	return widget;
}

void command_widget_set(struct client *client, int count, char **words)
{
	struct client_screen *screen = command_find_screen(client, words[1]);
	struct widget *widget = screen ? find_widget(screen, words[2]) : NULL;

	if (!widget)
		return;
	const struct syntax *syntax = &types[widget->type];
	struct update update = {
		.server = client->server,
		.rest = words + 3 + syntax->numbers,
		.rest_count = count - 3 - syntax->numbers,
	};

	if (update.rest_count < syntax->least || update.rest_count > syntax->most) {
		reply_error(client, "this %s takes %s", syntax->name, syntax->usage);
		return;
	}
	const char *problem = read_update(&update, syntax, words + 3);

	if (problem)
		reply_error(client, "%s", problem);
	else if (!apply(screen, widget, &update))
		reply_no_room(client);
	else
		reply_success(client);
}

/* The frame that `-in` names. If there is none, sends a `huh?` and returns NULL. */
static struct widget *find_frame(struct client_screen *screen, const char *id)
{
	struct widget *frame = id ? widget_find(screen, id) : NULL;

	if (!frame || frame->type != WIDGET_FRAME)
		reply_error(screen->client, "-in needs the id of a frame on this screen");
	else if (widget_depth(frame) >= MAX_FRAME_DEPTH)
		reply_error(screen->client, "the limit is %d frames deep", MAX_FRAME_DEPTH);
	else
		return frame;
	return NULL;
}

static void add(struct client_screen *screen, struct widget *frame, const char *id, int type)
{
	struct widget *first = widget_find(screen, id);

	if (first) {
		first->repeats = MIN(first->repeats + 1, UINT16_MAX);
		first->repeat_type = type;
		reply_success(screen->client);
	} else if (screen->widget_index.count >= MAX_WIDGETS) {
		reply_error(screen->client, "the limit is %d widgets on a screen", MAX_WIDGETS);
	} else if (!widget_add(screen, frame, id, type)) {
		reply_no_room(screen->client);
	} else {
		reply_success(screen->client);
	}
}

void command_widget_add(struct client *client, int count, char **words)
{
	struct client_screen *screen = command_find_screen(client, words[1]);
	int type = word_choice(words[3], NAMES(types));
	struct widget *frame = NULL;

	if (!screen || !client_check_id(client, words[2]))
		return;
	if (type < 0) {
		reply_error(client,
			    "use string, title, hbar, vbar, pbar, icon, num, scroller or frame");
		return;
	}
	if (count > 4 && strcmp(word_undashed(words[4]), "in") == 0) {
		frame = find_frame(screen, count > 5 ? words[5] : NULL);
		if (!frame)
			return;
	}
	add(screen, frame, words[2], type);
}

void command_widget_del(struct client *client, UNUSED int count, char **words)
{
	struct client_screen *screen = command_find_screen(client, words[1]);
	struct widget *widget = screen ? find_widget(screen, words[2]) : NULL;

	if (!widget)
		return;
	widget_delete(screen, widget);
	screen_changed(screen);
	reply_success(client);
}
