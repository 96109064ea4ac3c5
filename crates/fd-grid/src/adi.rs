//! The modified Craig-Sneyd scheme of in 't Hout and Welfert (2009), with θ = ⅓.
//!
//! With the operator A = A₀ + A₁ + A₂ split into its mixed, x and y parts, P = (1 − θΔt·A₂)(1 − θΔt·A₁), and g the
//! forcing over the step:
//!
//! ```text
//! s = Δt·A·u + g,   d = P⁻¹s,   u ← u + P⁻¹(s + Δt·(½A₀ + (½ − θ)(A₁ + A₂))·d)
//! ```
//!
//! A row is the nodes of one x, and lies together in memory. The kernels take two flags as constants, so that each
//! kind of operator gets a loop with no branch: `GENERAL` if every node has weights of its own, as opposed to a
//! separable operator, and `TRANSPOSED` for a forward equation. A general operator often has the same y weights in
//! many rows, and those are then stored and factored once.

mod bands;
mod columns;
mod field;
mod line;
mod simd;
mod stencil;
mod tridiagonal;

pub(crate) use line::Line;

use crate::Operator;
use aligned_vec::AVec;
use columns::Columns;
use field::{BLOCK, Field, Padding, Tile};
use ndarray::{ArrayView2, ArrayViewMut2};
use simd::{Kernel, Simd, dispatch};
use stencil::{Scales, Stencil};
use tridiagonal::Factors;

/// The least θ for which the scheme is unconditionally stable on a diffusion with a mixed derivative in two
/// dimensions (in 't Hout and Welfert, 2009).
const THETA: f64 = 1.0 / 3.0;

/// The scheme with its state and all its workspace, so that a step allocates nothing.
#[derive(Clone, Debug)]
pub(crate) struct Adi {
    padding: Padding,
    stencil: Stencil,
    columns: Columns,
    y_factors: Factors,
    /// The length of step that the factors are for.
    factored_length: f64,
    /// u of the formula.
    values: Field,
    /// s, and in the end the change of u.
    right_side: Field,
    /// d.
    prediction: Field,
    /// The rows that are being solved along y.
    block: AVec<Tile>,
}

/// The two solves with P in a step.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// From u to d.
    Predictor,
    /// From d to the new u.
    Corrector,
}

impl Stage {
    /// What the stage multiplies the operator's parts by, before it adds their product to s.
    fn scales(self, length: f64, is_forced: bool) -> Scales {
        match self {
            Self::Predictor => Scales {
                directional: length,
                mixed: length,
                replaces: !is_forced,
            },
            Self::Corrector => Scales {
                directional: (0.5 - THETA) * length,
                mixed: 0.5 * length,
                replaces: false,
            },
        }
    }
}

impl Adi {
    pub(crate) fn new(operator: &Operator, initial: ArrayView2<f64>) -> Self {
        let padding = Padding::new(operator.grid.shape());
        let stencil = Stencil::new(operator, padding);
        let mut values = Field::zeros(padding);
        values.nodes_mut().assign(&initial);
        Self {
            padding,
            columns: Columns::new(&stencil.x),
            y_factors: Factors::sized_for(&stencil.y_by_block),
            stencil,
            factored_length: f64::NAN,
            values,
            right_side: Field::zeros(padding),
            prediction: Field::zeros(padding),
            block: AVec::from_iter(0, (0..padding.quads).map(|_| Tile::default())),
        }
    }

    /// Takes another operator of the same shape, if it is of the same kind too, and says whether it did.
    pub(crate) fn take_operator(&mut self, operator: &Operator) -> bool {
        if self.stencil.general == operator.is_separable() {
            return false;
        }
        self.stencil.replace(operator, self.padding);
        self.y_factors = Factors::sized_for(&self.stencil.y_by_block);
        self.factored_length = f64::NAN;
        true
    }

