use crate::{
    assert_agree,
    cases::{model, protection},
};
use ccirs::{Accuracy, Closeout, Pricer, SwapSide};
use credit_market::{
    Cds, CdsConventions, Curve, Date, IntensityModel, MarketModel, StandardCds, Tenor, ZeroBond,
};
use proptest::{prelude::*, test_runner::RngSeed};

const RATE: [f64; 4] = [0.04, 0.2, 0.04, 0.1];
const INTENSITY: [f64; 4] = [0.05, 0.4, 0.05, 0.1];

/// The rate, the intensity and the maturity.
const EDGES: [([f64; 4], [f64; 4], f64); 12] = [
    ([0.02, 0.1, 0.042, 0.3], [0.03, 0.3, 0.04, 0.35], 5.0),
    ([0.0, 0.2, 0.04, 0.1], [0.0, 0.4, 0.05, 0.1], 5.0),
    ([0.02, 0.3, 0.06, 1e-6], INTENSITY, 5.0),
    ([0.07, 0.3, 0.02, 1e-3], [0.2, 1.0, 0.02, 1e-8], 5.0),
    ([0.04, 0.2, 0.04, 0.0], [0.05, 0.4, 0.05, 0.0], 5.0),
    (RATE, INTENSITY, 30.0),
    (RATE, [2.0, 0.4, 0.05, 0.1], 10.0),
    (RATE, [2.0, 0.4, 2.0, 0.8], 30.0),
    ([0.04, 0.0, 0.0, 0.1], [0.05, 0.0, 0.0, 0.1], 5.0),
    ([0.01, 8.0, 0.04, 0.3], [0.5, 20.0, 0.05, 0.5], 10.0),
    (RATE, [0.0, 0.4, 0.0, 0.1], 5.0),
    (RATE, INTENSITY, 0.02),
];

#[test]
fn without_correlation_the_edges_match_the_formula() {
    for (rate, intensity, maturity) in EDGES {
        for (side, closeout) in [
            (SwapSide::Payer, Closeout::Restart),
            (SwapSide::Receiver, Closeout::FullCoupon),
        ] {
            let (model, contract) = (
                model(rate, intensity, 0.0).unwrap(),
                protection([maturity, 2.0, 0.04], side, closeout),
            );
            let price = model.price(&contract, &Accuracy::default()).unwrap();
            assert!(
                price.error_estimate <= 1e-6,
                "{rate:?} {intensity:?}: {price:?}"
            );
            assert_agree(
                &price,
                &model
                    .price_by_jamshidian(&contract, &Accuracy::new(1e-9).unwrap())
                    .unwrap(),
            );
        }
    }
}

#[test]
fn with_full_correlation_the_edges_match_simulation() {
    for (index, (rate, intensity, maturity)) in EDGES.into_iter().enumerate() {
        let accuracy = Accuracy::default().with_max_paths(40_000).unwrap();
        let model = model(rate, intensity, [1.0, -1.0][index % 2]).unwrap();
        let contract = protection([maturity, 2.0, 0.04], SwapSide::Payer, Closeout::Restart);
        let price = model.price(&contract, &accuracy).unwrap();
        assert!(price.error_estimate <= 1e-6, "{index}: {price:?}");
        assert!(
            model
                .check(&contract, &price, &accuracy)
                .unwrap()
                .unwrap()
                .agrees,
            "{index}"
        );
        let cds = Cds::new(maturity, 0.4).unwrap();
        let price = model.price(&cds, &accuracy).unwrap();
        if index == 0 {
            // Two levels beyond the work limit move this CDS by 1.2e-6, so an estimate within the tolerance would be false.
            assert!((1.2e-6..3e-6).contains(&price.error_estimate), "{price:?}");
        } else {
            assert!(price.error_estimate <= 1e-6, "{index}: {price:?}");
        }
        assert!(
            model
                .check(&cds, &price, &accuracy)
                .unwrap()
                .unwrap()
                .agrees,
            "{index}"
        );
    }
}

