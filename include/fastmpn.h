/* fastmpn: exact big-integer multiplication with GMP's ABI. MIT OR Apache-2.0.
 *
 * Numbers are arrays of limbs, the least significant first. A length is from 0 to 2^32 limbs; any
 * other stops the program with one line on stderr. Include this alone, or before or after gmp.h.
 *
 * Made by cbindgen: run `make header` rather than editing it. */

#ifndef FASTMPN_H
#define FASTMPN_H


#ifndef __GMP_H__
/* A later gmp.h repeats these word for word, which C99 allows only of a system header. */
#if defined(__GNUC__) && __INCLUDE_LEVEL__ > 0
#pragma GCC system_header
#endif
typedef unsigned long int mp_limb_t;
typedef long int mp_size_t;
#ifndef __MPN
#define __MPN(x) __gmpn_##x
#endif
#define mpn_mul __MPN(mul)
#define mpn_mul_n __MPN(mul_n)
#define mpn_sqr __MPN(sqr)
#endif

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/*
 Writes the an + bn limbs of a times b to r, and returns the top one (0 if there is none).
 The operands may overlap each other, but not r. Either may be the longer, or empty.
 */
mp_limb_t fastmpn_mul(mp_limb_t *r, const mp_limb_t *a, mp_size_t an, const mp_limb_t *b, mp_size_t bn);

/*
 Writes the 2n limbs of a times b to r, which overlaps neither.
 */
void fastmpn_mul_n(mp_limb_t *r, const mp_limb_t *a, const mp_limb_t *b, mp_size_t n);

/*
 Writes the 2n limbs of a squared to r, which does not overlap a.
 */
void fastmpn_sqr(mp_limb_t *r, const mp_limb_t *a, mp_size_t n);

/*
 GMP's mpn_mul: the same as fastmpn_mul.
 */
mp_limb_t __gmpn_mul(mp_limb_t *r, const mp_limb_t *a, mp_size_t an, const mp_limb_t *b, mp_size_t bn);

/*
 GMP's mpn_mul_n: the same as fastmpn_mul_n.
 */
void __gmpn_mul_n(mp_limb_t *r, const mp_limb_t *a, const mp_limb_t *b, mp_size_t n);

/*
 GMP's mpn_sqr: the same as fastmpn_sqr.
 */
void __gmpn_sqr(mp_limb_t *r, const mp_limb_t *a, mp_size_t n);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* FASTMPN_H */
