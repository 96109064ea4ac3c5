//! One forward solve, stored so that any polynomial in the rate is integrated up to any level at once.

use super::{
    basis::{Basis, add_scaled},
    lagrange,
    solve::{Mesh, carry_mass},
};
use crate::{domain::Domain, model::Ccirs};
use credit_numerics::Result;
use fd_grid::Refinement;

/// The cells along the rate and along the intensity, and the steps, of the coarsest level. The payoff has its kink in
/// the rate, so that needs the most. Chosen by experiment.
const BASE_RATE_CELLS: usize = 10;
const BASE_INTENSITY_CELLS: usize = 4;
const BASE_STEPS: usize = 5;

/// The faces beyond the number of cells: one lies on either side of every node, and one more beyond each end.
const EXTRA_FACES: usize = 4;

/// The position among the faces of the first node, which lies between the second and the third.
const FIRST_NODE: f64 = 1.5;

/// A series is multiplied by the stored sums this many terms at a time, so its length is a multiple of this.
const LANES: usize = 4;

/// What a polynomial is integrated against.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    /// The discounted density of default.
    Default = 0,
    /// The discounted probability of survival. It is stored only where a shift of the intensity needs it.
    Survival = 1,
}

/// For each measure, each time and each cell face, the integrals of the basis against the mass below that face.
///
/// Sums up to a face are midpoint rules, so their error is smooth in the width of a cell. Interpolating between
/// faces puts a payoff's kink where it is, and keeps the error regular enough to extrapolate.
pub(super) struct Density {
    cells: usize,
    steps: usize,
    /// By measure, then by step, then by face, then by degree.
    sums: Vec<f64>,
    pub(super) work: u64,
}

impl Density {
    /// The measures that a model needs, in the order in which they are stored.
    fn measures(model: &Ccirs) -> &'static [Measure] {
        if model.shifts.intensity().is_zero() {
            &[Measure::Default]
        } else {
            &[Measure::Default, Measure::Survival]
        }
    }

    /// How many numbers are stored at a level.
    pub(super) fn size(model: &Ccirs, basis: &Basis, level: usize) -> usize {
        let multiple = Refinement::multiple(level);
        let times = BASE_STEPS * multiple + 1;
        let faces = BASE_RATE_CELLS * multiple + EXTRA_FACES;
        Self::measures(model).len() * times * faces * basis.size()
    }

    /// Solves at a level.
    pub(super) fn new(model: &Ccirs, domain: &Domain, basis: &Basis, level: usize) -> Result<Self> {
        let multiple = Refinement::multiple(level);
        let cells = BASE_RATE_CELLS * multiple;
        let mesh = Mesh {
            grid: domain.grid(cells, BASE_INTENSITY_CELLS * multiple)?,
            clock: domain.clock,
            steps: BASE_STEPS * multiple,
        };
        let rates = mesh.grid.x().nodes().iter();
        let polynomials: Vec<f64> = rates
            .flat_map(|&rate| basis.polynomials(rate).take(basis.size()))
            .collect();

        let mut sums = vec![0.0; Self::size(model, basis, level)];
        let per_step = (cells + EXTRA_FACES) * basis.size();
        let work = carry_mass(model, model.terms.correlation, &mesh, |step, marginals| {
            for &measure in Self::measures(model) {
                let start = (measure as usize * (mesh.steps + 1) + step) * per_step;
                let masses = marginals.iter().map(|marginal| match measure {
                    Measure::Default => marginal.density,
                    Measure::Survival => marginal.survival,
                });
                accumulate(
                    &mut sums[start..][..per_step],
                    masses,
                    &polynomials,
                    basis.size(),
                );
            }
        })?;
        Ok(Self {
            cells,
            steps: mesh.steps,
            sums,
            work,
        })
    }

    /// The integral of a series against a measure, at a share of the clock, up to a share of the rate's span or else
    /// over all of it.
    ///
    /// The interpolation in time is cubic, as its error averages out over time. That in the rate is quintic: a kink can stay
    /// at one place between two faces, and a cubic's error there would jump about from level to level.
    #[inline]
    pub(super) fn integral(
        &self,
        measure: Measure,
        series: &[f64],
        time: f64,
        up_to: Option<f64>,
    ) -> f64 {
        let faces = self.cells + EXTRA_FACES;
        let (first_step, in_time) =
            lagrange::weights::<4>(time * self.steps as f64, self.steps + 1);
        let first_row = measure as usize * (self.steps + 1) + first_step;
        let start = |step: usize, face: usize| ((first_row + step) * faces + face) * series.len();
        match up_to {
            None => self.interpolate(series, in_time, [1.0], |step| start(step, faces - 1)),
            Some(share) => {
                let (face, in_rate) =
                    lagrange::weights::<6>(share * self.cells as f64 + FIRST_NODE, faces);
                self.interpolate(series, in_time, in_rate, |step| start(step, face))
            }
        }
    }

    /// The series times the sums of four steps and `N` faces, weighted. `start` gives each step's first sum.
    #[inline]
    fn interpolate<const N: usize>(
        &self,
        series: &[f64],
        in_time: [f64; 4],
        in_rate: [f64; N],
        start: impl Fn(usize) -> usize,
    ) -> f64 {
        let (vectors, _) = series.as_chunks::<LANES>();
        // A large book spends most of its time here. The usual lengths are spelt out so that the loops unroll.
        match vectors.len() {
            2 => self.interpolate_vectors(&vectors[..2], in_time, in_rate, start),
            3 => self.interpolate_vectors(&vectors[..3], in_time, in_rate, start),
            4 => self.interpolate_vectors(&vectors[..4], in_time, in_rate, start),
            _ => self.interpolate_vectors(vectors, in_time, in_rate, start),
        }
    }

    #[inline(always)]
    fn interpolate_vectors<const N: usize>(
        &self,
        series: &[[f64; LANES]],
        in_time: [f64; 4],
        in_rate: [f64; N],
        start: impl Fn(usize) -> usize,
    ) -> f64 {
        let mut total = [0.0; LANES];
        for (step, time_weight) in in_time.into_iter().enumerate() {
            let (stored, _) = self.sums[start(step)..].as_chunks::<LANES>();
            let faces = stored[..N * series.len()].chunks_exact(series.len());
            let mut at_step = [0.0; LANES];
            for (face, rate_weight) in faces.zip(in_rate) {
                let mut at_face = [0.0; LANES];
                for (sums, terms) in face.iter().zip(series) {
                    add_products(&mut at_face, *sums, *terms);
                }
                add_products(&mut at_step, [rate_weight; LANES], at_face);
            }
            add_products(&mut total, [time_weight; LANES], at_step);
        }
        (total[0] + total[1]) + (total[2] + total[3])
    }
}

#[inline(always)]
fn add_products(sums: &mut [f64; LANES], left: [f64; LANES], right: [f64; LANES]) {
    for lane in 0..LANES {
        sums[lane] += left[lane] * right[lane];
    }
}

/// Writes the running sums over the nodes of mass times each of the `size` polynomials there. The two faces below the
/// first node stay at zero, and the two above the last both hold the total.
fn accumulate(
    faces: &mut [f64],
    masses: impl Iterator<Item = f64>,
    polynomials: &[f64],
    size: usize,
) {
    for (node, (mass, polynomials)) in masses.zip(polynomials.chunks(size)).enumerate() {
        let below = (node + 1) * size;
        let above = below + size;
        faces.copy_within(below..above, above);
        add_scaled(&mut faces[above..], mass, polynomials);
    }
    let last = faces.len() - size;
    faces.copy_within(last - size..last, last);
}
