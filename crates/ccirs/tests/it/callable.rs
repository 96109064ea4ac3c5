//! Callable bonds against a separate induction, Jamshidian's formula, their limits and the tree.

use ccirs::*;
use credit_market::{BondTerms, CallableBond, CouponBond, Curve, Date, HullWhite, Shifts};
use credit_numerics::{roots::brent, special::normal_cdf};

const TODAY: Date = Date::constant(2026, 2, 12);
const INTENSITY: MeanReversion = MeanReversion {
    initial: 0.02,
    speed: 0.4,
    mean: 0.025,
    volatility: 0.1,
};

fn july(year: i16) -> Date {
    Date::constant(year, 7, 15)
}

fn straight(coupon: f64, settlement_days: u8, recovery: f64) -> CouponBond {
    let mut terms = BondTerms::new(july(2033), coupon);
    terms.settlement_days = settlement_days;
    CouponBond::new(terms, TODAY)
        .unwrap()
        .with_recovery(recovery)
        .unwrap()
}

fn with_yearly_calls(bond: CouponBond, callable_from: Option<Date>) -> CallableBond {
    let prices = [102.5, 101.25, 100.0, 100.0];
    CallableBond::new(bond, (2028..).map(july).zip(prices), callable_from).unwrap()
}

fn rate() -> HullWhite {
    let zero_rates = [(1.0, 0.0364), (3.0, 0.0359), (7.0, 0.0325), (15.0, 0.0331)];
    HullWhite::new(Curve::from_zero_rates(&zero_rates).unwrap(), 0.0527, 0.0072).unwrap()
}

fn hazard() -> Curve {
    Curve::from_rates(&[(2.0, 0.03998), (5.0, 0.03131), (10.0, 0.02086)]).unwrap()
}

fn on_hazard_curve(rate: HullWhite) -> HullWhiteCcirs {
    HullWhiteCcirs::from_hazard(rate, hazard()).unwrap()
}

#[track_caller]
fn assert_within(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance,
        "{got} is {:e} from {expected}",
        got - expected
    );
}

/// The price is from a separately written backward induction. Without its calls the bond is at 96.1589.
#[test]
fn a_bond_on_a_hazard_curve_matches_a_separate_induction() {
    let bond = with_yearly_calls(straight(0.0457, 0, 0.4), None);
    let price = on_hazard_curve(rate())
        .price(&bond, &Accuracy::default())
        .unwrap();
    assert!(price.error_estimate < 1e-6);
    assert_within(
        price.details.clean_price,
        94.9212755771,
        100.0 * price.error_estimate,
    );
    assert_within(
        price.details.clean_price + 100.0 * price.details.call_value,
        96.1589,
        1e-4,
    );
}

/// With no recovery the bond after the call date is a sum of zero-coupon bonds, and the call a sum of options on them.
#[test]
fn one_call_is_jamshidians_option_under_a_volatility_that_changes() {
    let volatility = Curve::from_rates(&[(1.5, 0.012), (9.0, 0.006)]).unwrap();
    let rate = HullWhite::piecewise(rate().discount().clone(), 0.0, volatility).unwrap();
    let bond = CallableBond::new(
        straight(0.07, 2, 0.0),
        [(Date::constant(2029, 10, 15), 101.0)],
        None,
    )
    .unwrap();
    let stages = bond.stages();
    let call = stages.iter().find(|stage| stage.call.is_some()).unwrap();
    let later = || stages.iter().filter(|stage| stage.end > call.end);
    let risky = |time: f64| rate.discount().factor(time) * hazard().factor(time);
    let then = |end: f64, state: f64| {
        rate.bond_exponent(call.end, end).bond(state) * hazard().factor(end)
            / hazard().factor(call.end)
    };
    let held = |state: f64| {
        later()
            .map(|stage| stage.payment * then(stage.end, state))
            .sum::<f64>()
    };
    let boundary = brent(
        |state| Ok(held(state) - (1.01 + 0.07 / 4.0)),
        -1.0,
        1.0,
        1e-14,
    )
    .unwrap();
    let deviation = rate.variance(call.end).sqrt();
    let received = later().map(|stage| {
        stage.payment
            * risky(stage.end)
            * normal_cdf(boundary / deviation + (stage.end - call.end) * deviation)
    });
    let option =
        received.sum::<f64>() - held(boundary) * risky(call.end) * normal_cdf(boundary / deviation);

    let price = on_hazard_curve(rate.clone())
        .price(&bond, &Accuracy::new(1e-8).unwrap())
        .unwrap();
    assert!(price.error_estimate < 1e-8);
    assert_within(price.details.call_value, option, price.error_estimate);
}

