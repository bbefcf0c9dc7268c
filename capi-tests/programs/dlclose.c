/* dlclose LIBRARY: closes it while its workers and a thread's scratch still exist. */
#include <fastmpn.h>

#include "process.h"
#include <dlfcn.h>
#include <pthread.h>

static void *use_and_close(void *path) {
    mp_limb_t (*mul)(mp_limb_t *, const mp_limb_t *, mp_size_t, const mp_limb_t *, mp_size_t);
    mp_limb_t *a = random_limbs(SHARED_LIMBS, 1), *r = random_limbs(2 * SHARED_LIMBS, 2);
    void *library = dlopen(path, RTLD_NOW);
    REQUIRE(library && (*(void **)&mul = dlsym(library, "fastmpn_mul")));
    mul(r, a, SHARED_LIMBS, a + 1, SHARED_LIMBS);
    REQUIRE(!dlclose(library) && is_product(r, a, SHARED_LIMBS, a + 1, SHARED_LIMBS));
    return NULL;
}

int main(int argc, char **argv) {
    for (int i = 0; i < 3; i++) {
        pthread_t thread;
        REQUIRE(argc == 2 && !pthread_create(&thread, NULL, use_and_close, argv[1]));
        REQUIRE(!pthread_join(thread, NULL));
    }
    return 0;
}
