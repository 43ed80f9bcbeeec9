#include "runtime.h"

#include <stdlib.h>
#include <time.h>

#include "api/process.h"

enum { POLL_EVERY = 200000, LOOK_EVERY = 1 << 20 };
static const size_t NO_CEILING = (size_t)1 << 50;
static const double TICK_SECONDS = 0.02;

typedef struct qc_chunk {
    _Alignas(16) struct qc_chunk *previous;
    struct qc_chunk *next;
    size_t size;
} qc_chunk;

double qc_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

qc_run *qc_run_new(double seconds, int64_t work, size_t bytes, size_t ceiling, int (*tick)(void *), void *handle) {
    qc_run *run = calloc(1, sizeof *run);
    if (!run) return NULL;
    double now = qc_clock();
    run->deadline = now + seconds;
    run->next_tick = now + TICK_SECONDS;
    run->work_limit = work;
    size_t room = ceiling < NO_CEILING ? qc_room(ceiling, bytes / 4 * 3) : bytes;
    run->byte_limit = room < bytes ? room : bytes;
    run->ceiling = ceiling;
    run->tick = tick;
    run->handle = handle;
    return run;
}

void qc_run_free(qc_run *run) {
    while (run->chunks) qc_free(run, run->chunks + 1);
    free(run);
}

int qc_run_status(const qc_run *run) { return run->status; }
int64_t qc_run_work_done(const qc_run *run) { return run->work_done; }

void qc_run_allow(qc_run *run, int64_t work) {
    run->work_limit = run->work_done + work;
    run->next_poll = 0;
    if (run->status == QC_OUT_OF_WORK) run->status = QC_OK;
}

void qc_run_spend(qc_run *run, int64_t work) {
    run->work_done += work;
    qc_stopped(run);
}

void qc_abort(qc_run *run, int status) {
    run->status = status;
    longjmp(run->escape, 1);
}

/* Python and other runs grow while this one lives. */
static bool process_has_room(qc_run *run, size_t more) {
    run->unseen = 0;
    return run->ceiling >= NO_CEILING || qc_room(run->ceiling, more) >= more;
}

bool qc_stopped(qc_run *run) {
    if (run->status) return true;
    double now = qc_clock();
    if (run->work_done > run->work_limit) {
        run->status = QC_OUT_OF_WORK;
    } else if (now > run->deadline) {
        run->status = QC_OUT_OF_TIME;
    } else if (run->tick && now > run->next_tick) {
        run->next_tick = now + TICK_SECONDS;
        if (run->tick(run->handle)) run->status = QC_INTERRUPTED;
        else if (!process_has_room(run, 1)) run->status = QC_OUT_OF_MEMORY;
    }
    run->next_poll = run->status ? 0 : run->work_done + POLL_EVERY;
    if (run->next_poll > run->work_limit) run->next_poll = run->work_limit + 1;
    return run->status != QC_OK;
}

static size_t affordable(qc_run *run, size_t count, size_t size, size_t released) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4) qc_abort(run, QC_OUT_OF_MEMORY);
    bytes += sizeof(qc_chunk);
    if (run->bytes - released + bytes > run->byte_limit) qc_abort(run, QC_OUT_OF_MEMORY);
    size_t growth = bytes > released ? bytes - released : 0;
    run->unseen += growth;
    if (run->unseen >= LOOK_EVERY && !process_has_room(run, growth)) qc_abort(run, QC_OUT_OF_MEMORY);
    return bytes;
}

static void *attach(qc_run *run, qc_chunk *chunk, size_t bytes) {
    *chunk = (qc_chunk){NULL, run->chunks, bytes};
    if (run->chunks) run->chunks->previous = chunk;
    run->chunks = chunk;
    run->bytes += bytes;
    return chunk + 1;
}

static void detach(qc_run *run, qc_chunk *chunk) {
    *(chunk->previous ? &chunk->previous->next : &run->chunks) = chunk->next;
    if (chunk->next) chunk->next->previous = chunk->previous;
    run->bytes -= chunk->size;
}

void *qc_alloc(qc_run *run, size_t count, size_t size) {
    size_t bytes = affordable(run, count, size, 0);
    qc_chunk *chunk = calloc(1, bytes);
    if (!chunk) qc_abort(run, QC_OUT_OF_MEMORY);
    return attach(run, chunk, bytes);
}

void *qc_resize(qc_run *run, void *block, size_t count, size_t size) {
    qc_chunk *old = block ? (qc_chunk *)block - 1 : NULL;
    size_t bytes = affordable(run, count, size, old ? old->size : 0);
    if (old) detach(run, old);
    qc_chunk *chunk = realloc(old, bytes);
    if (chunk) return attach(run, chunk, bytes);
    if (old) attach(run, old, old->size);
    qc_abort(run, QC_OUT_OF_MEMORY);
}

void qc_free(qc_run *run, void *block) {
    if (!block) return;
    detach(run, (qc_chunk *)block - 1);
    free((qc_chunk *)block - 1);
}