#[test]
fn the_tree_confirms_every_model_and_both_kinds_of_call() {
    fn confirm(model: &impl Pricer<CallableBond>, bond: &CallableBond) -> f64 {
        let accuracy = Accuracy::new(1e-5).unwrap();
        let price = model.price(bond, &accuracy).unwrap();
        let check = model.check(bond, &price, &accuracy).unwrap().unwrap();
        assert!(
            check.agrees && check.band < 4e-4 && price.error_estimate < 1e-5,
            "{}: {check:?}",
            price.value
        );
        price.value
    }
    let cir = |correlation: f64| {
        let rate = MeanReversion {
            initial: 0.035,
            speed: 0.2,
            mean: 0.04,
            volatility: 0.05,
        };
        let model = Ccirs::new(CcirsTerms {
            rate,
            intensity: INTENSITY,
            correlation,
        })
        .unwrap();
        model
            .with_shifts(Shifts::matching(
                self::rate().discount().clone(),
                Curve::flat(0.005).unwrap(),
            ))
            .unwrap()
    };
    let on_dates = with_yearly_calls(straight(0.055, 1, 0.4), None);
    let any_time = with_yearly_calls(straight(0.055, 1, 0.4), Some(july(2028)));
    let on_curve = on_hazard_curve(rate());
    assert!(confirm(&on_curve, &any_time) < confirm(&on_curve, &on_dates) - 5e-4);
    confirm(
        &HullWhiteCcirs::new(rate(), INTENSITY, -0.6).unwrap(),
        &any_time,
    );
    // Rates and spreads that move together make the bond more volatile, and so its calls dearer.
    assert!(confirm(&cir(0.6), &on_dates) < confirm(&cir(-0.6), &on_dates) - 1e-3);
}

#[test]
fn with_no_noise_the_issuer_takes_the_best_of_its_dates() {
    let still = HullWhite::new(rate().discount().clone(), 0.05, 0.0).unwrap();
    let model = on_hazard_curve(still);
    let bond = straight(0.09, 1, 0.4);
    let accuracy = Accuracy::default();
    let called_on = |(date, price): (Date, f64)| {
        let shorter = CouponBond::new(BondTerms::new(date, 0.09), TODAY).unwrap();
        let time = shorter.maturity_time();
        let premium =
            (price / 100.0 - 1.0) * rate().discount().factor(time) * hazard().factor(time);
        model
            .price(&shorter.with_recovery(0.4).unwrap(), &accuracy)
            .unwrap()
            .value
            + premium
    };
    let calls = [
        (july(2028), 106.0),
        (july(2029), 101.0),
        (july(2030), 100.0),
    ];
    let price = model
        .price(&CallableBond::new(bond, calls, None).unwrap(), &accuracy)
        .unwrap();
    assert_within(price.value, called_on(calls[1]), price.error_estimate);
    assert!(called_on(calls[1]) < called_on(calls[0]).min(called_on(calls[2])));
}

