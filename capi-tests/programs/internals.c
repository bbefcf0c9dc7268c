/* internals LIBRARY MOST [LEAST]: each internal function of the library against GMP's, limb for limb,
 * at sizes between those. Every area has the length that GMP's callers give it, and a limb after it that
 * must not change. Prints GMP's version. */
#include "internals.h"
#include <string.h>

static struct internals gmp, ours;
static unsigned turn;

#define FENCE 0x5a5a5a5aa5a5a5a5ul

static limb *area(long n) {
    limb *limbs = random_limbs(n, turn);
    limbs[n] = FENCE;
    return limbs;
}

static void release(limb *limbs, long n) {
    REQUIRE(limbs[n] == FENCE);
    free(limbs);
}

static long below(long n) { return random() % n; }

/* Mostly random or in long runs; at times zero, all ones, or one bit. */
static limb *operand(long n) {
    limb *x = random_limbs(n, ++turn);
    long kind = below(12);
    if (kind < 4) mpn_random2(x, n);
    if (kind == 4) memset(x, 0xff, 8 * n);
    if (kind == 5 || kind == 6) memset(x, 0, 8 * n);
    if (kind == 6) x[below(2) ? n - 1 : below(n)] = 1ul << (below(2) ? 0 : below(64));
    return x;
}

#define SAME(x, y, n) REQUIRE(memcmp(x, y, 8 * (n)) == 0)

static void mersenne(long rn, int square) {
    long an = below(3) ? rn - below(square ? rn - rn / 4 : rn - rn / 2) : rn;
    long bn = square || below(3) == 0 ? an : 1 + below(an), half = rn / 2, len = an + bn < rn ? an + bn : rn;
    long spare = square ? rn + 3 + (an > half ? an : 0) : rn + 4 + (an > half ? (bn > half ? rn : half) : 0);
    limb *a = operand(an), *b = operand(bn), *r[2], *t = area(spare);
    for (int i = 0; i < 2; i++) {
        struct internals *by = i ? &ours : &gmp;
        r[i] = area(len);
        if (square) by->sqrmod_bnm1(r[i], rn, a, an, t);
        else by->mulmod_bnm1(r[i], rn, a, an, b, bn, t);
    }
    SAME(r[0], r[1], len);
    release(r[0], len), release(r[1], len), release(t, spare), free(a), free(b);
}

/* As GMP-ECM calls it: in place, with either operand the longer, or longer than the modulus. */
static void fermat(long n) {
    int k = __gmpn_fft_best_k(n, 0);
    n = __gmpn_fft_next_size(n < 64 ? 64 : n, k);
    long an = below(2) ? n + 1 : 1 + below(2 * n), bn = below(2) ? n : 1 + below(2 * n);
    limb *a = operand(2 * n), *b = operand(bn), *r = area(n);
    if (below(4) == 0) memset(a, 0, 8 * n), a[n] = 1;
    const limb *second = below(4) ? b : a;
    if (second == a) bn = an;
    limb top = gmp.mul_fft(r, n, a, an, second, bn, k), after = a[n];
    REQUIRE(ours.mul_fft(a, n, a, an, second, bn, k) == top && a[n] == after);
    SAME(a, r, n);
    release(r, n), free(a), free(b);
}

static void low_and_full(long n) {
    long bn = 1 + below(n);
    limb *a = operand(n), *b = operand(n), *r = area(n), *full = area(n + bn), *expected = area(2 * n);
    const limb *second = below(4) ? b : a;
    gmp.mullo_n(expected, a, second, n), ours.mullo_n(r, a, second, n);
    SAME(r, expected, n);
    gmp.nussbaumer_mul(expected, a, n, second, bn), ours.nussbaumer_mul(full, a, n, second, bn);
    SAME(full, expected, n + bn);
    release(r, n), release(full, n + bn), free(expected), free(a), free(b);
}

static void power(long n) {
    long bn = below(4) ? 1 + below(2 * n) : 1, en = n < 40 ? 1 + below(4) : 1;
    limb *b = operand(bn), *e = operand(en), *m = operand(n), *r[2] = {area(n), area(n)}, *t = area(5 * n + 400);
    if (bn == 1 && below(2)) b[0] = 2;
    if (n > 300 || (en == 1 && below(2))) e[0] >>= 56;
    m[n - 1] >>= below(2) ? below(64) : 0;
    m[0] |= 1, m[n - 1] += !m[n - 1], b[bn - 1] += !b[bn - 1], e[en - 1] += 2 * (e[en - 1] < 2);
    gmp.powm(r[0], b, bn, e, en, m, n, t), ours.powm(r[1], b, bn, e, en, m, n, t);
    SAME(r[0], r[1], n);
    release(r[0], n), release(r[1], n), free(t), free(b), free(e), free(m);
}

