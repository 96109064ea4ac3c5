//! The cheaper ways to repeat a price, against prices that take none.

use crate::dated::*;
use ccirs::*;
use credit_market::{Curve, HullWhite};

fn planned(model: &Counterparty, set: &Xva) -> Accuracy {
    let price = model.price(set, &Accuracy::default()).unwrap();
    Accuracy::default().with_plan(price.plan)
}

fn collateralised() -> Xva {
    with_own_default(set(five_swaps(FIVE_NOTIONALS))).with_collateral(collateral(2e5, 1e5, 10.0))
}

#[test]
fn kept_exposures_serve_other_credit_and_nothing_else() {
    let first = collateralised();
    let kept = planned(&quoted(&rate()), &first);
    assert!(Shortcuts::new(kept.plan()).unwrap().holds_exposures);
    let riskier = Counterparty::from_hazard(&rate(), hazard([0.05, 0.01, 0.06, 0.02])).unwrap();
    let other_curve = rate().with_discount(zero_curve([0.02; 8]));
    let other_volatility = HullWhite::new(curve(), 0.03, 0.012).unwrap();
    let other_swaps = with_own_default(set(five_swaps(FIVE_NOTIONALS.map(|own| -own))));
    let cases = [
        (riskier, first.clone().with_recovery(0.1).unwrap()),
        (quoted(&other_curve), first.clone()),
        (quoted(&other_volatility), first.clone()),
        (
            quoted(&rate()),
            first.clone().with_collateral(collateral(5e4, 1e5, 10.0)),
        ),
        (
            quoted(&rate()),
            other_swaps.with_collateral(collateral(2e5, 1e5, 10.0)),
        ),
    ];
    for (model, set) in cases {
        let afresh = model.price(&set, &Accuracy::default()).unwrap();
        crate::assert_agree(&model.price(&set, &kept).unwrap(), &afresh);
    }
}

#[test]
fn the_derivatives_by_all_pieces_of_a_volatility_are_those_by_each() {
    // The first pieces are shorter than a coupon, and the last starts after every swap has ended.
    let ends = [0.1, 0.3, 1.0, 2.5, 4.0, 7.0, 40.0, 50.0];
    let volatilities = [0.012, 0.007, 0.011, 0.0, 0.009, 0.013, 0.008, 0.01];
    let with_rise = |piece: usize, rise: f64| {
        let mut pieces: Vec<(f64, f64)> = ends.into_iter().zip(volatilities).collect();
        pieces[piece].1 = (pieces[piece].1.powi(2) + rise).sqrt();
        quoted(&HullWhite::piecewise(curve(), 0.08, Curve::from_rates(&pieces).unwrap()).unwrap())
    };
    let unmoved = with_rise(0, 0.0);
    for set in [set(five_swaps(FIVE_NOTIONALS)), collateralised()] {
        let accuracy = planned(&unmoved, &set);
        let value = |model: &Counterparty| model.price(&set, &accuracy).unwrap().value;
        let at_once = unmoved.variance_gradient(&set, &accuracy).unwrap().unwrap();
        let largest = at_once.iter().map(|own| own.abs()).fold(0.0, f64::max);
        for (piece, derivative) in at_once.into_iter().enumerate() {
            let by_difference = (value(&with_rise(piece, 2e-8)) - value(&unmoved)) / 2e-8;
            let gap = (derivative - by_difference).abs();
            assert!(
                gap < 5e-4 * largest,
                "{piece}: {derivative} {by_difference}"
            );
        }
    }
}

#[test]
fn a_correlation_leaves_no_such_derivatives() {
    let model = correlated(rate(), 0.5, [0.0; 4]);
    let set = set([ten_years(1e7)]);
    assert_eq!(
        model.variance_gradient(&set, &planned(&model, &set)),
        Ok(None)
    );
}
