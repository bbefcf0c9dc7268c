/* integers MOST [LEAST]: divisions, roots, gcds and conversions at sizes between those, with a hash of
 * all their results at each size. A run with the library must print what one without it does.
 * integers zero WHICH: one of the divisions, by zero. */
#include <gmp.h>

#include "check.h"
#include <string.h>

static unsigned long hash;
static gmp_randstate_t state;
static long live_blocks;

/* An allocator that checks the sizes that it is told, and the byte after each block. */
static void *allocate(size_t size) {
    size_t *block = malloc(size + 17);
    *block = size, ((char *)block)[16 + size] = 0x5a, live_blocks++;
    return memset(block + 2, 0xee, size);
}

static void release(void *start, size_t size) {
    REQUIRE(((size_t *)start)[-2] == size && ((char *)start)[size] == 0x5a);
    free((size_t *)start - 2), live_blocks--;
}

static void *reallocate(void *old, size_t old_size, size_t size) {
    void *fresh = memcpy(allocate(size), old, old_size < size ? old_size : size);
    release(old, old_size);
    return fresh;
}

static long below(long n) { return random() % n; }
static void note(unsigned long word) { hash = (hash ^ word) * 0x9e3779b97f4a7c15 + (hash >> 31); }
static void note_limbs(const mp_limb_t *x, long n) {
    while (n--) note(x[n]);
}
static void note_integer(const mpz_t x) { note(x->_mp_size), note_limbs(x->_mp_d, mpz_size(x)); }

/* Not zero; random or in long runs, of either sign, and at times with zero limbs below. */
static void choose(mpz_t x, long n) {
    (below(2) ? mpz_rrandomb : mpz_urandomb)(x, state, 64 * n - (below(2) ? below(64) : 0));
    if (!mpz_sgn(x)) mpz_set_ui(x, 1);
    if (!below(6)) mpz_mul_2exp(x, x, below(200));
    if (!below(3)) mpz_neg(x, x);
}

static long other_length(long n) { return below(2) ? n : 1 + below(below(2) ? 3 * n : 3); }

static mpz_t a, b, c, x, y, z;

static void divisions(long n) {
    choose(b, n), choose(c, other_length(n)), mpz_mul(a, b, c);
    mpz_divexact(x, a, b), note_integer(x), note(mpz_divisible_p(a, b));
    mpz_set(x, a), mpz_divexact(x, x, b), note_integer(x);
    if (below(4)) choose(x, below(2) ? n : 1), mpz_add(a, a, x);
    note(mpz_divisible_p(a, b)), note(mpz_congruent_p(a, c, b));
    mpz_tdiv_qr(x, y, a, b), note_integer(x), note_integer(y);
    mpz_set(x, a), mpz_set(y, b), mpz_fdiv_qr(y, x, x, y), note_integer(x), note_integer(y);
    mpz_tdiv_q(x, a, b), note_integer(x);
    mpz_set(x, a), mpz_tdiv_q(x, x, b), note_integer(x);
    mpz_set(x, a), mpz_mod(x, x, b), note_integer(x);

    /* The remainder in the dividend's place; and floats, whose quotients overlap their scratch. */
    long an = mpz_size(a), bn = mpz_size(b);
    if (an >= bn) {
        mp_limb_t *q = mpz_limbs_write(x, an - bn + 1);
        mpn_tdiv_qr(q, a->_mp_d, 0, a->_mp_d, an, b->_mp_d, bn);
        note_limbs(q, an - bn + 1), note_limbs(a->_mp_d, bn);
    }
    mpf_t f, g;
    mpf_init2(f, 64 * n), mpf_init2(g, 64 * other_length(n)), mpf_set_z(f, b), mpf_set_z(g, c);
    mpf_div(f, f, g), mpf_div_ui(f, f, 1 + below(1000)), mpf_abs(f, f), mpf_sqrt(f, f), mpf_ui_div(g, 7, f);
    note_limbs(f->_mp_d, f->_mp_size), note_limbs(g->_mp_d, g->_mp_size), mpf_clears(f, g, NULL);
}

static void by_one_limb(long n) {
    choose(a, n), choose(b, 1);
    mp_limb_t d = b->_mp_d[mpz_size(b) - 1];
    note(mpz_fdiv_ui(a, d)), note(mpz_divisible_ui_p(a, d)), note(mpz_congruent_ui_p(a, below(9), d));
    note(mpz_gcd_ui(NULL, a, d)), note(mpz_kronecker_ui(a, d)), note(mpz_tdiv_q_ui(x, a, d)), note_integer(x);
    mpz_mul_ui(x, a, d), note(mpz_divisible_ui_p(x, d)), mpz_divexact_ui(x, x, d), note_integer(x);
    long fraction = below(4), an = mpz_size(a);
    mp_limb_t *q = mpz_limbs_write(x, fraction + an);
    mpn_copyi(q + fraction, a->_mp_d, an);
    note(mpn_divrem_1(q, fraction, q + fraction, an, d)), note_limbs(q, fraction + an);
}

