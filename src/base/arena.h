/* Memory that is freed all at once, with its arena, and arrays that grow in it. */
#ifndef CCDTC_BASE_ARENA_H
#define CCDTC_BASE_ARENA_H

#include <stddef.h>

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);

/* Ends the life of all that is in it, but keeps the memory for what comes next. */
void arena_clear(Arena *arena);

/* The bytes that were asked of it since it was made or cleared. */
size_t arena_size(const Arena *arena);

/* Zeroed room for `count` objects. Never returns NULL: out of memory ends the program. */
void *arena_alloc(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *items, size_t count, size_t size)
    __attribute__((returns_nonnull));

#define NEW(arena, Type) ((Type *)arena_alloc(arena, 1, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_alloc(arena, count, sizeof(Type)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A growing array; all zeros is an empty one. A push may move the items. */
#define VEC(Type)                                                                                  \
    struct {                                                                                       \
        Type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }

/* The pushed value must not itself push to the same array. */
#define PUSH(arena, vec, ...)                                                                      \
    ((vec)->items =                                                                                \
         arena_reserve(arena, (vec)->items, (vec)->count, &(vec)->capacity, sizeof *(vec)->items), \
     (vec)->items[(vec)->count] = (__VA_ARGS__), (void)(vec)->count++)

/* Returns `items`, or a larger copy of it, with room for one more. */
void *arena_reserve(Arena *arena, void *items, size_t count, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));

#endif
