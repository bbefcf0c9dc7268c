/* gmp-mparam.h for fastmpn, made by `fastmpn tune`.
   CPU: AMD EPYC, family 26, model 2
   Instruction set: avx512 (AVX-512 IFMA, with ADX) */

#define MUL_HOST_THRESHOLD                         0
#define OPERATION_HOST_THRESHOLD                   0
#define MUL_IFMA_THRESHOLD                        16
#define MUL_IFMA_UNBALANCED_THRESHOLD              1
#define MUL_TOOM22_THRESHOLD                     312
#define MUL_TOOM22_SCALAR_THRESHOLD    MP_SIZE_T_MAX
#define MUL_TOOM33_THRESHOLD                    1238
#define MUL_TOOM44_THRESHOLD                    1858
#define MUL_TOOM32_THRESHOLD                     312
#define MUL_TOOM42_THRESHOLD                     619
#define MUL_NTT_THRESHOLD                        619
#define MUL_NTT_UNBALANCED_THRESHOLD             158
#define MUL_COMPLEX_THRESHOLD                    312
#define MUL_COMPLEX_UNBALANCED_THRESHOLD            75
#define MUL_COMPLEX_END_THRESHOLD              35000
#define MUL_FFT_THRESHOLD                       2981
#define MUL_FFT_MODF_THRESHOLD         MP_SIZE_T_MAX
#define MUL_FFT_HARLEY_THRESHOLD                   1
#define MUL_FFT_GRANLUND_THRESHOLD     MP_SIZE_T_MAX
#define MULMOD_BNM1_THRESHOLD                     60
#define MULMOD_BNP1_THRESHOLD                    162
#define MULMOD_COMPLEX_THRESHOLD                 360
#define MULMOD_COMPLEX_END_THRESHOLD           47900
#define MULLO_IFMA_THRESHOLD                      17
#define MULLO_DC_THRESHOLD                       276
#define MULLO_MUL_N_THRESHOLD                    381
#define DIV_VECTOR_THRESHOLD                      32
#define DIV_VECTOR_END_THRESHOLD                 200
#define DIV_PARTS_THRESHOLD                       33
#define DIV_BLOCKS_THRESHOLD                     226
#define ROOT_NEWTON_THRESHOLD                    250
#define GCD_VECTOR_THRESHOLD                      40
#define GCD_RECURSIVE_THRESHOLD                  500
#define POWM_IFMA_THRESHOLD                        9
#define POWM_PRODUCTS_THRESHOLD                  334
#define POWM_STORED_THRESHOLD                    258
#define POWM_COMPLEX_THRESHOLD                   141

#define MUL_COMPLEX_TABLE2 { \
  {1, 1000}, {8000, 211}, {26600, 200}, \
  {MP_SIZE_T_MAX, 0} }

#define MUL_FFT_TABLE2 { \
  {1, 2}, {349, 3}, {637, 2}, {2044, 3}, {8193, 2}, {14548, 3}, \
  {29140, 4}, {58428, 5}, {117204, 6}, {232821, 7}, {467162, 8}, {937432, 9}, \
  {1862532, 10}, {3737611, 11}, {7500451, 12}, {15051578, 13}, {31745655, 14}, {63705973, 15}, \
  {125323756, 16}, \
  {MP_SIZE_T_MAX, 0} }

#define MUL_FFTM_TABLE2 { \
  {1, 2}, {349, 3}, {637, 2}, {1043, 4}, {1244, 3}, {4141, 4}, \
  {8193, 2}, {14548, 3}, {29140, 4}, {58428, 5}, {117204, 6}, {232821, 7}, \
  {467162, 8}, {937432, 9}, {1862532, 10}, {3737611, 11}, {7500451, 12}, {14902553, 13}, \
  {29905845, 14}, {63705973, 15}, {127842762, 16}, \
  {MP_SIZE_T_MAX, 0} }

#define MUL_FFT_FULL_TABLE2 { \
  {1, 1}, {104, 2}, {110, 1}, {117, 2}, {138, 1}, {148, 2}, \
  {159, 1}, {165, 2}, {174, 1}, {208, 2}, {222, 1}, {348, 4}, \
  {360, 7}, {438, 6}, {450, 5}, {462, 4}, {486, 6}, {522, 4}, \
  {552, 7}, {602, 5}, {638, 7}, {668, 6}, {686, 5}, {711, 4}, \
  {746, 1}, {774, 7}, {1138, 2}, {1577, 1}, {2028, 4}, {2213, 5}, \
  {2370, 4}, {2512, 6}, {3681, 1}, {3982, 2}, {4481, 5}, {4707, 6}, \
  {5510, 3}, {7558, 4}, {8262, 1}, {12395, 2}, {14381, 1}, {21174, 4}, \
  {23852, 2}, {28521, 1}, {346003, 3}, {405706, 1}, {694298, 3}, {806051, 1}, \
  {1352264, 4}, {1523759, 1}, {2713626, 4}, {3057776, 1}, \
  {MP_SIZE_T_MAX, 0} }

