/* faulty_memory sound|faulty: a product into memory in which, if it is faulty, two pages are one,
 * as they are when an address line sticks. */
#include <fastmpn.h>

#include "process.h"
#include <sys/mman.h>

int main(int argc, char **argv) {
    const mp_size_t n = SHARED_LIMBS;
    const long bytes = 2 * n * sizeof(mp_limb_t), page = sysconf(_SC_PAGESIZE);
    const int access = PROT_READ | PROT_WRITE, memory = memfd_create("product", 0);
    REQUIRE(argc == 2 && !ftruncate(memory, bytes));
    mp_limb_t *a = random_limbs(n, 1), *b = random_limbs(n, 2);
    char *r = mmap(NULL, bytes, access, MAP_SHARED, memory, 0);
    if (!strcmp(argv[1], "faulty"))
        REQUIRE(mmap(r + 3 * page, page, access, MAP_SHARED | MAP_FIXED, memory, page) == r + 3 * page);
    mpn_mul((mp_limb_t *)r, a, n, b, n);
    puts(is_product((mp_limb_t *)r, a, n, b, n) ? "right" : "wrong");
    return 0;
}
