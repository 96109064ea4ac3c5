//! Lagrange's polynomials: each is 1 at one of some nodes and 0 at the others.

/// Those of `N` nodes near the unit interval, as the coefficients of each power.
pub(super) struct Cardinals<const N: usize> {
    by_power: [[f64; N]; N],
    /// The same for their integrals from 0, divided by the argument.
    integrals_by_power: [[f64; N]; N],
}

impl<const N: usize> Cardinals<N> {
    pub(super) fn new(nodes: [f64; N]) -> Self {
        let mut by_power = [[0.0; N]; N];
        for (own, &node) in nodes.iter().enumerate() {
            by_power[0][own] = 1.0;
            for &root in nodes.iter().filter(|&&other| other != node) {
                for power in (0..N).rev() {
                    let lower = power
                        .checked_sub(1)
                        .map_or(0.0, |lower| by_power[lower][own]);
                    by_power[power][own] = (lower - root * by_power[power][own]) / (node - root);
                }
            }
        }
        let integrated = |power: usize| by_power[power].map(|own| own / (power + 1) as f64);
        Self {
            by_power,
            integrals_by_power: std::array::from_fn(integrated),
        }
    }

    #[inline(always)]
    pub(super) fn at(&self, x: f64) -> [f64; N] {
        horner(&self.by_power, x)
    }

    /// The integral of each from 0 to `x`.
    #[inline(always)]
    pub(super) fn integrals_to(&self, x: f64) -> [f64; N] {
        horner(&self.integrals_by_power, x).map(|own| own * x)
    }
}

#[inline(always)]
fn horner<const N: usize>(by_power: &[[f64; N]; N], x: f64) -> [f64; N] {
    let mut values = [0.0; N];
    for coefficients in by_power.iter().rev() {
        for (value, coefficient) in values.iter_mut().zip(coefficients) {
            *value = *value * x + coefficient;
        }
    }
    values
}
