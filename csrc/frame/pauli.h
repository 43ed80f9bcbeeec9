/* Pauli strings, and a table that numbers them.
 *
 * A string is i^phase X^x Z^z, stored as `words` words of x, as many of z, and one for the phase.
 * A code is a Hermitian Pauli on one or two legs: bit 2 leg is its x, and bit 2 leg + 1 its z.
 */
#pragma once
#include "runtime.h"

enum { QC_CODE_X = 1, QC_CODE_Z = 2, QC_CODE_Y = 3, QC_CODES = 16 };

static inline size_t qc_string_size(int32_t words) { return 2 * (size_t)words + 1; }

static inline bool qc_string_bit(const uint64_t *half, int32_t wire) { return half[wire / 64] >> wire % 64 & 1; }

static inline bool qc_anticommute(const uint64_t *p, const uint64_t *q, int32_t words) {
    uint64_t odd = 0;
    for (int32_t i = 0; i < words; i++) odd ^= (p[i] & q[words + i]) ^ (p[words + i] & q[i]);
    return __builtin_parityll(odd);
}

/* p = i^phase p q */
static inline void qc_string_times(uint64_t *restrict p, const uint64_t *restrict q, int phase, int32_t words) {
    uint64_t odd = 0;
    for (int32_t i = 0; i < words; i++) odd ^= p[words + i] & q[i];
    for (int32_t i = 0; i < 2 * words; i++) p[i] ^= q[i];
    p[2 * words] = (p[2 * words] + q[2 * words] + 2 * __builtin_parityll(odd) + phase) & 3;
}

static inline bool qc_codes_anticommute(int p, int q) { return __builtin_parity(((p & q >> 1) ^ (p >> 1 & q)) & 5); }

/* An axis is a tensor product of I, X, Y and Z with no sign. */
typedef struct {
    qc_run *run;
    int32_t words, count, room;
    uint64_t *strings;
    int32_t *slots; /* 2 room of them, each an axis plus one, or 0 */
} qc_axes;

static inline const uint64_t *qc_axis(const qc_axes *axes, int32_t axis) {
    return axes->strings + axis * qc_string_size(axes->words);
}

/* A Hermitian string is this times its axis. */
int qc_string_sign(const uint64_t *string, int32_t words);
int32_t qc_find_axis(const qc_axes *axes, const uint64_t *string); /* -1 if it has no number yet */
int32_t qc_number_axis(qc_axes *axes, const uint64_t *string);     /* may move every qc_axis() */
