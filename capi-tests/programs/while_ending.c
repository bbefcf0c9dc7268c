/* Multiplies for the first time in threads' destructors, and again in an atexit handler. */
#include <fastmpn.h>

#include "process.h"
#include <malloc.h>
#include <pthread.h>

static pthread_key_t early, late;

static void multiply(void *unused) { (void)unused, check_products(4000, 4000); }
static void at_exit(void) { check_products(SHARED_LIMBS, SHARED_LIMBS); }

static void *set_keys(void *value) {
    pthread_setspecific(early, value), pthread_setspecific(late, value);
    return NULL;
}

int main(void) {
    long before = 0;
    mallopt(M_ARENA_MAX, 1);
    /* Destructors run in the order of their keys, and the library's comes between these two. */
    REQUIRE(!atexit(at_exit) && !pthread_key_create(&early, multiply));
    multiply(NULL);
    REQUIRE(!pthread_key_create(&late, multiply));
    for (int i = 0; i < 40; i++) {
        pthread_t thread;
        REQUIRE(!pthread_create(&thread, NULL, set_keys, &early) && !pthread_join(thread, NULL));
        if (i == 0) before = mapped_bytes();
    }
    REQUIRE(mapped_bytes() < before + (1 << 20));
    return 0;
}
