#include "frame/search.h"

static const double CLEAN = 1e-13; /* a loss that no further search could better */
enum { PATIENCE = 120 };           /* guesses after the first that would do */

/* The images of the first leg's Paulis, with the twists of this guess and its parents undone. */
typedef struct {
    double image[3][QC_CODES];
    qc_twist twist;
    int parent, next_near, fitted;
    unsigned barred, grazed; /* codes that anticommute with a rotation that was left out, or with a slight one */
    double slight, dropped;  /* half the slight angles that were left out, and those of them that must go */
} guess;

struct qc_search {
    qc_run *run;
    int8_t sign[QC_CODES][QC_CODES]; /* i G P = sign[P][G] (G ^ P), or 0 if they commute */
    unsigned odd[QC_CODES];          /* the codes that anticommute with each */
    int images, count;
    qc_twists near;
    guess guesses[QC_MOST_GUESSES];
};

static int y_count(int code) { return __builtin_popcount(code & code >> 1 & 5); }

static unsigned odd_codes(int code) {
    static const unsigned WITH_BIT[] = {0xcccc, 0xaaaa, 0xff00, 0xf0f0};
    unsigned odd = 0;
    for (int bit = 0; bit < 4; bit++) odd ^= code >> bit & 1 ? WITH_BIT[bit] : 0;
    return odd;
}

qc_search *qc_search_new(qc_run *run) {
    qc_search *search = qc_resize(run, NULL, 1, sizeof *search);
    search->run = run;
    for (int p = 0; p < QC_CODES; p++) {
        search->odd[p] = odd_codes(p);
        for (int g = 0; g < QC_CODES; g++) {
            int phase = 1 + y_count(g) + y_count(p) + 2 * __builtin_popcount(g >> 1 & p & 5) - y_count(g ^ p);
            search->sign[p][g] = qc_codes_anticommute(p, g) ? 1 - (phase & 2) : 0;
        }
    }
    return search;
}

unsigned qc_near_rotations(const qc_frame *frame, const int32_t *wires, int legs, qc_twists *near) {
    const qc_ledger *ledger = frame->ledger;
    int32_t axes[QC_CODES] = {-1}, left[QC_CODES] = {0};
    int signs[QC_CODES];
    unsigned wanted = 0, barred = 0;
    for (int code = 1; code < 1 << 2 * legs; code++) {
        const uint64_t *string = qc_pull_back(frame, wires, code);
        axes[code] = qc_find_axis(&ledger->axes, string), signs[code] = qc_string_sign(string, frame->words);
        if ((left[code] = qc_use_of(ledger, axes[code]).present)) wanted |= 1u << code;
    }
    near->count = 0;
    for (int32_t r = ledger->outermost[frame->edge]; wanted & ~barred && near->count < QC_MOST_NEAR;) {
        const qc_rotation *rotation = &ledger->rotations.at[r];
        int code = 0; /* its part on these wires */
        qc_spend(ledger->run, 8 + 6 * frame->words);
        for (int bit = 0; bit < 2 * legs; bit++)
            code |= qc_anticommute(qc_axis(&ledger->axes, rotation->axis), qc_row(frame, wires[bit / 2], bit % 2),
                                   frame->words)
                    << (bit ^ 1);
        bool here = rotation->axis == axes[code];
        if (here && !--left[code]) wanted &= ~(1u << code);
        if (here && !rotation->angle.count && !(barred >> code & 1))
            QC_APPEND(near->at, near->count,
                      (qc_twist){code, -qc_edge_sign(frame) * signs[code] * rotation->angle.radians});
        else if (!qc_is_slight(ledger, rotation->angle)) barred |= odd_codes(code);
        r = rotation->inward[frame->edge];
    }
    return barred;
}

/* How far the images are from the span of as many codes, and which those are. */
static double leak(const qc_search *search, const guess *g, unsigned *codes) {
    double outside = 0;
    *codes = 0;
    for (int code = 1; code < QC_CODES; code++) {
        double weight = 0;
        for (int i = 0; i < search->images; i++) weight += g->image[i][code] * g->image[i][code];
        if (weight > 0.9) *codes |= 1u << code;
        else outside += weight;
    }
    return __builtin_popcount(*codes) == search->images ? sqrt(outside) / 3 + g->dropped : INFINITY;
}

