//! The grid under a threshold or a ceiling, against exact values and against simulation.

use crate::{cds, hikes, precisely};
use credit_market::{Accuracy, Curve, IntensityModel, Pricer, Shifts, ZeroBond};
use credit_numerics::{Parameters, quadrature::integrate};
use lqjd::{
    Factor, GeneralLqjd, GeneralLqjdTerms, JumpSize, JumpSource, Jumps, Lqjd, LqjdTerms,
    MeanReversion, grid_plan,
};

fn with_jumps(jumps: Jumps) -> Lqjd {
    Lqjd::new(LqjdTerms { jumps, ..hikes() }).unwrap()
}

fn threshold(level: f64) -> Jumps {
    Jumps {
        threshold: Some(level),
        sensitivity: 4.0,
        ..hikes().jumps
    }
}

fn on_steps(model: &Lqjd) -> Lqjd {
    let discount = Curve::from_rates(&[(1.0, 0.02), (2.5, 0.045), (5.0, 0.03)]).unwrap();
    let shifts = Shifts::matching(discount, Curve::flat(0.01).unwrap());
    model.with_shifts(shifts).unwrap()
}

#[track_caller]
fn assert_priced_at<C>(model: &impl Pricer<C>, contract: &C, tolerance: f64, exact: f64) {
    let price = model
        .price(contract, &Accuracy::new(tolerance).unwrap())
        .unwrap();
    let (error, estimate) = (price.value - exact, price.error_estimate);
    assert_eq!(price.method, "grid");
    assert!(
        error.abs() <= estimate && estimate <= tolerance,
        "{error:e} with an estimate of {estimate:e}"
    );
}

/// The grid starts from the shut gate, so it has to find the whole effect of the jumps.
#[test]
fn a_gate_that_is_always_open_gives_the_riccati_price() {
    let sizes = [
        JumpSize::exponential(0.0025),
        JumpSize::exponential(-0.002),
        JumpSize::normal(0.001, 0.002),
    ];
    for (size, lag) in sizes.into_iter().zip([0.6, 0.0, 0.2]) {
        let open = Jumps {
            size: size.unwrap(),
            lag,
            ceiling: Some(9.0),
            ..threshold(-1.0)
        };
        let plain = with_jumps(Jumps {
            threshold: None,
            ceiling: None,
            ..open.clone()
        });
        let exact = precisely(&on_steps(&plain), &cds(4.0)).value;
        assert_priced_at(&on_steps(&with_jumps(open)), &cds(4.0), 1e-7, exact);
    }
}

/// Hikes too small to discount by open the gate for good at the nth, where n − 1 is Poisson with a mean of the threshold
/// over the mean size. That hike comes at a gamma time, and the later ones are an ungated compound Poisson process.
#[test]
fn a_gate_that_the_jumps_open_gives_the_sum_over_their_number() {
    let (frequency, mean_size, hikes_to_open, maturity) = (2.0, 0.02, 3.0, 4.0);
    let source = JumpSource {
        rate_loading: 1e-9,
        sensitivity: vec![("A".into(), 1.0)],
        threshold: Some(1e-9 * mean_size * hikes_to_open),
        ..JumpSource::new(frequency, JumpSize::exponential(mean_size).unwrap())
    };
    let model = GeneralLqjd::new(GeneralLqjdTerms {
        factors: vec![("y".into(), Factor::default())],
        names: vec![("A".into(), MeanReversion::default())],
        jumps: vec![("hikes".into(), source)],
        ..GeneralLqjdTerms::default()
    });
    let loss_from = |time: f64| {
        let left = maturity - time;
        let survival = (frequency * ((mean_size * left).ln_1p() / mean_size - left)).exp();
        let mut term = frequency * f64::exp(-hikes_to_open - frequency * time);
        let mut density = 0.0;
        for earlier in (1..60).map(f64::from) {
            density += term;
            term *= hikes_to_open * frequency * time / earlier.powi(2);
        }
        density * (1.0 - survival)
    };
    let exact = 1.0 - integrate(loss_from, 0.0, maturity, 1e-13).value;
    let bond = ZeroBond::new(maturity, 0.0).unwrap();
    assert_priced_at(&model.unwrap().name("A").unwrap(), &bond, 1e-6, exact);
}

/// With no noise and jumps too small to move the rate, y² falls through the threshold at a known time.
#[test]
fn a_gate_that_the_factor_shuts_counts_the_jumps_until_then() {
    let (shut_at, maturity) = (1.3, 3.0);
    let factor = Factor {
        initial: 0.2,
        speed: 0.25,
        volatility: 0.0,
    };
    let jumps = Jumps {
        sensitivity: 1e3,
        threshold: Some(0.04 * f64::exp(-0.5 * shut_at)),
        ..Jumps::new(2.0, JumpSize::exponential(1e-9).unwrap())
    };
    let model = Lqjd::new(LqjdTerms {
        factor,
        intensity: MeanReversion::default(),
        correlation: 0.0,
        jumps,
    });
    let model = model.unwrap();
    let passed = |time: f64| 2.0 * ((1.0 + 1e-6 * (maturity - time)).recip() - 1.0);
    let riskless = model.discount_factors(&[maturity]).unwrap()[0];
    let exact = riskless * integrate(passed, 0.0, shut_at, 1e-15).value.exp();
    let price = model.price(&ZeroBond::new(maturity, 0.0).unwrap(), &Accuracy::default());
    // The jumps' own effect on the rate moves that time by 1e-7 of itself.
    let share_of_effect = (price.unwrap().value - exact) / (riskless - exact);
    assert!(share_of_effect.abs() < 1e-5, "{share_of_effect:e}");
}

