/* for each library */
/* $title
 *
 * $header declares them, and says how to use them.
 *
 * $self_test
 *
 * $licence
 */
#include "$header"

/* end for */
#include <math.h>
#include <string.h>

#if defined(__FAST_MATH__) || defined(_M_FP_FAST) || \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "tabgen's lookup loses its NaN under -ffast-math: compile it without"
#endif

/* ---- How the range is divided ---- */

enum {
    TABGEN_LOOKUP_SHORT_TERMS = $short_terms,
    TABGEN_LOOKUP_TILE_TERMS = $tile_terms,
    TABGEN_LOOKUP_FIRST_TILE = $first_tile,
    TABGEN_LOOKUP_TILES_PER_POLE = $tiles_per_pole
};
typedef enum {
    TABGEN_LOOKUP_M,
    TABGEN_LOOKUP_G0,
    TABGEN_LOOKUP_G1,
    TABGEN_LOOKUP_G2,
    TABGEN_LOOKUP_Q
} tabgen_lookup_formula;

/* The constants for one unit of the argument. */
typedef struct {
    int in_wavelengths;
    double short_end, tiles_end, tiles_per_unit;
    double width_high, width_low; /* A tile's width. Multiples of the first part are exact. */
    double radians_per_unit;
    double pole_weight; /* Over the squared distance to a pole, this is 1/w^2 with w in radians. */
    double pole_high[$pole_count], pole_low[$pole_count];
} tabgen_lookup_scale;

typedef struct {
    tabgen_lookup_formula formula;
    int re_power, im_power; /* The leading powers for a short antenna. */
    const double *series;   /* [unit][term][part], from the highest power of x^2 down */
    const double *tiles;    /* [tile][power][part] */
} tabgen_lookup_function;

/* sin L and cos L, and M at L/2, L and 2L. */
typedef struct {
    double L, s, c;
    tabgen_complex a, b, d;
} tabgen_lookup_terms;

/* A literal may be wider than a double, as on the x87, and this may not. */
static const double tabgen_lookup_largest = $largest;
static const double tabgen_lookup_pi = 3.141592653589793;
static const double tabgen_lookup_ln2 = 0.6931471805599453;
static const double tabgen_lookup_euler = 0.5772156649015329;

static inline tabgen_complex tabgen_lookup_pair(double re, double im) {
    tabgen_complex number;
    number.re = re;
    number.im = im;
    return number;
}

/* Give a - b, which must be above -4. Some compilers reorder sums, and would then lose a small
   term that follows. The comparison changes nothing, but no sum can be reordered across it. */
static inline double tabgen_lookup_difference(double a, double b) {
    const double difference = a - b;
    return difference > -4 ? difference : -4;
}

/* ---- Short antennas: each part is its leading power times a polynomial in x^2 ---- */

static inline tabgen_complex tabgen_lookup_short(const tabgen_lookup_function *function,
                                                 const tabgen_lookup_scale *scale, double x) {
    const double *series = function->series + scale->in_wavelengths * 2 * TABGEN_LOOKUP_SHORT_TERMS;
    double re = series[0], im = series[1];
    for (int term = 1; term < TABGEN_LOOKUP_SHORT_TERMS; term++) {
        re = re * (x * x) + series[2 * term];
        im = im * (x * x) + series[2 * term + 1];
    }
    /* One factor at a time, so that nothing underflows before the result does. */
    for (int count = 0; count < function->re_power; count++) re *= x;
    for (int count = 0; count < function->im_power; count++) im *= x;
    return tabgen_lookup_pair(re, im);
}

/* ---- Tiles: a polynomial gives M, or w^2 times the function at the distance w from a pole ---- */

