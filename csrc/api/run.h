/* A run: the limits on a piece of C work, and the owner of all the memory that it allocates. */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum qc_status { QC_OK, QC_OUT_OF_WORK, QC_OUT_OF_TIME, QC_OUT_OF_MEMORY, QC_INTERRUPTED };

typedef struct qc_run qc_run;

/* The run may allocate `bytes`, as long as the whole process stays below `ceiling`.
 * `tick` is called about 50 times a second on the calling thread. A nonzero answer interrupts the run. */
qc_run *qc_run_new(double seconds, int64_t work, size_t bytes, size_t ceiling, int (*tick)(void *), void *handle);
void qc_run_free(qc_run *run);
int qc_run_status(const qc_run *run);
int64_t qc_run_work_done(const qc_run *run);
/* Sets the work that is left, and clears QC_OUT_OF_WORK. */
void qc_run_allow(qc_run *run, int64_t work);
/* Charges work that Python did. */
void qc_run_spend(qc_run *run, int64_t work);