#define SQR_HOST_THRESHOLD                         0
#define SQR_IFMA_THRESHOLD                        13
#define SQR_TOOM2_THRESHOLD                      243
#define SQR_TOOM2_SCALAR_THRESHOLD     MP_SIZE_T_MAX
#define SQR_TOOM3_THRESHOLD                      906
#define SQR_TOOM4_THRESHOLD                     1525
#define SQR_NTT_THRESHOLD                        695
#define SQR_COMPLEX_THRESHOLD                    236
#define SQR_COMPLEX_END_THRESHOLD              56000
#define SQR_FFT_THRESHOLD                       1484
#define SQR_FFT_MODF_THRESHOLD         MP_SIZE_T_MAX
#define SQR_FFT_HARLEY_THRESHOLD                   1
#define SQR_FFT_GRANLUND_THRESHOLD     MP_SIZE_T_MAX
#define SQRMOD_BNM1_THRESHOLD                     66
#define SQRMOD_BNP1_THRESHOLD                     75
#define SQRMOD_COMPLEX_THRESHOLD                 240
#define SQRMOD_COMPLEX_END_THRESHOLD          160000

#define SQR_COMPLEX_TABLE2 { \
  {1, 1000}, {8000, 210}, {17800, 220}, {36500, 200}, \
  {MP_SIZE_T_MAX, 0} }

#define SQR_FFT_TABLE2 { \
  {1, 2}, {158, 3}, {369, 4}, {426, 2}, {2044, 3}, {4392, 4}, \
  {4523, 3}, {6253, 6}, {6440, 3}, {8193, 2}, {14548, 3}, {29140, 4}, \
  {58428, 5}, {117204, 6}, {232821, 7}, {467162, 8}, {937432, 9}, {2037019, 10}, \
  {4087765, 11}, {8203128, 12}, {16298698, 13}, {32707579, 14}, {65636326, 15}, {129121189, 16}, \
  {MP_SIZE_T_MAX, 0} }

#define SQR_FFTM_TABLE2 { \
  {1, 2}, {190, 3}, {380, 4}, {520, 2}, {1043, 3}, {4141, 4}, \
  {8193, 2}, {14548, 3}, {29140, 4}, {58428, 5}, {117204, 6}, {232821, 7}, \
  {467162, 8}, {937432, 9}, {2037019, 10}, {4087765, 11}, {8203128, 12}, {16298698, 13}, \
  {33034654, 14}, {65636326, 15}, {131716524, 16}, \
  {MP_SIZE_T_MAX, 0} }

#define SQR_FFT_FULL_TABLE2 { \
  {1, 1}, {138, 4}, {141, 2}, {144, 1}, {156, 3}, {158, 4}, \
  {163, 1}, {165, 2}, {180, 4}, {186, 6}, {189, 2}, {195, 1}, \
  {200, 4}, {210, 5}, {216, 2}, {222, 1}, {234, 3}, {240, 2}, \
  {252, 3}, {254, 1}, {262, 2}, {276, 4}, {284, 2}, {290, 1}, \
  {339, 6}, {354, 1}, {369, 6}, {399, 4}, {418, 7}, {438, 6}, \
  {450, 5}, {462, 4}, {486, 7}, {502, 3}, {517, 5}, {537, 7}, \
  {597, 5}, {632, 7}, {668, 5}, {711, 4}, {739, 7}, {1138, 5}, \
  {1216, 3}, {1365, 2}, {1562, 6}, {1687, 1}, {1788, 4}, {1932, 1}, \
  {2048, 4}, {2213, 5}, {2393, 4}, {2587, 7}, {3239, 6}, {3681, 1}, \
  {4021, 2}, {4481, 5}, {4707, 7}, {5510, 3}, {7558, 4}, {8262, 1}, \
  {13285, 2}, {16854, 1}, {22697, 4}, {23852, 1}, {26605, 2}, {33767, 1}, \
  {45493, 4}, {47811, 1}, {61299, 2}, {67037, 1}, {90337, 4}, {95892, 1}, \
  {121743, 2}, {134475, 1}, {181236, 4}, {190478, 1}, {244263, 2}, {269812, 1}, \
  {363650, 4}, {382197, 1}, {490127, 2}, {536040, 1}, {973785, 2}, {1075659, 1}, \
  {1915601, 2}, {2158542, 1}, {76068104, 2}, {97552157, 1}, \
  {MP_SIZE_T_MAX, 0} }
