/* Blocks a signal once the workers exist, and waits for it. A worker that took it would end the
 * process. */
#include <fastmpn.h>

#include "process.h"
#include <dirent.h>
#include <signal.h>

static long workers_with_every_signal_blocked(void) {
    /* All but SIGKILL, SIGSTOP and the two that the C library keeps. */
    const unsigned long blockable = ~(1ul << (SIGKILL - 1) | 1ul << (SIGSTOP - 1) | 3ul << 31);
    long count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *task; (task = readdir(tasks));) {
        char path[300];
        snprintf(path, sizeof path, "/proc/self/task/%s/status", task->d_name);
        count += task->d_name[0] != '.' && (field(path, "SigBlk:", 16) & blockable) == blockable;
    }
    closedir(tasks);
    return count;
}

int main(void) {
    sigset_t wanted;
    int taken;
    check_products(SHARED_LIMBS, SHARED_LIMBS);
    REQUIRE(workers_with_every_signal_blocked() == expected_workers());
    REQUIRE(status("Threads:") == 1 + expected_workers());

    sigemptyset(&wanted), sigaddset(&wanted, SIGUSR1);
    REQUIRE(!sigprocmask(SIG_SETMASK, &wanted, NULL) && !kill(getpid(), SIGUSR1));
    check_products(SHARED_LIMBS, SHARED_LIMBS);
    REQUIRE(field("/proc/self/status", "SigBlk:", 16) == 1ul << (SIGUSR1 - 1));
    REQUIRE(!sigwait(&wanted, &taken) && taken == SIGUSR1);
    return 0;
}
