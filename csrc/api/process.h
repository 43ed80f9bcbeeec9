/* The process as a whole: its size, a watchdog on its limits, and how it ends on a crash. */
#pragma once
#include <stddef.h>

/* The bytes that the process has in memory, or 0 where the system does not say. */
size_t qc_resident(void);
/* How far that is below `ceiling`. If by less than `wanted`, freed memory is first given back to the system. */
size_t qc_room(size_t ceiling, size_t wanted);

enum qc_overrun { QC_OVERRAN_TIME = 96, QC_OVERRAN_MEMORY };

/* Starts a thread that stops the process after so many seconds, or when it outgrows the ceiling. The process then
 * becomes the program in `words`, each of which ends in a NUL, with "time" or "memory" as a last argument. With no
 * words it exits with a qc_overrun. There is one watchdog at a time. */
void qc_watchdog_start(double seconds, size_t ceiling, const char *words, size_t length);
void qc_watchdog_stop(void);

/* From now on a fault in C ends the process with a message and exit status 2, as every other error does.
 * For the command only: a library must leave its host's signal handlers alone. */
void qc_crash_exit_as_error(void);