#[test]
fn two_copies_of_one_process_are_a_cir_process() {
    // At full correlation r + λ = 2r is CIR, and half of those who leave do so by default: ∫q = (1 − Q)/2.
    for [initial, speed, mean, volatility] in [RATE, [0.03, 0.3, 0.04, 0.25], [1.0, 0.5, 0.1, 0.3]]
    {
        let (single, doubled) = (
            [initial, speed, mean, volatility],
            [2.0 * initial, speed, 2.0 * mean, volatility * 2f64.sqrt()],
        );
        let exact = model(doubled, INTENSITY, 0.0)
            .unwrap()
            .discount_factors(&[5.0])
            .unwrap()[0];
        let (twins, accuracy) = (
            model(single, single, 1.0).unwrap(),
            Accuracy::new(1e-5).unwrap(),
        );
        let bond = twins
            .price(&ZeroBond::new(5.0, 0.0).unwrap(), &accuracy)
            .unwrap();
        assert!(
            (bond.value - exact).abs() <= bond.error_estimate,
            "{exact}: {bond:?}"
        );
        let cds = twins
            .price(&Cds::new(5.0, 0.0).unwrap(), &accuracy)
            .unwrap();
        assert!(
            (cds.value - 0.5 * (1.0 - exact)).abs() <= cds.error_estimate,
            "{exact}: {cds:?}"
        );
    }
}

#[test]
fn without_volatility_a_standard_cds_is_worth_what_the_curves_say() {
    let config = ProptestConfig {
        cases: 30,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    proptest!(config, |(rate in 0.0..0.1, hazard in 0.001..2.0, years in 1..11u32)| {
        let still = model([rate, 0.3, rate, 0.0], [hazard, 0.5, hazard, 0.0], 0.5)?;
        let curves = MarketModel::new(Curve::flat(rate)?, Curve::flat(hazard)?)?;
        let conventions = CdsConventions::new(Date::constant(2014, 4, 15))?;
        let (cds, accuracy) = (StandardCds::new(&conventions, Tenor::years(years)?, 0.01, 0.4)?, Accuracy::new(1e-11)?);
        prop_assert!((still.price(&cds, &accuracy)?.value - curves.price(&cds, &accuracy)?.value).abs() < 1e-10);
    });
}

#[test]
fn wide_random_prices_keep_their_bounds_and_their_estimates() {
    const CASES: u32 = 80;
    let config = ProptestConfig {
        cases: CASES,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let missed = std::cell::Cell::new(0);
    proptest!(config, |(
        rate in [0.0..0.12, 0.02..1.5, 0.005..0.1, 0.005..0.3],
        intensity in [0.0..1.0, 0.02..2.0, 0.002..0.2, 0.005..0.5],
        correlation in -1.0..=1.0,
        terms in [0.1..20.0, 1.0..4.9, -0.01..0.1],
        side in prop::sample::select(vec![SwapSide::Payer, SwapSide::Receiver]),
        closeout in prop::sample::select(vec![Closeout::Restart, Closeout::FullCoupon]),
    )| {
        let (model, contract) = (model(rate, intensity, correlation)?, protection(terms, side, closeout));
        let [price, tight] = [4e-6, 4e-7].map(|tolerance| model.price(&contract, &Accuracy::new(tolerance).unwrap()).unwrap());
        // No swap is worth more than its notional and all its coupons.
        let most = 0.6 * (1.0 + f64::abs(terms[2]) * terms[0]);
        prop_assert!((0.0..most).contains(&price.value) && price.error_estimate <= 4e-6);
        let apart = (price.value - tight.value).abs() > price.error_estimate + tight.error_estimate;
        missed.set(missed.get() + u32::from(apart));
    });
    assert!(20 * missed.get() <= CASES, "{} missed", missed.get());
}
