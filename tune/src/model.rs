//! The time of a large transform, from those of its parts.
//!
//! A table needs thousands of large products compared to within a few percent, and one of them
//! takes a second. But it is 2^k pointwise products and a known number of butterflies, and those
//! are short enough to be timed well.

use fastmpn::internals::{SsaPlan, Transform};

/// Seconds against limbs.
pub struct Curve {
    pub sizes: Vec<usize>,
    pub times: Vec<f64>,
}

impl Curve {
    /// On the line between the neighbours. Past the last size, each octave repeats the one before
    /// at a little over twice the time.
    pub fn at(&self, limbs: usize) -> f64 {
        if limbs > self.sizes[self.sizes.len() - 1] {
            return 2.3 * self.at(limbs.div_ceil(2));
        }
        let x = limbs as f64;
        let i = self.sizes.partition_point(|&size| size < limbs).max(1);
        let along =
            (x - self.sizes[i - 1] as f64).max(0.0) / (self.sizes[i] - self.sizes[i - 1]) as f64;
        self.times[i - 1] + along * (self.times[i] - self.times[i - 1])
    }
}

pub struct Model {
    pub square: bool,
    /// A product in the ring, by the faster way.
    pub pointwise: Curve,
    pub butterfly: Curve,
    /// Cutting, finishing, summing and waiting for memory, in butterflies for each residue.
    pub overhead: f64,
}

impl Model {
    fn butterflies(&self, transform: Transform) -> f64 {
        f64::from(transform.k) * if self.square { 1.0 } else { 1.5 }
    }

    pub fn transform(&self, transform: Transform) -> f64 {
        let m = transform.ring_limbs;
        (self.pointwise.at(m)
            + (self.butterflies(transform) + self.overhead) * self.butterfly.at(m))
            * f64::from(1 << transform.k)
    }

    /// The overhead with which the model would give a measured time.
    pub fn overhead_in(&self, transform: Transform, seconds: f64) -> f64 {
        let m = transform.ring_limbs;
        (seconds / f64::from(1 << transform.k) - self.pointwise.at(m)) / self.butterfly.at(m)
            - self.butterflies(transform)
    }

    /// Granlund's low product counts as its share of the whole.
    pub fn product(&self, plan: &SsaPlan) -> f64 {
        let transforms =
            self.transform(plan.fermat.levels()[0]) + self.transform(plan.mersenne.levels()[0]);
        transforms * (1.0 + 2.0 * plan.low_limbs() as f64 / plan.shape.limbs() as f64)
    }
}
