#include "number.h"

#include <math.h>
#include <stdlib.h>

#include "runtime.h"

typedef unsigned __int128 wide;

enum { RATIO_BITS = 125, RATIO_DIGITS = 37, MOST_DIGITS = 80 };
static const int64_t ANGLE_BOUND = (int64_t)1 << 62, DOUBLE_BOUND = (int64_t)1 << 53;
static const double TENS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                              1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static wide magnitude(__int128 x) { return x < 0 ? -(wide)x : (wide)x; }

static int bits(wide x) { return x >> 64 ? 128 - __builtin_clzll(x >> 64) : x ? 64 - __builtin_clzll(x) : 0; }

static wide gcd(wide a, wide b) {
    while ((a | b) >> 64) {
        if (!b) return a;
        wide rest = a % b;
        a = b, b = rest;
    }
    uint64_t x = a, y = b;
    if (!x || !y) return x | y;
    if (x == 1 || y == 1) return 1;
    int twos = __builtin_ctzll(x | y);
    for (x >>= __builtin_ctzll(x); y;) {
        y >>= __builtin_ctzll(y);
        uint64_t smaller = x < y ? x : y;
        y = (x < y ? y : x) - smaller, x = smaller;
    }
    return x << twos;
}

static void cancel(__int128 *a, __int128 *b) {
    __int128 common = gcd(magnitude(*a), magnitude(*b));
    if (common > 1) *a /= common, *b /= common;
}

/* A power of ten shares only twos and fives. */
static void cancel_decimal(scan_ratio *x) {
    if (magnitude(x->top) >> 63 || x->bottom >> 63) {
        cancel(&x->top, &x->bottom);
        return;
    }
    int64_t top = x->top, bottom = x->bottom;
    while (top % 2 == 0 && bottom % 2 == 0) top /= 2, bottom /= 2;
    while (top % 5 == 0 && bottom % 5 == 0) top /= 5, bottom /= 5;
    *x = (scan_ratio){top, bottom};
}

static bool fits(__int128 a, __int128 b) { return bits(magnitude(a)) + bits(magnitude(b)) <= RATIO_BITS; }

static bool scale(scan_ratio *a, scan_ratio b) {
    if (!a->top) return true;
    cancel(&a->top, &b.bottom);
    cancel(&b.top, &a->bottom);
    if (!fits(a->top, b.top) || !fits(a->bottom, b.bottom)) return false;
    *a = (scan_ratio){a->top * b.top, a->bottom * b.bottom};
    return true;
}

static bool increase(scan_ratio *a, scan_ratio b) {
    if (!b.top) return true;
    __int128 own = a->bottom, other = b.bottom;
    cancel(&own, &other);
    if (!fits(a->top, other) || !fits(b.top, own) || !fits(a->bottom, other)) return false;
    *a = (scan_ratio){a->top * other + b.top * own, a->bottom * other};
    cancel(&a->top, &a->bottom);
    return true;
}

static bool binary_power(scan_ratio x) {
    wide top = magnitude(x.top);
    return top && !(top & (top - 1)) && !(x.bottom & (x.bottom - 1));
}

/* The nearest double, by division to 60 bits and a sticky one. `exact` is right if the ratio is reduced. */
static double nearest(scan_ratio x, bool *exact) {
    wide top = magnitude(x.top), bottom = x.bottom;
    if (top < (wide)DOUBLE_BOUND && bottom < (wide)DOUBLE_BOUND) {
        *exact = !(bottom & (bottom - 1));
        return (double)(int64_t)x.top / (double)(int64_t)x.bottom;
    }
    int shift = bits(top) - bits(bottom);
    uint64_t quotient = 0;
    if (shift <= 60 && bits(bottom) + 60 < 128) {
        top <<= 60 - shift;
        quotient = top / bottom;
        top -= quotient * bottom;
    } else {
        if (shift > 0) bottom <<= shift;
        else top <<= -shift;
        for (int i = 0; i <= 60; i++, top <<= 1) {
            quotient = 2 * quotient + (top >= bottom);
            if (top >= bottom) top -= bottom;
        }
    }
    quotient |= top != 0;
    *exact = (uint64_t)(double)quotient == quotient;
    return ldexp(x.top < 0 ? -(double)quotient : (double)quotient, shift - 60);
}

static double estimate(const scan_number *a) {
    return M_PI * ((double)a->pi.top / (double)a->pi.bottom) + (double)a->real.top / (double)a->real.bottom;
}

