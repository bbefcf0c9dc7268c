/* Times two calls against each other. They take turns, and each one's fastest turn counts. */
#ifndef TURNS_H
#define TURNS_H

#include <time.h>

static inline double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* The time of call(0) over that of call(1). */
static inline double ratio_of(void (*call)(int side), double seconds) {
    double best[2] = {1, 1}, start = now();
    for (int turn = 0; turn < 4 || now() < start + seconds; turn++) {
        long calls = turn ? 1 + 2e-5 / best[1] : 1;
        for (int side = 0; side < 2; side++) {
            /* Each finds the caches as it would in a loop of its own. */
            if (turn && best[side] < 0.01) call(side);
            double time = now();
            for (long i = 0; i < calls; i++) call(side);
            time = (now() - time) / calls;
            if (time < best[side] || !turn) best[side] = time;
        }
    }
    return best[0] / best[1];
}

#endif
