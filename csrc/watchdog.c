/* The last stop for a step that does not poll its limits. It needs neither Python nor its lock. */
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "api/process.h"
#include "runtime.h"

static const double FASTEST_GROWTH = 8e9; /* bytes a second */
static const double SHORTEST_SLEEP = 0.001, LONGEST_SLEEP = 0.05;
enum { STACK_BYTES = 1 << 18, STRIKING = -1 };

static atomic_long on_duty; /* the number of the watch that may strike, or 0, or STRIKING */
static long watches;

typedef struct {
    long number;
    double deadline;
    size_t ceiling, count;
    sigset_t blocked; /* by the thread that started it */
    char *words[];    /* `count` of them, the limit and NULL, followed by their text */
} watch;

static void strike(watch *w, bool late) {
    long expected = w->number;
    if (!atomic_compare_exchange_strong(&on_duty, &expected, STRIKING)) return;
    if (w->count) {
        w->words[w->count] = late ? "time" : "memory";
        pthread_sigmask(SIG_SETMASK, &w->blocked, NULL);
        execv(w->words[0], w->words);
    }
    _exit(late ? QC_OVERRAN_TIME : QC_OVERRAN_MEMORY);
}

static void *keep_watch(void *argument) {
    watch *w = argument;
    while (on_duty == w->number) {
        double left = w->deadline - qc_clock(), room = (double)w->ceiling - (double)qc_resident();
        if (left < 0 || room < 0) strike(w, left < 0);
        double seconds = fmax(SHORTEST_SLEEP, fmin(LONGEST_SLEEP, fmin(left, room / FASTEST_GROWTH)));
        nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * seconds)}, NULL);
    }
    free(w);
    return NULL;
}

void qc_watchdog_start(double seconds, size_t ceiling, const char *words, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) count += !words[i];
    watch *w = calloc(1, sizeof *w + (count + 2) * sizeof *w->words + length);
    if (!w) return;
    char *word = memcpy(w->words + count + 2, words, length);
    for (size_t i = 0; i < count; i++, word += strlen(word) + 1) w->words[i] = word;
    watches++;
    w->number = watches, w->deadline = qc_clock() + seconds, w->ceiling = ceiling, w->count = count;
    on_duty = w->number;

    pthread_t thread;
    pthread_attr_t settings;
    sigset_t all, blocked;
    pthread_attr_init(&settings);
    pthread_attr_setstacksize(&settings, STACK_BYTES);
    pthread_attr_setdetachstate(&settings, PTHREAD_CREATE_DETACHED);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &blocked); /* so that Ctrl-C goes on reaching the thread that waits for it */
    w->blocked = blocked;
    if (pthread_create(&thread, &settings, keep_watch, w)) free(w);
    pthread_sigmask(SIG_SETMASK, &blocked, NULL);
    pthread_attr_destroy(&settings);
}

void qc_watchdog_stop(void) {
    if (atomic_exchange(&on_duty, 0) != STRIKING) return;
    for (;;) pause(); /* too late, and there must not be two reports */
}
