/* fastmpn: exact big-integer multiplication with GMP's ABI. MIT OR Apache-2.0.
 *
 * Numbers are arrays of limbs, the least significant first. Include this alone, or before or after
 * gmp.h. In the full products a length is from 0 to 2^32 limbs, and any other stops the program with
 * one line on stderr. The calls that return an int write nothing unless it is FASTMPN_OK. Threads
 * may share a handle.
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
typedef unsigned long int mp_bitcnt_t;
#ifndef __MPN
#define __MPN(x) __gmpn_##x
#endif
#define mpn_mul __MPN(mul)
#define mpn_mul_n __MPN(mul_n)
#define mpn_sqr __MPN(sqr)
#endif

/*
 The call has written its result.
 */
#define FASTMPN_OK 0

/*
 A null pointer, a length or an index out of range, or an operand that is not a least residue.
 */
#define FASTMPN_BAD_ARGUMENT 1

/*
 The system refused memory.
 */
#define FASTMPN_OUT_OF_MEMORY 2

/*
 Residues modulo 2^q - 1 or 2^q + 1, with their transforms.
 */
typedef struct fastmpn_differences fastmpn_differences;

/*
 A modulus, with the transforms that reduce by it.
 */
typedef struct fastmpn_modulus fastmpn_modulus;

/*
 A factor, with its transform.
 */
typedef struct fastmpn_prepared fastmpn_prepared;

/*
 Is told of one GMP: its file ("" inside the program), its name and version ("GMP 6.2.1"), whether
 it is reached, and a sentence that says how, or why not. The strings last until it returns.
 */
typedef void (*fastmpn_gmp_callback)(const char *path, const char *name, int is_reached, const char *detail, void *data);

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

/*
 Takes over the calls of every GMP that is loaded, however they are bound already, and of those
 loaded later if this library was opened with RTLD_GLOBAL. Calls each, unless that is NULL, for
 every GMP, and returns how many are reached. From then on, calls are counted.
 */
int fastmpn_reach(fastmpn_gmp_callback each, void *data);

/*
 Returns the symbol of function number index, from 0, or NULL past the last, and sets *calls to
 its count. Short operands go straight to a kernel, uncounted, unless FASTMPN_STATS is 1.
 */
const char *fastmpn_calls(int index, unsigned long *calls);

/*
 Sets the most threads for one call, from 1 to 1024, in place of FASTMPN_THREADS.
 */
int fastmpn_set_threads(int threads);

/*
 Writes a times b modulo 2^q - 1 to r, for q of 2 or more. Each has ceil(q/64) limbs, and is less
 than the modulus. r may be a or b.
 */
int fastmpn_mulmod_mersenne(mp_limb_t *r, const mp_limb_t *a, const mp_limb_t *b, mp_bitcnt_t q);

/*
 Writes a times b modulo 2^q + 1 to r, for q of 2 or more. Each has q/64 + 1 limbs, and is less
 than the modulus. r may be a or b.
 */
int fastmpn_mulmod_fermat(mp_limb_t *r, const mp_limb_t *a, const mp_limb_t *b, mp_bitcnt_t q);

/*
 Copies b, for products by numbers of 1 to max_an limbs. They are fastest near that length.
 Returns NULL, and sets errno to EINVAL or ENOMEM, if it cannot; so do the other handles.
 */
struct fastmpn_prepared *fastmpn_prepare(const mp_limb_t *b, mp_size_t bn, mp_size_t max_an);

/*
 Writes the an + bn limbs of a times the prepared factor to r, which does not overlap a.
 */
int fastmpn_mul_prepared(mp_limb_t *r, const mp_limb_t *a, mp_size_t an, const struct fastmpn_prepared *b);

/*
 Frees a prepared factor. NULL is ignored, as it is for the other handles.
 */
void fastmpn_prepared_free(struct fastmpn_prepared *b);

/*
 Copies the modulus m, odd or even, of n limbs of which the top one is not zero.
 */
struct fastmpn_modulus *fastmpn_modulus_new(const mp_limb_t *m, mp_size_t n);

/*
 Writes a times b modulo m to r. Each has as many limbs as m, and is less than it. r may be a or b.
 */
int fastmpn_mulmod(mp_limb_t *r, const mp_limb_t *a, const mp_limb_t *b, const struct fastmpn_modulus *m);

/*
 Frees a modulus.
 */
void fastmpn_modulus_free(struct fastmpn_modulus *m);

/*
 Copies count residues modulo 2^q - 1, of ceil(q/64) limbs each, that lie one after another at x.
 */
struct fastmpn_differences *fastmpn_differences_mersenne(const mp_limb_t *x, mp_size_t count, mp_bitcnt_t q);

/*
 Copies count residues modulo 2^q + 1, of q/64 + 1 limbs each, that lie one after another at x.
 */
struct fastmpn_differences *fastmpn_differences_fermat(const mp_limb_t *x, mp_size_t count, mp_bitcnt_t q);

/*
 Writes a times the difference of residues i and j of x, counted from 0, to r. Both are least
 residues as those are. r may be a.
 */
int fastmpn_mul_difference(mp_limb_t *r, const mp_limb_t *a, const struct fastmpn_differences *x, mp_size_t i, mp_size_t j);

/*
 Frees stored residues.
 */
void fastmpn_differences_free(struct fastmpn_differences *x);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* FASTMPN_H */
