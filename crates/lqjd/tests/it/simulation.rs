use crate::{assert_confirmed, cds, hikes, model, precisely};
use credit_market::{Accuracy, Curve, IntensityModel, Pricer, Shifts, ZeroBond};
use credit_numerics::{Parameters, quadrature::integrate};
use lqjd::{Factor, GeneralLqjd, JumpSize, Jumps, Lqjd, LqjdTerms, MeanReversion};

/// The grid takes no discrete law, so this is simulated.
fn discrete_hikes() -> Jumps {
    Jumps {
        size: JumpSize::discrete(&[0.001, 0.004], &[0.5, 0.5]).unwrap(),
        ..hikes().jumps
    }
}

fn gated(threshold: Option<f64>, ceiling: Option<f64>) -> Lqjd {
    Lqjd::new(LqjdTerms {
        jumps: Jumps {
            threshold,
            ceiling,
            sensitivity: 4.0,
            ..discrete_hikes()
        },
        ..hikes()
    })
    .unwrap()
}

#[test]
fn the_check_agrees_and_is_tight() {
    for changes in [
        &[][..],
        &[("jumps.sensitivity", 3.0), ("jumps.lag", 0.6)],
        &[("correlation", -1.0), ("intensity.volatility", 0.05)],
    ] {
        assert_confirmed(&model(changes), &cds(5.0));
        assert_confirmed(&model(changes), &ZeroBond::new(10.0, 0.4).unwrap());
    }
    assert_confirmed(&model(&[]), &cds(30.0));
    assert_confirmed(&model(&[]), &ZeroBond::new(0.1, 0.9).unwrap());
    assert_confirmed(
        &model(&[("intensity.initial", 3.0), ("intensity.speed", 20.0)]),
        &cds(2.6),
    );
}

#[test]
fn the_check_catches_a_wrong_price() {
    let wrong = precisely(&model(&[("jumps.sensitivity", 0.7)]), &cds(5.0));
    assert!(
        !model(&[])
            .check(&cds(5.0), &wrong, &Accuracy::default())
            .unwrap()
            .unwrap()
            .agrees
    );
}

#[test]
fn a_gate_always_open_gives_the_plain_price_and_one_never_open_that_of_zero_sensitivity() {
    for (threshold, ceiling, sensitivity) in [
        (Some(0.0), None, 4.0),
        (Some(-1.0), Some(9.0), 4.0),
        (Some(9.0), None, 0.0),
        (None, Some(-1.0), 0.0),
    ] {
        let price = gated(threshold, ceiling)
            .price(&cds(5.0), &Accuracy::default())
            .unwrap();
        let exact = precisely(
            &gated(None, None)
                .with_parameter("jumps.sensitivity", sensitivity)
                .unwrap(),
            &cds(5.0),
        );
        assert!(
            (price.value - exact.value).abs() < price.error_estimate.min(1e-5)
                && price.warnings.is_empty()
        );
        assert!(
            price.method == "monte-carlo"
                && (price.details.par_spread - exact.details.par_spread).abs() < 2e-5
        );
    }
}

/// With no noise and hikes of 1%, a band of [0.5%, 1.5%] lets exactly the second hike through.
#[test]
fn a_band_reads_the_shifted_rate_just_before_the_jump() {
    let size = JumpSize::discrete(&[0.01], &[1.0]).unwrap();
    let jumps = Jumps {
        sensitivity: 20.0,
        threshold: Some(0.025),
        ceiling: Some(0.035),
        ..Jumps::new(1.0, size)
    };
    let terms = LqjdTerms {
        factor: Factor::default(),
        intensity: MeanReversion::default(),
        correlation: 0.0,
        jumps,
    };
    let model = Lqjd::new(terms)
        .unwrap()
        .with_shifts(Shifts::new(Curve::flat(0.02).unwrap(), Curve::default()))
        .unwrap();
    // A hike at s discounts by g(s), and `hikes(t)` is the integral of g up to t.
    let (g, hikes) = (
        |s: f64| f64::exp(-0.01 * (3.0 - s)),
        |t: f64| f64::exp(-0.03) * f64::exp_m1(0.01 * t) / 0.01,
    );
    let second = |s: f64| hikes(s) * g(s) * f64::exp(-0.2 * (3.0 - s) + hikes(3.0) - hikes(s));
    let exact = f64::exp(-3.06) * (1.0 + hikes(3.0) + integrate(second, 0.0, 3.0, 1e-12).value);
    let price = model
        .price(
            &ZeroBond::new(3.0, 0.0).unwrap(),
            &Accuracy::new(5e-4).unwrap(),
        )
        .unwrap();
    assert!((price.value - exact).abs() < price.error_estimate && price.error_estimate <= 5e-4);
}

