/* Leaves thousands of products by siglongjmp, from frames that later calls do and do not overwrite. */
#include <fastmpn.h>

#include "process.h"
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>

enum { N = 1000, LEVELS = 1100, GAP = 64 << 10 };
static mp_limb_t *a, *unwritable;
static sigjmp_buf top;

static void leave(int signal) { siglongjmp(top, signal); }

static void abandon(void) {
    if (sigsetjmp(top, 1)) return;
    mpn_mul(unwritable, a, N, a + 1, N);
    REQUIRE(!"returned");
}

/* The gap is left as it is, so a frame that was abandoned there looks alive for ever. */
__attribute__((noinline)) static void from_depth(long bytes, void (*call)(void)) {
    volatile char gap[bytes + 1];
    gap[0] = 0, call(), gap[0]++;
}

static void check(void) { check_products(N, N); }

static void *work(void *unused) {
    check();
    long before = mapped_bytes();
    for (int round = 0; round < 3000; round++) from_depth(round % 7 * 200, abandon);
    REQUIRE(mapped_bytes() < before + (1 << 20));

    for (long level = 1; level <= LEVELS; level++) {
        from_depth(level * GAP, abandon);
        if (level % 100 == 0) from_depth(level * GAP + GAP / 2, check);
    }
    return unused;
}

int main(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    a = random_limbs(N + 1, 1), unwritable = mmap(NULL, 16 * N, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    signal(SIGSEGV, leave);
    REQUIRE(!pthread_attr_init(&attributes) && !pthread_attr_setstacksize(&attributes, (LEVELS + 8L) * GAP));
    REQUIRE(!pthread_create(&thread, &attributes, work, NULL) && !pthread_join(thread, NULL));

    /* That stack is gone, which is proof: the next call that needs more scratch takes the rest back. */
    long before = mapped_bytes();
    check_products(2 * N, 2 * N);
    REQUIRE(mapped_bytes() < before - 1000 * 16 * N);
    return 0;
}
