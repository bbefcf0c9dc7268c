/* With no address space to spare, the calls that can fail say so, write nothing, and work again later. */
#include <fastmpn.h>

#include "process.h"
#include <errno.h>
#include <string.h>
#include <sys/resource.h>

int main(void) {
    mp_size_t n = 300000;
    mp_limb_t *a = random_limbs(n, 1), *m = random_limbs(n, 2), *r = random_limbs(n, 1);
    a[n - 1] = r[n - 1] = 0;
    check_products(2, 2);
    struct rlimit limit = {mapped_bytes() + (1 << 20), RLIM_INFINITY};
    REQUIRE(!setrlimit(RLIMIT_AS, &limit));
    REQUIRE(fastmpn_mulmod_mersenne(r, a, a, 64 * n - 1) == FASTMPN_OUT_OF_MEMORY && !memcmp(r, a, 8 * n));
    REQUIRE(!fastmpn_prepare(a, n, n) && errno == ENOMEM);
    REQUIRE(!fastmpn_modulus_new(m, n) && errno == ENOMEM);
    REQUIRE(!fastmpn_differences_mersenne(a, 1, 64 * n) && errno == ENOMEM);
    limit.rlim_cur = RLIM_INFINITY;
    REQUIRE(!setrlimit(RLIMIT_AS, &limit));
    REQUIRE(fastmpn_mulmod_mersenne(r, a, a, 64 * n - 1) == FASTMPN_OK && memcmp(r, a, 8 * n));
    return 0;
}
