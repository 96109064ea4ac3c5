//! Least squares and exact fits.

use crate::*;
use proptest::{prelude::*, test_runner::RngSeed};

const FREE: [&str; 3] = ["initial", "speed", "mean"];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 40, ..ProptestConfig::default() })]

    #[test]
    fn known_parameters_are_recovered(initial in 0.1..0.4, speed in 0.2..2.0, mean in 0.005..0.08) {
        let truth = decay(initial, speed, mean);
        let fit = market_of(&truth).fit(&decay(0.05, 0.5, 0.03), &FREE, &Accuracy::default()).unwrap();
        assert!(fit.converged && fit.warnings.is_empty() && fit.largest_error() < 1e-9, "{fit:?}");
        for (got, expected) in fit.model.values.iter().zip(truth.values) {
            assert!((got - expected).abs() < 1e-6, "{fit:?}");
        }
    }

    #[test]
    fn an_exact_fit_reprices_the_curve_and_the_quotes(initial in 0.002..0.4, mean in 0.01..0.2, start in 0.0..1.0) {
        let spreads: [f64; 5] = market_of(&decay(initial, 0.3, mean)).spreads().try_into().unwrap();
        let discount = Curve::from_zero_rates(&[(0.5, -0.005), (4.0, 0.03), (30.0, 0.045)]).unwrap();
        let market = Market::new(quotes(spreads), &discount).unwrap();
        let model = market.fit_exactly(&decay(start, 0.7, 0.03), &Accuracy::default()).unwrap().model;
        for (got, time) in model.discount_factors(&[0.5, 4.0, 30.0]).unwrap().iter().zip([0.5, 4.0, 30.0]) {
            assert!((got - discount.factor(time)).abs() < 1e-14);
        }
        let conventions = CdsConventions::new(Date::constant(2008, 9, 12)).unwrap();
        for ((term, _), spread) in market.quotes().quotes().zip(spreads) {
            let cds = StandardCds::new(&conventions, term, 0.01, 0.4).unwrap();
            assert!((model.price(&cds, &Accuracy::default()).unwrap().details.par_spread - spread).abs() < 1e-9);
        }
    }
}

#[test]
fn parameters_with_the_same_effect_are_named() {
    let fit = market_of(&decay(0.2, 0.8, 0.05)).fit(
        &decay(0.1, 0.8, 0.02),
        &["initial", "mean", "extra"],
        &Accuracy::default(),
    );
    let warnings = fit.unwrap().warnings;
    assert!(
        warnings
            .iter()
            .any(|warning| warning.contains("cannot tell `mean`, `extra` apart")),
        "{warnings:?}"
    );
}

#[test]
fn a_parameter_stops_at_the_edge_of_its_range() {
    let start = decay(0.05, 0.8, 0.05)
        .with_parameter("extra", 0.01)
        .unwrap();
    let fit = market_of(&decay(0.05, 0.8, 0.02))
        .fit(&start, &["extra"], &Accuracy::default())
        .unwrap();
    assert!(
        fit.converged && (0.0..1e-8).contains(&fit.model.values[4]) && fit.rms_error() > 0.005,
        "{fit:?}"
    );
    assert!(
        fit.warnings[0].contains("`extra` ended at 0.000000, the edge of its range"),
        "{fit:?}"
    );
}

#[test]
fn a_search_that_is_blocked_says_that_it_did_not_converge() {
    let blocked = |model: &Decay, _: &Accuracy| {
        let initial = Range::closed(0.0, 0.1).check("initial", model.values[1])?;
        Ok(Price::new(Estimate::default(), "closed-form")?.with_details(vec![initial]))
    };
    let fit = least_squares(
        &decay(0.05, 0.8, 0.05),
        &["initial"],
        &[0.3],
        &Accuracy::default(),
        blocked,
    )
    .unwrap();
    assert!(
        !fit.converged && fit.warnings[0].contains("did not converge"),
        "{fit:?}"
    );
}

#[test]
fn bond_prices_are_fitted_in_the_same_way() {
    let accuracy = Accuracy::default();
    let bonds = [1.0, 4.0, 9.0].map(|maturity| ZeroBond::new(maturity, 0.3).unwrap());
    let observed = bonds.map(|bond| {
        (
            bond,
            decay(0.2, 0.8, 0.05).price(&bond, &accuracy).unwrap().value,
        )
    });
    let fit = fit_prices(
        &decay(0.1, 0.8, 0.1),
        &["initial", "mean"],
        &observed,
        &accuracy,
    )
    .unwrap();
    assert!(
        (fit.model.values[1] - 0.2).abs() < 1e-8 && (fit.model.values[3] - 0.05).abs() < 1e-8,
        "{fit:?}"
    );
}

