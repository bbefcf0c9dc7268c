/* What the kernel says about this process, and how its products were told to run. */
#ifndef PROCESS_H
#define PROCESS_H

#include "check.h"
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* Long enough for two threads to share, and short enough for every engine. */
#define SHARED_LIMBS 20000

/* The number after a field's name. It allocates nothing, so it changes nothing that it reads. */
static inline unsigned long field(const char *path, const char *name, int base) {
    char text[8192] = "";
    int file = open(path, O_RDONLY);
    REQUIRE(file >= 0 && read(file, text, sizeof text - 1) > 0 && strstr(text, name));
    close(file);
    return strtoul(strstr(text, name) + strlen(name), NULL, base);
}

static inline long status(const char *name) { return field("/proc/self/status", name, 10); }
static inline long mapped_bytes(void) { return 1024 * status("VmSize:"); }

/* The private memory that the system cannot reclaim. */
static inline long kept_bytes(void) {
    const char *totals = "/proc/self/smaps_rollup";
    return 1024 * (field(totals, "Anonymous:", 10) - field(totals, "LazyFree:", 10));
}

/* The workers that a product of SHARED_LIMBS takes on. */
static inline long expected_workers(void) {
    const char *engine = getenv("FASTMPN_ENGINE");
    int is_serial = engine && !strcmp(engine, "toom");
    return is_serial ? 0 : atol(getenv("FASTMPN_THREADS")) - 1;
}

#endif
