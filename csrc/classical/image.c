/* Changing an image's wires and terms, and keeping track of which path variable is where. */
#include "classical/image.h"

enum { FIRST_BUCKETS = 64, TERM_WORK = 120 };

static void stir(qc_image *image, int32_t y) {
    if (!qc_variable_of(image, y)->stirred) QC_PUSH(image->bdds->run, image->stirred, y);
    qc_variable_of(image, y)->stirred = true;
}

void qc_image_set(qc_image *image, int32_t wire, DdNode *f, bool paths) {
    qc_image_line *line = &image->lines[wire];
    for (int32_t i = 0; i < line->paths.count; i++) {
        qc_variable *v = qc_variable_of(image, line->paths.at[i]);
        assert(v->open && v->shown > 0);
        if (--v->shown == 0) v->origin.last = image->op;
        stir(image, line->paths.at[i]);
    }
    line->paths.count = 0;
    qc_cudd.Ref(f);
    if (line->f) qc_loosen(image->bdds, line->f);
    line->f = f;
    if (paths) qc_path_support(image->bdds, f, &line->paths);
    for (int32_t i = 0; i < line->paths.count; i++) {
        qc_variable_of(image, line->paths.at[i])->shown++;
        qc_variable_of(image, line->paths.at[i])->origin.last = -1;
    }
}

static int32_t *bucket(qc_image *image, DdNode *f) {
    return &image->buckets.at[qc_mix((uintptr_t)f) & (image->buckets.count - 1)];
}

static void rehash(qc_image *image, int32_t size) {
    qc_run *run = image->bdds->run;
    qc_spend(run, 2 * (int64_t)size + 2 * (int64_t)image->terms.count);
    image->buckets = (qc_ints){qc_resize(run, image->buckets.at, size, sizeof(int32_t)), size, size};
    memset(image->buckets.at, -1, size * sizeof(int32_t));
    for (int32_t i = 0; i < image->terms.count; i++) {
        qc_image_term *term = &image->terms.at[i];
        if (term->phase) term->next = *bucket(image, term->f), *bucket(image, term->f) = i;
    }
}

static void add_term(qc_image *image, qc_phase128 phase, DdNode *f, bool paths) {
    qc_run *run = image->bdds->run;
    int32_t index = image->terms.count, first = image->supports.count;
    if (paths) qc_path_support(image->bdds, f, &image->supports);
    qc_cudd.Ref(f);
    QC_PUSH(run, image->terms, (qc_image_term){phase, f, *bucket(image, f), first, image->supports.count - first});
    *bucket(image, f) = index;
    for (int32_t i = first; i < image->supports.count; i++) {
        qc_variable *v = qc_variable_of(image, image->supports.at[i]);
        assert(v->open);
        QC_PUSH(run, v->terms, index);
        stir(image, image->supports.at[i]);
    }
    if (++image->live_terms > image->buckets.count) rehash(image, 4 * image->buckets.count);
}

void qc_image_add(qc_image *image, qc_phase128 phase, DdNode *f, bool paths) {
    qc_spend(image->bdds->run, TERM_WORK);
    if (f != qc_regular(f)) image->constant += phase, phase = -phase, f = qc_not(f); /* c f = c - c (not f) */
    if (f == image->bdds->one) image->constant += phase;
    if (f == image->bdds->one || !phase) return;
    int32_t *link = bucket(image, f);
    while (*link >= 0 && image->terms.at[*link].f != f) link = &image->terms.at[*link].next;
    if (*link < 0) {
        add_term(image, phase, f, paths);
        return;
    }
    qc_image_term *term = &image->terms.at[*link];
    for (int32_t i = 0; i < term->count; i++) stir(image, image->supports.at[term->first + i]);
    if ((term->phase += phase)) return;
    *link = term->next;
    image->live_terms--;
    qc_loosen(image->bdds, f);
}

qc_image *qc_image_blank(qc_bdds *bdds) {
    qc_spend(bdds->run, 30 * (int64_t)bdds->width);
    qc_image *image = QC_NEW(bdds->run, qc_image, 1);
    *image = (qc_image){.bdds = bdds, .lines = QC_NEW(bdds->run, qc_image_line, bdds->width), .op = -1};
    for (int32_t wire = 0; wire < bdds->width; wire++) image->lines[wire].home = bdds->inputs[wire];
    rehash(image, FIRST_BUCKETS);
    return image;
}

int32_t qc_path_open(qc_image *image, int32_t wire) {
    qc_bdds *bdds = image->bdds;
    int32_t y = qc_variable_take(bdds, image->lines[wire].home);
    qc_variable *v = qc_variable_of(image, y);
    v->open = true, v->outcome = v->stirred = false;
    v->age = bdds->ages++, v->place = image->paths.count;
    v->origin = (qc_open_path){wire, image->op, -1, 0};
    for (int k = 0; k < QC_SAMPLES; k++) bdds->samples[k].at[y] = qc_random(&bdds->seed) & 1;
    QC_PUSH(bdds->run, image->paths, y);
    return y;
}

void qc_path_close(qc_image *image, int32_t y) {
    qc_variable *v = qc_variable_of(image, y);
    assert(v->open && !v->terms.count);
    int32_t last = QC_POP(image->paths);
    image->paths.at[v->place] = last;
    qc_variable_of(image, last)->place = v->place;
    v->open = false;
    qc_variable_return(image->bdds, y);
}

const qc_ints *qc_path_terms(qc_image *image, int32_t y) {
    qc_ints *terms = &qc_variable_of(image, y)->terms;
    int32_t kept = 0;
    for (int32_t i = 0; i < terms->count; i++)
        if (image->terms.at[terms->at[i]].phase) QC_APPEND(terms->at, kept, terms->at[i]);
    terms->count = kept;
    return terms;
}

static DdNode *replaced(qc_bdds *bdds, DdNode *f, int32_t y, DdNode *g) {
    if (g == bdds->zero) return qc_cofactor(bdds, f, y, false);
    DdNode *high = qc_cofactor(bdds, f, y, true);
    return qc_ite(bdds, g, high, qc_cofactor(bdds, f, y, false));
}

static bool shows(const qc_image_line *line, int32_t y) {
    for (int32_t i = 0; i < line->paths.count; i++)
        if (line->paths.at[i] == y) return true;
    return false;
}

void qc_path_replace(qc_image *image, int32_t y, DdNode *g) {
    qc_bdds *bdds = image->bdds;
    /* g may depend on y, so all the old terms go before any new one comes. */
    const qc_ints *terms = qc_path_terms(image, y);
    int32_t count = terms->count;
    qc_image_term *old = QC_NEW(bdds->run, qc_image_term, count);
    for (int32_t i = 0; i < count; i++) {
        old[i] = image->terms.at[terms->at[i]];
        qc_image_add(image, -old[i].phase, old[i].f, true);
    }
    qc_variable_of(image, y)->terms.count = 0;
    for (int32_t i = 0; i < count; i++)
        qc_image_add(image, old[i].phase, replaced(bdds, old[i].f, y, g), old[i].count > 1 || g != bdds->zero);
    qc_free(bdds->run, old);

    int32_t left = qc_variable_of(image, y)->shown;
    if (left) qc_spend(bdds->run, bdds->width);
    for (int32_t wire = 0; left; wire++) {
        assert(wire < bdds->width);
        if (!shows(&image->lines[wire], y)) continue;
        qc_image_set(image, wire, replaced(bdds, image->lines[wire].f, y, g), true);
        left--;
    }
}
