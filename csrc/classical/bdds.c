#include "classical/bdds.h"

#include <limits.h>
#include <stdlib.h>

enum { CALL_WORK = 60, LOOKUP_WORK = 70, SLOW_LOOKUP_WORK = 250, CACHED_BYTES = 1 << 24, NODE_BYTES = 32 };
enum { FIRST_SLOTS = 8, FIRST_CACHE = 1 << 13, FIRST_SIFT = 20000, SIFT_WORK = 60, SIFT_SWAPS = 200000 };
enum { DEAR_ONE = 256 };
enum { MOST_LEVELS = 8192 }; /* CUDD recurses once for each variable of a function, on the caller's stack */

static void count_lookups(qc_bdds *bdds) {
    qc_run *run = bdds->run;
    double lookups = qc_cudd.ReadCacheLookUps(bdds->manager);
    size_t used = qc_cudd.ReadMemoryInUse(bdds->manager);
    if (lookups > bdds->lookups)
        run->work_done += (int64_t)(lookups - bdds->lookups) * (used > CACHED_BYTES ? SLOW_LOOKUP_WORK : LOOKUP_WORK);
    bdds->lookups = lookups;
    if (!run->status && run->bytes + used > run->byte_limit) run->status = QC_OUT_OF_MEMORY;
}

static int terminated(const void *bdds) {
    count_lookups((qc_bdds *)bdds);
    return qc_stopped(((const qc_bdds *)bdds)->run);
}

static void account(qc_bdds *bdds, bool succeeded) {
    count_lookups(bdds);
    if (bdds->run->status || !succeeded) qc_abort(bdds->run, bdds->run->status ? bdds->run->status : QC_OUT_OF_MEMORY);
    qc_spend(bdds->run, CALL_WORK);
}

void qc_loosen(qc_bdds *bdds, DdNode *f) { QC_PUSH(bdds->run, bdds->loose, f); }

static DdNode *lasting(qc_bdds *bdds, DdNode *f) {
    account(bdds, f);
    qc_cudd.Ref(f);
    return f;
}

static DdNode *loose(qc_bdds *bdds, DdNode *f) {
    qc_loosen(bdds, lasting(bdds, f));
    return f;
}

DdNode *qc_and(qc_bdds *bdds, DdNode *f, DdNode *g) { return loose(bdds, qc_cudd.bddAnd(bdds->manager, f, g)); }
DdNode *qc_xor(qc_bdds *bdds, DdNode *f, DdNode *g) { return loose(bdds, qc_cudd.bddXor(bdds->manager, f, g)); }

DdNode *qc_ite(qc_bdds *bdds, DdNode *condition, DdNode *then, DdNode *otherwise) {
    return loose(bdds, qc_cudd.bddIte(bdds->manager, condition, then, otherwise));
}

DdNode *qc_cofactor(qc_bdds *bdds, DdNode *f, int32_t variable, bool value) {
    DdNode *literal = bdds->variables.at[variable].node;
    return loose(bdds, qc_cudd.Cofactor(bdds->manager, f, value ? literal : qc_not(literal)));
}

bool qc_implies(qc_bdds *bdds, DdNode *f, DdNode *g) {
    bool answer = qc_cudd.bddLeq(bdds->manager, f, g);
    account(bdds, true);
    return answer;
}

bool qc_holds(qc_bdds *bdds, DdNode *f, const qc_ints *values) {
    qc_spend(bdds->run, CALL_WORK);
    return qc_cudd.Eval(bdds->manager, f, values->at) == bdds->one;
}

int32_t qc_path_support(qc_bdds *bdds, DdNode *f, qc_ints *variables) {
    int *indices = NULL, count = qc_cudd.SupportIndices(bdds->manager, f, &indices), kept = 0;
    for (int i = 0; i < count; i++)
        if (indices[i] >= bdds->width) QC_APPEND(bdds->values.at, kept, indices[i]);
    free(indices);
    account(bdds, count >= 0);
    qc_spend(bdds->run, 50 + 60 * count);
    for (int i = 0; i < kept; i++) QC_PUSH(bdds->run, *variables, bdds->values.at[i]);
    return count - kept;
}

static unsigned live_nodes(const qc_bdds *bdds) {
    return qc_cudd.ReadKeys(bdds->manager) - qc_cudd.ReadDead(bdds->manager);
}

