/* A chained hash table of ids. */
#include "lcdproc/index.h"

#include <stdlib.h>
#include <string.h>

static struct index_entry **bucket_for(const struct index *index, uint32_t hash)
{
	return &index->buckets[hash & (index->size - 1)];
}

static void link_entry(struct index *index, struct index_entry *entry)
{
	struct index_entry **bucket = bucket_for(index, entry->hash);

	entry->next = *bucket;
	*bucket = entry;
}

/* The size is a power of two. */
static void resize(struct index *index, uint32_t size)
{
	struct index old = *index;

	index->buckets = xzalloc(size * sizeof(struct index_entry *));
	index->size = size;
	for (uint32_t i = 0; i < old.size; i++) {
		for (struct index_entry *entry = old.buckets[i], *next; entry; entry = next) {
			next = entry->next;
			link_entry(index, entry);
		}
	}
	free(old.buckets);
}

void index_add(struct index *index, struct index_entry *entry, const char *id)
{
	if (index->count == index->size)
		resize(index, MAX(2 * index->size, 2));
	entry->id = id;
	entry->hash = hash_bytes(id, strlen(id));
	link_entry(index, entry);
	index->count++;
}

void index_remove(struct index *index, struct index_entry *entry)
{
	struct index_entry **link = bucket_for(index, entry->hash);

	while (*link != entry)
		link = &(*link)->next;
	*link = entry->next;
	if (--index->count == 0) {
		free(index->buckets);
		*index = (struct index){ 0 };
	} else if (index->count <= index->size / 4) {
		resize(index, index->size / 2);
	}
}

struct index_entry *index_find(const struct index *index, const char *id)
{
	if (!index->count)
		return NULL;
	uint32_t hash = hash_bytes(id, strlen(id));
	struct index_entry *entry = *bucket_for(index, hash);

	while (entry && (entry->hash != hash || strcmp(entry->id, id) != 0))
		entry = entry->next;
	return entry;
}
