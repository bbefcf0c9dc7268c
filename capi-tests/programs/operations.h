/* Operations that between them reach every replaced function. Include it after gmp.h. */
#ifndef OPERATIONS_H
#define OPERATIONS_H

#include "process.h"

enum { PRODUCT, SQUARE, LONG_PRODUCT, DIVISION, QUOTIENT, LONG_DIVISION, EXACT_DIVISION, POWER, SHORT_POWER, OPERATIONS };
static const char *const NAMES[] = {"product", "square", "long_product", "division", "quotient",
                                    "long_division", "exact_division", "power", "short_power"};

struct job {
    int operation;
    mpz_t a, b, exponent, q, r;
};

static inline long most_limbs(int operation) { return operation == POWER ? 700 : operation == SHORT_POWER ? 40000 : 1L << 30; }

/* An odd number, made with no product. A patterned one has large digits, as 3/5 does. */
static inline void init_number(mpz_t x, long n, long seed, int is_patterned) {
    mpz_init(x);
    mp_limb_t *limbs = mpz_limbs_write(x, n), state = seed;
    for (long i = 0; i < n; i++) {
        state = state * 6364136223846793005ul + 1442695040888963407ul;
        limbs[i] = (is_patterned && i > 1 ? 0x9999999999999999 : state ^ state >> 29) | !i;
    }
    mpz_limbs_finish(x, n);
}

/* With a shorter operand of n limbs, and room for the results. */
static inline struct job new_job(int operation, long n, int is_patterned) {
    struct job job = {.operation = operation};
    int is_long = operation == LONG_PRODUCT || operation == LONG_DIVISION;
    long an = is_long ? 7 * n : operation >= DIVISION && operation <= EXACT_DIVISION ? 2 * n : n;
    init_number(job.a, an, 1, is_patterned), init_number(job.b, n, 2, is_patterned);
    if (operation == POWER) init_number(job.exponent, n < 20 ? 40 : 12, 3, 0);
    else mpz_init_set_ui(job.exponent, 0x1abcd);
    mpz_init2(job.q, 64 * (an + n + 1)), mpz_init2(job.r, 64 * (n + 1));
    return job;
}

static inline void perform(struct job *job) {
    switch (job->operation) {
    case PRODUCT: case LONG_PRODUCT: mpz_mul(job->q, job->a, job->b); break;
    case SQUARE: mpz_mul(job->q, job->a, job->a); break;
    case DIVISION: case LONG_DIVISION: mpz_tdiv_qr(job->q, job->r, job->a, job->b); break;
    case QUOTIENT: mpz_tdiv_q(job->q, job->a, job->b); break;
    case EXACT_DIVISION: mpz_set_ui(job->r, mpz_divisible_p(job->a, job->b)); break;
    default: mpz_powm(job->r, job->a, job->exponent, job->b);
    }
}

/* Of both results, to compare with GMP's. */
static inline unsigned long checksum(const struct job *job) {
    return residue(CHECK_PRIME, mpz_limbs_read(job->q), mpz_size(job->q)) ^
           residue(CHECK_PRIME, mpz_limbs_read(job->r), mpz_size(job->r));
}

#endif
