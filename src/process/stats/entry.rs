//! The ways into the library.

use std::ffi::CStr;

macro_rules! entries {
    (replaced { $($replaced:ident $gmps:literal,)+ } added { $($added:ident $ours:literal,)+ }) => {
        /// A way into the library.
        #[repr(u8)]
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Entry {
            $(#[doc = $gmps] $replaced,)+
            $(#[doc = $ours] $added,)+
        }

        impl Entry {
            /// GMP's functions, which come first.
            pub const REPLACED: [Self; [$($gmps),+].len()] = [$(Self::$replaced),+];
            /// Every one, in the order of their numbers.
            pub const ALL: &[Self] = &[$(Self::$replaced,)+ $(Self::$added),+];

            const fn terminated_symbol(self) -> &'static str {
                match self {
                    $(Self::$replaced => concat!("__g", $gmps, "\0"),)+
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
        Self::REPLACED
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

    /// Whether GMP's manual documents it, so that its contract is the same in every version.
    pub fn is_public(self) -> bool {
        matches!(self, Self::Mul | Self::MulN | Self::Sqr)
    }
}
