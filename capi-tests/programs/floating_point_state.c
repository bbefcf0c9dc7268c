/* floating_point_state MXCSR: sets that state, in hexadecimal, before the first call. */
#include <fastmpn.h>

#include "check.h"
#include <xmmintrin.h>

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    unsigned state = strtoul(argv[1], NULL, 16);
    _mm_setcsr(state);
    check_products(30000, 25000);
    REQUIRE(_mm_getcsr() == state);
    check_sizes_up_to(3000);
    REQUIRE(_mm_getcsr() == state);
    return 0;
}
