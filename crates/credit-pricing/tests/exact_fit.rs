//! After an exact fit, every intensity model has the curve's discount factors at every time, and all that reads the
//! short rate sees the shift.

use credit_pricing::{
    ccirs::{CcirsTerms, FixedGrid},
    contagion::{self, ContagionTerms, Firm, FractionalRate},
    lqjd::{self, Factor, GeneralLqjdTerms, JumpSize, JumpSource, Jumps, LqjdTerms, RateShift},
    market::{Shifts, payment_times},
    prelude::*,
};
use proptest::{prelude::*, test_runner::RngSeed};

/// Runs the block with `$model` bound to each model that has a term structure.
macro_rules! for_each_model {
    (|$model:ident| $body:block) => {{
        {
            let $model = jump_model();
            $body
        }
        {
            let $model = general_model().name("A").unwrap();
            $body
        }
        {
            let $model = contagion_model(&[]).firm("B").unwrap();
            $body
        }
        {
            let $model = contagion_model(&HISTORY).firm("B").unwrap();
            $body
        }
        {
            let $model = cir_model(0.3);
            $body
        }
    }};
}

const HISTORY: [(f64, f64); 3] = [(0.5, 0.035), (0.9, 0.03), (1.0, 0.045)];

const FACTOR: Factor = Factor {
    initial: 0.15,
    speed: 0.3,
    volatility: 0.08,
};

fn process(initial: f64, speed: f64, mean: f64, volatility: f64) -> MeanReversion {
    MeanReversion {
        initial,
        speed,
        mean,
        volatility,
    }
}

fn jump_terms() -> LqjdTerms {
    LqjdTerms {
        factor: FACTOR,
        intensity: process(0.005, 1.0, 0.005, 0.002),
        correlation: 0.3,
        jumps: Jumps {
            sensitivity: 0.8,
            lag: 0.4,
            ..Jumps::new(2.0, JumpSize::exponential(0.0025).unwrap())
        },
    }
}

fn jump_model() -> Lqjd {
    Lqjd::new(jump_terms()).unwrap()
}

/// It has a deterministic rate of its own, and a jump frequency that depends on the factor.
fn general_model() -> GeneralLqjd {
    let intensity = process(0.005, 1.0, 0.005, 0.002);
    let source = JumpSource {
        frequency_loadings: vec![("y".into(), "y".into(), 20.0)],
        sensitivity: vec![("A".into(), 0.5), ("B".into(), 1.0)],
        ..JumpSource::new(1.0, JumpSize::exponential(0.003).unwrap())
    };
    GeneralLqjd::new(GeneralLqjdTerms {
        factors: vec![("y".into(), FACTOR)],
        names: vec![("A".into(), intensity), ("B".into(), intensity)],
        correlations: vec![("y".into(), "A".into(), 0.3)],
        jumps: vec![("hikes".into(), source)],
        rate_shift: RateShift {
            levels: vec![0.01, -0.005],
            times: vec![2.2],
        },
    })
    .unwrap()
}

fn contagion_terms(history: &[(f64, f64)]) -> ContagionTerms {
    let firm = |base, rate_loading, other: &str, added| Firm {
        base,
        rate_loading,
        on_default_of: vec![(other.into(), added)],
    };
    ContagionTerms {
        rate: FractionalRate {
            initial: 0.03,
            speed: 0.3,
            mean: 0.08,
            volatility: 0.01,
            hurst: 0.7,
        },
        firms: vec![
            ("A".into(), firm(0.02, 0.3, "B", 0.0)),
            ("B".into(), firm(0.005, 0.2, "A", 0.05)),
        ],
        history: history.to_vec(),
        defaulted: Vec::new(),
    }
}

fn contagion_model(history: &[(f64, f64)]) -> Contagion {
    Contagion::new(contagion_terms(history)).unwrap()
}

fn cir_model(correlation: f64) -> Ccirs {
    Ccirs::new(CcirsTerms {
        rate: process(0.02, 0.2, 0.06, 0.08),
        intensity: process(0.005, 0.5, 0.005, 0.05),
        correlation,
    })
    .unwrap()
}

fn flat(rate: f64) -> Curve {
    Curve::flat(rate).unwrap()
}

fn sparse_curve() -> Curve {
    Curve::from_zero_rates(&[(1.0, 0.03), (10.0, 0.045)]).unwrap()
}

/// The model fitted to a curve and to 150 bp for five years.
fn fitted<M: IntensityModel>(model: &M, discount: &Curve) -> M {
    let quote = (Tenor::years(5).unwrap().into(), CdsQuote::ParSpread(0.015));
    let market = Market::new(CdsQuotes::new(None, 0.4, [quote]).unwrap(), discount).unwrap();
    market
        .fit_exactly(model, &Accuracy::default())
        .unwrap()
        .model
}