static void roots(long n) {
    choose(a, 2 * n - below(2)), mpz_abs(a, a);
    if (!below(3)) mpz_sqrt(a, a), mpz_mul(a, a, a), mpz_sub_ui(a, a, below(2));
    mpz_sqrt(x, a), note_integer(x), note(mpz_perfect_square_p(a));
    mpz_sqrtrem(x, y, a), note_integer(x), note_integer(y);
    mpz_sqrtrem(x, a, a), note_integer(x), note_integer(a);
}

static void gcds(long n) {
    choose(a, n), choose(b, other_length(n));
    if (!below(3)) choose(c, 1 + below(n)), mpz_mul(a, a, c), mpz_mul(b, b, c);
    if (!below(20)) mpz_mul_si(b, a, below(5) - 2);
    mpz_gcd(x, a, b), note_integer(x), note(mpz_kronecker(a, b));
    mpz_gcdext(x, y, z, a, b), note_integer(x), note_integer(y), note_integer(z);
    if (mpz_sgn(b) && mpz_invert(x, a, b)) note_integer(x);
    mpz_gcdext(a, b, NULL, a, b), note_integer(a), note_integer(b);
}

static void conversions(long n) {
    int base = below(2) ? 10 : 2 + below(61);
    choose(a, n);
    if (!below(30)) mpz_set_ui(a, 0);
    char *text = mpz_get_str(NULL, base <= 36 && below(2) ? -base : base, a);
    size_t len = strlen(text), room = mpz_sizeinbase(a, base) + 2;
    for (size_t i = 0; i < len; i++) note(text[i]);
    mpz_clear(x), mpz_init(x), note(mpz_set_str(x, text, base)), note_integer(x);
    /* White space, a prefix, or no digit at all. */
    text[below(2) ? below(len) : 0] = " \t0-+_xz\xb2"[below(9)];
    note(mpz_set_str(x, text, below(3) ? base : 0)), note_integer(x), release(text, len + 1);
    text = allocate(room), note(strlen(mpz_get_str(text, base, a))), release(text, room);

    choose(a, n), base = below(2) ? 10 : 2 + below(255);
    unsigned char *digits = allocate(room = mpn_sizeinbase(a->_mp_d, mpz_size(a), base) + 1), *first = digits;
    mpz_realloc2(a, 64 * (mpz_size(a) + 1));
    len = mpn_get_str(digits, base, a->_mp_d, mpz_size(a));
    while (!*first) first++, len--;
    for (size_t i = 0; i < len; i++) note(first[i]);
    mp_limb_t *limbs = mpz_limbs_write(x, mpz_size(a) + 1);
    mpz_limbs_finish(x, mpn_set_str(limbs, first, len, base)), note_integer(x), release(digits, room);
}

static void by_zero(int which) {
    mp_limb_t q[4];
    mpz_set_ui(a, 5);
    switch (which) {
    case 0: mpz_tdiv_qr(x, y, a, b); break;
    case 1: mpz_tdiv_q(x, a, b); break;
    case 2: note(mpz_fdiv_ui(a, 0)); break;
    case 3: mpn_tdiv_qr(q, q + 2, 0, a->_mp_d, 1, a->_mp_d, 0); break;
    case 4: mpz_neg(a, a), mpz_sqrt(x, a); break;
    }
}

int main(int count, char **arguments) {
    REQUIRE(count >= 2);
    mp_set_memory_functions(allocate, reallocate, release);
    gmp_randinit_default(state), mpz_inits(a, b, c, x, y, z, NULL);
    if (!strcmp(arguments[1], "zero")) return by_zero(atoi(arguments[2])), (int)hash;
    for (long n = count > 2 ? atol(arguments[2]) : 1; n <= atol(arguments[1]); n += n < 130 ? 1 : n / (n < 1500 ? 12 : 2)) {
        for (int round = 0; round < (n < 10 ? 2000 : n < 130 ? 50 : n < 1500 ? 4 : 1); round++)
            divisions(n), by_one_limb(n), roots(n), gcds(n), conversions(n);
        if (n >= 130) mpz_fac_ui(x, 9 * n), note_integer(x);
        printf("%ld %lx\n", n, hash);
    }
    gmp_randclear(state), mpz_clears(a, b, c, x, y, z, NULL);
    REQUIRE(live_blocks == 0);
    return 0;
}