void qc_number_whole(scan_number *number, int pi, int real) {
    *number = (scan_number){.pi = {pi, 1}, .real = {real, 1}};
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static __int128 ten_to(int exponent) {
    if (exponent <= 18) return (int64_t)TENS[exponent];
    return (int64_t)1e18 * ten_to(exponent - 18);
}

/* With no decimal point in `digits`, strtod does not depend on the locale. */
static double convert(char *digits, int count, int exponent) {
    QC_APPEND(digits, count, 'e');
    QC_APPEND(digits, count, exponent < 0 ? '-' : '+');
    for (int unit = 1000; unit; unit /= 10) QC_APPEND(digits, count, '0' + abs(exponent) / unit % 10);
    digits[count] = 0;
    return strtod(digits, NULL);
}

const char *qc_number_parse(scan_number *number, const char *text, int32_t digit_limit, bool *integer) {
    char digits[MOST_DIGITS + 8];
    int count = 0, places = 0, exponent = 0;
    bool point = false;
    __int128 mantissa = 0;
    const char *at = text;
    for (; is_digit(*at) || (*at == '.' && !point); at++) {
        if (at - text >= MOST_DIGITS) return NULL;
        places += point;
        if (*at == '.') point = true;
        else if (count || *at != '0') {
            QC_APPEND(digits, count, *at);
            if (count <= RATIO_DIGITS) mantissa = 10 * mantissa + (*at - '0');
        }
    }
    if (at - text == point) return NULL;
    *integer = !point && (*at | ' ') != 'e';
    if ((*at | ' ') == 'e') {
        bool negative = *++at == '-';
        at += negative || *at == '+';
        if (!is_digit(*at)) return NULL;
        for (; is_digit(*at); at++)
            if ((exponent = 10 * exponent + (*at - '0')) > 999) return NULL;
        places += negative ? exponent : -exponent;
    }
    if (at - text > digit_limit || exponent > digit_limit) return NULL;

    qc_number_whole(number, 0, 0);
    number->written = true, number->plain = !*integer;
    number->wide = count && (count > RATIO_DIGITS || places > RATIO_DIGITS || count - places > RATIO_DIGITS);
    if (number->wide && *integer) return NULL;
    if (count && !number->wide && places < 0) number->real = (scan_ratio){mantissa * ten_to(-places), 1};
    else if (count && !number->wide) number->real = (scan_ratio){mantissa, ten_to(places)};
    bool exact;
    number->nearest = number->wide ? convert(digits, count, -places) : nearest(number->real, &exact);
    if (!*integer) {
        double slack = 0;
        if (places >= QC_ROUNDED_PLACES) slack = places <= 22 ? 0.5 / TENS[places] : 0.5 * pow(10, -places);
        number->literals[0] = (qc_literal){number->nearest, slack, places, count, 0};
        number->literal_count = 1;
    }
    return isfinite(number->nearest) ? at : NULL;
}

void qc_number_negate(scan_number *a) {
    a->pi.top = -a->pi.top;
    a->real.top = -a->real.top;
    a->nearest = 0 - a->nearest;
    for (int i = 0; i < a->literal_count; i++) a->literals[i].slack *= -1;
}

static bool same_decimal(const qc_literal *a, const qc_literal *b) {
    return a->size == b->size && a->places == b->places && a->digits == b->digits;
}

/* The weights are the derivatives of the result by a and by b. */
static bool mix_literals(scan_number *a, double weight_a, const scan_number *b, double weight_b) {
    for (int i = 0; i < a->literal_count; i++) a->literals[i].slack *= weight_a;
    for (int k = 0; k < b->literal_count; k++) {
        int i = 0;
        while (i < a->literal_count && !same_decimal(&a->literals[i], &b->literals[k])) i++;
        if (i == SCAN_LITERALS) return false;
        if (i == a->literal_count) a->literals[i] = b->literals[k], a->literals[i].slack = 0, a->literal_count++;
        a->literals[i].slack += b->literals[k].slack * weight_b;
    }
    return true;
}

static bool add(scan_number *a, const scan_number *b) {
    a->plain = (a->plain && !b->real.top) || (b->plain && !a->real.top);
    return mix_literals(a, 1, b, 1) && increase(&a->pi, b->pi) && increase(&a->real, b->real);
}

static bool multiply(scan_number *a, const scan_number *b) {
    if (a->pi.top && b->pi.top) return false;
    if ((a->literal_count || b->literal_count) && !mix_literals(a, estimate(b), b, estimate(a))) return false;
    a->plain = (a->plain && binary_power(b->real)) || (b->plain && binary_power(a->real));
    scan_ratio factor = b->real;
    if (b->pi.top) factor = a->real, a->pi = b->pi, a->real = b->real;
    return scale(&a->pi, factor) && scale(&a->real, factor);
}

static bool divide(scan_number *a, const scan_number *b) {
    if (b->pi.top || !b->real.top) return false;
    if (a->literal_count || b->literal_count) {
        double size = estimate(b);
        if (!mix_literals(a, 1 / size, b, -estimate(a) / size / size)) return false;
    }
    a->plain = a->plain && binary_power(b->real);
    scan_ratio factor = {b->real.top < 0 ? -b->real.bottom : b->real.bottom, magnitude(b->real.top)};
    return scale(&a->pi, factor) && scale(&a->real, factor);
}

bool qc_number_combine(scan_number *a, char operator, scan_number * b) {
    if (a->wide || b->wide) return false;
    if (a->written) cancel_decimal(&a->real);
    if (b->written) cancel_decimal(&b->real);
    a->written = false;
    if (operator== '-') qc_number_negate(b);
    if (operator== '+' || operator== '-') return add(a, b);
    return operator== '*' ? multiply(a, b) : operator== '/' && divide(a, b);
}

static double ulp(double x) { return nextafter(fabs(x), INFINITY) - fabs(x); }

bool qc_number_angle(scan_number *number, qc_angle *angle) {
    scan_ratio pi = number->pi;
    if (magnitude(pi.top) >= (wide)ANGLE_BOUND) return false;
    bool exact = true;
    if (number->written && (!number->plain || fabs(number->nearest) > QC_COARSE)) {
        if (number->wide) return false;
        cancel_decimal(&number->real);
        number->written = false;
    }
    double radians = number->written ? number->nearest : nearest(number->real, &exact), slack = 0;
    double error = exact || (number->plain && fabs(radians) <= QC_COARSE) ? 0 : ulp(radians);
    for (int i = 0; i < number->literal_count; i++)
        slack += number->literals[i].slack = fabs(number->literals[i].slack);
    if (pi.bottom >= ANGLE_BOUND) { /* as Angle.pack does */
        double of_pi = M_PI * nearest(pi, &exact);
        radians += of_pi, pi = (scan_ratio){0, 1};
        error += 4 * ulp(of_pi) + ulp(radians);
    }
    *angle = (qc_angle){pi.top, pi.bottom, radians, fmin(slack, 1), -1, error};
    return true;
}