fn matching<M: IntensityModel>(model: &M, discount: &Curve) -> M {
    model
        .with_shifts(Shifts::matching(discount.clone(), Curve::default()))
        .unwrap()
}

fn cds(maturity: f64) -> Cds {
    Cds::new(maturity, 0.4).unwrap().with_coupon(0.01).unwrap()
}

fn protection(maturity: f64, fixed_rate: f64, closeout: Closeout) -> SwapProtection {
    SwapProtection::new(Swap::new(maturity, 2.0, fixed_rate).unwrap(), closeout, 0.4).unwrap()
}

fn value<C>(model: &impl Pricer<C>, contract: &C) -> f64 {
    model.price(contract, &Accuracy::default()).unwrap().value
}

#[track_caller]
fn assert_close(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance,
        "{got} is not {expected}"
    );
}

#[track_caller]
fn assert_confirmed<C>(model: &impl Pricer<C>, contract: &C) {
    let accuracy = Accuracy::default();
    let price = model.price(contract, &accuracy).unwrap();
    let check = model.check(contract, &price, &accuracy).unwrap().unwrap();
    assert!(
        check.agrees && check.band < 1.2e-3,
        "{check:?} against {}",
        price.value
    );
}

/// Sets parameters to zero, so that the name cannot default and Q, which the pricers solve for, has to be P.
fn without_default<M: Parameters>(model: M) -> M {
    let credit_words = ["intensity.", "names.", "sensitivity", "firms."];
    let mut names: Vec<String> = model
        .parameters()
        .into_iter()
        .map(|each| each.name)
        .collect();
    names.retain(|name| credit_words.iter().any(|word| name.contains(word)));
    names.iter().fold(model, |model, name| {
        model.with_parameter(name, 0.0).unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 24, ..ProptestConfig::default() })]

    #[test]
    fn bonds_are_on_the_curve_at_any_time(
        pieces in proptest::collection::vec((0.1..25.0, -0.01..0.09), 1..6),
        maturity in 0.01..40.0,
    ) {
        let discount = Curve::from_rates(&pieces).unwrap();
        let bond = ZeroBond::new(maturity, 0.0).unwrap();
        for_each_model!(|model| {
            // The parameters change after the shifts are set, which must keep the match.
            let model = without_default(matching(&model, &discount));
            let price = model.price(&bond, &Accuracy::new(1e-12).unwrap()).unwrap();
            assert_eq!(model.shifts().discount(), Some(&discount));
            assert_close(price.details.riskless_value, discount.factor(maturity), 1e-14);
            assert_close(price.value, discount.factor(maturity), 1e-12);
        });
    }
}

#[test]
fn a_fit_matches_the_curve_between_and_beyond_its_dates() {
    for discount in [flat(0.04), sparse_curve()] {
        for_each_model!(|model| {
            let mut model = fitted(&model, &discount);
            let spread = model
                .price(&cds(5.0), &Accuracy::default())
                .unwrap()
                .details
                .par_spread;
            assert_close(spread, 0.015, 1e-7);
            // Every parameter in turn is moved.
            for parameter in model.parameters() {
                model = model
                    .with_parameter(&parameter.name, 1.05 * parameter.value)
                    .unwrap();
            }
            let times = [0.3, 3.0, 7.5, 10.0, 30.0];
            for (factor, time) in model
                .discount_factors(&times)
                .unwrap()
                .into_iter()
                .zip(times)
            {
                assert_close(factor, discount.factor(time), 1e-14);
            }
        });
    }
}

#[test]
fn the_shift_is_the_slope_of_its_integral() {
    for_each_model!(|model| {
        let model = matching(&model, &sparse_curve());
        let shift = model.shifts().short_rate();
        for time in [0.4, 3.0, 17.0] {
            let slope = (shift.integral(time + 1e-4) - shift.integral(time - 1e-4)) / 2e-4;
            assert_close(shift.at(time), slope, 1e-9);
        }
    });
}

#[test]
fn redundant_pillars_change_nothing() {
    let pillars =
        Curve::from_zero_rates(&[0.5, 2.0, 7.0, 12.0, 30.0].map(|time| (time, 0.04))).unwrap();
    for_each_model!(|model| {
        let [plain, with_pillars] =
            [&flat(0.04), &pillars].map(|curve| value(&fitted(&model, curve), &cds(15.0)));
        assert_close(plain, with_pillars, 1e-10);
    });
    let swap = protection(20.0, 0.04, Closeout::Restart);
    let [plain, with_pillars] =
        [&flat(0.04), &pillars].map(|curve| value(&fitted(&cir_model(0.3), curve), &swap));
    assert_close(plain, with_pillars, 1e-7);
}

