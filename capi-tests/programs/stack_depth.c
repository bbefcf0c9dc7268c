/* Prints the bytes of stack that each operation takes at each size, as a process's first call. */
#include <gmp.h>

#include "operations.h"
#include <sys/mman.h>
#include <sys/wait.h>
#include <ucontext.h>

enum { STACK = 1 << 20, PAINT = 0xa5 };
static struct job job;

static void body(void) { perform(&job); }

static long depth(void) {
    static ucontext_t own, measured;
    unsigned char *stack = mmap(NULL, STACK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    long untouched = 0;
    memset(stack, PAINT, STACK), getcontext(&measured);
    measured.uc_stack = (stack_t){.ss_sp = stack, .ss_size = STACK}, measured.uc_link = &own;
    makecontext(&measured, body, 0), swapcontext(&own, &measured);
    while (stack[untouched] == PAINT) untouched++;
    return STACK - untouched;
}

/* stack_depth MOST STEP: the sizes up to MOST limbs, each 1/STEP more than the last. */
int main(int argc, char **argv) {
    REQUIRE(argc == 3);
    for (int operation = 0; operation < OPERATIONS; operation++)
        for (long n = 1; n <= atol(argv[1]) && n <= most_limbs(operation); n += 1 + n / atol(argv[2]))
            for (int is_patterned = 0; is_patterned < 2; is_patterned++) {
                int status;
                if (!fork()) {
                    job = new_job(operation, n, is_patterned);
                    printf("%s %ld %ld\n", NAMES[operation], n, depth());
                    fflush(stdout), _Exit(0);
                }
                REQUIRE(wait(&status) > 0 && !status);
            }
    return 0;
}