static inline tabgen_complex tabgen_lookup_tile(const tabgen_lookup_function *function,
                                                const tabgen_lookup_scale *scale, double x) {
    const int tile = (int)(x * scale->tiles_per_unit + 0.5);
    const double roughly = tabgen_lookup_difference(x, tile * scale->width_high);
    const double from_centre = (roughly - tile * scale->width_low) * scale->radians_per_unit;
    const double *terms =
        function->tiles + (tile - TABGEN_LOOKUP_FIRST_TILE) * 2 * TABGEN_LOOKUP_TILE_TERMS;
    double re = terms[2 * TABGEN_LOOKUP_TILE_TERMS - 2];
    double im = terms[2 * TABGEN_LOOKUP_TILE_TERMS - 1];
    for (int power = TABGEN_LOOKUP_TILE_TERMS - 2; power >= 0; power--) {
        re = re * from_centre + terms[2 * power];
        im = im * from_centre + terms[2 * power + 1];
    }
    if (function->formula == TABGEN_LOOKUP_M) return tabgen_lookup_pair(re, im);

    const int pole = tile / TABGEN_LOOKUP_TILES_PER_POLE;
    const double w = tabgen_lookup_difference(x, scale->pole_high[pole]) - scale->pole_low[pole];
    const double weight = fabs(w) > 0 ? scale->pole_weight / (w * w) : (double)NAN;
    return tabgen_lookup_pair(re * weight, im * weight);
}

/* ---- Long antennas: the formulas, with the asymptotic series of Si and Ci ---- */

/* M(x/2) by (8), given ln x, sin x and cos x. From x = 22 pi up, nine terms leave 1e-19. */
static inline tabgen_complex tabgen_lookup_far_m(double x, double log_x, double s, double c) {
    const double inverse = 1 / x, square = inverse * inverse;
    double f = 1, g = 1;
    for (int k = 8; k > 0; k--) {
        f = 1 - (2 * k) * (2 * k - 1) * square * f;
        g = 1 - (2 * k + 1) * (2 * k) * square * g;
    }
    f *= inverse;
    g *= square;
    return tabgen_lookup_pair(0.5 * ((f * s - g * c) - (log_x + tabgen_lookup_euler)),
                              0.5 * (f * c + g * s) - 0.25 * tabgen_lookup_pi);
}

static inline tabgen_lookup_terms tabgen_lookup_far_terms(const tabgen_lookup_scale *scale,
                                                          double x) {
    tabgen_lookup_terms t;
    t.L = x * scale->radians_per_unit;
    if (scale->in_wavelengths) {
        /* The cosine stays accurate beside a pole, and is 0 on it. */
        const double turns = tabgen_lookup_difference(x, rint(x));
        t.s = sin(2 * tabgen_lookup_pi * turns);
        t.c = sin(2 * tabgen_lookup_pi * tabgen_lookup_difference(0.25, fabs(turns)));
    } else {
        t.s = sin(x);
        t.c = cos(x);
    }
    const double log_L = log(t.L), s2 = 2 * t.s * t.c, c2 = (t.c - t.s) * (t.c + t.s);
    t.a = tabgen_lookup_far_m(t.L, log_L, t.s, t.c);
    t.b = tabgen_lookup_far_m(2 * t.L, log_L + tabgen_lookup_ln2, s2, c2);
    t.d = tabgen_lookup_far_m(4 * t.L, log_L + 2 * tabgen_lookup_ln2, 2 * s2 * c2,
                              (c2 - s2) * (c2 + s2));
    return t;
}

/* This and the next four give a function times cos^2 L, which removes its poles. (6) */
static inline tabgen_complex tabgen_lookup_far_g0(tabgen_lookup_terms t) {
    return tabgen_lookup_pair((4 * (t.a.re * t.c - t.b.re) + t.d.re) * t.c - t.s * t.d.im,
                              (4 * (t.a.im * t.c - t.b.im) + t.d.im) * t.c + t.s * t.d.re);
}

