/* Operands, and a check of their product that shares nothing with the library or with GMP.
 * Include it after a header that declares mpn_mul. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition)                                                  \
    do {                                                                    \
        if (!(condition)) {                                                 \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition); \
            _Exit(1);                                                       \
        }                                                                   \
    } while (0)

static inline mp_limb_t *random_limbs(mp_size_t n, mp_limb_t seed) {
    mp_limb_t *limbs = (mp_limb_t *)malloc((n + 1) * sizeof *limbs);
    REQUIRE(limbs);
    for (mp_size_t i = 0; i <= n; i++) {
        seed = seed * 6364136223846793005ul + 1442695040888963407ul;
        limbs[i] = seed ^ seed >> 29;
    }
    return limbs;
}

__extension__ typedef unsigned __int128 wide;
#define CHECK_PRIME 0xffffffffffffffc5ul

static inline wide residue(mp_limb_t p, const mp_limb_t *limbs, mp_size_t n) {
    wide sum = 0;
    while (n--) sum = (sum << 64 | limbs[n]) % p;
    return sum;
}

static inline int is_product_modulo(mp_limb_t p, const mp_limb_t *r, const mp_limb_t *a,
                                    mp_size_t an, const mp_limb_t *b, mp_size_t bn) {
    return residue(p, r, an + bn) == residue(p, a, an) * residue(p, b, bn) % p;
}

#define is_product(...) is_product_modulo(CHECK_PRIME, __VA_ARGS__)

/* A product, with its top limb and the limb past its end, and the first operand's square. */
static inline void check_products(mp_size_t an, mp_size_t bn) {
    mp_limb_t *a = random_limbs(an, an), *b = random_limbs(bn, ~bn);
    mp_limb_t *r = random_limbs(2 * an + bn, 1), after = r[an + bn];
    mp_limb_t top = mpn_mul(r, a, an, b, bn);
    REQUIRE(is_product(r, a, an, b, bn));
    REQUIRE(top == (an + bn ? r[an + bn - 1] : 0) && r[an + bn] == after);
    mpn_sqr(r, a, an);
    REQUIRE(is_product(r, a, an, a, an));
    free(a), free(b), free(r);
}

/* Every tiny size, then three shapes at sizes that grow by a third. */
static inline void check_sizes_up_to(mp_size_t limit) {
    for (mp_size_t n = 1; n <= limit; n += n < 18 ? 1 : n / 3) {
        check_products(n, n);
        check_products(n, n / 2 + 1);
        check_products(n, n / 9 + 1);
    }
}

#endif
