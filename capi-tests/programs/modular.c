/* modular LIMBS: the calls that GMP lacks, against mpz, at sizes up to that; then bad arguments.
 * All of it runs while rounding upwards, which must not matter and must not change. */
#include <gmp.h>

#include <fastmpn.h>

#include "check.h"
#include <errno.h>
#include <fenv.h>
#include <string.h>

static mpz_t x, y, z, modulus, expected;
static gmp_randstate_t state;

static mp_limb_t *limbs_of(const mpz_t value, mp_size_t n) {
    mp_limb_t *limbs = calloc(n, sizeof *limbs);
    mpz_export(limbs, NULL, -1, sizeof *limbs, 0, 0, value);
    return limbs;
}

static int is_expected(const mp_limb_t *r, mp_size_t n) {
    mpz_t found;
    return mpz_cmp(mpz_roinit_n(found, r, n), expected) == 0;
}

static void draw(void) {
    mpz_urandomm(x, state, modulus), mpz_urandomm(y, state, modulus), mpz_urandomm(z, state, modulus);
    mpz_mul(expected, x, y), mpz_mod(expected, expected, modulus);
}

static void special(mp_bitcnt_t q, int is_fermat) {
    mp_size_t n = is_fermat ? q / 64 + 1 : (q + 63) / 64;
    mpz_ui_pow_ui(modulus, 2, q), (is_fermat ? mpz_add_ui : mpz_sub_ui)(modulus, modulus, 1), draw();
    mp_limb_t *a = limbs_of(x, n), *b = limbs_of(y, 2 * n), *c = limbs_of(z, n);
    memcpy(b + n, c, 8 * n);
    fastmpn_differences *stored = (is_fermat ? fastmpn_differences_fermat : fastmpn_differences_mersenne)(b, 2, q);
    /* The result is apart from the operands, and then in the place of one. */
    for (int place = 1; place >= 0; place--) {
        mp_limb_t *r = b + place * n;
        REQUIRE((is_fermat ? fastmpn_mulmod_fermat : fastmpn_mulmod_mersenne)(r, a, b, q) == FASTMPN_OK && is_expected(r, n));
    }
    mpz_sub(expected, y, z), mpz_mul(expected, expected, x), mpz_mod(expected, expected, modulus);
    REQUIRE(fastmpn_mul_difference(a, a, stored, 0, 1) == FASTMPN_OK && is_expected(a, n));
    fastmpn_differences_free(stored), free(a), free(b), free(c);
}

/* The handles keep copies, so what they were made from is spoilt before they are used. */
static void handles(mp_size_t n) {
    mpz_urandomb(modulus, state, 64 * n - n % 64), mpz_setbit(modulus, 64 * n - 64), draw();
    mp_limb_t *m = limbs_of(modulus, n), *a = limbs_of(x, n), *b = limbs_of(y, n), *r = calloc(2 * n, 8);
    fastmpn_modulus *fixed = fastmpn_modulus_new(m, n);
    fastmpn_prepared *prepared = fastmpn_prepare(m, n, n + 1);
    memset(m, 0, 8 * n);
    REQUIRE(fastmpn_mulmod(r, a, b, fixed) == FASTMPN_OK && is_expected(r, n));
    REQUIRE(fastmpn_mulmod(b, a, b, fixed) == FASTMPN_OK && is_expected(b, n));
    mpz_mul(expected, x, modulus);
    REQUIRE(fastmpn_mul_prepared(r, a, n, prepared) == FASTMPN_OK && is_expected(r, 2 * n));
    fastmpn_modulus_free(fixed), fastmpn_prepared_free(prepared), free(m), free(a), free(b), free(r);
}

#define BAD(call) REQUIRE((call) == FASTMPN_BAD_ARGUMENT && r[0] == 99 && r[1] == 99)
#define NONE(call) REQUIRE((errno = 0, call) == NULL && errno == EINVAL)

static void bad_arguments(void) {
    mp_limb_t r[4] = {99, 99}, one[2] = {1}, full[2] = {127};
    fastmpn_modulus *m = fastmpn_modulus_new(full, 1);
    fastmpn_prepared *b = fastmpn_prepare(full, 1, 1);
    fastmpn_differences *stored = fastmpn_differences_mersenne(one, 2, 7);
    REQUIRE(m && b && stored);
    BAD(fastmpn_mulmod_mersenne(r, one, one, 1));
    BAD(fastmpn_mulmod_fermat(r, one, one, -1));
    BAD(fastmpn_mulmod_mersenne(r, one, full, 7));
    BAD(fastmpn_mulmod_fermat(r, full, one, 6));
    BAD(fastmpn_mulmod_fermat(r, NULL, one, 6));
    BAD(fastmpn_mulmod_mersenne(NULL, one, one, 7));
    BAD(fastmpn_mulmod(r, one, full, m));
    BAD(fastmpn_mulmod(r, one, one, NULL));
    BAD(fastmpn_mul_prepared(r, one, 2, b));
    BAD(fastmpn_mul_prepared(r, one, 0, b));
    BAD(fastmpn_mul_prepared(r, one, -1, b));
    BAD(fastmpn_mul_prepared(r, r + 1, 1, b));
    BAD(fastmpn_mul_prepared(r, one, 1, NULL));
    BAD(fastmpn_mul_difference(r, one, stored, 0, 2));
    BAD(fastmpn_mul_difference(r, one, stored, -1, 0));
    BAD(fastmpn_mul_difference(r, full, stored, 0, 1));
    NONE(fastmpn_modulus_new(one, 2));
    NONE(fastmpn_modulus_new(one, 0));
    NONE(fastmpn_modulus_new(NULL, 1));
    NONE(fastmpn_prepare(one, -1, 1));
    NONE(fastmpn_prepare(one, 1, 0));
    NONE(fastmpn_prepare(one, 1, -1));
    NONE(fastmpn_differences_mersenne(full, 1, 7));
    NONE(fastmpn_differences_fermat(one, -1, 7));
    fastmpn_modulus_free(m), fastmpn_prepared_free(b), fastmpn_differences_free(stored);
    fastmpn_modulus_free(NULL), fastmpn_prepared_free(NULL), fastmpn_differences_free(NULL);
}

int main(int count, char **arguments) {
    REQUIRE(count == 2);
    mpz_inits(x, y, z, modulus, expected, NULL), gmp_randinit_default(state);
    fesetround(FE_UPWARD), feclearexcept(FE_ALL_EXCEPT);
    for (mp_size_t n = 1; n <= atol(arguments[1]); n += 1 + n / 2) {
        special(64 * n, 0), special(64 * n, 1), special(64 * n - 13, 0), special(64 * n + 5, 1), handles(n);
    }
    bad_arguments();
    volatile double third = 1.0;
    REQUIRE(!fetestexcept(FE_ALL_EXCEPT) && third / 3 * 3 > 1);
    return 0;
}
