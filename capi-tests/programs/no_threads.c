/* A host in which no thread can be made. With one thread, none may even be asked for. */
#include <fastmpn.h>

#include "process.h"
#include <errno.h>
#include <pthread.h>

static int attempts;

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
    (void)thread, (void)attributes, (void)start, (void)argument;
    attempts++;
    return EAGAIN;
}

int main(void) {
    check_products(SHARED_LIMBS, SHARED_LIMBS);
    REQUIRE((attempts > 0) == (expected_workers() > 0));
    check_products(500000, 30);
    REQUIRE((attempts > 0) == (atol(getenv("FASTMPN_THREADS")) > 1));
    return 0;
}
