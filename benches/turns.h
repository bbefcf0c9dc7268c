/* Times two calls against each other, back to back, since a shared machine's speed drifts. */
#ifndef TURNS_H
#define TURNS_H

#include <stdlib.h>
#include <time.h>

static inline double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static inline int ascending(const void *x, const void *y) {
    return (*(const double *)x > *(const double *)y) - (*(const double *)x < *(const double *)y);
}

static inline double median(double *values, int count) {
    qsort(values, count, sizeof *values, ascending);
    return values[count / 2];
}

/* The time of call(0) over that of call(1): the median of their turns' ratios. */
static inline double ratio_of(void (*call)(int side), double seconds) {
    enum { LEAST_TURNS = 5, MOST_TURNS = 1001 };
    double ratios[MOST_TURNS], times[2] = {1, 1}, end = now() + seconds;
    int turn;
    for (turn = 0; turn < LEAST_TURNS || (turn < MOST_TURNS && now() < end); turn++) {
        long calls = 1 + 2e-5 / times[1];
        for (int side = 0; side < 2; side++) {
            /* Each finds the caches as it would in a loop of its own. */
            if (times[side] < 0.01) call(side);
            double start = now();
            for (long i = 0; i < calls; i++) call(side);
            times[side] = (now() - start) / calls;
        }
        ratios[turn] = times[0] / times[1];
    }
    return median(ratios, turn);
}

#endif
