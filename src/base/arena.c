#define _DEFAULT_SOURCE /* for madvise */
#include "base/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/minmax.h"

/* Blocks start small, since many arenas hold little, and double up to the full size. */
enum { FIRST_BLOCK_SIZE = 2 * 1024, BLOCK_SIZE = 64 * 1024 };

typedef struct Block {
    struct Block *next;
    size_t size;
    max_align_t bytes[];
} Block;

struct Arena {
    Block *blocks;
    Block *cleared; /* of the full size, to be used again */
    char *spare;
    size_t spare_size, block_size, size;
};

static _Noreturn void out_of_memory(void) {
    fputs("ccdtc: error: out of memory\n", stderr);
    exit(2);
}

Arena *arena_new(void) {
    Arena *arena = calloc(1, sizeof *arena);
    if (!arena)
        out_of_memory();
    return arena;
}

void arena_clear(Arena *arena) {
    while (arena->blocks) {
        Block *block = arena->blocks;
        arena->blocks = block->next;
        if (block->size == BLOCK_SIZE) {
            block->next = arena->cleared;
            arena->cleared = block;
        } else {
            free(block);
        }
    }
    arena->spare_size = arena->block_size = arena->size = 0;
}

size_t arena_size(const Arena *arena) {
    return arena->size;
}

void arena_free(Arena *arena) {
    arena_clear(arena);
    while (arena->cleared) {
        Block *next = arena->cleared->next;
        free(arena->cleared);
        arena->cleared = next;
    }
    free(arena);
}

/* A page fault costs more than filling the page, so a block asks for all of its pages at once. */
static Block *full_block(void) {
    enum { PAGE = 4096 };
    char *bytes = malloc(sizeof(Block) + BLOCK_SIZE);
    if (!bytes)
        out_of_memory();
#ifdef MADV_POPULATE_WRITE
    madvise(bytes + (-(uintptr_t)bytes & (PAGE - 1)), BLOCK_SIZE - PAGE, MADV_POPULATE_WRITE);
#endif
    return memset(bytes, 0, sizeof(Block) + BLOCK_SIZE);
}

static char *add_block(Arena *arena, size_t size) {
    Block *block = size == BLOCK_SIZE ? arena->cleared : NULL;
    if (block) {
        arena->cleared = block->next;
        memset(block->bytes, 0, size);
    } else {
        block = size == BLOCK_SIZE ? full_block() : calloc(1, sizeof *block + size);
    }
    if (!block)
        out_of_memory();
    block->size = size;
    block->next = arena->blocks;
    arena->blocks = block;
    return (char *)block->bytes;
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        out_of_memory();
    arena->size += bytes;
#ifdef __SANITIZE_ADDRESS__
    /* One block for each object lets the sanitizer see overruns. */
    return add_block(arena, bytes);
#else
    const size_t align = alignof(max_align_t);
    bytes = bytes ? (bytes + align - 1) / align * align : align;
    if (bytes > BLOCK_SIZE / 4)
        return add_block(arena, bytes);
    if (bytes > arena->spare_size) {
        size_t wanted = arena->block_size ? 2 * arena->block_size : FIRST_BLOCK_SIZE;
        arena->spare_size = arena->block_size = MIN_OF(MAX_OF(wanted, bytes), (size_t)BLOCK_SIZE);
        arena->spare = add_block(arena, arena->block_size);
    }
    void *object = arena->spare;
    arena->spare += bytes;
    arena->spare_size -= bytes;
    return object;
#endif
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
    void *copy = arena_alloc(arena, count, size);
    if (count)
        memcpy(copy, items, count * size);
    return copy;
}

void *arena_reserve(Arena *arena, void *items, size_t count, size_t *capacity, size_t size) {
    if (items && count < *capacity)
        return items;
    *capacity = count ? 2 * count : 4;
    void *larger = arena_alloc(arena, *capacity, size);
    if (items)
        memcpy(larger, items, count * size);
    return larger;
}
