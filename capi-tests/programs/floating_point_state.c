/* floating_point_state MXCSR: sets that state, in hexadecimal, before the first call. */
#include <fastmpn.h>

#include "check.h"
#include <string.h>
#include <xmmintrin.h>

void __gmpn_powm(mp_limb_t *, const mp_limb_t *, mp_size_t, const mp_limb_t *, mp_size_t,
                 const mp_limb_t *, mp_size_t, mp_limb_t *);

/* A power, which may stay in doubles throughout, is the same as in the default state. */
static void check_power(unsigned state, mp_size_t n) {
    mp_limb_t *base = random_limbs(n, 1), *m = random_limbs(n, 2), *spare = random_limbs(9 * n, 3);
    mp_limb_t *r = random_limbs(2 * n, 4);
    m[0] |= 1;
    __gmpn_powm(r, base, n, base, 2, m, n, spare);
    REQUIRE(_mm_getcsr() == state);
    _mm_setcsr(0x1f80);
    __gmpn_powm(r + n, base, n, base, 2, m, n, spare);
    REQUIRE(!memcmp(r, r + n, n * sizeof *r));
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    unsigned state = strtoul(argv[1], NULL, 16);
    _mm_setcsr(state);
    check_products(30000, 25000);
    REQUIRE(_mm_getcsr() == state);
    check_sizes_up_to(3000);
    REQUIRE(_mm_getcsr() == state);
    check_power(state, 64);
    return 0;
}
