/* Time the exported lookup beside the formulas on GSL's Si and Ci. Prints ns a point. */
#include <complex.h>
#include <gsl/gsl_sf_expint.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "tabgen_lookup.h"

enum { POINTS = 1000000, ROUNDS = 5 };
static double arguments[POINTS];
static double complex theirs[POINTS];
static tabgen_complex ours[POINTS];

static double complex gsl_m(double y) { /* (8) */
    return -0.5 * (log(2 * y) + 0.5772156649015329 - gsl_sf_Ci(2 * y) + I * gsl_sf_Si(2 * y));
}

static double complex gsl_g0(double L) { /* (6) */
    return 4 * gsl_m(L / 2) + (-4 * gsl_m(L) + (1 + I * tan(L)) * gsl_m(2 * L)) / cos(L);
}

static double nanoseconds_since(clock_t start) {
    return (double)(clock() - start) / CLOCKS_PER_SEC * 1e9 / POINTS;
}

int main(int count, char **words) {
    if (count != 4) return 2;
    const int is_m = words[1][0] == 'M';
    const double low = atof(words[2]), high = atof(words[3]);
    for (int i = 0; i < POINTS; i++) arguments[i] = low + (high - low) * (rand() + 1.0) / RAND_MAX;

    double best_theirs = INFINITY, best_ours = INFINITY, best_array = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        clock_t start = clock();
        for (int i = 0; i < POINTS; i++) theirs[i] = (is_m ? gsl_m : gsl_g0)(arguments[i]);
        best_theirs = fmin(best_theirs, nanoseconds_since(start));
        start = clock();
        for (int i = 0; i < POINTS; i++)
            ours[i] = is_m ? tabgen_m(arguments[i]) : tabgen_g0(arguments[i]);
        best_ours = fmin(best_ours, nanoseconds_since(start));
        start = clock();
        (is_m ? tabgen_m_array : tabgen_g0_array)(POINTS, arguments, ours);
        best_array = fmin(best_array, nanoseconds_since(start));
    }

    /* Both must have computed the same function. */
    for (int i = 0; i < POINTS; i++)
        if (cabs(ours[i].re + I * ours[i].im - theirs[i]) > 1e-8 * (1 + cabs(theirs[i]))) return 1;
    printf("%g %g %g\n", best_theirs, best_ours, best_array);
    return 0;
}
