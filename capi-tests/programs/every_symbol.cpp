// The same calls from C++, which finds them only if the header gives them C linkage.
#include "every_symbol.c"
