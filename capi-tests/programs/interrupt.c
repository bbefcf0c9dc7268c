/* Leaves products by siglongjmp, as Ctrl-C does in Sage and PARI, and at once takes their buffers
 * away, so that a worker still at them would fault. */
#include <fastmpn.h>

#include "process.h"
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <time.h>

enum { N = 100000, BYTES = 4 * N * sizeof(mp_limb_t) };
static sigjmp_buf top;
static mp_limb_t *buffers;

static void leave(int signal) {
    mprotect(buffers, BYTES, PROT_NONE);
    siglongjmp(top, signal);
}

static void multiply_until_interrupted(long microseconds) {
    struct itimerval timer = {{0, 0}, {0, microseconds}};
    REQUIRE(!mprotect(buffers, BYTES, PROT_READ | PROT_WRITE));
    if (sigsetjmp(top, 1)) return;
    setitimer(ITIMER_REAL, &timer, NULL);
    for (;;) mpn_mul(buffers + 2 * N, buffers, N, buffers + N, N);
}

static double seconds_on_other_threads(void) {
    struct timespec all, own;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &all), clock_gettime(CLOCK_THREAD_CPUTIME_ID, &own);
    return (all.tv_sec - own.tv_sec) + 1e-9 * (all.tv_nsec - own.tv_nsec);
}

/* A jump that had left the workers taken would leave them idle for ever. */
static void require_workers_to_help(void) {
    usleep(100000);
    double before = seconds_on_other_threads();
    for (int products = 0; seconds_on_other_threads() < before + 0.01; products++) {
        REQUIRE(products < 500);
        check_products(N, N);
    }
}

int main(void) {
    long before = 0;
    buffers = mmap(NULL, BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    memcpy(buffers, random_limbs(2 * N, 1), BYTES / 2);
    signal(SIGALRM, leave);
    /* The first interrupts land in the library's start-up. */
    for (long i = 1; i <= 80; i++) {
        multiply_until_interrupted(i * i * 3);
        if (i % 20 == 0) check_products(SHARED_LIMBS, SHARED_LIMBS);
        if (i == 40) before = mapped_bytes();
    }
    REQUIRE(mapped_bytes() < before + (1 << 20));
    check_products(N, N);
    if (expected_workers()) require_workers_to_help();
    return 0;
}
