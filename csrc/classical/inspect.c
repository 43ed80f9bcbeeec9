/* Reading an image. */
#include "classical/image.h"

qc_bdd qc_image_wire(const qc_image *image, int32_t wire) {
    return image->lines[wire].paths.count ? 0 : (qc_bdd)image->lines[wire].f;
}

static void measure(const qc_image *image, qc_image_sizes *sizes) {
    qc_bdds *bdds = image->bdds;
    QC_VEC(DdNode *) roots = {0};
    for (int32_t wire = 0; wire < bdds->width; wire++) QC_PUSH(bdds->run, roots, image->lines[wire].f);
    for (int32_t i = 0; i < image->terms.count; i++)
        if (image->terms.at[i].phase) QC_PUSH(bdds->run, roots, image->terms.at[i].f);
    int32_t nodes = qc_cudd.SharingSize(roots.at, roots.count);
    *sizes = (qc_image_sizes){image->paths.count, image->scale, nodes, image->summed, image->released};
    qc_free(bdds->run, roots.at);
    qc_spend(bdds->run, 20 * (int64_t)nodes);
}

void qc_image_measure(qc_run *run, const qc_image *image, qc_image_sizes *sizes) {
    QC_ENTER(run, );
    measure(image, sizes);
}

static void sort_paths(qc_image *image) {
    int32_t *paths = image->paths.at;
    for (int32_t i = 1; i < image->paths.count; i++) {
        int32_t y = paths[i], j = i;
        for (; j && qc_variable_of(image, paths[j - 1])->age > qc_variable_of(image, y)->age; j--)
            paths[j] = paths[j - 1];
        paths[j] = y;
        qc_spend(image->bdds->run, 2 + 2 * (i - j));
    }
    for (int32_t i = 0; i < image->paths.count; i++) qc_variable_of(image, paths[i])->place = i;
}

void qc_image_paths(qc_run *run, qc_image *image, qc_open_path *paths) {
    QC_ENTER(run, );
    sort_paths(image);
    for (int32_t i = 0; i < image->paths.count; i++) paths[i] = qc_variable_of(image, image->paths.at[i])->origin;
}

static bool value_in(const qc_image *image, int32_t y, uint64_t branch) {
    int32_t place = qc_variable_of(image, y)->place;
    return place < 64 && branch >> place & 1;
}

static DdNode *restricted(qc_image *image, DdNode *f, const int32_t *paths, int32_t first, int32_t count,
                          uint64_t branch) {
    for (int32_t i = first; i < first + count; i++)
        f = qc_cofactor(image->bdds, f, paths[i], value_in(image, paths[i], branch));
    return f;
}

static qc_image *one_branch(qc_image *image, uint64_t branch) {
    qc_image *out = qc_image_blank(image->bdds);
    sort_paths(image);
    for (int32_t wire = 0; wire < image->bdds->width; wire++) {
        const qc_image_line *line = &image->lines[wire];
        qc_image_set(out, wire, restricted(image, line->f, line->paths.at, 0, line->paths.count, branch), false);
    }
    out->constant = image->constant;
    for (int32_t i = 0; i < image->terms.count; i++) {
        const qc_image_term *term = &image->terms.at[i];
        if (!term->phase) continue;
        qc_image_add(out, term->phase, restricted(image, term->f, image->supports.at, term->first, term->count, branch),
                     false);
    }
    return out;
}

qc_image *qc_image_branch(qc_run *run, qc_image *image, uint64_t branch) {
    QC_ENTER(run, NULL);
    return one_branch(image, branch);
}

static qc_phase128 evaluate(qc_image *image, const char *input, uint64_t branch, char *output) {
    qc_bdds *bdds = image->bdds;
    qc_ints *values = &bdds->values;
    qc_spend(bdds->run, image->terms.count);
    sort_paths(image);
    for (int32_t wire = 0; wire < bdds->width; wire++) values->at[bdds->inputs[wire]] = input[wire] == '1';
    for (int32_t i = 0; i < image->paths.count; i++)
        values->at[image->paths.at[i]] = value_in(image, image->paths.at[i], branch);
    for (int32_t wire = 0; wire < bdds->width; wire++)
        output[wire] = '0' + qc_holds(bdds, image->lines[wire].f, values);
    qc_phase128 phase = image->constant;
    for (int32_t i = 0; i < image->terms.count; i++) {
        const qc_image_term *term = &image->terms.at[i];
        if (term->phase && qc_holds(bdds, term->f, values)) phase += term->phase;
    }
    return phase;
}

void qc_image_evaluate(qc_run *run, qc_image *image, const char *input, uint64_t branch, char *output,
                       uint64_t *phase) {
    QC_ENTER(run, );
    qc_phase128 found = evaluate(image, input, branch, output);
    phase[0] = found, phase[1] = found >> 64;
}

static void subtract(const qc_image *b, const qc_image *a, qc_phase128 offset, qc_bdd *out) {
    assert(!a->paths.count && !b->paths.count);
    qc_image *merged = qc_image_blank(b->bdds);
    for (int32_t i = 0; i < b->terms.count; i++)
        if (b->terms.at[i].phase) qc_image_add(merged, b->terms.at[i].phase, b->terms.at[i].f, false);
    for (int32_t i = 0; i < a->terms.count; i++)
        if (a->terms.at[i].phase) qc_image_add(merged, -a->terms.at[i].phase, a->terms.at[i].f, false);
    qc_adder adder = {.bdds = b->bdds, .constant = b->constant - a->constant + offset};
    for (int32_t i = 0; i < merged->terms.count; i++)
        qc_adder_add(&adder, merged->terms.at[i].phase, merged->terms.at[i].f);
    DdNode *bits[QC_PHASE_BITS];
    qc_adder_bits(&adder, bits);
    for (int column = 0; column < QC_PHASE_BITS; column++)
        qc_cudd.Ref(bits[column]), out[column] = (qc_bdd)bits[column];
    qc_bdds_tidy(b->bdds);
}

void qc_image_subtract(qc_run *run, const qc_image *b, const qc_image *a, const uint64_t *offset, qc_bdd *bits) {
    QC_ENTER(run, );
    subtract(b, a, (qc_phase128)offset[1] << 64 | offset[0], bits);
}

int qc_image_fixes(qc_run *run, const qc_image *image, qc_bdd f, int32_t wire) {
    QC_ENTER(run, 0);
    DdNode *g = image->lines[wire].f;
    return qc_implies(image->bdds, (DdNode *)f, g) || qc_implies(image->bdds, (DdNode *)f, qc_not(g));
}

static int32_t controls(const qc_image *image, DdNode *f, int32_t *wires) {
    qc_bdds *bdds = image->bdds;
    DdNode *product = bdds->one;
    int32_t count = 0;
    for (int32_t wire = 0; wire < bdds->width && product != f; wire++) {
        DdNode *g = image->lines[wire].f;
        if (!qc_implies(bdds, f, g) && !qc_implies(bdds, f, g = qc_not(g))) continue;
        DdNode *narrower = qc_and(bdds, product, g);
        if (narrower != product) QC_APPEND(wires, count, wire);
        product = narrower;
    }
    return product == f ? count : -1;
}

int32_t qc_image_controls(qc_run *run, const qc_image *image, qc_bdd f, int32_t *wires) {
    QC_ENTER(run, -1);
    return controls(image, (DdNode *)f, wires);
}
