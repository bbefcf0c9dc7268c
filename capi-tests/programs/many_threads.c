/* Makes its first calls from many threads at once, then starts and ends hundreds more. */
#include <fastmpn.h>

#include "process.h"
#include <malloc.h>
#include <pthread.h>

enum { AT_ONCE = 12, IN_TURN = 300 };
static pthread_barrier_t start, finish;

static void *together(void *index) {
    pthread_barrier_wait(&start);
    check_products(1 + (long)index, 1);
    check_products(SHARED_LIMBS + (long)index, SHARED_LIMBS);
    REQUIRE(status("Threads:") <= 1 + AT_ONCE + expected_workers());
    pthread_barrier_wait(&finish);
    return NULL;
}

static void *alone(void *unused) {
    check_products(2000, 2000);
    return unused;
}

int main(void) {
    pthread_t threads[AT_ONCE];
    mallopt(M_ARENA_MAX, 1);
    REQUIRE(!pthread_barrier_init(&start, NULL, AT_ONCE) && !pthread_barrier_init(&finish, NULL, AT_ONCE));
    for (long i = 0; i < AT_ONCE; i++) REQUIRE(!pthread_create(&threads[i], NULL, together, (void *)i));
    for (int i = 0; i < AT_ONCE; i++) REQUIRE(!pthread_join(threads[i], NULL));

    long before = mapped_bytes();
    for (int i = 0; i < IN_TURN; i++)
        REQUIRE(!pthread_create(threads, NULL, alone, NULL) && !pthread_join(*threads, NULL));
    REQUIRE(mapped_bytes() < before + (1 << 20));
    return 0;
}
