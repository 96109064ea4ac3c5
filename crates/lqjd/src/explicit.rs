//! The explicit solution of section 2.2 of the paper, corrected. It shares nothing with the engine.
//!
//! With α, σ the factor's speed and volatility, κ the intensity's speed, γ = √(α² + 2σ²) and τ the term:
//! A solves a scalar Riccati equation, C = −(1 − e^(−κτ))/κ, and B = −(2Ω/w)∫sinh(γs)/γ·C(s)ds, where Ω is the
//! covariance of the two noises and w = cosh γτ + (α/γ)·sinh γτ. The paper expands that integral into terms that
//! are singular at κ = γ, κ = 0 and σ = 0; as divided differences of the exponential it has no singularity.

mod divided_differences;

use crate::{
    engine::Complex64,
    example::{Lqjd, LqjdTerms},
};
use credit_market::{HORIZONS, IntensityModel, integrate_between};
use credit_numerics::{Error, Estimate, Result, special::mean_decay};
use ode_riccati::ScalarRiccati;
use stochastic::JumpLaw;

/// The tolerance of the quadrature for D: near rounding.
const TOLERANCE: f64 = 1e-14;

/// Fast reversion confines the change in the coefficients to just after time 0 and the lag. The quadrature is cut
/// there, after so many reversion times: when most of the change is over, and when all that rounding can show is.
const LAYER_ENDS: [f64; 3] = [0.0, 4.0, 40.0];

impl Lqjd {
    /// Q and q at `maturity` by the paper's closed forms and one quadrature, shifts included.
    ///
    /// # Errors
    /// If the model has a threshold or a ceiling, which leaves no such solution, if the maturity is outside
    /// [`HORIZONS`], or if the solution explodes before it.
    pub fn explicit_solution(&self, maturity: f64) -> Result<[Estimate; 2]> {
        HORIZONS.check("maturity", maturity)?;
        let terms = self.terms();
        for (key, level) in [
            ("jumps.threshold", terms.jumps.threshold),
            ("jumps.ceiling", terms.jumps.ceiling),
        ] {
            if let Some(level) = level {
                return Err(Error::invalid(
                    key,
                    level,
                    "left out for the explicit solution",
                ));
            }
        }
        let solution = ExplicitSolution::new(terms);
        let Coefficients { a, b, c } = solution.coefficients(maturity);
        let [d, d_tilde] = solution.constant_terms(maturity);

        let y = terms.factor.initial;
        let lambda = terms.intensity.initial;
        let shifts = self.shifts();
        let shifted =
            shifts.short_rate().integral(maturity) + shifts.intensity().integral(maturity);
        let exponent = Estimate::rounded(a * y * y + b.value * y + c.value * lambda - shifted) + d;
        let hazard =
            Estimate::rounded(b.tilde * y + c.tilde * lambda + shifts.intensity().rate(maturity))
                + d_tilde;

        let survival =
            Estimate::new(1.0, exponent.error + 4.0 * f64::EPSILON) * exponent.value.exp();
        let density = survival * hazard.value + Estimate::new(0.0, survival.value * hazard.error);
        if !(density.value + density.error).is_finite() {
            let reason = format!("it explodes before time {maturity}");
            return Err(Error::unsolved("the explicit solution", reason));
        }
        Ok([survival, density])
    }
}

/// A, B and B's tilde for a term: the coefficients of y² and y in ln Q, and that of y in q/Q. No jump enters them.
pub(crate) fn factor_exponent(terms: &LqjdTerms, term: f64) -> [f64; 3] {
    let Coefficients { a, b, .. } = ExplicitSolution::new(terms).coefficients(term);
    [a, b.value, b.tilde]
}

/// A coefficient of ln Q, and the paper's tilde: its derivative by the terminal value v, which enters q/Q.
#[derive(Clone, Copy, Default)]
struct WithTilde {
    value: f64,
    tilde: f64,
}

/// ln Q = A·y² + B·y + C·λ + D.
struct Coefficients {
    a: f64,
    b: WithTilde,
    c: WithTilde,
}

/// The model in the symbols of the module's doc.
struct ExplicitSolution<'a> {
    terms: &'a LqjdTerms,
    alpha: f64,
    kappa: f64,
    gamma: f64,
    /// σ².
    variance: f64,
    /// Ω.
    covariance: f64,
}

