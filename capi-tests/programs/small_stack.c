/* Makes its first call, and every other, on a thread with 128 KiB of stack. */
#include <fastmpn.h>

#include "process.h"
#include <pthread.h>

static void *multiply(void *unused) {
    check_sizes_up_to(30000);
    check_products(300000, 40);
    check_products(120000, 50000);
    return unused;
}

int main(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    REQUIRE(!pthread_attr_init(&attributes) && !pthread_attr_setstacksize(&attributes, 128 << 10));
    REQUIRE(!pthread_create(&thread, &attributes, multiply, NULL) && !pthread_join(thread, NULL));
    return 0;
}