#[test]
fn the_simulation_confirms_it() {
    let band = Jumps {
        ceiling: Some(0.05),
        lag: 0.33,
        ..threshold(0.03)
    };
    let accuracy = Accuracy::new(3e-5).unwrap();
    for model in [on_steps(&with_jumps(band)), with_jumps(threshold(0.035))] {
        let price = model.price(&cds(3.0), &Accuracy::default()).unwrap();
        let second = model.second_price(&cds(3.0), &accuracy).unwrap().unwrap();
        assert_eq!([price.method, second.method], ["grid", "monte-carlo"]);
        assert!(
            (price.value - second.value).abs() < second.error_estimate.min(3e-5),
            "{price:?} {second:?}"
        );
    }
}

/// Under one plan a tiny step gives the slope of a longer one, and that is the slope on a finer grid.
#[test]
fn derivatives_are_free_of_noise() {
    let model = on_steps(&with_jumps(Jumps {
        lag: 0.2,
        ..threshold(0.035)
    }));
    let price = |model: &Lqjd, plan| {
        let accuracy = Accuracy::default().with_plan(plan);
        model.price(&cds(3.0), &accuracy).unwrap()
    };
    let [coarse, fine] = [2, 3].map(|level| price(&model, grid_plan(level).unwrap()));
    for name in [
        "jumps.threshold",
        "jumps.frequency",
        "jumps.mean_size",
        "jumps.lag",
        "factor.volatility",
    ] {
        let value = model.parameter(name).unwrap().value;
        let slopes = [(&coarse, 1e-5), (&coarse, 1e-7), (&fine, 1e-5)].map(|(base, share)| {
            let moved = model.with_parameter(name, value * (1.0 + share)).unwrap();
            (price(&moved, base.plan.clone()).value - base.value) / share
        });
        assert!(
            (slopes[1] / slopes[0] - 1.0).abs() < 1e-4,
            "{name}: {slopes:?}"
        );
        assert!(
            (slopes[2] / slopes[0] - 1.0).abs() < 5e-3,
            "{name}: {slopes:?}"
        );
    }
}

#[test]
fn a_plan_shares_its_solve_only_with_other_shifts_of_the_intensity() {
    let model = on_steps(&with_jumps(threshold(0.035)));
    let planned =
        Accuracy::default().with_plan(model.price(&cds(3.0), &Accuracy::default()).unwrap().plan);
    let discount = model.shifts().discount().unwrap();
    let rise = Curve::flat(0.002).unwrap();
    for shifts in [
        Shifts::matching(discount.clone(), rise.clone()),
        Shifts::matching(discount.plus(1.0, &rise), Curve::default()),
    ] {
        let moved = model.with_shifts(shifts).unwrap();
        let [under_plan, afresh] =
            [&planned, &Accuracy::default()].map(|own| moved.price(&cds(3.0), own).unwrap());
        assert!((under_plan.value - afresh.value).abs() < afresh.error_estimate);
    }
}

#[test]
fn a_lag_beyond_the_maturity_or_no_jumps_leave_the_shut_gate() {
    let shut = with_jumps(Jumps {
        sensitivity: 0.0,
        ..hikes().jumps
    });
    let late = with_jumps(Jumps {
        lag: 3.0,
        ..threshold(0.03)
    });
    assert_priced_at(&late, &cds(2.0), 1e-9, precisely(&shut, &cds(2.0)).value);
    let [shut, gated] = [shut, with_jumps(threshold(0.03))]
        .map(|own| own.with_parameter("jumps.frequency", 0.0).unwrap());
    assert_priced_at(&gated, &cds(2.0), 1e-9, precisely(&shut, &cds(2.0)).value);
}

#[test]
fn a_level_out_of_range_is_refused() {
    assert!(
        grid_plan(1)
            .unwrap_err()
            .to_string()
            .contains("`level` is 1")
    );
}

/// Somewhere along this sweep the gate ends just short of the jumps' own reach.
#[test]
fn every_ceiling_meets_the_tolerance() {
    let jumps = Jumps {
        sensitivity: 4.0,
        ..Jumps::new(0.5, JumpSize::exponential(0.0013).unwrap())
    };
    let accuracy = Accuracy::default().with_plan(grid_plan(2).unwrap());
    for step in 0..40 {
        let ceiling = Some(0.02 + 0.0006 * f64::from(step));
        let model = with_jumps(Jumps {
            ceiling,
            ..jumps.clone()
        });
        let price = model.price(&cds(2.0), &accuracy).unwrap();
        assert!(price.error_estimate < 1e-6, "{ceiling:?}: {price:?}");
    }
}
