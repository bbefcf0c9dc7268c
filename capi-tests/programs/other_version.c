/* A program whose GMP seems to be of VERSION. It prints a power and a quotient. */
#include <gmp.h>

#define STRING(text) #text
#define QUOTED(macro) STRING(macro)
const char *const __gmp_version = QUOTED(VERSION);

int main(void) {
    mpz_t x, y, z;
    mpz_inits(x, y, z, NULL);
    mpz_ui_pow_ui(x, 3, 400000), mpz_ui_pow_ui(y, 7, 110000), mpz_ui_pow_ui(z, 11, 500);
    mpz_mul(x, x, z), mpz_tdiv_q(x, x, y), mpz_add_ui(x, x, 1), mpz_powm(x, x, z, z);
    gmp_printf("%Zx\n", x);
    return 0;
}
