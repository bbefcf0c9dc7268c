/* modular [NAME]: the calls that GMP lacks, beside the library's own full product, at sizes 3% apart. */
#include <gmp.h>

#include <fastmpn.h>

#include "../capi-tests/programs/check.h"
#include "turns.h"
#include <math.h>
#include <string.h>

static mp_limb_t *a, *b, *r, *product;
static mp_size_t n;
static mp_bitcnt_t q;
static fastmpn_prepared *prepared;
static fastmpn_modulus *modulus;
static fastmpn_differences *differences;

static void full(const mp_limb_t *second) { fastmpn_mul(product, a, n, second, n); }

static void full_and_fold(const mp_limb_t *second) {
    full(second);
    mpn_rshift(r, product + q / 64, n + 1, q % 64), mpn_add_n(r, r, product, n);
}

static void mersenne(int side) { side ? (void)fastmpn_mulmod_mersenne(r, a, b, q) : full_and_fold(b); }
static void mersenne_square(int side) { side ? (void)fastmpn_mulmod_mersenne(r, a, a, q) : full_and_fold(a); }
static void fermat(int side) { side ? (void)fastmpn_mulmod_fermat(r, a, b, q) : full_and_fold(b); }
static void by_prepared(int side) { side ? (void)fastmpn_mul_prepared(product, a, n, prepared) : full(b); }
static void by_modulus(int side) { side ? full(b) : (void)fastmpn_mulmod(r, a, b, modulus); }

static void by_difference(int side) {
    REQUIRE(!(side ? fastmpn_mul_difference(r, a, differences, 0, 1) : fastmpn_mulmod_fermat(r, a, b, q)));
}

static const struct job {
    const char *name, *meaning;
    void (*call)(int side);
    long least, most;
} JOBS[] = {
    {"mersenne", "a full product and a reduction, over it", mersenne, 1563, 156250},
    {"mersenne-square", "the same for squares", mersenne_square, 1563, 156250},
    {"fermat", "a full product and a reduction, over it", fermat, 1563, 156250},
    {"prepared", "a full product over it", by_prepared, 2000, 1000000},
    {"mulmod", "it over a full product", by_modulus, 2000, 500000},
    {"difference", "fastmpn_mulmod_fermat over it", by_difference, 129, 100000},
};

/* A busy moment can take a tenth off one ratio, so each size has the median of several, a pass apart. */
enum { PASSES = 5, MOST_SIZES = 256 };

static double ratio(const struct job *job) {
    a = random_limbs(n, 1), b = random_limbs(2 * n, 2), r = random_limbs(n, 3), product = random_limbs(2 * n, 4);
    q = 64 * n - 5, a[n - 1] >>= 6, b[n - 1] >>= 6, b[2 * n - 1] >>= 6, r[n - 1] |= 1ul << 63;
    prepared = job->call == by_prepared ? fastmpn_prepare(b, n, n) : NULL;
    modulus = job->call == by_modulus ? fastmpn_modulus_new(r, n) : NULL;
    differences = job->call == by_difference ? fastmpn_differences_fermat(b, 2, q) : NULL;
    double found = ratio_of(job->call, 0.04);
    fastmpn_prepared_free(prepared), fastmpn_modulus_free(modulus), fastmpn_differences_free(differences);
    free(a), free(b), free(r), free(product);
    return found;
}

static mp_size_t next_size(mp_size_t limbs) { return limbs + 3 * limbs / 100; }

static void run(const struct job *job) {
    double ratios[MOST_SIZES][PASSES], least = 1e9, most = 0, logs = 0;
    int size;
    printf("%s: %s, as limbs:ratio\n ", job->name, job->meaning), fflush(stdout);
    for (int pass = 0; pass < PASSES; pass++)
        for (n = job->least, size = 0; n <= job->most; n = next_size(n)) {
            REQUIRE(size < MOST_SIZES);
            ratios[size++][pass] = ratio(job);
        }
    for (n = job->least, size = 0; n <= job->most; n = next_size(n), size++) {
        double found = median(ratios[size], PASSES);
        printf(" %ld:%.2f", n, found);
        least = fmin(least, found), most = fmax(most, found), logs += log(found);
    }
    printf("\n  %d sizes, from %.2f to %.2f, geometric mean %.2f\n", size, least, most, exp(logs / size));
}

int main(int count, char **arguments) {
    int found = 0;
    for (const struct job *job = JOBS; job < JOBS + sizeof JOBS / sizeof *JOBS; job++)
        if (count == 1 || !strcmp(job->name, arguments[1])) run(job), found = 1;
    if (!found) fprintf(stderr, "modular: no job is named %s\n", arguments[1]);
    return !found;
}
