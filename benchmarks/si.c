/* A poor Si, as a program for `tabgen check --run`: its series cancels ever more as x grows. */
#include <stdio.h>

int main(void) {
    double x;
    while (scanf("%lf", &x) == 1) {
        double term = x, total = x;
        for (int k = 3; k < 100; k += 2) {
            term *= -x * x / (k * (k - 1));
            total += term * (1.0 / k);
        }
        printf("%a\n", total);
    }
    return 0;
}
