/* An ordinary E1, real or with -DCOMPLEX complex, as a program for `tabgen check --run`.
   It sums the power series up to |x| = SWITCH, and beyond that a continued fraction. */
#include <complex.h>
#include <math.h>
#include <stdio.h>

#ifndef SWITCH
#define SWITCH 1
#endif

#ifdef COMPLEX
typedef double complex number;
#define EXP cexp
#define LOG clog
/* The fraction converges slowly beside the cut, where the series does not cancel. */
#define IS_NEAR(x) (cabs(x) + creal(x) <= 2 * SWITCH && cabs(x) < 60)
#else
typedef double number;
#define EXP exp
#define LOG log
#define IS_NEAR(x) (x <= SWITCH)
#endif

static number e1(number x) {
    number total = 0, term = -1;
    if (IS_NEAR(x)) {
        for (int k = 1; k < 200; k++) {
            term *= -x / k;
            total += term / k;
        }
        return total - LOG(x) - 0.5772156649015329;
    }
    for (int k = 120; k > 0; k--) total = k * k / (x + 2 * k + 1 - total);
    return EXP(-x) / (x + 1 - total);
}

int main(void) {
#ifdef COMPLEX
    double re, im;
    while (scanf("%lf %lf", &re, &im) == 2) {
        number y = e1(CMPLX(re, im));
        printf("%a %a\n", creal(y), cimag(y));
    }
#else
    double x;
    while (scanf("%lf", &x) == 1) printf("%a\n", e1(x));
#endif
    return 0;
}
