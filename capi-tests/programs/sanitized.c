/* For a sanitizer: two threads take turns at the same scratch, with nothing of their own to order them. */
#include <gmp.h>

#include "operations.h"
#include <pthread.h>

static void *work(void *unused) {
    for (int operation = 0; operation < OPERATIONS; operation++)
        for (long n = 70; n <= 40000 && n <= most_limbs(operation); n *= 8) {
            struct job job = new_job(operation, n, operation % 2);
            perform(&job), mpz_clears(job.a, job.b, job.exponent, job.q, job.r, NULL), free(job.spare);
        }
    return unused;
}

int main(void) {
    pthread_t thread;
    REQUIRE(!pthread_create(&thread, NULL, work, NULL));
    work(NULL);
    return pthread_join(thread, NULL);
}
