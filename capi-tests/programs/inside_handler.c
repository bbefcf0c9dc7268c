/* Multiplies in a signal handler that returns to another product. Both must be right. */
#include <fastmpn.h>

#include "process.h"
#include <signal.h>
#include <sys/time.h>

enum { INNER = 1500 };
static mp_limb_t *a, *r;
static volatile sig_atomic_t calls;

static void multiply(int signal) {
    struct itimerval timer = {{0, 0}, {0, 300}};
    mpn_mul(r, a, INNER, a + 1, INNER);
    REQUIRE(signal == SIGALRM && is_product(r, a, INNER, a + 1, INNER));
    calls++;
    setitimer(ITIMER_REAL, &timer, NULL);
}

int main(void) {
    static char alternate[1 << 18];
    stack_t stack = {.ss_sp = alternate, .ss_size = sizeof alternate};
    a = random_limbs(INNER, 1), r = random_limbs(2 * INNER, 2);
    REQUIRE(!sigaltstack(&stack, NULL));
    for (int on_alternate = 0; on_alternate < 2; on_alternate++) {
        struct sigaction action = {.sa_handler = multiply, .sa_flags = on_alternate * SA_ONSTACK};
        REQUIRE(!sigaction(SIGALRM, &action, NULL));
        /* Only once: with the timer running too, a slow handler would always find a signal waiting. */
        if (!on_alternate) REQUIRE(!raise(SIGALRM));
        for (calls = 0; calls < 50;) check_products(SHARED_LIMBS, SHARED_LIMBS);
    }
    signal(SIGALRM, SIG_IGN);
    return 0;
}
