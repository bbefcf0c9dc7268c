/* arenas OPERATION N [own]: watches the mappings that one operation makes, with GMP's allocator or one
 * of its own. Prints the checksum, their greatest size, the words left in them that are not zero, and
 * the copies of the result that are left on the stack. */
#include <gmp.h>

#include "operations.h"
#include <sys/mman.h>
#include <sys/syscall.h>

enum { MOST = 64, STACK_WORDS = 1 << 14 };
static struct { mp_limb_t *start; size_t bytes; } mappings[MOST];
static size_t peak;

static void *note(void *old, void *start, size_t bytes) {
    size_t total = 0;
    int is_noted = 0;
    for (int i = 0; i < MOST; i++) {
        if (!is_noted && mappings[i].start == old) mappings[i].start = start, mappings[i].bytes = bytes, is_noted = 1;
        total += mappings[i].bytes;
    }
    peak = total > peak ? total : peak;
    return start;
}

/* The C library's own calls do not come here. */
void *mmap(void *hint, size_t bytes, int protection, int flags, int file, off_t offset) {
    return note(NULL, (void *)syscall(SYS_mmap, hint, bytes, protection, flags, file, offset), bytes);
}
void *mremap(void *old, size_t old_bytes, size_t bytes, int flags, ...) {
    return note(old, (void *)syscall(SYS_mremap, old, old_bytes, bytes, flags), bytes);
}
int munmap(void *old, size_t bytes) { return note(old, NULL, 0), syscall(SYS_munmap, old, bytes); }

static void release(void *block, size_t bytes) { explicit_bzero(block, bytes), free(block); }

__attribute__((noinline)) static long copies_on_stack(const mp_limb_t *limbs) {
    mp_limb_t dead[STACK_WORDS];
    long copies = 0;
    __asm__("" : "=m"(dead));
    for (int i = 0; i + 8 <= STACK_WORDS; i++) copies += dead[i] && !memcmp(dead + i, limbs, 64);
    return copies;
}

int main(int argc, char **argv) {
    long left = 0;
    REQUIRE(argc >= 3);
    if (argc > 3) mp_set_memory_functions(NULL, NULL, release);
    struct job job = new_job(operation_named(argv[1]), atol(argv[2]), 0);
    perform(&job);
    long copies = copies_on_stack(mpz_limbs_read(job.r));
    for (int i = 0; i < MOST; i++)
        for (size_t j = 0; j < mappings[i].bytes / 8; j++) left += !!mappings[i].start[j];
    printf("checksum %lu peak %zu left %ld copies %ld\n", checksum(&job), peak, left, copies);
    return 0;
}
