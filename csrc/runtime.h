/* Limits and memory for C code.
 *
 * An entry point starts with QC_ENTER(run, value). When a limit strikes, qc_alloc and qc_spend jump back there and
 * the entry point returns `value`. So callers check no allocation, and qc_run_free releases whatever is left.
 * One unit of work is about a nanosecond on a current machine, but is counted, never timed.
 */
#pragma once
#include <assert.h>
#include <setjmp.h>
#include <stdbool.h>
#include <string.h>

#include "api/run.h"

struct qc_run {
    jmp_buf escape;
    int status;
    int64_t work_done, work_limit, next_poll;
    double deadline, next_tick;
    size_t bytes, byte_limit;
    size_t ceiling, unseen; /* on the process, and what was allocated since its size was last looked at */
    struct qc_chunk *chunks;
    int (*tick)(void *);
    void *handle;
};

#define QC_ENTER(run, value) \
    if (setjmp((run)->escape)) return value

_Noreturn void qc_abort(qc_run *run, int status);
double qc_clock(void);

/* Checks every limit and sets the status, without jumping. */
bool qc_stopped(qc_run *run);

static inline void qc_spend(qc_run *run, int64_t work) {
    run->work_done += work;
    if (run->work_done >= run->next_poll && qc_stopped(run)) qc_abort(run, run->status);
}

void *qc_alloc(qc_run *run, size_t count, size_t size);               /* zeroed */
void *qc_resize(qc_run *run, void *block, size_t count, size_t size); /* the new part is not zeroed */
void qc_free(qc_run *run, void *block);

#define QC_NEW(run, type, count) ((type *)qc_alloc(run, count, sizeof(type)))

/* A growable array. Zero bytes are an empty one. */
#define QC_VEC(type) \
    struct { \
        type *at; \
        int32_t count, capacity; \
    }

#define QC_PUSH(run, vec, ...) \
    do { \
        if ((vec).count == (vec).capacity) { \
            if ((vec).capacity > INT32_MAX / 2) qc_abort(run, QC_OUT_OF_MEMORY); \
            (vec).capacity = (vec).capacity ? 2 * (vec).capacity : 4; \
            (vec).at = qc_resize(run, (vec).at, (vec).capacity, sizeof *(vec).at); \
        } \
        (vec).at[(vec).count] = (__VA_ARGS__); \
        (vec).count++; \
    } while (0)

/* Takes the last element off a QC_VEC. */
#define QC_POP(vec) (assert((vec).count > 0), (vec).count--, (vec).at[(vec).count])

/* Adds to a plain array that is known to have room. */
#define QC_APPEND(array, count, ...) \
    do { \
        (array)[count] = (__VA_ARGS__); \
        (count)++; \
    } while (0)

typedef QC_VEC(int32_t) qc_ints;

/* SplitMix64: the seeded generator, and a good hash of one word. */
static inline uint64_t qc_mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9u;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebu;
    return x ^ (x >> 31);
}

static inline uint64_t qc_random(uint64_t *state) { return qc_mix(*state += 0x9e3779b97f4a7c15u); }
