//! Arithmetic modulo one prime, on vectors.
//!
//! Residues are reduced lazily. Each instruction set gives its own meaning to four ranges, such
//! that the rules on the methods below hold; docs/exactness.md has the figures and the proofs.
//!
//! | Range | Role |
//! | --- | --- |
//! | *factor* | anything that may be multiplied by a root |
//! | *forward* | between forward passes: still a factor after one more butterfly |
//! | *inverse* | between inverse passes: sums and lifted differences of two are factors |
//! | *term* | what may be multiplied by another of its kind |

/// A constant factor in each lane, in the instruction set's [`RootFormat`](super::RootFormat).
#[derive(Clone, Copy)]
pub struct Root<V>(pub V, pub V);

/// As in `Simd`, every method is `#[inline(always)]`.
pub trait Field: Copy {
    type Vector: Copy;
    /// An unreduced sum of products.
    type Products: Copy;

    /// Whether the ranges are wide enough to skip the reductions that the butterflies mark so.
    const ROOMY: bool;
    /// Whether they are so wide that every forward value of any length is a factor with no reduction,
    /// and so is a sum of eight inverse values.
    const LAZY: bool = false;
    /// `reduce_products` divides by 2 to this power.
    const PRODUCT_SHIFT: u32;
    /// The bits in which each word of a root differs from that of its negative.
    const NEGATION: u64;

    fn add(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn sub(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// x itself, which the compiler must have found by this point, and not before the last such one.
    #[inline(always)]
    fn pinned(self, x: Self::Vector) -> Self::Vector {
        x
    }

    /// low + 2^width·high, for digits of up to 48 bits and that power as a root. The result may only be
    /// multiplied by a root, or lifted. If `LAZY`, the root is 2^−width, and so is a factor of the result.
    fn join_digits(
        self,
        digits: [Self::Vector; 2],
        width: u32,
        radix: Root<Self::Vector>,
    ) -> Self::Vector;
    /// Joined digits, or zero → forward.
    fn lift(self, joined: Self::Vector) -> Self::Vector;
    /// Factor × root, as a step to add to or subtract from a forward value.
    fn mul_centered(self, x: Self::Vector, root: Root<Self::Vector>) -> Self::Vector;
    /// Factor → the middle of the forward range, two steps inside its edge.
    fn reduce_forward(self, x: Self::Vector) -> Self::Vector;

    /// Factor × root, in a range about one prime wide: a sum of two is in the inverse range.
    fn mul(self, x: Self::Vector, root: Root<Self::Vector>) -> Self::Vector;
    /// Factor × root → the middle of the forward range, two steps inside its edge.
    #[inline(always)]
    fn mul_forward(self, x: Self::Vector, root: Root<Self::Vector>) -> Self::Vector {
        self.mul_centered(x, root)
    }
    /// Inverse − inverse → factor.
    fn sub_lifted(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// A sum or lifted difference of two inverse values → inverse.
    fn reduce_inverse(self, x: Self::Vector) -> Self::Vector;
    /// Inverse → the range of `mul`.
    fn narrow(self, x: Self::Vector) -> Self::Vector;
    /// The result of `mul`, in [0, p).
    fn canonical(self, x: Self::Vector) -> Self::Vector;

    /// Forward → a term.
    fn to_term(self, x: Self::Vector) -> Self::Vector;
    fn no_products(self) -> Self::Products;
    /// Adds x·y, for terms or results of `mul`: up to 13 such products. If there are four, each
    /// term may have taken one more step; or if `LAZY`, x may be any forward value.
    fn add_product(self, sum: Self::Products, x: Self::Vector, y: Self::Vector) -> Self::Products;
    /// As `pinned`.
    #[inline(always)]
    fn pinned_products(self, sum: Self::Products) -> Self::Products {
        sum
    }
    /// Counts every term twice.
    fn double_products(self, sum: Self::Products) -> Self::Products;
    /// A sum of so many → inverse. If `LAZY`, that holds only after one or two inverse levels.
    fn reduce_products(self, sum: Self::Products, count: usize) -> Self::Vector;

    /// The root times a residue `factor` < p, which comes shifted by `RootFormat::scale_shift`.
    fn scale_root(self, root: Root<Self::Vector>, factor: u64) -> Root<Self::Vector>;
}
