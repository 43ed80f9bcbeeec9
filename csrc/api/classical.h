/* The classical method: wires as binary decision diagrams of the inputs. docs/classical.md describes it. */
#pragma once
#include "api/ops.h"

/* Lists the wires from the top of the diagrams down, so that wires which meet in gates lie close together. */
void qc_classical_order(qc_run *run, const qc_ops *a, const qc_ops *b, int32_t *order);

/* A phase is a multiple of 2^-128 turns: two words, the low one first. */
#define QC_PHASE_BITS 128

/* Ops with their angles moved to such phases. They are within `gap` of the given ones, which must stay alive. */
typedef struct qc_dyadic qc_dyadic;
qc_dyadic *qc_dyadic_new(qc_run *run, const qc_ops *ops, int strict_phase, double *gap);

/* A CUDD manager, with a variable for each wire. It must be ended before its run is freed. */
typedef struct qc_bdds qc_bdds;
qc_bdds *qc_bdds_new(qc_run *run, int32_t width, const int32_t *order);
void qc_bdds_end(qc_bdds *bdds);
/* How many variables y its images have. This still answers after a limit has struck. */
int32_t qc_bdds_paths(const qc_bdds *bdds);

/* Equal functions are equal numbers, and f ^ 1 is the negation of f. Those returned here last as long as the manager.
 */
typedef uintptr_t qc_bdd;
qc_bdd qc_bdd_true(const qc_bdds *bdds);
qc_bdd qc_bdd_and(qc_run *run, qc_bdds *bdds, qc_bdd f, qc_bdd g);
qc_bdd qc_bdd_xor(qc_run *run, qc_bdds *bdds, qc_bdd f, qc_bdd g);
/* The same function of a second copy of the inputs. */
qc_bdd qc_bdd_twin(qc_run *run, qc_bdds *bdds, qc_bdd f);
/* An input with the fewest ones that makes f true, then its second copy. Ones past the first `cheap` wires count for
 * many. `inputs` starts as 2 * width '0's. */
void qc_bdd_pick(qc_run *run, qc_bdds *bdds, qc_bdd f, int32_t cheap, char *inputs);

/* What the ops so far make of each input x: sqrt(2)^scale * sum over y of exp(2 pi i phase(x, y)) |wires(x, y)>. */
typedef struct qc_image qc_image;
/* Each wire starts in one of the states 01+-rl, or is an input if it has a '*'. */
qc_image *qc_image_new(qc_run *run, qc_bdds *bdds, const char *states);
/* Applies ops[first .. stop), or their inverse. With `discarded`, a flag for each wire, the result is only right up to
 * a unitary on those wires, which is chosen to return them to 0. Over `most_paths`, the work counts as spent. */
void qc_image_apply(qc_run *run, qc_image *image, const qc_dyadic *ops, int32_t first, int32_t stop, int inverse,
                    const uint8_t *discarded, int32_t most_paths);
/* It lasts until the image changes, and is 0 for a wire that depends on y. */
qc_bdd qc_image_wire(const qc_image *image, int32_t wire);

typedef struct {
    int32_t paths, scale, nodes, summed, released;
} qc_image_sizes;
void qc_image_measure(qc_run *run, const qc_image *image, qc_image_sizes *sizes);

/* A variable y that is still summed over. Op `first` made it on `wire`, or with `outcome` set left it on that discarded
 * wire. Op `last` took it off the last wire that showed it, or is -1. */
typedef struct {
    int32_t wire, first, last, outcome;
} qc_open_path;
/* Lists them, the oldest first. In a `branch`, bit k is the value of the kth, and those beyond the 64th are 0. */
void qc_image_paths(qc_run *run, qc_image *image, qc_open_path *paths);
/* One term of the sum, as an image with no paths. */
qc_image *qc_image_branch(qc_run *run, qc_image *image, uint64_t branch);
/* One term of the sum on one input. Both strings are of '0' and '1'. */
void qc_image_evaluate(qc_run *run, qc_image *image, const char *input, uint64_t branch, char *output, uint64_t *phase);

/* The bits of phase(b) - phase(a) + offset, the lowest first, for images with no paths. */
void qc_image_subtract(qc_run *run, const qc_image *b, const qc_image *a, const uint64_t *offset, qc_bdd *bits);
/* Whether the wire has one value wherever f holds. */
int qc_image_fixes(qc_run *run, const qc_image *image, qc_bdd f, int32_t wire);
/* If f is the product of some wires or their negations, lists those wires and returns their number. Otherwise -1. */
int32_t qc_image_controls(qc_run *run, const qc_image *image, qc_bdd f, int32_t *wires);