/* (7), with its sign corrected */
static inline tabgen_complex tabgen_lookup_far_q(tabgen_lookup_terms t) {
    const double ss = t.s * t.s, sc = t.s * t.c, cc = t.c * t.c;
    const double turned_re = (t.d.re - 4 * t.b.re) * cc - t.d.re * ss;
    const double turned_im = (t.d.im - 4 * t.b.im) * cc - t.d.im * ss;
    return tabgen_lookup_pair((4 * t.b.re - 2 * (t.d.re + tabgen_lookup_ln2)) * sc - turned_im,
                              (4 * t.b.im - 2 * t.d.im) * sc + turned_re);
}

/* G1 and G2 are both p G0 + (B - A cos L) / cos L. */
static inline tabgen_complex tabgen_lookup_far_g(tabgen_lookup_terms t, double p, tabgen_complex A,
                                                 tabgen_complex B) {
    const tabgen_complex g0 = tabgen_lookup_far_g0(t);
    return tabgen_lookup_pair(p * g0.re + (B.re - A.re * t.c) * t.c,
                              p * g0.im + (B.im - A.im * t.c) * t.c);
}

static inline tabgen_complex tabgen_lookup_far_g1(tabgen_lookup_terms t) {
    const double p = t.L - t.s, u = 1 - t.c;
    const double h_re = t.d.re - 2 * t.b.re, h_im = t.d.im - 2 * t.b.im;
    tabgen_complex A, B;
    A.re = 4 * p * t.a.re - 2 * (t.s + t.b.im);
    A.im = 4 * p * t.a.im + 2 * (u + t.b.re);
    B.re = 2 * u * t.s + 4 * t.L * (t.b.re - t.a.re) - 2 * t.s * t.b.re +
           2 * p * tabgen_lookup_ln2 - (h_re * t.s + h_im * t.c);
    B.im = (t.s * t.s - u * u) + 4 * t.L * (t.b.im - t.a.im) - 2 * t.s * t.b.im +
           (h_re * t.c - h_im * t.s);
    return tabgen_lookup_far_g(t, p, A, B);
}

static inline tabgen_complex tabgen_lookup_far_g2(tabgen_lookup_terms t) {
    const double square = t.L * t.L;
    tabgen_complex A, B;
    A.re = 4 * square * t.a.re - 2 * (t.c + t.L * t.s - 1);
    A.im = 4 * square * t.a.im - 2 * (t.L * t.c - t.s);
    B.re = 2 * t.s * t.s;
    B.im = 2 * (t.s * t.c - t.L);
    return tabgen_lookup_far_g(t, square - 2, A, B);
}

static inline tabgen_complex tabgen_lookup_far(tabgen_lookup_formula formula,
                                               const tabgen_lookup_scale *scale, double x) {
    const tabgen_lookup_terms t = tabgen_lookup_far_terms(scale, x);
    if (formula == TABGEN_LOOKUP_M) return t.b;

    const tabgen_complex pole_free = formula == TABGEN_LOOKUP_G0   ? tabgen_lookup_far_g0(t)
                                     : formula == TABGEN_LOOKUP_G1 ? tabgen_lookup_far_g1(t)
                                     : formula == TABGEN_LOOKUP_G2 ? tabgen_lookup_far_g2(t)
                                                                   : tabgen_lookup_far_q(t);
    const double weight = fabs(t.c) > 0 ? 1 / (t.c * t.c) : (double)NAN;
    return tabgen_lookup_pair(pole_free.re * weight, pole_free.im * weight);
}

static inline tabgen_complex tabgen_lookup(const tabgen_lookup_function *function,
                                           const tabgen_lookup_scale *scale, double x) {
    if (isnan(x) || x < 0 || x > tabgen_lookup_largest) return tabgen_lookup_pair((double)NAN, (double)NAN);
    if (x <= scale->short_end) return tabgen_lookup_short(function, scale, x);
    if (x <= scale->tiles_end) return tabgen_lookup_tile(function, scale, x);
    return tabgen_lookup_far(function->formula, scale, x);
}

