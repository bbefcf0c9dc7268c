/* while_running LIBRARY: opens it, and has it take over GMP while another thread is inside GMP. */
#include <gmp.h>

#include "operations.h"
#include <pthread.h>

static long rounds;

static void *work(void *unused) {
    struct job job = new_job(DIVISION, 300, 0);
    perform(&job);
    for (unsigned long expected = checksum(&job); __atomic_add_fetch(&rounds, 1, __ATOMIC_RELAXED) > 0;) {
        perform(&job);
        REQUIRE(checksum(&job) == expected);
    }
    return unused;
}

static void wait_for_rounds(void) {
    for (long start = __atomic_load_n(&rounds, __ATOMIC_RELAXED); __atomic_load_n(&rounds, __ATOMIC_RELAXED) < start + 200;) usleep(1000);
}

int main(int argc, char **argv) {
    int (*reach)(void *, void *);
    const char *(*calls)(int, unsigned long *);
    unsigned long count, total = 0;
    pthread_t thread;
    REQUIRE(argc == 2 && !pthread_create(&thread, NULL, work, NULL));
    wait_for_rounds();
    void *library = dlopen(argv[1], RTLD_NOW | RTLD_GLOBAL);
    *(void **)&reach = dlsym(library, "fastmpn_reach"), *(void **)&calls = dlsym(library, "fastmpn_calls");
    REQUIRE(reach(NULL, NULL) == 1 && reach(NULL, NULL) == 1);
    wait_for_rounds();
    for (int i = 0; calls(i, &count); i++) total += count;
    REQUIRE(total >= 199);
    return 0;
}
