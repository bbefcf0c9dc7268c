/* floating_point_state STATE: sets it before the first call. It is MXCSR, or FPSR above FPCR, in hexadecimal. */
#include <fastmpn.h>

#include "check.h"
#include <string.h>

#ifdef __aarch64__
#define DEFAULT_STATE 0
static unsigned long get_state(void) { return (unsigned long)__builtin_aarch64_get_fpsr() << 32 | __builtin_aarch64_get_fpcr(); }
static void set_state(unsigned long state) { __builtin_aarch64_set_fpsr(state >> 32), __builtin_aarch64_set_fpcr(state); }
#else
#include <xmmintrin.h>
#define DEFAULT_STATE 0x1f80
#define get_state _mm_getcsr
#define set_state _mm_setcsr
#endif

void __gmpn_powm(mp_limb_t *, const mp_limb_t *, mp_size_t, const mp_limb_t *, mp_size_t,
                 const mp_limb_t *, mp_size_t, mp_limb_t *);

/* A power, which may stay in doubles throughout, is the same as in the default state. */
static void check_power(unsigned long state, mp_size_t n) {
    mp_limb_t *base = random_limbs(n, 1), *m = random_limbs(n, 2), *spare = random_limbs(9 * n, 3);
    mp_limb_t *r = random_limbs(2 * n, 4);
    m[0] |= 1;
    __gmpn_powm(r, base, n, base, 2, m, n, spare);
    REQUIRE(get_state() == state);
    set_state(DEFAULT_STATE);
    __gmpn_powm(r + n, base, n, base, 2, m, n, spare);
    REQUIRE(!memcmp(r, r + n, n * sizeof *r));
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    unsigned long state = strtoul(argv[1], NULL, 16);
    set_state(state);
    check_products(30000, 25000);
    REQUIRE(get_state() == state);
    check_sizes_up_to(3000);
    REQUIRE(get_state() == state);
    check_power(state, 64);
    return 0;
}
