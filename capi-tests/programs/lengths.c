/* lengths: every order of lengths, zero included.
 * lengths CALL AN BN: one call, which must not return. */
#include <fastmpn.h>

#include "check.h"
#include <string.h>

int main(int argc, char **argv) {
    static const mp_size_t lengths[] = {0, 1, 2, 9, 16, 17, 120, 3000};
    for (int i = 0; i < 8; i++)
        for (int j = 0; j < 8; j++) check_products(lengths[i], lengths[j]);

    mp_limb_t r[6] = {1, 2, 3}, a[3] = {4, 5, 6};
    REQUIRE(mpn_mul(NULL, NULL, 0, NULL, 0) == 0);
    REQUIRE(mpn_mul(r, a, 3, NULL, 0) == 0 && !r[0] && !r[1] && !r[2]);
    mpn_mul_n(NULL, NULL, NULL, 0);
    mpn_sqr(NULL, NULL, 0);

    if (argc == 4) {
        mp_size_t an = atol(argv[2]), bn = atol(argv[3]);
        if (!strcmp(argv[1], "mpn_mul")) mpn_mul(r, a, an, a, bn);
        if (!strcmp(argv[1], "mpn_mul_n")) mpn_mul_n(r, a, a, an);
        if (!strcmp(argv[1], "mpn_sqr")) mpn_sqr(r, a, an);
    }
    return 0;
}
