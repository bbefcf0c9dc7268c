/* sandbox N: makes its first calls, on up to N limbs, under a filter that kills it for any system
 * call that docs/safety.md does not list. Up to 16 limbs there is none, and no allocation either. */
#include <gmp.h>

#include "operations.h"
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t);
static int may_allocate = 1;

void *malloc(size_t size) { REQUIRE(may_allocate); return __libc_malloc(size); }
void *calloc(size_t count, size_t size) { REQUIRE(may_allocate); return __libc_calloc(count, size); }

#define ALLOW(name) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_##name, 0, 1), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)

static void allow_the_listed_calls(void) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        ALLOW(mmap), ALLOW(mremap), ALLOW(munmap), ALLOW(madvise), ALLOW(prlimit64), ALLOW(rt_sigprocmask), ALLOW(futex),
        /* For GMP's malloc, and for the program itself. */
        ALLOW(brk), ALLOW(exit),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
    };
    struct sock_fprog filter = {sizeof rules / sizeof *rules, rules};
    REQUIRE(!prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) && !prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter));
}

int main(int argc, char **argv) {
    static struct job jobs[1000];
    long most = argc == 2 ? atol(argv[1]) : 0, count = 0;
    for (int operation = 0; operation < OPERATIONS; operation++)
        for (long n = 1; n <= most && n <= most_limbs(operation); n += n < 16 ? 1 : 2 * n) jobs[count++] = new_job(operation, n, 0);
    may_allocate = most > 16;
    if (may_allocate) allow_the_listed_calls();
    else REQUIRE(!prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT));
    for (int i = 0; i < count; i++) perform(&jobs[i]);
    syscall(SYS_exit, count == 0);
}
