/* The commands for rows, values, pages and alerts. */
#include <ctype.h>
#include <string.h>

#include "command/handlers.h"
#include "command/report.h"
#include "content/alert.h"
#include "content/name.h"
#include "content/page.h"
#include "content/value_change.h"
#include "util/words.h"

/* Valid until the next call. Reusing one buffer spares most commands an allocation. */
static const struct text *decoded(const char *bytes)
{
	static struct text text;

	text_decode(&text, bytes, strlen(bytes));
	return &text;
}

static bool names_a_row(const char *word)
{
	return !isalpha((unsigned char)*word) || strchr(word, ':');
}

bool place_parse(char *word, const struct content *content, struct place *place,
		 struct error *error)
{
	char *colon = strchr(word, ':');

	if (colon) {
		*colon = '\0';
		if (!name_check(word, "page", "", error))
			return false;
	}
	copy_string(place->page, sizeof place->page, colon ? word : "main");
	if (!parse_int(colon ? colon + 1 : word, "the row", 1, content->rows, &place->row, error))
		return false;
	place->row--;
	return true;
}

bool place_set_text(const struct place *place, const char *bytes, struct context context,
		    struct error *error)
{
	struct page *page = page_open(context.content, place->page, context.now, error);

	return page && page_set_text(page, place->row, decoded(bytes), context.now, error);
}

static bool take_place(struct request *request, struct place *place)
{
	return place_parse(request->words[0], request->context.content, place, request->error);
}

static struct page *open_page(struct request *request, const char *name)
{
	return page_open(request->context.content, name, request->context.now, request->error);
}

bool run_line(struct request *request)
{
	struct place place;

	return take_place(request, &place) &&
	       place_set_text(&place, request->rest, request->context, request->error);
}

bool run_put(struct request *request)
{
	struct place place;
	int column;

	if (!take_place(request, &place) ||
	    !parse_int(request->words[1], "the column", 1, request->context.content->columns,
		       &column, request->error))
		return false;
	if (!*request->rest)
		return fail(request->error, ERR_USAGE, "the text is missing");
	struct page *page = open_page(request, place.page);

	return page && page_put(page, place.row, column - 1, decoded(request->rest),
				request->context.now, request->error);
}

/* Every row if `only` is negative. Accepts NULL. */
static void clear_page(struct page *page, int only)
{
	for (int row = 0; page && row < MAX_ROWS; row++)
		if (only < 0 || only == row)
			row_clear(&page->rows[row]);
}

bool run_clear(struct request *request)
{
	struct content *content = request->context.content;
	const char *word = request->count ? request->words[0] : "main";
	struct place place = { .row = -1 };

	if (names_a_row(word) ? !take_place(request, &place)
			      : !name_check(word, "page", "", request->error))
		return false;
	struct page *page = page_find(content, place.row < 0 ? word : place.page);
	bool all = !page && place.row < 0 && strcasecmp(word, "all") == 0;

	clear_page(page, place.row);
	for (size_t i = 0; all && i < content->page_count; i++)
		clear_page(content->pages[i], -1);
	content_changed(content);
	return true;
}

bool run_layout(struct request *request)
{
	struct buf options = { 0 };
	struct layout layout;
	struct place place;

	if (!take_place(request, &place))
		return false;
	report_text(&options, request->rest + strspn(request->rest, " \t"));
	int room = request->context.content->rows - place.row;
	bool parsed = layout_parse(&layout, request->words[1], buf_string(&options), room,
				   request->error);
	/* Without its layout, a saved timer would be plain text and a row would lose its ttl. */
	bool fits = parsed && (request->context.content->restoring ||
			       layout_check_room(&layout, room, request->error));
	struct page *page = fits ? open_page(request, place.page) : NULL;

	buf_free(&options);
	if (page)
		page_set_layout(page, place.row, &layout, request->context.now);
	else if (parsed)
		layout_free(&layout);
	return page;
}

/* A value with a ttl is updated often. Saving each update would wear out an SD card. */
bool run_set(struct request *request)
{
	struct context context = request->context;
	const struct value *value = value_find(context.content, request->words[0]);

	request->transient = value && value->ttl;
	return value_set(context.content, request->words[0], decoded(request->rest), context.now,
			 request->error);
}

bool run_value(struct request *request)
{
	static const char *const options[] = { "ttl" };
	struct content *content = request->context.content;
	struct value *value = value_find(content, request->words[0]);
	char *rest = request->words[1], *key, *word;
	nanos ttl;
	int option;

	if (strcasecmp(rest, "renew") == 0) {
		request->transient = !value || value->ttl;
		if (value)
			value_renew(content, value, request->context.now);
		return name_check(request->words[0], "value", "", request->error);
	}
	if (!strchr(rest, '='))
		return fail(request->error, ERR_USAGE,
			    "\"%.40s\" is no option; `set NAME TEXT` gives a value its text", rest);
	if (!words_next_option(&rest, &key, &word, request->error) ||
	    !parse_name(key, "option", NAMES(options), &option, request->error) ||
	    !parse_duration_or_off(word, "ttl", &ttl, request->error))
		return false;
	request->transient = ttl == (value ? value->ttl : 0);
	return value_set_ttl(content, request->words[0], ttl, request->error);
}

