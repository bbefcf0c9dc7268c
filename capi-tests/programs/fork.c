/* Forks after a threaded product, and then while another thread is inside one. */
#include <fastmpn.h>

#include "process.h"
#include <pthread.h>
#include <sys/wait.h>

static int stop;

static void *keep_multiplying(void *unused) {
    mp_limb_t *a = random_limbs(2 * SHARED_LIMBS, 1), *r = random_limbs(4 * SHARED_LIMBS, 2);
    while (!__atomic_load_n(&stop, __ATOMIC_RELAXED)) mpn_sqr(r, a, 2 * SHARED_LIMBS);
    REQUIRE(is_product(r, a, 2 * SHARED_LIMBS, a, 2 * SHARED_LIMBS));
    return unused;
}

static void fork_and_multiply(void) {
    int outcome;
    pid_t child = fork();
    if (child == 0) {
        alarm(60);
        check_products(SHARED_LIMBS, SHARED_LIMBS);
        REQUIRE(status("Threads:") == 1 + expected_workers());
        _exit(0);
    }
    REQUIRE(child > 0 && waitpid(child, &outcome, 0) == child && outcome == 0);
}

int main(void) {
    pthread_t thread;
    check_products(SHARED_LIMBS, SHARED_LIMBS);
    fork_and_multiply();
    REQUIRE(!pthread_create(&thread, NULL, keep_multiplying, NULL));
    for (int i = 0; i < 12; i++) usleep(300 * i + 2000), fork_and_multiply();
    __atomic_store_n(&stop, 1, __ATOMIC_RELAXED);
    REQUIRE(!pthread_join(thread, NULL));
    return 0;
}
