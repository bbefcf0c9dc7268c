/* every_size LIMIT LARGE: products of every kind up to LIMIT limbs, and then of LARGE limbs. */
#include <fastmpn.h>

#include "check.h"

int main(int argc, char **argv) {
    REQUIRE(argc == 3);
    check_sizes_up_to(atol(argv[1]));
    check_products(atol(argv[2]), atol(argv[2]));
    return 0;
}
