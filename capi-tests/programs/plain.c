/* A program with no use for GMP. */
#include <stdio.h>

int main(void) { return puts("started") < 0; }
