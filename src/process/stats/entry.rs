//! The ways into the library.

use std::ffi::CStr;

macro_rules! entries {
    (replaced { $($replaced:ident $gmps:literal,)+ } rebound { $($rebound:ident $mpz:literal,)+ } added { $($added:ident $ours:literal,)+ }) => {
        /// A way into the library.
        #[repr(u8)]
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Entry {
            $(#[doc = $gmps] $replaced,)+
            $(#[doc = $mpz] $rebound,)+
            $(#[doc = $ours] $added,)+
        }

        impl Entry {
            /// GMP's functions that the library exports, which come first.
            pub const REPLACED: [Self; [$($gmps),+].len()] = [$(Self::$replaced),+];
            /// Those, and then the ones that allocate. They must know their GMP, and so are reached
            /// only by rebinding each caller's imports.
            pub const GMPS: [Self; [$($gmps,)+ $($mpz),+].len()] = [$(Self::$replaced,)+ $(Self::$rebound),+];
            /// Every one, in the order of their numbers.
            pub const ALL: &[Self] = &[$(Self::$replaced,)+ $(Self::$rebound,)+ $(Self::$added),+];

            const fn terminated_symbol(self) -> &'static str {
                match self {
                    $(Self::$replaced => concat!("__g", $gmps, "\0"),)+
                    $(Self::$rebound => concat!("__g", $mpz, "\0"),)+
                    $(Self::$added => concat!($ours, "\0"),)+
                }
            }
        }
    };
}

entries! {
    replaced {
        Mul "mpn_mul",
        MulN "mpn_mul_n",
        Sqr "mpn_sqr",
        MulmodBnm1 "mpn_mulmod_bnm1",
        SqrmodBnm1 "mpn_sqrmod_bnm1",
        MulFft "mpn_mul_fft",
        MulloN "mpn_mullo_n",
        NussbaumerMul "mpn_nussbaumer_mul",
        Powm "mpn_powm",
        Sbpi1DivQr "mpn_sbpi1_div_qr",
        Dcpi1DivQr "mpn_dcpi1_div_qr",
        Dcpi1DivapprQ "mpn_dcpi1_divappr_q",
        MuDivQr "mpn_mu_div_qr",
        MuDivapprQ "mpn_mu_divappr_q",
        TdivQr "mpn_tdiv_qr",
        DivQ "mpn_div_q",
        Divexact "mpn_divexact",
        DivisibleP "mpn_divisible_p",
        Divrem1 "mpn_divrem_1",
        Mod1 "mpn_mod_1",
        Divexact1 "mpn_divexact_1",
        Modexact1Odd "mpn_modexact_1_odd",
        Modexact1cOdd "mpn_modexact_1c_odd",
        Sqrtrem "mpn_sqrtrem",
        Gcd "mpn_gcd",
        Gcdext "mpn_gcdext",
        Jacobi "mpz_jacobi",
        GetStr "mpn_get_str",
        SetStr "mpn_set_str",
    }
    rebound {
        MpzGetStr "mpz_get_str",
        MpzSetStr "mpz_set_str",
        MpzFacUi "mpz_fac_ui",
    }
    added {
        MulmodMersenne "fastmpn_mulmod_mersenne",
        MulmodFermat "fastmpn_mulmod_fermat",
        MulPrepared "fastmpn_mul_prepared",
        Mulmod "fastmpn_mulmod",
        MulDifference "fastmpn_mul_difference",
    }
}

impl Entry {
    /// The one of GMP's functions that has this symbol.
    pub fn of(symbol: &CStr) -> Option<Self> {
        Self::GMPS
            .into_iter()
            .find(|entry| entry.terminated_symbol().as_bytes() == symbol.to_bytes_with_nul())
    }

    /// Its name for the linker.
    pub fn symbol(self) -> &'static CStr {
        CStr::from_bytes_until_nul(self.terminated_symbol().as_bytes()).unwrap_or_default()
    }

    /// Its name in C.
    pub fn name(self) -> &'static str {
        self.terminated_symbol().trim_start_matches("__g").trim_end_matches('\0')
    }

    /// Whether the library exports it under GMP's name.
    pub fn is_exported(self) -> bool {
        (self as usize) < Self::REPLACED.len()
    }

    /// Whether keys pass through it, so that its scratch is wiped whatever the host does.
    #[inline(always)]
    pub fn takes_keys(self) -> bool {
        matches!(self, Self::Powm | Self::Gcd | Self::Gcdext)
    }

    /// Whether it is a full product, whose contract is the same in every version of GMP.
    pub fn is_product(self) -> bool {
        matches!(self, Self::Mul | Self::MulN | Self::Sqr)
    }
}
