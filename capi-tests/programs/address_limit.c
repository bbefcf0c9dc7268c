/* address_limit MODE: one product under RLIMIT_AS.
 *   tight     there is room for as much again as the product, where GMP needs three times that
 *   hopeless  there is no room
 *   pool      nor here, but the allocator given to GMP has memory put by
 *   jump      nor here, and that allocator leaves by longjmp */
#include <fastmpn.h>

#include "process.h"
#include <malloc.h>
#include <sys/resource.h>

enum { N = 200000, PRODUCT_BYTES = 2 * N * sizeof(mp_limb_t) };

static void leave_room(long bytes) {
    struct rlimit limit = {mapped_bytes() + bytes, RLIM_INFINITY};
    REQUIRE(!setrlimit(RLIMIT_AS, &limit));
}

#ifdef WITH_GMP
#include <gmp.h>
#include <setjmp.h>

static mp_limb_t pool[N];
static size_t lent;
static jmp_buf top;

static void *lend(size_t size) {
    REQUIRE(!lent && size <= sizeof pool);
    return lent = size, pool;
}

static void take_back(void *start, size_t size) {
    REQUIRE(start == pool && size == lent);
    lent = 0;
}

static void *jump(size_t size) { longjmp(top, size > 0); }
#endif

int main(int argc, char **argv) {
    static mp_limb_t *a, *b, *r;
    mallopt(M_TOP_PAD, 0);
    a = random_limbs(N, 1), b = random_limbs(N, 2), r = random_limbs(2 * N, 3);
    REQUIRE(argc == 2 && mpn_mul(r, a, 1, b, 1));
    leave_room(strcmp(argv[1], "tight") ? 0 : PRODUCT_BYTES);
#ifdef WITH_GMP
    if (!strcmp(argv[1], "pool")) mp_set_memory_functions(lend, NULL, take_back);
    if (!strcmp(argv[1], "jump")) {
        mp_set_memory_functions(jump, NULL, NULL);
        if (!setjmp(top)) {
            mpn_mul(r, a, N, b, N);
            REQUIRE(!"returned");
        }
        leave_room(PRODUCT_BYTES);
    }
#endif
    mpn_mul(r, a, N, b, N);
    REQUIRE(is_product(r, a, N, b, N));
    /* The room is the host's again. */
    REQUIRE(strcmp(argv[1], "tight") || malloc(PRODUCT_BYTES * 3 / 4));
    return 0;
}