#[test]
fn only_a_negative_shift_is_warned_of() {
    let warnings = |mean| {
        market_of(&decay(0.05, 0.8, 0.05))
            .fit_exactly(&decay(0.04, 0.8, mean), &Accuracy::default())
            .unwrap()
            .warnings
    };
    assert!(warnings(0.04).is_empty());
    assert!(warnings(0.09)[0].contains("the intensity can be negative"));
}

#[test]
fn bad_free_lists_are_refused() {
    let model = decay(0.05, 0.8, 0.05);
    let message = |free: &[&str]| {
        market_of(&model)
            .fit(&model, free, &Accuracy::default())
            .unwrap_err()
            .to_string()
    };
    assert!(message(&["sped"]).contains("one of rate, initial, speed"));
    assert!(message(&["mean", "mean"]).contains("twice"));
}

#[test]
fn a_search_that_breaks_down_in_a_narrow_valley_has_not_converged() {
    // Each parameter moves both quotes almost alike, so neither can help alone. Together they would reach the
    // targets, but the model has no value that far from the start.
    let valley = |model: &Decay, _: &Accuracy| {
        let [_, initial, _, mean, _] = model.values;
        let near_start = Range::closed(0.05 - 1e-7, 0.05 + 1e-7);
        near_start.check("initial", initial)?;
        near_start.check("mean", mean)?;
        let (initial, mean) = (initial - 0.05, mean - 0.05);
        if initial * mean != 0.0 {
            return Err(Error::unsolved("the model", "both parameters have moved"));
        }
        let quotes = vec![initial + mean, initial + 1.01 * mean];
        Ok(Price::new(Estimate::default(), "closed-form")?.with_details(quotes))
    };
    let start = decay(0.05, 0.8, 0.05);
    let fit = least_squares(
        &start,
        &["initial", "mean"],
        &[1e-4, -1e-4],
        &Accuracy::default(),
        valley,
    )
    .unwrap();
    assert!(
        !fit.converged && fit.warnings[0].contains("did not converge"),
        "{fit:?}"
    );
}

#[test]
fn a_fit_that_starts_at_its_minimum_has_converged() {
    let market = market_of(&decay(0.2, 0.8, 0.05));
    let mut model = decay(0.1, 0.3, 0.05);
    for _ in 0..3 {
        let fit = market
            .fit(&model, &["initial", "mean"], &Accuracy::default())
            .unwrap();
        assert!(fit.converged && fit.rms_error() > 1e-4, "{fit:?}");
        model = fit.model;
    }
}

#[test]
fn a_model_that_takes_only_steps_is_matched_closely_between_the_dates() {
    let discount = Curve::from_zero_rates(&[(1.0, 0.03), (10.0, 0.045)]).unwrap();
    let market = Market::new(quotes([0.02; 5]), &discount).unwrap();
    let fit = market
        .fit_exactly(&decay(0.1, 0.5, 0.03), &Accuracy::default())
        .unwrap();
    assert_eq!(fit.model.shifts().discount(), None);
    let factor = fit.model.discount_factors(&[43.21]).unwrap()[0];
    assert!((factor - discount.factor(43.21)).abs() < 1e-13);
}

#[test]
fn a_refit_from_the_unmoved_derivatives_is_a_new_exact_fit() {
    let accuracy = Accuracy::default();
    let market = market_of(&decay(0.03, 0.7, 0.06));
    let fitted = market
        .fit_exactly(&decay(0.01, 0.3, 0.02), &accuracy)
        .unwrap()
        .model;
    let response = market.shift_response(&fitted, &accuracy).unwrap();
    let moves = [
        market.with_spreads_raised(Some(2), 1e-4),
        market.with_discount(&Curve::flat(0.0201).unwrap()),
        market.with_recovery(0.41),
        // Too far for the unmoved derivatives.
        market.with_spreads_raised(None, 0.3),
    ];
    for moved in moves.map(Result::unwrap) {
        let model = fitted.with_parameter("speed", 0.3003).unwrap();
        let refitted = moved.refit_exactly(&model, &response, &accuracy).unwrap();
        let error = |model: &Decay| {
            let spreads = moved
                .quotes()
                .par_spreads(model, &accuracy)
                .unwrap()
                .details;
            let errors = spreads
                .iter()
                .zip(moved.spreads())
                .map(|(a, b)| (a - b).abs());
            errors.fold(0.0, f64::max)
        };
        assert!(
            error(&refitted) < 2e-6 * error(&model),
            "{}",
            error(&refitted)
        );
    }
}
