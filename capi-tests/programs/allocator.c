/* Has its own allocator for GMP, and its own malloc, and neither is safe on another thread. */
#include <fastmpn.h>

#include "process.h"
#include <gmp.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
static long calls;

static void count_call(void) {
    REQUIRE(gettid() == getpid());
    calls++;
}

void *malloc(size_t size) { return count_call(), __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return count_call(), __libc_calloc(count, size); }
void *realloc(void *old, size_t size) { return count_call(), __libc_realloc(old, size); }

static void *reallocate(void *old, size_t old_size, size_t size) { return (void)old_size, realloc(old, size); }
static void release(void *old, size_t size) { (void)size, count_call(), free(old); }

int main(void) {
    mpz_t x, y, z;
    mp_set_memory_functions(malloc, reallocate, release);
    mpz_inits(x, y, z, NULL);
    mpz_ui_pow_ui(x, 3, 2000000), mpz_ui_pow_ui(y, 7, 900000);
    mpz_mul(z, x, y), mpz_tdiv_q(z, z, y);
    REQUIRE(!mpz_cmp(x, z) && calls > 0);

    /* Once it is under way, a product allocates nothing at all. */
    mp_limb_t *r = random_limbs(2 * SHARED_LIMBS, 1);
    mpn_sqr(r, mpz_limbs_read(x), SHARED_LIMBS);
    long before = calls;
    mpn_sqr(r, mpz_limbs_read(y), SHARED_LIMBS);
    REQUIRE(calls == before && status("Threads:") >= 1 + expected_workers());
    return 0;
}