#[test]
fn saved_steps_give_the_same_digits() {
    let from_steps = |curve: &Curve| {
        Curve::from_rates(&curve.dates().zip(curve.rates()).collect::<Vec<_>>()).unwrap()
    };
    for_each_model!(|model| {
        let fit = fitted(&model, &sparse_curve());
        let discount = from_steps(fit.shifts().discount().unwrap());
        let saved = Shifts::matching(discount, from_steps(fit.shifts().intensity()));
        // A longer trade first must leave no trace.
        value(&fit, &cds(40.0));
        assert_eq!(
            value(&model.with_shifts(saved).unwrap(), &cds(12.0)),
            value(&fit, &cds(12.0))
        );
    });
}

#[test]
fn a_copy_of_the_piecewise_flat_picture_is_close() {
    for_each_model!(|model| {
        let fit = fitted(&model, &sparse_curve());
        let copied = Shifts::new(
            fit.shifts().rate().clone(),
            fit.shifts().intensity().clone(),
        );
        let copy = model.with_shifts(copied).unwrap();
        let times = [0.3, 3.0, 7.5, 30.3];
        for (factor, time) in copy
            .discount_factors(&times)
            .unwrap()
            .into_iter()
            .zip(times)
        {
            assert_close(factor, sparse_curve().factor(time), 2e-5);
        }
        assert_close(value(&copy, &cds(7.0)), value(&fit, &cds(7.0)), 1e-6);
    });
}

#[test]
fn second_methods_agree_after_a_fit() {
    let discount = flat(0.02);
    for_each_model!(|model| {
        let model = fitted(&model, &discount);
        assert_confirmed(&model, &cds(12.0));
        assert_confirmed(&model, &ZeroBond::new(12.0, 0.4).unwrap());
    });
    let general: lqjd::Reference = fitted(&general_model().name("A").unwrap(), &discount);
    assert_confirmed(&general.model().basket(&["A", "B"], 2).unwrap(), &cds(12.0));

    let firm: contagion::Reference = fitted(&contagion_model(&[]).firm("B").unwrap(), &discount);
    assert_confirmed(
        &firm.model().protection("A", Some("B"), 0.5).unwrap(),
        &cds(12.0),
    );
    let terminal = TerminalCds::new(12.0, 0.4)
        .unwrap()
        .with_coupon(0.02)
        .unwrap();
    assert_confirmed(&firm.model().parties("A", "B").unwrap(), &terminal);

    let jumps = fitted(&jump_model(), &discount);
    let [survival, _] = jumps.explicit_solution(12.0).unwrap();
    assert_close(
        survival.value,
        value(&jumps, &ZeroBond::new(12.0, 0.0).unwrap()),
        1e-8,
    );
}

#[test]
fn a_rate_loading_sees_the_shifted_rate() {
    // A rate without noise is the curve's 2% once it is matched, so the intensity is 0.02 + 0.3·0.02.
    let model = contagion_model(&[])
        .with_parameter("rate.volatility", 0.0)
        .unwrap();
    let firm = matching(&model.firm("A").unwrap(), &flat(0.02));
    assert_close(
        value(&firm, &ZeroBond::new(20.0, 0.0).unwrap()),
        (-0.046 * 20.0f64).exp(),
        1e-10,
    );

    // At a rate of −10% that intensity is negative.
    let warnings = |rate| {
        matching(&firm, &flat(rate))
            .price(&cds(5.0), &Accuracy::default())
            .unwrap()
            .warnings
    };
    assert!(warnings(0.02).is_empty());
    assert!(warnings(-0.1)[0].contains("is negative with probability 100.0%"));
}

#[test]
fn a_threshold_sees_the_shifted_rate() {
    // The factor decays without noise from a rate of 9%, and the jumps are tiny, so the matched rate stays near the
    // curve. A threshold of 4% then lets all the jumps through on a curve at 5%, and none on one at 3%.
    let mut terms = jump_terms();
    terms.factor = Factor {
        initial: 0.3,
        speed: 0.3,
        volatility: 0.0,
    };
    terms.jumps = Jumps {
        sensitivity: 100.0,
        ..Jumps::new(2.0, JumpSize::exponential(1e-4).unwrap())
    };
    let open = Lqjd::new(terms.clone()).unwrap();
    let shut = open.with_parameter("jumps.sensitivity", 0.0).unwrap();
    terms.jumps.threshold = Some(0.04);
    let gated = Lqjd::new(terms).unwrap();
    for (rate, twin) in [(0.05, &open), (0.03, &shut)] {
        let model = matching(&gated, &flat(rate));
        assert_close(
            value(&model, &cds(5.0)),
            value(&matching(twin, &flat(rate)), &cds(5.0)),
            1e-6,
        );
        assert_confirmed(&model, &cds(5.0));
    }
}