    pub(crate) fn values(&self) -> ArrayView2<'_, f64> {
        self.values.nodes()
    }

    pub(crate) fn values_mut(&mut self) -> ArrayViewMut2<'_, f64> {
        self.values.nodes_mut()
    }

    pub(crate) fn step(&mut self, length: f64, forcing: Option<ArrayView2<f64>>) {
        if let Some(forcing) = forcing {
            self.right_side.nodes_mut().assign(&forcing);
        }
        dispatch(Step {
            adi: self,
            length,
            is_forced: forcing.is_some(),
        });
    }

    #[inline(always)]
    fn advance<S: Simd, const GENERAL: bool, const TRANSPOSED: bool>(
        &mut self,
        simd: S,
        length: f64,
        is_forced: bool,
    ) {
        let needs_factors = length != self.factored_length;
        if needs_factors {
            self.factored_length = length;
            self.columns.scale = THETA * length;
            self.y_factors
                .factor::<S, GENERAL>(simd, &self.stencil.y_by_block, THETA * length);
        }
        for stage in [Stage::Predictor, Stage::Corrector] {
            let scales = stage.scales(length, is_forced);
            // A block of rows goes through the product, the y solve and the x elimination while it is in cache.
            for block in 0..self.padding.rows / BLOCK {
                let rows = block * BLOCK..self.padding.grid_rows.min((block + 1) * BLOCK);
                let source = match stage {
                    Stage::Predictor => &self.values,
                    Stage::Corrector => &self.prediction,
                };
                for span in self.padding.spans::<GENERAL>(rows.clone()) {
                    let sums = &mut self.right_side;
                    self.stencil.add_product::<S, GENERAL, TRANSPOSED>(
                        simd, scales, source, block, span, sums,
                    );
                }

                let stored = self.stencil.y_blocks[block];
                let right_side = self.right_side.block(block);
                self.y_factors
                    .eliminate::<S, GENERAL>(simd, stored, right_side, &mut self.block);
                // The corrector overwrites s, which it has finished with.
                let target = match stage {
                    Stage::Predictor => &mut self.prediction,
                    Stage::Corrector => &mut self.right_side,
                };
                self.y_factors.substitute::<S, GENERAL>(
                    simd,
                    stored,
                    &self.block,
                    target.block(block),
                );

                let weights = &self.stencil.x;
                for span in self.padding.spans::<GENERAL>(rows) {
                    if needs_factors && stage == Stage::Predictor {
                        self.columns.factor::<S, GENERAL>(simd, weights, span);
                    }
                    self.columns
                        .eliminate::<S, GENERAL>(simd, weights, span, target);
                }
            }
            self.substitute::<S, GENERAL>(simd, stage);
        }
    }

    /// The backward sweep along x, for all rows. The corrector adds its result to u.
    #[inline(always)]
    fn substitute<S: Simd, const GENERAL: bool>(&mut self, simd: S, stage: Stage) {
        let columns = &self.columns;
        let weights = &self.stencil.x;
        for span in self
            .padding
            .spans::<GENERAL>(0..self.padding.grid_rows)
            .rev()
        {
            if stage == Stage::Predictor {
                columns.substitute::<S, GENERAL>(simd, weights, span, &mut self.prediction, None);
            } else {
                let values = Some(&mut self.values);
                columns.substitute::<S, GENERAL>(simd, weights, span, &mut self.right_side, values);
            }
        }
    }
}

/// One step, as work for any instruction set.
struct Step<'a> {
    adi: &'a mut Adi,
    length: f64,
    /// Whether s holds a forcing to start from.
    is_forced: bool,
}

impl Kernel for Step<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self {
            adi,
            length,
            is_forced,
        } = self;
        match (adi.stencil.general, adi.stencil.transposed) {
            (false, false) => adi.advance::<S, false, false>(simd, length, is_forced),
            (false, true) => adi.advance::<S, false, true>(simd, length, is_forced),
            (true, false) => adi.advance::<S, true, false>(simd, length, is_forced),
            (true, true) => adi.advance::<S, true, true>(simd, length, is_forced),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Axis, Drift, Grid, Terms};

    #[test]
    fn every_instruction_set_gives_the_same_step() {
        let grid = Grid::new(
            Axis::uniform(13, 0.0, 1.0).unwrap(),
            Axis::uniform(9, 0.0, 2.0).unwrap(),
        )
        .unwrap();
        let terms = |x: f64| Terms {
            diffusion: 0.3 + x,
            drift: 0.5 - x,
            decay: x,
            coupling: 0.4,
        };
        let separable = Operator::separable(&grid, Drift::Central, terms, terms).unwrap();
        for operator in [
            separable.clone().expanded(),
            separable.clone().transposed(),
            separable,
        ] {
            let mut best = Adi::new(&operator, grid.sample(|x, y| (3.0 * x * y).sin()).view());
            let mut portable = best.clone();
            best.step(0.1, None);
            let step = Step {
                adi: &mut portable,
                length: 0.1,
                is_forced: false,
            };
            step.run(simd::Portable);
            let gaps = &best.values() - &portable.values();
            assert!(gaps.iter().all(|gap| gap.abs() < 1e-14), "{gaps}");
        }
    }
}
