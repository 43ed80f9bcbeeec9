/* A CUDD manager under a run's limits.
 *
 * Every function that is computed is `loose`: it is referenced until the next qc_bdds_tidy. What must outlive that
 * takes a reference of its own. A limit never jumps across CUDD: its callback ends the operation, and the jump comes
 * after.
 */
#pragma once
#include "api/classical.h"
#include "cudd.h"
#include "runtime.h"

enum { QC_SAMPLES = 3 };

typedef struct {
    DdNode *node;
    int32_t home;       /* the input variable that it was placed beside */
    int32_t next_spare; /* of the same home, or -1. An input variable heads the list. */
    int32_t twin;       /* of an input variable, or -1 */
    /* The rest is of a path variable in use. */
    bool open, outcome, stirred, pivot;
    int32_t shown; /* by how many wires */
    int32_t age, place;
    qc_open_path origin;
    qc_ints terms; /* some may have gone */
} qc_variable;

struct qc_bdds {
    qc_run *run;
    DdManager *manager;
    DdNode *one, *zero;
    int32_t width, *inputs; /* each wire's variable. Those from `width` on are paths and twins. */
    QC_VEC(qc_variable) variables;
    qc_ints samples[QC_SAMPLES], values; /* by variable: random assignments, and one for scratch */
    QC_VEC(DdNode *) loose;
    int32_t in_use, ages;
    double lookups;
    unsigned next_sift;
    uint64_t seed;
};

static inline DdNode *qc_not(DdNode *f) { return (DdNode *)((uintptr_t)f ^ 1); }
static inline DdNode *qc_regular(DdNode *f) { return (DdNode *)((uintptr_t)f & ~(uintptr_t)1); }
static inline bool qc_is_constant(const qc_bdds *bdds, DdNode *f) { return qc_regular(f) == bdds->one; }

DdNode *qc_and(qc_bdds *bdds, DdNode *f, DdNode *g);
DdNode *qc_xor(qc_bdds *bdds, DdNode *f, DdNode *g);
DdNode *qc_ite(qc_bdds *bdds, DdNode *condition, DdNode *then, DdNode *otherwise);
DdNode *qc_cofactor(qc_bdds *bdds, DdNode *f, int32_t variable, bool value);
bool qc_implies(qc_bdds *bdds, DdNode *f, DdNode *g);
bool qc_holds(qc_bdds *bdds, DdNode *f, const qc_ints *values);
/* Appends the path variables that f depends on, and returns the number of inputs that it depends on. */
int32_t qc_path_support(qc_bdds *bdds, DdNode *f, qc_ints *variables);

/* Makes a referenced function loose, in place of that reference. */
void qc_loosen(qc_bdds *bdds, DdNode *f);
void qc_bdds_tidy(qc_bdds *bdds);

/* An unused variable next to `home` in the order. This may move `variables`. */
int32_t qc_variable_take(qc_bdds *bdds, int32_t home);
void qc_variable_return(qc_bdds *bdds, int32_t variable);
/* Counts one more variable that a function may depend on. */
void qc_bdds_deepen(qc_bdds *bdds);
