/* gmp-mparam.h for fastmpn: the chief crossovers. The rest are those of avx512.h.
   CPU: Intel Xeon, family 6, model 106
   Instruction set: avx512 (AVX-512 IFMA, with ADX) */

#define MUL_IFMA_THRESHOLD                        11
#define MUL_TOOM22_THRESHOLD                     295
#define MUL_TOOM32_THRESHOLD                     295
#define MUL_TOOM42_THRESHOLD                     295
#define MUL_NTT_THRESHOLD                        715
#define MUL_NTT_UNBALANCED_THRESHOLD             190
#define MUL_COMPLEX_THRESHOLD                    369
#define MUL_COMPLEX_UNBALANCED_THRESHOLD           107
#define MUL_COMPLEX_END_THRESHOLD               5958
#define MULMOD_COMPLEX_THRESHOLD                 432
#define MULMOD_COMPLEX_END_THRESHOLD           21727
#define POWM_IFMA_THRESHOLD                        8
#define POWM_PRODUCTS_THRESHOLD                  354
#define POWM_STORED_THRESHOLD                    300
#define POWM_COMPLEX_THRESHOLD                   164
#define MUL_COMPLEX_TABLE2 { \
  {1, 1000}, {2522, 184}, {5672, 1000}, \
  {MP_SIZE_T_MAX, 0} }
#define SQR_IFMA_THRESHOLD                        16
#define SQR_TOOM2_THRESHOLD                      303
#define SQR_COMPLEX_THRESHOLD                    295
#define SQR_COMPLEX_END_THRESHOLD               7620
#define SQRMOD_COMPLEX_THRESHOLD                 360
#define SQRMOD_COMPLEX_END_THRESHOLD           29558
#define SQR_COMPLEX_TABLE2 { \
  {1, 1000}, {8005, 214}, \
  {MP_SIZE_T_MAX, 0} }
