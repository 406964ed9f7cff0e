// Functions of GSL's and of Boost's with one argument, for benchmarks/references.py.
#define BOOST_MATH_DOMAIN_ERROR_POLICY ignore_error
#define BOOST_MATH_POLE_ERROR_POLICY ignore_error
#define BOOST_MATH_OVERFLOW_ERROR_POLICY ignore_error
#define BOOST_MATH_EVALUATION_ERROR_POLICY ignore_error
#include <boost/math/special_functions.hpp>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_sf.h>

// GSL's own handler aborts the process.
static gsl_error_handler_t *handler = gsl_set_error_handler_off();

#define EXPORT(name, value) extern "C" double name(double x) { return value; }
EXPORT(gsl_e2, gsl_sf_expint_E2(x))
EXPORT(gsl_e5, gsl_sf_expint_En(5, x))
EXPORT(gsl_scaled_e1, gsl_sf_expint_E1_scaled(x))
EXPORT(gsl_j1, gsl_sf_bessel_J1(x))
EXPORT(gsl_digamma, gsl_sf_psi(x))
EXPORT(boost_e2, boost::math::expint(2, x))
EXPORT(boost_e5, boost::math::expint(5, x))
EXPORT(boost_erfc, boost::math::erfc(x))
EXPORT(boost_digamma, boost::math::digamma(x))
EXPORT(boost_k0, boost::math::cyl_bessel_k(0, x))