/* for each library */
static inline void tabgen_lookup_array(const tabgen_lookup_function *function,
                                       const tabgen_lookup_scale *scale, size_t n, const double *x,
                                       tabgen_complex *out) {
    for (size_t i = 0; i < n; i++) {
        /* Nearly all arguments lie on the tiles, so that is asked first. */
        const int is_on_a_tile = x[i] > scale->short_end && x[i] <= scale->tiles_end;
        out[i] = is_on_a_tile ? tabgen_lookup_tile(function, scale, x[i])
                              : tabgen_lookup(function, scale, x[i]);
    }
}

/* end for */
/* ---- The coefficients ---- */

/* for each unit */
static const tabgen_lookup_scale tabgen_lookup_$unit = {
    $in_wavelengths,
    $constants,
    {$pole_high},
    {$pole_low}};
/* end for */

/* for each function */
static const double tabgen_lookup_${name}_series[] = {
    $series};
static const double tabgen_lookup_${name}_tiles[] = {
    $tiles};
static const tabgen_lookup_function tabgen_lookup_$name = {
    TABGEN_LOOKUP_$NAME, $re_power, $im_power,
    tabgen_lookup_${name}_series, tabgen_lookup_${name}_tiles};

${linkage}tabgen_complex tabgen_$name(double L) {
    return tabgen_lookup(&tabgen_lookup_$name, &tabgen_lookup_radians, L);
}

${linkage}tabgen_complex tabgen_${name}_l_over_lambda(double l_over_lambda) {
    return tabgen_lookup(&tabgen_lookup_$name, &tabgen_lookup_wavelengths, l_over_lambda);
}

/* end for */
/* for each array */
void tabgen_${name}_array(size_t n, const double *L, tabgen_complex *out) {
    tabgen_lookup_array(&tabgen_lookup_$name, &tabgen_lookup_radians, n, L, out);
}

void tabgen_${name}_l_over_lambda_array(size_t n, const double *l_over_lambda, tabgen_complex *out) {
    tabgen_lookup_array(&tabgen_lookup_$name, &tabgen_lookup_wavelengths, n, l_over_lambda, out);
}

/* end for */
/* ---- The self-test ---- */

/* A compiler may be told that there is no NaN, so this looks at the bits. */
static inline int tabgen_lookup_is_nan(double number) {
    unsigned long long bits;
    memcpy(&bits, &number, sizeof bits);
    return bits << 1 > 0x7FFULL << 53;
}

/* A case is an argument, both parts of the true value, and the relative error allowed. That is 0
   where the result must be NaN. */
static inline int tabgen_lookup_count_wrong(tabgen_complex (*function)(double),
                                            const double *cases) {
    int wrong = 0;
    for (int count = 0; count < $case_count; count++, cases += 4) {
        /* So that the compiler cannot work the case out beforehand, in its own arithmetic. */
        const volatile double x = cases[0];
        const tabgen_complex value = function(x);
        const int nans = tabgen_lookup_is_nan(value.re) + tabgen_lookup_is_nan(value.im);
        if (cases[3] > 0) {
            const double error = hypot(value.re - cases[1], value.im - cases[2]);
            wrong += nans > 0 || error > cases[3] * hypot(cases[1], cases[2]);
        } else {
            wrong += nans < 2;
        }
    }
    return wrong;
}

/* for each function */
static const double tabgen_lookup_${name}_cases[] = {
    $cases};
/* end for */

${linkage}int tabgen_self_test(void) {
    int wrong = 0;
    /* for each function */
    wrong += tabgen_lookup_count_wrong(tabgen_$name, tabgen_lookup_${name}_cases);
    wrong += tabgen_lookup_count_wrong(tabgen_${name}_l_over_lambda,
                                       tabgen_lookup_${name}_cases + 4 * $case_count);
    /* end for */
    return wrong;
}
