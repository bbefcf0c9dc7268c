/* secrets LIMIT: under valgrind, every shape up to so many limbs, on operands that it is told are
 * uninitialised. It then reports each branch and address that depends on them. */
#include <fastmpn.h>

#include "check.h"
#include <valgrind/memcheck.h>

int main(int argc, char **argv) {
    REQUIRE(argc == 2 && RUNNING_ON_VALGRIND);
    mp_size_t limit = atol(argv[1]);
    mp_limb_t *a = random_limbs(limit, 1), *b = random_limbs(limit, 2);
    mp_limb_t *r = random_limbs(2 * limit, 3);
    VALGRIND_MAKE_MEM_UNDEFINED(a, limit * sizeof *a);
    VALGRIND_MAKE_MEM_UNDEFINED(b, limit * sizeof *b);
    for (mp_size_t an = 1; an <= limit; an++) {
        for (mp_size_t bn = 0; bn <= limit; bn++) mpn_mul(r, a, an, b, bn);
        mpn_mul_n(r, a, b, an);
        mpn_mul_n(r, a, a, an);
        mpn_sqr(r, a, an);
    }
    free(a), free(b), free(r);
    return 0;
}