#[test]
fn simulated_cash_flows_add_up_to_the_legs() {
    let mut terms = jump_terms();
    terms.jumps.threshold = Some(0.035);
    terms.jumps.size = JumpSize::discrete(&[0.0025], &[1.0]).unwrap();
    let model = fitted(&Lqjd::new(terms).unwrap(), &flat(0.03));
    let conventions = CdsConventions::new(Date::constant(2025, 3, 3)).unwrap();
    let cds = StandardCds::new(&conventions, Tenor::years(3).unwrap(), 0.01, 0.4).unwrap();
    let price = model.price(&cds, &Accuracy::default()).unwrap();
    let flows = cds.cash_flows(&model, &Accuracy::default()).unwrap();
    assert!(price.standard_error > 0.0);
    assert_close(
        flows.iter().map(|flow| flow.premium_value).sum(),
        price.details.premium_leg,
        1e-15,
    );
    assert_close(
        flows.iter().map(|flow| flow.protection_value).sum(),
        price.details.protection_leg,
        1e-15,
    );
}

#[test]
fn an_explosion_fails_only_the_trades_beyond_it() {
    // Cuts with a mean size of 8% make the riskless bond infinite from 1/0.08 = 12.5 years on.
    let mut terms = jump_terms();
    terms.jumps = Jumps::new(0.05, JumpSize::exponential(-0.08).unwrap());
    let model = fitted(&Lqjd::new(terms).unwrap(), &flat(0.03));
    let bond = |maturity| model.price(&ZeroBond::new(maturity, 0.4).unwrap(), &Accuracy::default());
    assert_close(
        bond(12.0).unwrap().details.riskless_value,
        (-0.36f64).exp(),
        1e-15,
    );
    assert!(matches!(bond(13.0), Err(Error::BlowUp { time, .. }) if (time - 12.5).abs() < 1e-3));
    assert!(model.price(&cds(12.0), &Accuracy::default()).is_ok());
    assert!(matches!(
        model.price(&cds(13.0), &Accuracy::default()),
        Err(Error::BlowUp { .. })
    ));
}

#[test]
fn a_swap_is_valued_on_the_curve() {
    let discount = sparse_curve();
    let model = fitted(&cir_model(0.3), &discount);
    let annuity: f64 = payment_times(20.0, 2.0)
        .unwrap()
        .iter()
        .map(|&time| 0.5 * discount.factor(time))
        .sum();
    let today = 1.0 - discount.factor(20.0) - 0.01 * annuity;
    let swap = protection(20.0, 0.01, Closeout::FullCoupon);
    assert_close(model.default_payment(&swap).unwrap(), 0.6 * today, 1e-14);

    // So far in the money, the expected exposure is the forward value of the remaining swap.
    let swap = protection(20.0, -0.5, Closeout::FullCoupon);
    let later: f64 = (25..=40)
        .map(|half| 0.5 * discount.factor(f64::from(half) / 2.0))
        .sum();
    let forward = 1.0 + (0.5 * later - discount.factor(20.0)) / discount.factor(12.0);
    let profile = model
        .exposure_profile(&swap, &[12.0], &Accuracy::default())
        .unwrap();
    assert_close(profile.details[0].expected.value, forward, 2e-6);
}

#[test]
fn a_long_cva_on_a_flat_curve_has_its_independent_value() {
    // From SciPy: CIR++ bond options (Brigo and Mercurio, 2001) by the noncentral chi-square, Jamshidian's
    // decomposition, and quadrature against the default law.
    const EXPECTED: f64 = 0.006165384192;
    let shifts = Shifts::matching(flat(0.02), flat(0.02));
    let model = cir_model(0.0).with_shifts(shifts).unwrap();
    let swap = protection(20.0, 0.02, Closeout::Restart);
    let exact = model
        .price_by_jamshidian(&swap, &Accuracy::new(1e-10).unwrap())
        .unwrap();
    assert_close(exact.value, EXPECTED, 1e-9);
    let price = model.price(&swap, &Accuracy::default()).unwrap();
    assert_close(price.value, EXPECTED, price.error_estimate.min(1e-6));
    let backward = model
        .value_on_grid(&swap, &FixedGrid::new([200, 40], 400).unwrap())
        .unwrap();
    assert_close(backward, EXPECTED, 5e-6);
}

#[test]
fn every_closeout_is_confirmed_after_a_fit() {
    let model = fitted(&cir_model(0.3), &flat(0.02));
    for closeout in [
        Closeout::Restart,
        Closeout::FullCoupon,
        Closeout::LastFixing,
        Closeout::Compounded,
    ] {
        assert_confirmed(&model, &protection(10.0, 0.02, closeout));
    }
}
