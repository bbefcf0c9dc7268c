/* private_gmp LIBGMP [starve]: loads its own copy of GMP privately, as a Python wheel does. */
#include <fastmpn.h>

#include "process.h"
#include <dlfcn.h>
#include <gmp.h>
#include <sys/resource.h>

int main(int argc, char **argv) {
    void (*init)(mpz_ptr), (*power)(mpz_ptr, unsigned long, unsigned long);
    void (*mul)(mpz_ptr, mpz_srcptr, mpz_srcptr);
    mpz_t x, y, z;
    void *gmp = argc > 1 ? dlopen(argv[1], RTLD_NOW | RTLD_LOCAL) : NULL;
    REQUIRE(gmp && !dlsym(RTLD_DEFAULT, "__gmpz_mul"));
    *(void **)&init = dlsym(gmp, "__gmpz_init"), *(void **)&mul = dlsym(gmp, "__gmpz_mul");
    *(void **)&power = dlsym(gmp, "__gmpz_ui_pow_ui");
    init(x), init(y), init(z);
    power(x, 3, 2000000), power(y, 7, 900000), mul(z, x, y);
    REQUIRE(is_product(z->_mp_d, x->_mp_d, x->_mp_size, y->_mp_d, y->_mp_size));

    if (argc > 2) {
        /* Lengths are all that the library sees before it gives up. */
        mp_limb_t (*mul_limbs)(mp_limb_t *, const mp_limb_t *, mp_size_t, const mp_limb_t *, mp_size_t);
        mp_size_t n = 20000000;
        mp_limb_t *limbs = calloc(3 * n, sizeof *limbs);
        struct rlimit limit = {mapped_bytes(), mapped_bytes()};
        *(void **)&mul_limbs = dlsym(RTLD_DEFAULT, "__gmpn_mul");
        REQUIRE(limbs && !setrlimit(RLIMIT_AS, &limit));
        mul_limbs(limbs + n, limbs, n, limbs, n);
    }
    return 0;
}
