/* Threads that each do one large product, all at once, and then stay alive. */
#include <fastmpn.h>

#include "process.h"
#include <pthread.h>

enum { THREADS = 48, N = 150000 };
static pthread_barrier_t step;
static mp_limb_t *a;

static void *work(void *r) {
    pthread_barrier_wait(&step);
    mpn_sqr(r, a, N), mpn_mul(r, a, N, a + 1, N);
    pthread_barrier_wait(&step), pause();
    return NULL;
}

int main(void) {
    mp_limb_t *results[THREADS];
    pthread_t thread;
    a = random_limbs(N + 1, 1), pthread_barrier_init(&step, NULL, THREADS + 1);
    for (int i = 0; i < THREADS; i++) REQUIRE(!pthread_create(&thread, NULL, work, results[i] = random_limbs(2 * N, i)));
    long before = kept_bytes();
    pthread_barrier_wait(&step), pthread_barrier_wait(&step);
    REQUIRE(kept_bytes() - before <= 64 << 20);
    for (int i = 0; i < THREADS; i++) REQUIRE(is_product(results[i], a, N, a + 1, N));
    return 0;
}