static void division(long dn) {
    long qn = 3 + below(below(3) ? 3 * dn : 4), nn = qn + dn;
    limb *d = operand(dn), *n = operand(nn), *q[4], *rest[4], top[4];
    d[dn - 1] |= 1ul << 63;
    if (below(4) == 0) memcpy(n + qn + 1, d + 1, 8 * (dn - 1));
    limb inverse = reciprocal(d, dn);
    for (int i = 0; i < 4; i++) {
        dcpi1_div_qr_t *divide = i == 0 ? gmp.dcpi1_div_qr : i == 1 ? ours.dcpi1_div_qr : ours.dcpi1_divappr_q;
        q[i] = area(qn), rest[i] = memcpy(area(nn), n, 8 * nn);
        top[i] = i < 3 ? divide(q[i], rest[i], nn, d, dn, &inverse) : ours.mu_divappr_q(q[i], rest[i], nn, d, dn, NULL);
    }
    REQUIRE(top[0] == top[1]);
    SAME(q[0], q[1], qn);
    SAME(rest[0], rest[1], dn);
    SAME(rest[3], n, nn);
    /* The rough quotients may be 1 too high. */
    for (int i = 2; i < 4; i++) {
        if (top[i] != top[0] || memcmp(q[i], q[0], 8 * qn)) top[i] -= mpn_sub_1(q[i], q[i], qn, 1);
        REQUIRE(top[0] == top[i]);
        SAME(q[0], q[i], qn);
    }
    for (int i = 0; i < 4; i++) release(q[i], qn), release(rest[i], nn);
    free(d), free(n);
}

/* The remainder may replace the dividend. */
static void division_by_inverse(long dn) {
    long qn = 1 + below(below(3) ? 3 * dn : dn / 2), nn = qn + dn;
    limb *d = operand(dn), *n = operand(nn), *q[2] = {area(qn), area(qn)}, *r[2] = {area(dn), area(dn)};
    limb *rest = below(2) ? r[1] : n, *t = area(__gmpn_mu_div_qr_itch(nn, dn, 0));
    d[dn - 1] |= 1ul << 63;
    limb top = gmp.mu_div_qr(q[0], r[0], n, nn, d, dn, t);
    REQUIRE(ours.mu_div_qr(q[1], rest, n, nn, d, dn, t) == top);
    SAME(q[0], q[1], qn);
    SAME(r[0], rest, dn);
    for (int i = 0; i < 2; i++) release(q[i], qn), release(r[i], dn);
    free(d), free(n), free(t);
}

/* Short quotients have a path of their own, with rare corrections that only extreme limbs reach. */
static void schoolbook_division(long dn, long qn) {
    long nn = qn + dn;
    limb *d = operand(dn), *n = operand(nn), *q[2], *rest[2], top[2];
    d[dn - 1] |= 1ul << 63;
    if (qn && below(2)) {
        /* A multiple of the divisor's top limbs, or just under or over it. */
        long kept = 1 + below(dn);
        n[nn - 1] = mpn_mul_1(n + nn - 1 - kept, d + dn - kept, kept, n[0] | below(2) << 63);
        n[nn - 1 - kept] += below(3) - 1;
    }
    for (int i = 0; i < 2; i++) {
        q[i] = area(qn), rest[i] = memcpy(area(nn), n, 8 * nn);
        top[i] = (i ? ours : gmp).sbpi1_div_qr(q[i], rest[i], nn, d, dn, reciprocal(d, dn));
    }
    REQUIRE(top[0] == top[1]);
    SAME(q[0], q[1], qn);
    SAME(rest[0], rest[1], dn);
    for (int i = 0; i < 2; i++) release(q[i], qn), release(rest[i], nn);
    free(d), free(n);
}

int main(int count, char **arguments) {
    REQUIRE(count >= 3);
    gmp = linked_internals(), ours = opened_internals(arguments[1]);
    for (long n = count > 3 ? atol(arguments[3]) : 1; n <= atol(arguments[2]); n += n < 70 ? 1 : n / (n < 3000 ? 16 : 4)) {
        for (int round = 0; round < (n < 70 ? 20 : n < 1000 ? 4 : 1); round++) {
            mersenne(n, 0), mersenne(n, 1);
            mersenne(__gmpn_mulmod_bnm1_next_size(n), 0), mersenne(__gmpn_sqrmod_bnm1_next_size(n), 1);
            fermat(n), low_and_full(n), division_by_inverse(n + 1);
            if (n < 5000) power(n), division(n + 5), schoolbook_division(n + 2, below(3 * n));
            for (int i = 0; n < 70 && i < 60; i++) schoolbook_division(n + 2, i ? 1 + i % 2 : 0);
        }
    }
    puts(gmp_version);
    return 0;
}
