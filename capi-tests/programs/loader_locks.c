/* Makes the first call of every function while the loader's locks cannot be had.
 *   loader_locks PLUGIN   on a thread that the plug-in's constructor waits for; with -DPLUGIN, this is that
 *   loader_locks          in a child that was forked while another thread was in dl_iterate_phdr */
#include <gmp.h>

#include "operations.h"
#include <link.h>
#include <pthread.h>
#include <sys/prctl.h>
#include <sys/wait.h>

static void *compute(void *unused) {
    for (int operation = 0; operation < OPERATIONS; operation++)
        for (long n = 5; n <= 5000 && n <= most_limbs(operation); n *= 10) {
            struct job job = new_job(operation, n, 0);
            perform(&job);
        }
    return unused;
}

#ifdef PLUGIN
__attribute__((constructor)) static void start(void) {
    pthread_t thread;
    REQUIRE(!pthread_create(&thread, NULL, compute, NULL) && !pthread_join(thread, NULL));
}
#else
static pthread_barrier_t step;

static int stay(struct dl_phdr_info *info, size_t size, void *data) {
    pthread_barrier_wait(&step), pthread_barrier_wait(&step);
    return info || size || data;
}

static void *iterate(void *unused) { return dl_iterate_phdr(stay, NULL), unused; }

int main(int argc, char **argv) {
    pthread_t thread;
    int status;
    if (argc > 1) return !dlopen(argv[1], RTLD_NOW);
    REQUIRE(!pthread_barrier_init(&step, NULL, 2) && !pthread_create(&thread, NULL, iterate, NULL));
    pthread_barrier_wait(&step);
    if (!fork()) prctl(PR_SET_PDEATHSIG, SIGKILL), compute(NULL), exit(0);
    REQUIRE(wait(&status) > 0 && !status);
    pthread_barrier_wait(&step);
    return 0;
}
#endif
