/* Ends its only thread, after which the process must end too. */
#include <fastmpn.h>

#include "process.h"
#include <pthread.h>

int main(void) {
    check_products(SHARED_LIMBS, SHARED_LIMBS);
    REQUIRE(status("Threads:") == 2);
    pthread_exit(NULL);
}