bool run_expire(struct request *request)
{
	struct content *content = request->context.content;
	struct value *value = value_find(content, request->words[0]);
	struct page *page;
	struct place place;

	request->transient = value && value->ttl;
	if (value)
		value->sent_at = LONG_AGO;
	else if (!names_a_row(request->words[0]))
		return fail(request->error, ERR_MISSING, "no value is called \"%.64s\"",
			    request->words[0]);
	else if (!take_place(request, &place))
		return false;
	else if ((page = page_find(content, place.page)))
		page->rows[place.row].sent_at = LONG_AGO;
	else
		return fail(request->error, ERR_MISSING, "no page is called \"%s\"", place.page);
	content_refresh(content);
	return true;
}

static bool parse_priority(const char *word, int *priority, struct error *error)
{
	int index;

	if (!isalpha((unsigned char)*word))
		return parse_int(word, "priority", PRIORITY_PAGE_MIN, PRIORITY_PAGE_MAX, priority,
				 error);
	if (!parse_name(word, "priority", NAMES(priority_classes), &index, error))
		return fail(error, ERR_VALUE, "%s, or a number: 0 is usual, and the highest shows",
			    error->message);
	*priority = priority_classes[index].priority;
	return true;
}

static bool set_page_options(struct request *request, const struct page *old)
{
	enum { DURATION, PRIORITY, TTL };
	static const char *const options[] = { "duration", "priority", "ttl" };
	nanos turn = old ? old->screen.turn : DEFAULT_PAGE_TURN, ttl = old ? old->ttl : 0;
	int priority = old ? old->screen.priority : PRIORITY_INFO, option;
	struct error *error = request->error;

	for (char *key, *value; words_left(request->rest);)
		if (!words_next_option(&request->rest, &key, &value, error) ||
		    !parse_name(key, "option", NAMES(options), &option, error) ||
		    (option == DURATION && !parse_duration(value, "duration", &turn, error)) ||
		    (option == PRIORITY && !parse_priority(value, &priority, error)) ||
		    (option == TTL && !parse_duration_or_off(value, "ttl", &ttl, error)))
			return false;
	struct page *page = open_page(request, request->words[0]);

	if (!page)
		return false;
	page->screen.turn = turn;
	page->screen.priority = priority;
	page->ttl = ttl;
	page_touch(page, request->context.now);
	return true;
}

bool run_page(struct request *request)
{
	enum { SHOW, REMOVE, EXPIRE };
	static const char *const actions[] = { "show", "remove", "expire" };
	struct content *content = request->context.content;
	struct page *page = page_find(content, request->words[0]);
	int action;

	if (!words_left(request->rest) || strchr(request->rest, '='))
		return set_page_options(request, page);
	if (!name_check(request->words[0], "page", "", request->error) ||
	    !parse_name(words_next(&request->rest), "action", NAMES(actions), &action,
			request->error))
		return false;
	if (words_left(request->rest))
		return fail(request->error, ERR_USAGE, "nothing may follow %s", actions[action]);
	if (action == SHOW && !page)
		return fail(request->error, ERR_MISSING,
			    "no page is called \"%s\"; `line %s:1 TEXT` makes it",
			    request->words[0], request->words[0]);
	if (action == SHOW)
		scheduler_show(&content->scheduler, &page->screen);
	else if (page && action == EXPIRE)
		page_expire(page, request->context.now);
	else if (page)
		page_remove(page);
	content_changed(content);
	return true;
}

bool run_alert(struct request *request)
{
	const struct text *text = decoded(request->rest);
	bool held = strcasecmp(request->words[2], "hold") == 0;
	nanos duration = 0;
	int level;

	if (!parse_name(request->words[1], "level", NAMES(alert_level_names), &level,
			request->error) ||
	    (!held && !parse_duration(request->words[2], "the time, unless it is hold,", &duration,
				      request->error)))
		return false;
	if (!span_trim_end(span_of(text)).length)
		return fail(request->error, ERR_USAGE, "the text is missing");
	return alert_raise(request->context.content, request->words[0], (enum alert_level)level,
			   text, held ? NEVER : request->context.now + duration, request->error);
}

/* It is no error if the alert has ended already: a recovery may come after a key or a restart. */
bool run_dismiss(struct request *request)
{
	struct content *content = request->context.content;
	char *name = request->words[0], *star = strchr(name, '*');
	struct alert *alert = alert_find(content, name);

	if (star && !star[1]) {
		*star = '\0';
		alert_dismiss_prefix(content, name);
	} else if (strcasecmp(name, "all") == 0) {
		alert_dismiss_prefix(content, "");
	} else if (alert) {
		alert_dismiss(alert);
	}
	return true;
}
