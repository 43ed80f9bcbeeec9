/* Variables by the rough cost of their next rule, cheapest first. */
#pragma once
#include "runtime.h"

enum { QC_LEVELS = 64 };

typedef struct {
    qc_run *run;
    qc_ints levels[QC_LEVELS];
    uint64_t occupied;
    uint8_t *level_of; /* one more than the level where a variable waits, or 0 */
} qc_queue;

/* Two levels for each doubling, up to level 40. */
static inline int qc_level(int64_t cost) {
    if (cost < 4) return (int)cost;
    int bits = 63 - __builtin_clzll(cost);
    return bits >= 20 ? 40 : 2 * bits + (int)(cost >> (bits - 1) & 1);
}

static inline qc_queue qc_queue_new(qc_run *run, int32_t variables) {
    return (qc_queue){.run = run, .level_of = QC_NEW(run, uint8_t, variables)};
}

static inline void qc_queue_push(qc_queue *queue, int32_t variable, int level) {
    if (queue->level_of[variable] && queue->level_of[variable] <= level + 1) return;
    queue->level_of[variable] = level + 1;
    QC_PUSH(queue->run, queue->levels[level], variable);
    queue->occupied |= (uint64_t)1 << level;
}

static inline bool qc_queue_pop(qc_queue *queue, int32_t *variable, int *level) {
    while (queue->occupied) {
        *level = __builtin_ctzll(queue->occupied);
        qc_ints *waiting = &queue->levels[*level];
        *variable = QC_POP(*waiting);
        if (!waiting->count) queue->occupied &= queue->occupied - 1;
        if (queue->level_of[*variable] != *level + 1) continue;
        queue->level_of[*variable] = 0;
        return true;
    }
    return false;
}

static inline void qc_queue_free(qc_queue *queue) {
    for (int level = 0; level < QC_LEVELS; level++) qc_free(queue->run, queue->levels[level].at);
    qc_free(queue->run, queue->level_of);
}
