/* one_product N: multiplies N limbs by N, checks that modulo three primes, and prints the time and
 * the bytes of the product, of the peak scratch, and of the scratch that the system cannot reclaim. */
#include <fastmpn.h>

#include "process.h"
#include <time.h>

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

int main(int argc, char **argv) {
    static const mp_limb_t primes[] = {CHECK_PRIME, (1ul << 61) - 1, (1ul << 63) - 25};
    REQUIRE(argc == 2);
    mp_size_t n = atol(argv[1]);
    mp_limb_t *a = random_limbs(n, 1), *b = random_limbs(n, 2), *r = random_limbs(2 * n, 3);
    long mapped = mapped_bytes(), kept = kept_bytes();
    double start = seconds();
    mpn_mul(r, a, n, b, n);
    double took = seconds() - start;
    printf("product %ld scratch %ld kept %ld seconds %.4f\n", 16 * n,
           1024 * status("VmPeak:") - mapped, kept_bytes() - kept, took);
    for (int i = 0; i < 3; i++) REQUIRE(is_product_modulo(primes[i], r, a, n, b, n));
    return 0;
}
