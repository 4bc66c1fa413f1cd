/* The queue of orders. Only the newest few for each row or value are kept. */
#include "queue.h"

#include <stdlib.h>
#include <string.h>

void ignore_reply(UNUSED void *arg, UNUSED struct reply reply)
{
}

static bool is_from_outside(const struct order *order)
{
	return order->kind == ORDER_MESSAGE || order->kind == ORDER_SCRIPT;
}

void queue_init(struct queue *queue)
{
	*queue = (struct queue){ .count = 0 };
	TAILQ_INIT(&queue->orders);
}

void queue_clear(struct queue *queue)
{
	for (struct order *order = TAILQ_FIRST(&queue->orders), *next; order; order = next) {
		next = TAILQ_NEXT(order, link);
		free(order);
	}
	queue_init(queue);
}

struct order *queue_take(struct queue *queue, struct order *order)
{
	TAILQ_REMOVE(&queue->orders, order, link);
	if (is_from_outside(order)) {
		queue->count--;
		queue->bytes -= strlen(order->text);
	}
	return order;
}

static size_t two_words(const char *text)
{
	const char *first_end = strchrnul(text, ' ');

	return (size_t)(strchrnul(first_end + (*first_end == ' '), ' ') - text);
}

static void make_way(struct queue *queue, enum order_kind kind, const char *text)
{
	struct order *order, *oldest = NULL;
	size_t length = two_words(text);
	int count = 0;

	TAILQ_FOREACH(order, &queue->orders, link)
		if (order->kind == kind && strncmp(order->text, text, length) == 0 &&
		    two_words(order->text) == length && !count++)
			oldest = order;
	if (count >= NEWEST_KEPT)
		free(queue_take(queue, oldest));
}

bool queue_add(struct queue *queue, struct order order, const char *text)
{
	size_t length = strlen(text);

	if (order.kind == ORDER_READING || order.kind == ORDER_MESSAGE)
		make_way(queue, order.kind, text);
	if (is_from_outside(&order)) {
		if (queue->count == MAX_QUEUED || queue->bytes + length > MAX_QUEUED_BYTES)
			return false;
		queue->count++;
		queue->bytes += length;
	}
	struct order *copy = xzalloc(sizeof *copy + length + 1);

	*copy = order;
	copy->text = memcpy(copy + 1, text, length + 1);
	TAILQ_INSERT_TAIL(&queue->orders, copy, link);
	return true;
}
