/* Linked ahead of GMP's archive, this gives it another version. */
#ifdef VERSION
const char *const __gmp_version = VERSION;
#endif
#ifdef MPIR
const char *const __mpir_version = MPIR;
#endif
typedef int never_empty;
