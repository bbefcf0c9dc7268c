/* least_room OPERATION N [PAGES]: performs it with so many pages of address space to spare, or else
 * with the fewest that will do. Prints those and the checksum. */
#include <gmp.h>

#include "operations.h"
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>

static struct job job;

static void perform_within(long pages) {
    struct rlimit limit = {mapped_bytes() + 4096 * pages, RLIM_INFINITY};
    REQUIRE(!setrlimit(RLIMIT_AS, &limit));
    perform(&job);
    limit.rlim_cur = RLIM_INFINITY, setrlimit(RLIMIT_AS, &limit);
}

static int suffices(long pages) {
    int status;
    if (!fork()) close(2), setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}), perform_within(pages), _Exit(0);
    return wait(&status) > 0 && !status;
}

/* The stack's growth would count against the limit too. */
__attribute__((noinline)) static void grow_stack(void) {
    char bytes[1 << 19];
    explicit_bzero(bytes, sizeof bytes);
}

int main(int argc, char **argv) {
    REQUIRE(argc >= 3);
    mallopt(M_TOP_PAD, 0), mallopt(M_MMAP_THRESHOLD, 4096), grow_stack();
    job = new_job(operation_named(argv[1]), atol(argv[2]), 0), malloc_trim(0);
    long enough = argc > 3 ? atol(argv[3]) : atol(argv[2]) / 4 + 100;
    for (long too_few = -1; argc == 3 && enough - too_few > 1 + enough / 100;) {
        long pages = (enough + too_few) / 2;
        *(suffices(pages) ? &enough : &too_few) = pages;
    }
    perform_within(enough);
    printf("pages %ld checksum %lu\n", enough, checksum(&job));
    return 0;
}