#[test]
fn a_plan_takes_the_seed_noise_out_of_a_bump() {
    let model = gated(Some(0.035), None);
    let base = model.price(&cds(5.0), &Accuracy::default()).unwrap();
    assert!(base.error_estimate <= 1e-4, "{base:?}");
    let slope = |step: f64| {
        let bumped = model
            .with_parameter("intensity.mean", 0.025 + step)
            .unwrap();
        (bumped
            .price(&cds(5.0), &Accuracy::default().with_plan(base.plan.clone()))
            .unwrap()
            .value
            - base.value)
            / step
    };
    assert!((slope(1e-7) / slope(1e-4) - 1.0).abs() < 1e-3);
}

#[test]
fn gated_prices_agree_with_the_euler_scheme() {
    let mut terms = crate::general::terms(3);
    terms.jumps[0].1.threshold = Some(0.03);
    let basket = GeneralLqjd::new(terms)
        .unwrap()
        .basket(&["N0", "N1", "N2"], 2)
        .unwrap();
    let band = gated(Some(0.03), Some(0.05))
        .with_parameter("jumps.lag", 0.33)
        .unwrap();
    let (accuracy, bond) = (
        Accuracy::new(5e-4).unwrap(),
        ZeroBond::new(7.0, 0.4).unwrap(),
    );
    for check in [
        basket.check(
            &cds(3.0),
            &basket.price(&cds(3.0), &accuracy).unwrap(),
            &accuracy,
        ),
        band.check(
            &cds(5.0),
            &band.price(&cds(5.0), &Accuracy::default()).unwrap(),
            &accuracy,
        ),
        band.check(
            &bond,
            &band.price(&bond, &Accuracy::default()).unwrap(),
            &accuracy,
        ),
    ] {
        let check = check.unwrap().unwrap();
        assert!(
            check.agrees && check.method == "euler" && check.error_estimate <= 6e-4,
            "{check:?}"
        );
    }
}

/// A step of a fiftieth on the same paths must give what a step five times as long gives on other paths.
#[test]
fn derivatives_under_a_threshold_are_not_noise() {
    let mut terms = hikes();
    terms.jumps = discrete_hikes();
    terms.jumps.threshold = Some(0.03);
    let model = Lqjd::new(terms).unwrap();
    let slope = |name: &str, step: f64, seed: u64| {
        let accuracy = Accuracy::default().with_seed(seed);
        let planned = accuracy
            .clone()
            .with_plan(model.price(&cds(5.0), &accuracy).unwrap().plan);
        let moved = model.with_parameter(name, model.parameter(name).unwrap().value + step);
        let [before, after] =
            [&model, &moved.unwrap()].map(|own| own.price(&cds(5.0), &planned).unwrap().value);
        (after - before) / step
    };
    for (name, step) in [
        ("jumps.threshold", 6e-4),
        ("factor.initial", 3e-3),
        ("jumps.lag", 2e-4),
    ] {
        let ratio = slope(name, step, 1) / slope(name, 5.0 * step, 2);
        assert!((ratio - 1.0).abs() < 0.1, "{name}: {ratio}");
    }
}

/// With only the linear controls this check takes several times the paths that it is allowed here.
#[test]
fn a_long_bond_is_checked_with_few_paths() {
    let model = model(&[("jumps.sensitivity", 0.2), ("intensity.volatility", 0.005)]);
    let bond = ZeroBond::new(30.0, 0.4).unwrap();
    let second = model.second_price(&bond, &Accuracy::new(1e-4).unwrap());
    let second = second.unwrap().unwrap();
    assert!((second.value - precisely(&model, &bond).value).abs() < second.error_estimate);
    assert!(
        second.error_estimate <= 1e-4 && second.work < 40_000,
        "{second:?}"
    );
}
