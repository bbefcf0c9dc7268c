/* gmp-mparam.h for fastmpn: estimates of the chief crossovers. The rest are those of avx2-modest.h.
   CPU: Neoverse N1 and V2, by llvm-mca
   Instruction set: neon (NEON) */

#define MUL_HOST_THRESHOLD                       320
#define OPERATION_HOST_THRESHOLD                2000
#define MUL_IFMA_THRESHOLD             MP_SIZE_T_MAX
#define MUL_IFMA_UNBALANCED_THRESHOLD  MP_SIZE_T_MAX
#define MUL_TOOM22_THRESHOLD                      26
#define MUL_TOOM33_THRESHOLD                     120
#define MUL_TOOM32_THRESHOLD                      60
#define MUL_TOOM42_THRESHOLD                      80
#define MULLO_IFMA_THRESHOLD           MP_SIZE_T_MAX
#define DIV_VECTOR_THRESHOLD                      40
#define POWM_IFMA_THRESHOLD            MP_SIZE_T_MAX
#define SQR_HOST_THRESHOLD                       420
#define SQR_IFMA_THRESHOLD             MP_SIZE_T_MAX
#define SQR_TOOM2_THRESHOLD                       40
#define SQR_TOOM3_THRESHOLD                      160
