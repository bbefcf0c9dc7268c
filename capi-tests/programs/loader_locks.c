/* loader_locks PLUGIN: makes the first call of every function while the loader's locks cannot be had.
 * With -DPLUGIN this is the plug-in, which alone is linked with GMP. It computes on a thread that its
 * constructor waits for, if EARLY is set, and else in a child that was forked while another thread was
 * in dl_iterate_phdr. */
#include <gmp.h>

#include "operations.h"
#include <link.h>
#include <pthread.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#ifdef PLUGIN
void *compute(void *unused) {
    for (int operation = 0; operation < OPERATIONS; operation++)
        for (long n = 5; n <= 5000 && n <= most_limbs(operation); n *= 10) {
            struct job job = new_job(operation, n, 0);
            perform(&job);
        }
    return unused;
}

__attribute__((constructor)) static void start(void) {
    pthread_t thread;
    if (getenv("EARLY")) REQUIRE(!pthread_create(&thread, NULL, compute, NULL) && !pthread_join(thread, NULL));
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
    void *(*compute)(void *);
    REQUIRE(argc == 2 && (*(void **)&compute = dlsym(dlopen(argv[1], RTLD_NOW), "compute")));
    REQUIRE(!pthread_barrier_init(&step, NULL, 2) && !pthread_create(&thread, NULL, iterate, NULL));
    pthread_barrier_wait(&step);
    if (!fork()) prctl(PR_SET_PDEATHSIG, SIGKILL), compute(NULL), exit(0);
    REQUIRE(wait(&status) > 0 && !status);
    pthread_barrier_wait(&step);
    return 0;
}
#endif
