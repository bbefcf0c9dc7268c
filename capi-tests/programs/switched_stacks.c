/* switched_stacks MODE: products that interrupt each other from stacks whose addresses say nothing
 * of which is the inner one.
 *   disarmed   a handler runs on an SS_AUTODISARM stack that lies above the interrupted call
 *   jumped     the same, after a product on that stack was left by siglongjmp
 *   green      a timer switches between coroutines */
#include <fastmpn.h>

#include "process.h"
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <ucontext.h>

enum { TASKS = 3, STACK = 1 << 18, AUTODISARM = -2147483647 - 1 };
static const long SIZES[TASKS] = {SHARED_LIMBS, 1500, 4000};
static mp_limb_t *a, *results[TASKS];
static volatile sig_atomic_t interruptions, running;
static ucontext_t tasks[TASKS];
static sigjmp_buf top;

static void multiply(int task) {
    long n = SIZES[task];
    mpn_mul(results[task], a + task, n, a + task + 1, n);
    REQUIRE(is_product(results[task], a + task, n, a + task + 1, n));
    mpn_sqr(results[task], a, n);
}

static void soon(void) { setitimer(ITIMER_REAL, &(struct itimerval){{0, 0}, {0, 200}}, NULL); }
static void multiply_and_return(int signal) { multiply(1), interruptions += !!signal, soon(); }
static void multiply_into_nothing(int signal) { mpn_mul(mmap(NULL, 1 << 20, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), a, 3000, a + signal, 3000); }
static void leave(int signal) { siglongjmp(top, signal); }

static void next_task(int signal) {
    int from = running;
    running = (from + 1) % TASKS, interruptions += !!signal;
    soon(), swapcontext(&tasks[from], &tasks[running]);
}

static void work(int task) {
    while (interruptions < 300) multiply(task);
    signal(SIGALRM, SIG_IGN), exit(0);
}

static void on(int signal, void (*handler)(int), int flags) {
    REQUIRE(!sigaction(signal, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL));
}

int main(int argc, char **argv) {
    char above[STACK];
    REQUIRE(argc == 2);
    a = random_limbs(SHARED_LIMBS + 20, 1);
    for (int task = 0; task < TASKS; task++) {
        results[task] = random_limbs(2 * SIZES[task], 2), getcontext(&tasks[task]);
        tasks[task].uc_stack = (stack_t){.ss_sp = malloc(STACK), .ss_size = STACK};
        makecontext(&tasks[task], (void (*)(void))work, 1, task);
    }
    int flags = strcmp(argv[1], "disarmed") ? 0 : AUTODISARM;
    REQUIRE(!sigaltstack(&(stack_t){.ss_sp = above, .ss_size = STACK, .ss_flags = flags}, NULL));
    if (!strcmp(argv[1], "jumped") && !sigsetjmp(top, 1)) {
        on(SIGSEGV, leave, SA_ONSTACK | SA_RESETHAND), on(SIGUSR1, multiply_into_nothing, SA_ONSTACK);
        raise(SIGUSR1);
        REQUIRE(!"returned");
    }
    if (strcmp(argv[1], "green")) on(SIGALRM, multiply_and_return, SA_ONSTACK);
    else on(SIGALRM, next_task, 0);
    soon(), work(0);
}
