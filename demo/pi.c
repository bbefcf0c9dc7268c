/* pi [DIGITS]: prints pi by the Chudnovskys' series. An ordinary GMP program. */
#include <gmp.h>

/* Terms [from, to) of the series sum to t/q, and leave the factor p/q for those after. */
static void sum_terms(mpz_t p, mpz_t q, mpz_t t, unsigned long from, unsigned long to) {
    if (to - from == 1) {
        mpz_set_ui(p, 1);
        mpz_set_ui(q, 1);
        if (from > 0) {
            mpz_mul_si(p, p, -(long)((6 * from - 5) * (2 * from - 1)));
            mpz_mul_ui(p, p, 6 * from - 1);
            mpz_ui_pow_ui(q, from, 3);
            mpz_mul_ui(q, q, 640320ul * 640320 * 640320 / 24);
        }
        mpz_mul_ui(t, p, 13591409 + 545140134 * from);
        return;
    }
    mpz_t p2, q2, t2;
    mpz_inits(p2, q2, t2, NULL);
    sum_terms(p, q, t, from, (from + to) / 2);
    sum_terms(p2, q2, t2, (from + to) / 2, to);
    mpz_mul(t, t, q2);
    mpz_addmul(t, p, t2);
    mpz_mul(p, p, p2);
    mpz_mul(q, q, q2);
    mpz_clears(p2, q2, t2, NULL);
}

int main(int argc, char **argv) {
    const unsigned long guard_digits = 20;
    unsigned long digits = 1000000;
    if (argc > 1 && gmp_sscanf(argv[1], "%lu", &digits) != 1) return 2;

    mpz_t p, q, t, pi;
    mpz_inits(p, q, t, pi, NULL);
    sum_terms(p, q, t, 0, (digits + guard_digits) / 14 + 2);

    /* pi = 426880 sqrt(10005) q / t, scaled by a power of ten. */
    mpz_ui_pow_ui(pi, 100, digits + guard_digits);
    mpz_mul_ui(pi, pi, 10005);
    mpz_sqrt(pi, pi);
    mpz_mul_ui(pi, pi, 426880);
    mpz_mul(pi, pi, q);
    mpz_tdiv_q(pi, pi, t);
    mpz_ui_pow_ui(p, 10, guard_digits);
    mpz_tdiv_q(pi, pi, p);
    gmp_printf("%Zd\n", pi);
    mpz_clears(p, q, t, pi, NULL);
    return 0;
}
