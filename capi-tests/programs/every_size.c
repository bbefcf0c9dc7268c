/* every_size LIMIT: products of every kind up to so many limbs. */
#include <fastmpn.h>

#include "check.h"

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    check_sizes_up_to(atol(argv[1]));
    return 0;
}
