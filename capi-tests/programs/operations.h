/* Operations that between them reach every replaced function. Include it after gmp.h. */
#ifndef OPERATIONS_H
#define OPERATIONS_H

#include "internals.h"
#include "process.h"

enum { PRODUCT, SQUARE, LONG_PRODUCT, DIVISION, QUOTIENT, LONG_DIVISION, EXACT_DIVISION, EXACT_QUOTIENT,
       ROOT, ROOT_REMAINDER, BY_ONE_LIMB, GCD, INVERSE, JACOBI, PRINT, PARSE, FACTORIAL, POWER, SHORT_POWER,
       MERSENNE, FERMAT, LOW_PRODUCT, OPERATIONS };
static const char *const NAMES[] = {"product", "square", "long_product", "division", "quotient",
                                    "long_division", "exact_division", "exact_quotient", "root",
                                    "root_remainder", "by_one_limb", "gcd", "inverse", "jacobi",
                                    "print", "parse", "factorial", "power", "short_power",
                                    "mersenne", "fermat", "low_product"};

void __gmpn_mul_basecase(limb *, const limb *, long, const limb *, long);

struct job {
    int operation;
    mpz_t a, b, exponent, q, r;
    /* For the internal functions: the length of the result, and their scratch. */
    long rn;
    mp_limb_t *spare;
    char *text;
};

static inline int operation_named(const char *name) {
    int operation = 0;
    while (strcmp(NAMES[operation], name)) REQUIRE(++operation < OPERATIONS);
    return operation;
}

/* Longer powers would take minutes, and so would an exact dividend, which is made without the library. */
static inline long most_limbs(int operation) {
    return operation == POWER ? 700 : operation == SHORT_POWER || operation == EXACT_QUOTIENT ? 40000 : 1L << 30;
}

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
    long an = is_long ? 7 * n : operation >= DIVISION && operation <= ROOT_REMAINDER ? 2 * n : n;
    init_number(job.a, an, 1, is_patterned), init_number(job.b, n, 2, is_patterned);
    if (operation == POWER) init_number(job.exponent, n < 20 ? 40 : 12, 3, 0);
    else mpz_init_set_ui(job.exponent, 0x1abcd);
    job.rn = operation == MERSENNE ? __gmpn_mulmod_bnm1_next_size(n) : operation == FERMAT ? __gmpn_fft_next_size(n, __gmpn_fft_best_k(n, 0)) : n;
    job.spare = malloc(8 * (2 * job.rn + 4));
    mpz_init2(job.q, 64 * (an + job.rn + 1)), mpz_init2(job.r, 64 * (operation == ROOT_REMAINDER ? an : n + 1));
    if (operation == EXACT_QUOTIENT) {
        mpn_copyi(job.spare, job.a->_mp_d, n);
        __gmpn_mul_basecase(job.a->_mp_d, job.spare, n, job.b->_mp_d, n), mpz_limbs_finish(job.a, 2 * n);
    }
    if (operation == PRINT || operation == PARSE) {
        job.text = calloc(20 * n + 2, 1);
        for (long i = 0; i < 19 * n; i++) job.text[i] = '1' + job.a->_mp_d[i / 19] / (i % 19 + 1) % 9;
    }
    return job;
}

static inline void perform(struct job *job) {
    mp_limb_t *q = job->q->_mp_d, *a = job->a->_mp_d, *b = job->b->_mp_d;
    long n = job->b->_mp_size, rn = job->rn;
    if (job->operation >= MERSENNE) job->q->_mp_size = rn < 2 * n ? rn : 2 * n;
    switch (job->operation) {
    case PRODUCT: case LONG_PRODUCT: mpz_mul(job->q, job->a, job->b); break;
    case SQUARE: mpz_mul(job->q, job->a, job->a); break;
    case DIVISION: case LONG_DIVISION: mpz_tdiv_qr(job->q, job->r, job->a, job->b); break;
    case QUOTIENT: mpz_tdiv_q(job->q, job->a, job->b); break;
    case EXACT_DIVISION: mpz_set_ui(job->r, mpz_divisible_p(job->a, job->b)); break;
    case EXACT_QUOTIENT: mpz_divexact(job->q, job->a, job->b); break;
    case ROOT: mpz_sqrt(job->q, job->a); break;
    case ROOT_REMAINDER: mpz_sqrtrem(job->q, job->r, job->a); break;
    case BY_ONE_LIMB: mpz_set_ui(job->r, mpz_tdiv_q_ui(job->q, job->a, 1000003) + mpz_fdiv_ui(job->b, 77777)); break;
    case GCD: mpz_gcd(job->r, job->a, job->b); break;
    case INVERSE: mpz_gcdext(job->r, job->q, NULL, job->a, job->b); break;
    case JACOBI: mpz_set_si(job->r, 2 + mpz_jacobi(job->a, job->b)); break;
    case PRINT: mpz_set_ui(job->r, mpz_get_str(job->text, 10, job->a)[10 * n]); break;
    case PARSE: mpz_set_str(job->q, job->text, 10); break;
    case FACTORIAL: mpz_fac_ui(job->q, 3 * n); break;
    case MERSENNE: __gmpn_mulmod_bnm1(q, rn, a, n, b, n, job->spare); break;
    case FERMAT: __gmpn_mul_fft(q, rn, a, n, b, n, __gmpn_fft_best_k(n, 0)); break;
    case LOW_PRODUCT: __gmpn_mullo_n(q, a, b, n); break;
    default: mpz_powm(job->r, job->a, job->exponent, job->b);
    }
}

/* Of both results, to compare with GMP's. */
static inline unsigned long checksum(const struct job *job) {
    return residue(CHECK_PRIME, mpz_limbs_read(job->q), mpz_size(job->q)) ^
           residue(CHECK_PRIME, mpz_limbs_read(job->r), mpz_size(job->r));
}

#endif
