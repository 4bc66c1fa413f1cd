/*
 * A hash table from ids to objects, which grows and shrinks as needed. It does not own the objects.
 */
#pragma once

#include "util/base.h"

enum { MAX_ID = 255 }; /* bytes */

/* Embed one in each object. */
struct index_entry {
	struct index_entry *next;
	const char *id;
	uint32_t hash;
};

/* All zeros is an empty index, and an empty index holds no memory. */
struct index {
	struct index_entry **buckets;
	uint32_t size, count;
};

/* The id is borrowed while the entry is in the index. Several entries may have the same id. */
void index_add(struct index *index, struct index_entry *entry, const char *id);
void index_remove(struct index *index, struct index_entry *entry);

/* An entry with that id, or NULL. */
struct index_entry *index_find(const struct index *index, const char *id);