impl<'a> ExplicitSolution<'a> {
    fn new(terms: &'a LqjdTerms) -> Self {
        let alpha = terms.factor.speed;
        let variance = terms.factor.volatility.powi(2);
        Self {
            terms,
            alpha,
            kappa: terms.intensity.speed,
            gamma: (alpha * alpha + 2.0 * variance).sqrt(),
            variance,
            covariance: terms.correlation * terms.factor.volatility * terms.intensity.volatility,
        }
    }

    fn coefficients(&self, term: f64) -> Coefficients {
        let riccati = ScalarRiccati {
            quadratic: 2.0 * self.variance,
            linear: -2.0 * self.alpha,
            constant: -1.0,
            initial: 0.0,
        };
        Coefficients {
            a: riccati.at(term).unwrap_or(f64::NAN),
            b: self.b(term),
            c: self.c(term),
        }
    }

    fn b(&self, term: f64) -> WithTilde {
        let Self {
            alpha,
            kappa,
            gamma,
            ..
        } = *self;
        // The divided difference of x ↦ e^(xτ). Every node is less γ, which takes e^(γτ) out of w and the integral alike.
        let divided = |nodes: &[f64]| {
            let mut scaled: Vec<f64> = nodes.iter().map(|node| (node - gamma) * term).collect();
            scaled.sort_by(f64::total_cmp);
            term.powi(nodes.len() as i32 - 1) * divided_differences::of_exponential(&scaled)
        };
        let w = divided(&[-gamma]) + (alpha + gamma) * divided(&[gamma, -gamma]);
        let weight = 2.0 * self.covariance / w;
        let up = gamma - kappa;
        let down = -gamma - kappa;
        WithTilde {
            value: weight
                * (divided(&[0.0, gamma, up, -gamma]) + divided(&[0.0, up, -gamma, down])),
            tilde: -weight * divided(&[0.0, up, down]),
        }
    }

    fn c(&self, term: f64) -> WithTilde {
        WithTilde {
            value: -term * mean_decay(self.kappa * term),
            tilde: (-self.kappa * term).exp(),
        }
    }

    /// D and its tilde, by quadrature of their derivatives.
    fn constant_terms(&self, term: f64) -> [Estimate; 2] {
        let mut cuts = Vec::new();
        for speed in [self.kappa, self.gamma] {
            for layer in LAYER_ENDS {
                let length = if layer == 0.0 { 0.0 } else { layer / speed };
                cuts.extend([length, self.terms.jumps.lag + length]);
            }
        }
        cuts.sort_by(f64::total_cmp);
        let slopes = |term: f64| {
            let gaussian = self.gaussian_slope(term);
            let jumps = self.jump_slope(term);
            [gaussian.value + jumps.value, gaussian.tilde + jumps.tilde]
        };
        integrate_between(slopes, 0.0, term, &cuts, TOLERANCE)
    }

    /// What the drift and the two noises add to dD/dτ.
    fn gaussian_slope(&self, term: f64) -> WithTilde {
        let Coefficients { a, b, c } = self.coefficients(term);
        let pull = self.kappa * self.terms.intensity.mean;
        let intensity_variance = self.terms.intensity.volatility.powi(2);
        let by_c = pull + intensity_variance * c.value + self.covariance * b.value;
        let by_b = self.covariance * c.value + self.variance * b.value;
        WithTilde {
            value: pull * c.value
                + 0.5 * intensity_variance * c.value * c.value
                + self.covariance * b.value * c.value
                + self.variance * (a + 0.5 * b.value * b.value),
            tilde: by_c * c.tilde + by_b * b.tilde,
        }
    }

    /// What the jumps add to dD/dτ; NaN where their transform θ does not exist.
    fn jump_slope(&self, term: f64) -> WithTilde {
        let jumps = &self.terms.jumps;
        if jumps.frequency == 0.0 {
            return WithTilde::default();
        }
        // A jump with less than the lag to go never reaches the intensity.
        let c = if term > jumps.lag {
            self.c(term - jumps.lag)
        } else {
            WithTilde::default()
        };
        let mut expansion = [Complex64::ZERO; 2];
        if !jumps
            .size
            .expand((c.value * jumps.sensitivity - term).into(), &mut expansion)
        {
            expansion.fill(f64::NAN.into());
        }
        let [theta, theta_slope] = expansion.map(|coefficient| coefficient.re);
        WithTilde {
            value: jumps.frequency * (theta - 1.0),
            tilde: jumps.frequency * theta_slope * (c.tilde * jumps.sensitivity),
        }
    }
}
