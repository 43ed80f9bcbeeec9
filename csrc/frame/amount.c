#include "frame/amount.h"

qc_amount qc_amount_of_form(qc_run *run, qc_summands *pool, const qc_frame_side *side, int32_t form, int32_t scale) {
    assert(scale != 0 && -(1 << 20) < scale && scale < 1 << 20);
    qc_amount amount = {0, pool->count, side->starts[form + 1] - side->starts[form]};
    qc_spend(run, 10 * (int64_t)amount.count);
    for (const qc_weight *w = side->weights + side->starts[form]; w < side->weights + side->starts[form + 1]; w++)
        QC_PUSH(run, *pool, (qc_summand){(w->high * ((__int128)1 << 62) + w->low) * scale, w->symbol});
    return amount;
}

qc_amount qc_amount_sum(qc_run *run, qc_summands *pool, qc_amount a, qc_amount b, int sign) {
    qc_amount sum = {a.radians + sign * b.radians, a.first, a.count};
    if (!b.count) return sum;
    qc_spend(run, 10 * ((int64_t)a.count + b.count));
    sum.first = pool->count;
    for (int32_t i = 0, j = 0; i < a.count || j < b.count;) {
        qc_summand left = i < a.count ? pool->at[a.first + i] : (qc_summand){0, INT64_MAX};
        qc_summand right = j < b.count ? pool->at[b.first + j] : (qc_summand){0, INT64_MAX};
        qc_summand next = {0, left.symbol < right.symbol ? left.symbol : right.symbol};
        if (left.symbol == next.symbol) next.weight += left.weight, i++;
        if (right.symbol == next.symbol) next.weight += sign * right.weight, j++;
        if (next.weight > (__int128)1 << 124 || next.weight < -((__int128)1 << 124)) qc_abort(run, QC_OUT_OF_WORK);
        if (next.weight) QC_PUSH(run, *pool, next);
    }
    sum.count = pool->count - sum.first;
    return sum;
}
