/* gmp-mparam.h for fastmpn: estimates of the chief crossovers. The rest are those of avx2-modest.h.
   CPU: Skylake-SP, not timed
   Instruction set: avx512f (AVX-512 in doubles, with ADX) */

#define MUL_TOOM22_THRESHOLD                     130
#define MUL_TOOM32_THRESHOLD                     130
#define MUL_TOOM42_THRESHOLD                     170
#define MUL_NTT_THRESHOLD                        360
#define MUL_COMPLEX_THRESHOLD                    112
#define SQR_NTT_THRESHOLD                        480
#define SQR_COMPLEX_THRESHOLD                    112
