/* Calls each of the six symbols at six sizes, with gmp.h wherever the build asks for it. */
#ifdef GMP_BEFORE
#include <gmp.h>
#endif
#include <fastmpn.h>
#ifdef GMP_AFTER
#include <gmp.h>
#endif

#include "check.h"
#include <string.h>

int main(void) {
    static const mp_size_t sizes[] = {1, 7, 16, 90, 1500, 20000};
    for (int i = 0; i < 6; i++) {
        mp_size_t n = sizes[i], bn = n / 2 + 1;
        mp_limb_t *a = random_limbs(n, 1), *b = random_limbs(n, 2);
        mp_limb_t *r = random_limbs(2 * n, 3), *twin = random_limbs(2 * n, 4);

        REQUIRE(mpn_mul(r, a, n, b, bn) == fastmpn_mul(twin, a, n, b, bn));
        REQUIRE(is_product(r, a, n, b, bn) && !memcmp(r, twin, (n + bn) * sizeof *r));
        mpn_mul_n(r, a, b, n), fastmpn_mul_n(twin, a, b, n);
        REQUIRE(is_product(r, a, n, b, n) && !memcmp(r, twin, 2 * n * sizeof *r));
        mpn_sqr(r, a, n), fastmpn_sqr(twin, a, n);
        REQUIRE(is_product(r, a, n, a, n) && !memcmp(r, twin, 2 * n * sizeof *r));
        free(a), free(b), free(r), free(twin);
    }
    return 0;
}
