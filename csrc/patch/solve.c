#include "patch/solve.h"

enum { GRID = 16, CLIMBS = 40, NEWTONS = 10 };

/* The 4 by 4 matrix of inner products between the slices of `a` and of `b` along the two legs. For a = b it is a
 * density matrix, and the purity is the trace of its square. */
static void slice_products(const cplx *a, const cplx *b, int size, int row, int column, cplx *out) {
    size_t at[4];
    qc_offsets((int[]){column, size + row}, 2, at);
    cplx sums[16] = {0};
    for (size_t n = 0; n < qc_entries(size - 1); n++) {
        size_t base = qc_open_bit(qc_open_bit(n, column), size + row);
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++) sums[4 * i + j] += a[base + at[i]] * conj(b[base + at[j]]);
    }
    for (int i = 0; i < 16; i++) out[i] = sums[i] * (1.0 / (1 << size));
}

double qc_purity(const cplx *matrix, int size, int row, int column) {
    cplx products[16];
    double sum = 0;
    slice_products(matrix, matrix, size, row, column, products);
    for (int i = 0; i < 16; i++) sum += qc_norm2(products[i]);
    return sum;
}

/* The phases z at which Re(c[0] + c[1] z + c[2] z^2) has a maximum near 1. */
static int peaks(const cplx *c, cplx *found) {
    if (creal(c[0]) + sqrt(qc_norm2(c[1])) + sqrt(qc_norm2(c[2])) < 0.999) return 0;
    const cplx stride = CMPLX(cos(2 * M_PI / GRID), sin(2 * M_PI / GRID));
    cplx points[GRID];
    double values[GRID];
    int count = 0;
    for (int i = 0; i < GRID; i++) {
        cplx z = points[i] = i ? points[i - 1] * stride : 1;
        values[i] = creal(c[0] + (c[1] + c[2] * z) * z);
    }
    for (int i = 0; i < GRID && count < 2; i++) {
        if (values[i] < 0.9 || values[i] < values[(i + 1) % GRID] || values[i] <= values[(i + GRID - 1) % GRID])
            continue;
        cplx z = points[i];
        for (int newton = 0; newton < 6; newton++) {
            double slope = -cimag((c[1] + 2 * c[2] * z) * z), bend = creal((c[1] + 4 * c[2] * z) * z);
            if (bend < 1e-12) break;
            z *= CMPLX(1, slope / bend), z /= sqrt(qc_norm2(z));
        }
        if (creal(c[0] + (c[1] + c[2] * z) * z) > 0.9999) QC_APPEND(found, count, z);
    }
    return count;
}

int qc_solve_turn(qc_run *run, const cplx *still, const cplx *turning, int size, int row, int column, cplx *phases) {
    cplx even[16], more[16], odd[16], c[3] = {0};
    qc_spend(run, 200 + 15 * (int64_t)qc_entries(size));
    slice_products(still, still, size, row, column, even);
    slice_products(turning, turning, size, row, column, more);
    slice_products(turning, still, size, row, column, odd);
    for (int i = 0; i < 16; i++) {
        even[i] += more[i];
        c[0] += qc_norm2(even[i]) + 2 * qc_norm2(odd[i]);
        c[1] += 4 * odd[i] * conj(even[i]);
        c[2] += 2 * odd[i] * odd[i % 4 * 4 + i / 4];
    }
    return peaks(c, phases);
}