/* If G anticommutes with P, then R G R+ = G (cos t + i sin t P). */
static void branch(qc_search *search, const guess *from, int parent, qc_twist twist) {
    if (search->count == QC_MOST_GUESSES) return;
    qc_spend(search->run, 200);
    guess *g = &search->guesses[search->count];
    search->count++;
    *g = *from, g->parent = parent, g->twist = twist;
    double c = cos(twist.radians), s = sin(twist.radians);
    for (int code = 1; code < QC_CODES; code++) {
        int other = code ^ twist.code, sign = search->sign[twist.code][other];
        for (int i = 0; sign && i < search->images; i++)
            g->image[i][code] = c * from->image[i][code] + sign * s * from->image[i][other];
    }
    if (g->grazed >> twist.code & 1) g->dropped = g->slight;
}

static void branch_on_ledger(qc_search *search, int parent, double slight) {
    guess from = search->guesses[parent];
    while (from.next_near < search->near.count && from.barred != 0xfffe) {
        qc_twist twist = search->near.at[from.next_near];
        from.next_near++;
        qc_spend(search->run, 4);
        if (!(from.barred >> twist.code & 1)) branch(search, &from, parent, twist);
        if (fabs(twist.radians) > slight) from.barred |= search->odd[twist.code];
        else from.grazed |= search->odd[twist.code], from.slight += fabs(twist.radians) / 2;
    }
}

/* Jacobi's angle: the one that leaves the least weight shared between the codes that the rotation mixes. */
static void branch_on_fits(qc_search *search, int parent, unsigned fittable) {
    guess from = search->guesses[parent];
    if (from.fitted++ == QC_MOST_FITTED) return;
    for (int p = 1; p < QC_CODES; p++) {
        if (!(fittable >> p & 1) || p == from.twist.code) continue;
        qc_spend(search->run, 80);
        cplx total = 0;
        for (int code = 1; code < QC_CODES; code++) {
            cplx square = 0;
            for (int i = 0; search->sign[p][code] && i < search->images; i++) {
                cplx w = CMPLX(from.image[i][code], search->sign[p][code] * from.image[i][code ^ p]);
                square += w * w;
            }
            total += square * square;
        }
        if (qc_norm2(total) > 1e-12 && fabs(carg(total)) > 1e-11)
            branch(search, &from, parent, (qc_twist){p, -carg(total) / 4});
    }
}

static unsigned fittable_codes(const qc_frame *frame, const int32_t *wires, int legs, int fitting) {
    unsigned codes = 0;
    for (int code = 1; fitting != QC_FIT_NONE && code < 1 << 2 * legs; code++) {
        int32_t axis = qc_find_axis(&frame->ledger->axes, qc_pull_back(frame, wires, code));
        bool known = fitting == QC_FIT_KNOWN ? axis >= 0 : qc_use_of(frame->ledger, axis).merged;
        if (fitting == QC_FIT_ANY || known) codes |= 1u << code;
    }
    return codes;
}

static void trace_back(const qc_search *search, int last, qc_twists *found) {
    found->count = 0;
    for (int g = last; g; g = search->guesses[g].parent) found->count++;
    for (int g = last, i = found->count - 1; g; g = search->guesses[g].parent, i--)
        found->at[i] = search->guesses[g].twist;
}

/* Breadth first. More rotations must earn their place by a much smaller loss. */
unsigned qc_search_twists(qc_search *search, const qc_frame *frame, const int32_t *wires, const qc_small *m,
                          int fitting, double threshold, qc_twists *found) {
    search->images = m->legs == 1 ? 1 : 3, search->count = 1;
    search->guesses[0] = (guess){0};
    for (int i = 0; i < search->images; i++)
        qc_small_image(m, m->legs == 1 ? QC_CODE_Z : i + 1, search->guesses[0].image[i]);
    unsigned best = 0, fittable = 0;
    for (int g = 0, stop = QC_MOST_GUESSES; g < search->count && g < stop; g++) {
        unsigned codes;
        double loss = leak(search, &search->guesses[g], &codes);
        if (loss <= threshold) {
            best = codes, threshold = loss / 4, stop = g + PATIENCE;
            trace_back(search, g, found);
            if (loss <= CLEAN) break;
        }
        if (!g)
            qc_near_rotations(frame, wires, m->legs, &search->near),
                fittable = fittable_codes(frame, wires, m->legs, fitting);
        branch_on_ledger(search, g, frame->ledger->slight);
        if (fittable && !best) branch_on_fits(search, g, fittable);
    }
    return best;
}
