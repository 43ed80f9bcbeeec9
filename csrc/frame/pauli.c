#include "frame/pauli.h"

/* Y = i X Z, so an axis has one factor i for each Y. */
static uint64_t axis_phase(const uint64_t *string, int32_t words) {
    uint64_t phase = 0;
    for (int32_t i = 0; i < words; i++) phase += __builtin_popcountll(string[i] & string[words + i]);
    return phase & 3;
}

int qc_string_sign(const uint64_t *string, int32_t words) {
    uint64_t extra = (string[2 * words] - axis_phase(string, words)) & 3;
    assert(extra % 2 == 0);
    return extra ? -1 : 1;
}

static int32_t *slot_of(const qc_axes *axes, const uint64_t *string) {
    uint64_t hash = 0, mask = 2 * (uint64_t)axes->room - 1;
    qc_spend(axes->run, 20 + 6 * axes->words);
    for (int32_t i = 0; i < 2 * axes->words; i++) hash = qc_mix(hash + string[i] + 1);
    for (;; hash++) {
        int32_t *slot = &axes->slots[hash & mask];
        if (!*slot || !memcmp(qc_axis(axes, *slot - 1), string, 2 * axes->words * sizeof *string)) return slot;
    }
}

int32_t qc_find_axis(const qc_axes *axes, const uint64_t *string) {
    return axes->count ? *slot_of(axes, string) - 1 : -1;
}

static void grow(qc_axes *axes) {
    if (axes->room > INT32_MAX / 4) qc_abort(axes->run, QC_OUT_OF_MEMORY);
    axes->room = axes->room ? 2 * axes->room : 64;
    axes->strings = qc_resize(axes->run, axes->strings, axes->room, qc_string_size(axes->words) * sizeof(uint64_t));
    qc_free(axes->run, axes->slots);
    axes->slots = QC_NEW(axes->run, int32_t, 2 * (size_t)axes->room);
    for (int32_t axis = 0; axis < axes->count; axis++) *slot_of(axes, qc_axis(axes, axis)) = axis + 1;
}

int32_t qc_number_axis(qc_axes *axes, const uint64_t *string) {
    if (axes->count == axes->room) grow(axes);
    int32_t *slot = slot_of(axes, string);
    if (!*slot) {
        uint64_t *own = axes->strings + axes->count * qc_string_size(axes->words);
        memcpy(own, string, 2 * axes->words * sizeof *own);
        own[2 * axes->words] = axis_phase(string, axes->words);
        *slot = ++axes->count;
    }
    return *slot - 1;
}
