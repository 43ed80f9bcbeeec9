/* Sets of small numbers as sparse bit vectors: the nonzero words, in order. Zero bytes are the empty set. */
#pragma once
#include "runtime.h"

typedef struct {
    uint64_t bits;
    int32_t index;
} qc_word;

typedef struct {
    qc_word *at;
    int32_t count, capacity, size;
} qc_set;

/* The body must not change the set, and `break` does not leave the loop. */
#define QC_EACH(member, set) \
    for (int32_t member##_word = 0, member; member##_word < (set).count; member##_word++) \
        for (uint64_t member##_bits = (set).at[member##_word].bits; \
             member##_bits && (member = 64 * (set).at[member##_word].index + __builtin_ctzll(member##_bits), true); \
             member##_bits &= member##_bits - 1)

static inline int qc_ones(uint64_t x) {
    x -= x >> 1 & 0x5555555555555555u;
    x = (x & 0x3333333333333333u) + (x >> 2 & 0x3333333333333333u);
    return ((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fu) * 0x0101010101010101u >> 56;
}

static inline void qc_set_reserve(qc_run *run, qc_set *set, int32_t words) {
    if (words <= set->capacity) return;
    set->at = qc_resize(run, set->at, words + words / 2 + 3, sizeof *set->at);
    set->capacity = words + words / 2 + 3;
    qc_spend(run, 60);
}

/* Where the member's word is, or would go. */
static inline int32_t qc_set_find(const qc_set *set, int32_t member) {
    int32_t low = 0, high = set->count;
    while (low < high) {
        int32_t middle = (low + high) / 2;
        if (set->at[middle].index < member / 64) low = middle + 1;
        else high = middle;
    }
    return low;
}

static inline bool qc_set_has(const qc_set *set, int32_t member) {
    int32_t i = qc_set_find(set, member);
    return i < set->count && set->at[i].index == member / 64 && set->at[i].bits >> member % 64 & 1;
}

static inline void qc_set_toggle(qc_run *run, qc_set *set, int32_t member) {
    int32_t i = qc_set_find(set, member);
    uint64_t bit = (uint64_t)1 << member % 64;
    if (i == set->count || set->at[i].index != member / 64) {
        qc_set_reserve(run, set, set->count + 1);
        memmove(set->at + i + 1, set->at + i, (set->count++ - i) * sizeof *set->at);
        set->at[i] = (qc_word){0, member / 64};
    }
    set->size += (set->at[i].bits ^= bit) & bit ? 1 : -1;
    if (!set->at[i].bits) memmove(set->at + i, set->at + i + 1, (--set->count - i) * sizeof *set->at);
    qc_spend(run, 20 + (set->count - i) / 4);
}

/* Merges from the back, so that the words before `other`'s first stay where they are. */
static inline void qc_set_xor(qc_run *run, qc_set *set, const qc_set *other) {
    assert(set != other);
    if (!other->count) return;
    int32_t i = set->count, j = other->count, end = i + j, to = end, common = 0;
    qc_set_reserve(run, set, end);
    qc_word *words = set->at;
    while (j) {
        j--;
        qc_word word = other->at[j];
        for (; i && words[i - 1].index > word.index; i--, to--) words[to - 1] = words[i - 1];
        if (i && words[i - 1].index == word.index) {
            i--;
            common += qc_ones(word.bits & words[i].bits);
            word.bits ^= words[i].bits;
        }
        if (!word.bits) continue;
        to--;
        words[to] = word;
    }
    assert(to >= i);
    if (to > i) memmove(words + i, words + to, (end - to) * sizeof *words);
    set->count = i + end - to;
    set->size += other->size - 2 * common;
    qc_spend(run, 20 + 2 * (end - i));
}

static inline bool qc_set_equal(const qc_set *a, const qc_set *b) {
    if (a->count != b->count) return false;
    for (int32_t i = 0; i < a->count; i++)
        if (a->at[i].index != b->at[i].index || a->at[i].bits != b->at[i].bits) return false;
    return true;
}

/* Moves the members out. The caller frees the result's words. */
static inline qc_set qc_set_take(qc_set *set) {
    qc_set taken = *set;
    *set = (qc_set){0};
    return taken;
}