/* The mean purity of all legs is the sum of form[4 a + b][4 c + d] p[a] p[b] p[c] p[d], with the form symmetric. */
static void quartic_form(cplx *const *terms, int size, const int *rows, double (*form)[16]) {
    double raw[16][16] = {0};
    for (int column = 0; column < size; column++) {
        cplx products[16][16], once[16];
        for (int a = 0; a < 4; a++)
            for (int b = 0; b <= a; b++) {
                slice_products(terms[a], terms[b], size, rows[column], column, once);
                for (int i = 0; i < 16; i++)
                    products[4 * a + b][i] = products[4 * b + a][i] = (once[i] + conj(once[i % 4 * 4 + i / 4])) / 2;
            }
        for (int x = 0; x < 16; x++)
            for (int y = 0; y < 16; y++)
                for (int i = 0; i < 16; i++) raw[x][y] += creal(products[x][i] * conj(products[y][i]));
    }
    for (int i = 0; i < 256; i++) {
        int a = i >> 6, b = i >> 4 & 3, c = i >> 2 & 3, d = i & 3;
        double orders = raw[4 * a + b][4 * c + d] + raw[4 * a + c][4 * b + d] + raw[4 * a + d][4 * b + c];
        form[4 * a + b][4 * c + d] = orders / (3 * size);
    }
}

static double dot(const double *x, const double *y) { return x[0] * y[0] + x[1] * y[1] + x[2] * y[2] + x[3] * y[3]; }

static void times(const double *matrix, const double *vector, double *out) {
    for (int a = 0; a < 4; a++) out[a] = dot(matrix + 4 * a, vector);
}

static double determinant(const double *x, const double *y, const double *z) {
    return x[0] * (y[1] * z[2] - y[2] * z[1]) - x[1] * (y[0] * z[2] - y[2] * z[0]) + x[2] * (y[0] * z[1] - y[1] * z[0]);
}

/* Newton's step along the sphere. It is damped by the slope, since a gate that commutes leaves a direction flat. */
static void newton_step(const double *square, const double *p, double value, double *next) {
    double tangents[3][4] = {{-p[1], p[0], -p[3], p[2]}, {-p[2], p[3], p[0], -p[1]}, {-p[3], -p[2], p[1], p[0]}};
    double slope[4] = {0}, bend[3][3], moved[4];
    for (int i = 0; i < 3; i++) {
        times(square, tangents[i], moved);
        slope[i] = dot(moved, p);
        for (int j = 0; j < 3; j++) bend[i][j] = (i == j) * value - 3 * dot(moved, tangents[j]);
    }
    for (int i = 0; i < 3; i++) bend[i][i] += sqrt(dot(slope, slope)) + 1e-9;
    double whole = determinant(bend[0], bend[1], bend[2]);
    memcpy(next, p, 4 * sizeof *p);
    for (int i = 0; i < 3 && whole > 1e-30; i++) {
        double along = determinant(slope, bend[(i + 1) % 3], bend[(i + 2) % 3]) / whole;
        for (int a = 0; a < 4; a++) next[a] += along * tangents[i][a];
    }
}

/* Moves p to a maximum of the form on the unit sphere, and returns its value. */
static double climb(double (*form)[16], double *p) {
    double value = 0;
    for (int step = 0; step < CLIMBS + NEWTONS; step++) {
        double square[16] = {0}, next[4];
        for (int y = 0; y < 16; y++)
            for (int x = 0; x < 16; x++) square[x] += form[y][x] * (p[y / 4] * p[y % 4]);
        times(square, p, next);
        value = dot(next, p);
        if (step >= CLIMBS && value < 0.97) break;
        if (step >= CLIMBS) newton_step(square, p, value, next);
        double length = sqrt(dot(next, next));
        for (int a = 0; a < 4; a++) p[a] = next[a] / length;
    }
    return value;
}

int qc_solve_gate(qc_run *run, cplx *const *terms, int size, const int *rows, double (*found)[4]) {
    double form[16][16];
    qc_spend(run, 15000 + size * (4000 + 50 * (int64_t)qc_entries(size)));
    quartic_form(terms, size, rows, form);
    int count = 0;
    for (int start = 0; start < 4; start++) {
        double *p = found[count];
        for (int a = 0; a < 4; a++) p[a] = a == start ? 0.97 : 0.11 + 0.02 * a; /* off the saddles */
        count += climb(form, p) > 0.9999;
    }
    return count;
}
