use crate::{
    assert_agree,
    cases::{blended, firm, terms, with},
    price, price_to,
};
use migration::{Accuracy, FirmBond, Migration, MigrationTerms, Pricer, Trigger};
use proptest::{prelude::*, test_runner::RngSeed};

const VOLATILITIES: [[f64; 2]; 2] = [[0.4, 0.2], [0.2, 0.1]];

fn all_three(values: [f64; 2]) -> [Migration; 3] {
    let [current, total] =
        [Trigger::Current, Trigger::Total].map(|trigger| firm(trigger, values, VOLATILITIES));
    [current, total, blended(0.4, values, VOLATILITIES)]
}

#[test]
fn the_price_and_its_slope_are_continuous_across_a_threshold() {
    for (trigger, on) in [(Trigger::Current, 1.5), (Trigger::Total, 1.5 - 0.7 * 0.5)] {
        let at = |gap: f64| price(&firm(trigger, [on + gap, 0.5], VOLATILITIES), 3.0);
        let base = at(0.0);
        let delta = at(0.0).details.current_assets_delta.value;
        for gap in [-1e-4, -1e-9, -1e-15, 1e-15, 1e-9, 1e-4] {
            let near = at(gap);
            assert!((near.value - base.value - gap * delta).abs() < base.error_estimate);
            assert!(
                (near.details.current_assets_delta.value - delta).abs() < 1e-5 + 2.0 * gap.abs(),
                "{gap}"
            );
        }
    }
}

#[test]
fn the_currency_scale_changes_nothing() {
    for model in all_three([1.0, 0.5]) {
        let base = price(&model, 3.0);
        for scale in [1e-9, 3.7e14] {
            let amounts = [
                ("debt", 1.0),
                ("thresholds.0", 1.5),
                ("current_assets.value", 1.0),
                ("fixed_assets.value", 0.5),
            ];
            let scaled = price(
                &with(
                    &model,
                    &amounts.map(|(name, amount)| (name, scale * amount)),
                ),
                3.0,
            );
            assert!((scaled.value - base.value).abs() < 1e-11);
            let deltas = [&scaled, &base].map(|price| price.details.fixed_assets_delta.value);
            assert!((scale * deltas[0] - deltas[1]).abs() < 1e-9);
        }
    }
}

#[test]
fn the_edges_match_the_second_method() {
    let accuracy = Accuracy::default().with_max_paths(100_000).unwrap();
    for (values, correlation, maturity) in [
        ([0.7, 0.45], 0.3, 1.0 / 52.0),
        ([1.0, 0.5], 0.3, 30.0),
        ([1.0, 0.5], 1.0, 3.0),
        ([1.0, 0.3], -1.0, 3.0),
        ([1.4, 0.0], 0.3, 3.0),
        ([0.0, 2.0], 0.3, 3.0),
    ] {
        for model in all_three(values).map(|model| with(&model, &[("correlation", correlation)])) {
            // Fully opposed assets under the total trigger take seconds to reach 1e-6.
            let price = if correlation < 0.0 {
                price_to(&model, maturity, 2e-5)
            } else {
                price(&model, maturity)
            };
            let check = model.check(&FirmBond::new(maturity).unwrap(), &price, &accuracy);
            assert!(
                check.as_ref().unwrap().as_ref().unwrap().agrees,
                "{model:?}: {check:?}"
            );
        }
    }
}

#[test]
fn degenerate_assets_match_the_formula() {
    for (first, second, correlation) in [
        (0.3, 0.3, 1.0),
        (0.3, 0.25, -1.0),
        (0.3, 0.0, 0.0),
        (0.0, 0.2, 0.5),
        (0.0, 0.0, 0.0),
    ] {
        for trigger in [Trigger::Current, Trigger::Total] {
            let model = with(
                &firm(trigger, [0.45, 0.6], [[first; 2], [second; 2]]),
                &[("correlation", correlation)],
            );
            let formula = model.price_without_migration(
                &FirmBond::new(3.0).unwrap(),
                0,
                &Accuracy::default(),
            );
            assert_agree(&price(&model, 3.0), &formula.unwrap());
        }
    }
}