/* Sifting cannot be cut short at once, so it is paid for in advance, and left out if that takes most of what is left.
 */
static void sift(qc_bdds *bdds) {
    qc_run *run = bdds->run;
    int64_t work = (int64_t)SIFT_WORK * live_nodes(bdds) * bdds->variables.count;
    if (work < (run->work_limit - run->work_done) / 3) {
        qc_spend(run, work);
        account(bdds, qc_cudd.ReduceHeap(bdds->manager, QC_CUDD_REORDER_SIFT, 0));
    }
    bdds->next_sift = 3 * live_nodes(bdds) + FIRST_SIFT;
}

void qc_bdds_tidy(qc_bdds *bdds) {
    while (bdds->loose.count) qc_cudd.RecursiveDeref(bdds->manager, QC_POP(bdds->loose));
    if (live_nodes(bdds) > bdds->next_sift) sift(bdds);
}

static void add_variable(qc_bdds *bdds, DdNode *node, int32_t home) {
    QC_PUSH(bdds->run, bdds->variables, (qc_variable){.node = node, .home = home, .next_spare = -1, .twin = -1});
    for (int k = 0; k < QC_SAMPLES; k++) QC_PUSH(bdds->run, bdds->samples[k], qc_random(&bdds->seed) & 1);
    QC_PUSH(bdds->run, bdds->values, 0);
}

void qc_bdds_deepen(qc_bdds *bdds) {
    if (++bdds->in_use > MOST_LEVELS) qc_abort(bdds->run, QC_OUT_OF_WORK);
}

int32_t qc_variable_take(qc_bdds *bdds, int32_t home) {
    qc_bdds_deepen(bdds);
    int32_t variable = bdds->variables.at[home].next_spare;
    if (variable >= 0) {
        bdds->variables.at[home].next_spare = bdds->variables.at[variable].next_spare;
        return variable;
    }
    qc_spend(bdds->run, 500 + 10 * (int64_t)bdds->variables.count);
    DdNode *node = qc_cudd.bddNewVarAtLevel(bdds->manager, qc_cudd.ReadPerm(bdds->manager, home));
    account(bdds, node);
    assert((int32_t)qc_cudd.NodeReadIndex(node) == bdds->variables.count);
    add_variable(bdds, node, home);
    return bdds->variables.count - 1;
}

void qc_variable_return(qc_bdds *bdds, int32_t variable) {
    qc_variable *v = &bdds->variables.at[variable], *home = &bdds->variables.at[v->home];
    assert(!v->open && !v->shown);
    v->next_spare = home->next_spare;
    home->next_spare = variable;
    bdds->in_use--;
}

static qc_bdds *start(qc_run *run, int32_t width, const int32_t *order) {
    qc_spend(run, 200000 + 500 * (int64_t)width);
    qc_bdds *bdds = QC_NEW(run, qc_bdds, 1);
    *bdds = (qc_bdds){.run = run, .width = width, .inputs = QC_NEW(run, int32_t, width)};
    for (int32_t level = 0; level < width; level++) {
        bdds->inputs[order[level]] = level;
        add_variable(bdds, NULL, level);
    }
    /* Nothing below may jump, or the manager would be lost. */
    size_t bytes = run->byte_limit - run->bytes, target = (size_t)1 << 30;
    DdManager *manager = qc_cudd.Init(width, 0, FIRST_SLOTS, FIRST_CACHE, bytes < target ? bytes + 1 : target);
    if (!(bdds->manager = manager)) qc_abort(run, QC_OUT_OF_MEMORY);
    qc_cudd.RegisterOutOfMemoryCallback(manager, qc_cudd.OutOfMemSilent);
    qc_cudd.RegisterTerminationCallback(manager, terminated, bdds);
    qc_cudd.SetMaxMemory(manager, bytes);
    qc_cudd.SetMaxLive(manager, bytes / NODE_BYTES < INT_MAX ? bytes / NODE_BYTES : INT_MAX);
    qc_cudd.SetMinHit(manager, 5);
    qc_cudd.SetSiftMaxSwap(manager, SIFT_SWAPS);
    for (int32_t level = 0; level < width; level++) bdds->variables.at[level].node = qc_cudd.bddIthVar(manager, level);
    bdds->one = qc_cudd.ReadOne(manager);
    bdds->zero = qc_not(bdds->one);
    bdds->next_sift = FIRST_SIFT + (width < MOST_LEVELS ? 2 * width * width : INT_MAX);
    return bdds;
}

