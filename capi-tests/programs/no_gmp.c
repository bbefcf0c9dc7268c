/* A program that has no use for the library, which has been preloaded all the same. */
#include <fastmpn.h>

#include "process.h"
#include <dlfcn.h>
#include <malloc.h>

int main(void) {
    REQUIRE(mallinfo2().uordblks == 0 && status("Threads:") == 1 && status("RssAnon:") < 512);
    REQUIRE(dlsym(RTLD_DEFAULT, "fastmpn_mul"));
    return 0;
}
