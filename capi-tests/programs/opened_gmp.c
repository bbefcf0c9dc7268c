/* opened_gmp STEP...: opens GMPs, computes with each, and prints a checksum for each. A step is a
 * path after any of these letters and a colon, or else "refuse", after which no page may become
 * executable.
 *   l  RTLD_LAZY    d  RTLD_DEEPBIND    g  RTLD_GLOBAL    c  close it afterwards    o  only open it
 * At the end it prints how many kB of code are no longer their files'. */
#include <gmp.h>

#include "process.h"
#include <dlfcn.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#define FIND(name) __typeof__(&mpz_##name) name; REQUIRE(*(void **)&name = dlsym(gmp, "__gmpz_" #name))

static unsigned long compute(void *gmp) {
    FIND(init); FIND(ui_pow_ui); FIND(mul); FIND(tdiv_qr); FIND(powm); FIND(fdiv_ui);
    mpz_t x, y, z, r;
    init(x), init(y), init(z), init(r);
    ui_pow_ui(x, 3, 400000), ui_pow_ui(y, 7, 110000), ui_pow_ui(z, 11, 500);
    mul(x, x, z), tdiv_qr(x, r, x, y), powm(y, r, z, z), mul(x, x, r);
    return fdiv_ui(x, CHECK_PRIME) ^ fdiv_ui(y, CHECK_PRIME);
}

/* As systemd's MemoryDenyWriteExecute does. */
static void refuse_new_code(void) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {sizeof rules / sizeof *rules, rules};
    REQUIRE(!prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) && !prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter));
}

static long rewritten_kb(void) {
    char line[4200], rights[8] = "", first[32];
    long sum = 0, kb;
    /* Under QEMU that file describes the emulator. */
    if (getenv("QEMU_CPU")) return 0;
    for (FILE *maps = fopen("/proc/self/smaps", "r"); fgets(line, sizeof line, maps);) {
        if (sscanf(line, "%31s", first) == 1 && !strchr(first, ':')) sscanf(line, "%*s %7s", rights);
        REQUIRE(rights[1] != 'w' || rights[2] != 'x');
        if (rights[2] == 'x' && sscanf(line, "Anonymous: %ld", &kb) == 1) sum += kb;
    }
    return sum;
}

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        char *path = strchr(argv[i], ':');
        if (!path) {
            refuse_new_code();
            continue;
        }
        *path++ = 0;
        int mode = strchr(argv[i], 'l') ? RTLD_LAZY : RTLD_NOW;
        void *gmp = dlopen(path, mode | (strchr(argv[i], 'd') ? RTLD_DEEPBIND : 0) | (strchr(argv[i], 'g') ? RTLD_GLOBAL : 0));
        REQUIRE(gmp);
        if (!strchr(argv[i], 'o')) printf("%lx\n", compute(gmp));
        REQUIRE(!strchr(argv[i], 'c') || (!dlclose(gmp) && !dlopen(path, RTLD_LAZY | RTLD_NOLOAD)));
    }
    printf("rewritten %ld\n", rewritten_kb());
    return 0;
}
