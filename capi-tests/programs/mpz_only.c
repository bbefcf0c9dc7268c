/* A GMP program that has never heard of this library, and prints every limb of its results. */
#include <gmp.h>

int main(void) {
    gmp_randstate_t state;
    mpz_t a, b, x, y;
    gmp_randinit_default(state);
    mpz_inits(a, b, x, y, NULL);
    for (mp_bitcnt_t bits = 50; bits < 2000000; bits = bits * 5 / 2) {
        mpz_urandomb(a, state, bits);
        mpz_rrandomb(b, state, bits * 2 / 3);
        mpz_mul(x, a, b);
        mpz_mul(y, a, a);
        gmp_printf("%Zx %Zd\n", x, y);
        mpz_tdiv_qr(x, y, y, b);
        mpz_sqrt(x, x);
        mpz_gcd(y, y, a);
        gmp_printf("%Zx %Zx\n", x, y);
    }
    mpz_clears(a, b, x, y, NULL);
    gmp_randclear(state);
    return 0;
}
