/* $title
 *
 * Use: $use
 *
 *     tabgen_complex value = tabgen_$first(2.5);        the argument is L in radians
 *     value = tabgen_${first}_l_over_lambda(4.37);       the argument is l/lambda
 *     printf("%g %g\n", value.re, value.im);
 *
 * $self_test
 *
 * $accuracy
 *
 * $licence
 */
#ifndef TABGEN_LOOKUP_H
#define TABGEN_LOOKUP_H

/* for each library */
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* end for */
typedef struct {
    double re, im;
} tabgen_complex;

/* ---- The public functions. Every other name that begins with tabgen_lookup is private. ---- */

/* for each function */
${linkage}tabgen_complex tabgen_$name(double L);
${linkage}tabgen_complex tabgen_${name}_l_over_lambda(double l_over_lambda);
/* end for */
${linkage}int tabgen_self_test(void);

/* for each array */
void tabgen_${name}_array(size_t n, const double *L, tabgen_complex *out);
void tabgen_${name}_l_over_lambda_array(size_t n, const double *l_over_lambda, tabgen_complex *out);
/* end for */
/* for each library */

#ifdef __cplusplus
}
#endif
/* end for */
$implementation#endif