#[test]
fn a_call_that_is_never_used_leaves_the_straight_bond_and_one_due_now_its_price() {
    let accuracy = Accuracy::default();
    let model = HullWhiteCcirs::new(rate(), INTENSITY, 0.7).unwrap();
    let bond = straight(0.05, 1, 0.4);
    let never = CallableBond::new(bond.clone(), [(july(2030), 300.0)], None).unwrap();
    let [callable, plain] = [
        model.price(&never, &accuracy).unwrap().value,
        model.price(&bond, &accuracy).unwrap().value,
    ];
    assert_within(callable, plain, 2e-6);

    for settlement_days in [0, 2] {
        let now =
            CallableBond::new(straight(0.15, settlement_days, 0.4), [], Some(july(2020))).unwrap();
        let model = on_hazard_curve(rate());
        assert_within(
            model.price(&now, &accuracy).unwrap().details.clean_price,
            100.0,
            1e-4,
        );
        let refusal = model
            .option_adjusted_spread(&now, 100.5, &accuracy)
            .unwrap_err();
        assert!(refusal.to_string().contains("may call the bond now"));
    }
}

#[test]
fn the_adjusted_spread_is_the_move_of_the_curve_that_gives_the_price() {
    let accuracy = Accuracy::default();
    let bond = with_yearly_calls(straight(0.055, 2, 0.4), None);
    for spread in [-0.004, 0.0125] {
        let moved =
            rate().with_discount(rate().discount().plus(1.0, &Curve::flat(spread).unwrap()));
        let price = on_hazard_curve(moved)
            .price(&bond, &accuracy.tightened(100.0))
            .unwrap()
            .details
            .clean_price;
        let found = on_hazard_curve(rate())
            .option_adjusted_spread(&bond, price, &accuracy)
            .unwrap();
        assert!(found.error < 1e-6);
        assert_within(found.value, spread, found.error + 1e-8);
    }
}

/// The four coarsest grids agree to 6e-7 on this bond, and are 5e-6 from its price.
#[test]
fn a_bond_that_is_callable_now_has_an_honest_estimate_at_a_loose_tolerance() {
    let zero_rates = [
        (1.0, 0.036),
        (1826.0 / 365.0, 0.037),
        (7305.0 / 365.0, 0.04),
    ];
    let discount = Curve::from_zero_rates(&zero_rates).unwrap();
    let rate = HullWhite::new(discount, 0.030935, 0.0049085).unwrap();
    let hazard = Curve::from_rates(&[(2.0, 0.022478), (10.0, 0.021803)]).unwrap();
    let model = HullWhiteCcirs::from_hazard(rate, hazard).unwrap();
    let mut terms = BondTerms::new(Date::constant(2043, 10, 31), 0.05345);
    terms.settlement_days = 0;
    let bond = CouponBond::new(terms, TODAY).unwrap();
    let bond = CallableBond::new(bond.with_recovery(0.4).unwrap(), [], Some(july(2025))).unwrap();
    let [loose, tight] = [1e-5, 3e-7].map(|tolerance| {
        let accuracy = Accuracy::new(tolerance).unwrap();
        model.price(&bond, &accuracy).unwrap()
    });
    assert_within(loose.value, tight.value, loose.error_estimate);
}

/// The changes of a smooth scheme of second order fall fourfold each time that the grid is doubled.
#[test]
fn a_jump_in_the_forward_rate_between_two_steps_leaves_the_error_regular() {
    let curve = Curve::from_rates(&[(1.3, 0.01), (4.1, 0.06), (10.0, 0.03)]).unwrap();
    let model = on_hazard_curve(HullWhite::new(curve, 0.05, 0.008).unwrap());
    let bond = with_yearly_calls(straight(0.05, 0, 0.4), None);
    let values = [6, 12, 24, 48].map(|fineness| model.callable_on_grid(&bond, fineness).unwrap());
    for &[coarse, middle, fine] in values.array_windows() {
        assert_within((middle - coarse) / (fine - middle), 4.0, 0.02);
    }
}
