/* An image: a function for each wire, and a phase that is a sum of terms, all of the inputs and the path variables. */
#pragma once
#include "classical/phases.h"

typedef struct {
    DdNode *f;
    qc_ints paths; /* that f depends on */
    int32_t home;  /* the input variable that its new paths are placed beside */
} qc_image_line;

/* `phase` where f holds. Terms of one function are merged, and a term whose phase is 0 has gone for good. */
typedef struct {
    qc_phase128 phase;
    DdNode *f;            /* not a complemented edge */
    int32_t next;         /* in its bucket */
    int32_t first, count; /* its path variables, in `supports` */
} qc_image_term;

struct qc_image {
    qc_bdds *bdds;
    qc_image_line *lines;
    QC_VEC(qc_image_term) terms;
    qc_ints supports, buckets;
    int32_t live_terms;
    qc_phase128 constant;
    qc_ints paths;   /* the open ones */
    qc_ints stirred; /* those whose wires or terms have changed since the rules last looked */
    int32_t scale, summed, released;
    int32_t op; /* that is being applied */
};

static inline qc_variable *qc_variable_of(const qc_image *image, int32_t y) { return &image->bdds->variables.at[y]; }

qc_image *qc_image_blank(qc_bdds *bdds);
/* Without `paths`, the caller knows that f depends on no path variable. */
void qc_image_set(qc_image *image, int32_t wire, DdNode *f, bool paths);
void qc_image_add(qc_image *image, qc_phase128 phase, DdNode *f, bool paths);
int32_t qc_path_open(qc_image *image, int32_t wire);
void qc_path_close(qc_image *image, int32_t y);
/* The terms that depend on y. */
const qc_ints *qc_path_terms(qc_image *image, int32_t y);
/* Puts g in the place of y, in every wire and term. */
void qc_path_replace(qc_image *image, int32_t y, DdNode *g);

/* rules.c */
void qc_image_simplify(qc_image *image);
void qc_image_untangle(qc_image *image);
void qc_image_retire(qc_image *image, int32_t wire);