qc_bdds *qc_bdds_new(qc_run *run, int32_t width, const int32_t *order) {
    QC_ENTER(run, NULL);
    return start(run, width, order);
}

void qc_bdds_end(qc_bdds *bdds) { qc_cudd.Quit(bdds->manager); }

int32_t qc_bdds_paths(const qc_bdds *bdds) {
    int32_t paths = 0;
    for (int32_t v = bdds->width; v < bdds->variables.count; v++) paths += bdds->variables.at[v].open;
    return paths;
}

qc_bdd qc_bdd_true(const qc_bdds *bdds) { return (qc_bdd)bdds->one; }

qc_bdd qc_bdd_and(qc_run *run, qc_bdds *bdds, qc_bdd f, qc_bdd g) {
    QC_ENTER(run, 0);
    return (qc_bdd)lasting(bdds, qc_cudd.bddAnd(bdds->manager, (DdNode *)f, (DdNode *)g));
}

qc_bdd qc_bdd_xor(qc_run *run, qc_bdds *bdds, qc_bdd f, qc_bdd g) {
    QC_ENTER(run, 0);
    return (qc_bdd)lasting(bdds, qc_cudd.bddXor(bdds->manager, (DdNode *)f, (DdNode *)g));
}

static DdNode *twin(qc_bdds *bdds, DdNode *f) {
    if (qc_is_constant(bdds, f)) return f;
    for (int32_t v = 0; v < bdds->width; v++) {
        int32_t copy = bdds->variables.at[v].twin < 0 ? qc_variable_take(bdds, v) : bdds->variables.at[v].twin;
        bdds->variables.at[v].twin = copy;
    }
    for (int32_t v = 0; v < bdds->variables.count; v++)
        bdds->values.at[v] = v < bdds->width ? bdds->variables.at[v].twin : v;
    qc_spend(bdds->run, 2000 + 100 * (int64_t)qc_cudd.SharingSize(&f, 1) + 3 * bdds->variables.count);
    return lasting(bdds, qc_cudd.bddPermute(bdds->manager, f, bdds->values.at));
}

qc_bdd qc_bdd_twin(qc_run *run, qc_bdds *bdds, qc_bdd f) {
    QC_ENTER(run, 0);
    return (qc_bdd)twin(bdds, (DdNode *)f);
}

static void pick(qc_bdds *bdds, DdNode *f, int32_t cheap, char *inputs) {
    assert(f != bdds->zero);
    int length;
    qc_spend(bdds->run, 200 * (int64_t)qc_cudd.SharingSize(&f, 1) + 10 * bdds->variables.count);
    for (int32_t v = 0; v < bdds->variables.count; v++) bdds->values.at[v] = 1;
    for (int32_t wire = cheap; wire < bdds->width; wire++) bdds->values.at[bdds->inputs[wire]] = DEAR_ONE;
    DdNode *cube = loose(bdds, qc_cudd.ShortestPath(bdds->manager, f, bdds->values.at, NULL, &length));
    memset(bdds->values.at, 0, bdds->values.count * sizeof *bdds->values.at);
    while (cube != bdds->one) {
        DdNode *node = qc_regular(cube), *low = qc_cudd.E(node), *high = qc_cudd.T(node);
        if (node != cube) low = qc_not(low), high = qc_not(high);
        bdds->values.at[qc_cudd.NodeReadIndex(node)] = low == bdds->zero;
        cube = low == bdds->zero ? high : low;
    }
    for (int32_t wire = 0; wire < bdds->width; wire++) {
        int32_t variable = bdds->inputs[wire], copy = bdds->variables.at[variable].twin;
        if (bdds->values.at[variable]) inputs[wire] = '1';
        if (copy >= 0 && bdds->values.at[copy]) inputs[bdds->width + wire] = '1';
    }
}

void qc_bdd_pick(qc_run *run, qc_bdds *bdds, qc_bdd f, int32_t cheap, char *inputs) {
    QC_ENTER(run, );
    pick(bdds, (DdNode *)f, cheap, inputs);
}