#[test]
fn wide_random_prices_keep_their_bounds_and_their_estimates() {
    const CASES: u32 = 90;
    let config = ProptestConfig {
        cases: CASES,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let missed = std::cell::Cell::new(0);
    proptest!(config, |(
        (kind, count) in (0..3, 0..4usize),
        values in [0.05..2.5, 0.0..1.5],
        (lowest, ratio) in (0.4..1.8, 1.05..1.6f64),
        (first, second) in (prop::array::uniform4(0.05..0.7), prop::array::uniform4(0.02..0.4)),
        (rate, correlation, blend, log_maturity) in (-0.02..0.1, -0.95..=1.0, 0.0..1.0, -3.5..3.0f64),
    )| {
        let count = if kind == 2 { 1 } else { count };
        let maturity = log_maturity.exp();
        let thresholds: Vec<f64> = (0..count).map(|k| lowest * ratio.powi(k as i32)).collect();
        let trigger = if kind == 1 { Trigger::Total } else { Trigger::Current };
        let base = terms(trigger, &thresholds, values, [&first[..=count], &second[..=count]]);
        let model = Migration::new(MigrationTerms { rate, correlation, blend: (kind == 2).then_some(blend), ..base })?;
        let [price, tight] = [1e-4, 1e-5].map(|tolerance| price_to(&model, maturity, tolerance));
        // The bond is worth no more than its face or than the assets.
        let riskless = price.details.riskless_value;
        prop_assert!(price.value > 0.0 && price.value <= riskless.min(values[0] + 0.7 * values[1]));
        if let (Some(default), Some(loss)) = (price.details.default_probability, price.details.expected_loss) {
            prop_assert!(loss.value - loss.error <= default.value + default.error && default.value <= 1.0);
        }
        let apart = (price.value - tight.value).abs() > price.error_estimate + tight.error_estimate;
        missed.set(missed.get() + u32::from(apart));
    });
    assert!(20 * missed.get() <= CASES, "{} missed", missed.get());
}

/// A volatility that differs by rounding keeps the firm from formula (12), which is then the truth.
#[test]
fn opposed_assets_reach_the_tolerance_on_elements() {
    let volatilities = [[0.4, 0.4f64.next_up()], [0.2, 0.2]];
    let model = firm(Trigger::Total, [1.0, 0.5], volatilities);
    let model = with(&model, &[("correlation", -0.95)]);
    let bond = FirmBond::new(3.0).unwrap();
    let found = price(&model, 3.0);
    assert_eq!(found.method, "spectral-elements");
    assert!(found.error_estimate <= 1e-6);

    let formula = |model: &Migration| {
        let price = model.price_without_migration(&bond, 0, &Accuracy::default());
        price.unwrap().value
    };
    assert!((found.value - formula(&model)).abs() <= found.error_estimate);
    let slope = |name: &str, at: f64| {
        let [down, up] = [-1e-4, 1e-4].map(|step| formula(&with(&model, &[(name, at + step)])));
        (up - down) / 2e-4
    };
    let details = &found.details;
    // The slope of the whole bond in its face is the discounted probability that it is repaid.
    let repaid = (found.value + slope("debt", 1.0)) / details.riskless_value;
    for (figure, truth) in [
        (
            details.current_assets_delta,
            slope("current_assets.value", 1.0),
        ),
        (details.fixed_assets_delta, slope("fixed_assets.value", 0.5)),
        (details.default_probability.unwrap(), 1.0 - repaid),
    ] {
        assert!(
            (figure.value - truth).abs() < figure.error + 1e-6,
            "{figure:?}, {truth}"
        );
        assert!(figure.error < 1e-3);
    }

    let planned = Accuracy::default().with_plan(found.plan.clone());
    assert_eq!(model.price(&bond, &planned).unwrap().value, found.value);
}
