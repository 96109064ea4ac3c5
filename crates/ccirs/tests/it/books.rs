use crate::{
    assert_agree,
    cases::{named, paper, protection, swap},
};
use ccirs::{Accuracy, Closeout, FixedGrid, NettingSet, Pricer, SwapProtection, SwapSide};
use credit_market::IntensityModel;
use credit_numerics::quadrature::GaussLegendre;
use {Closeout::*, SwapSide::*};

#[test]
fn a_book_from_one_solve_is_within_tolerance_of_the_formula() {
    let contract = |index: usize| {
        let terms = [
            0.1 + 0.37 * (index % 81) as f64,
            [1.0, 2.0, 4.0][index % 3],
            0.001 * (index % 70) as f64,
        ];
        protection(
            terms,
            [Payer, Receiver][index % 2],
            [Restart, FullCoupon][index / 2 % 2],
        )
    };
    let (model, book) = (
        named("uncorrelated"),
        (0..1000).map(contract).collect::<Vec<SwapProtection>>(),
    );
    let prices = model.price_book(&book, &Accuracy::default()).unwrap();
    assert!(prices.len() == 1000 && prices.iter().all(|price| price.error_estimate <= 1e-6));
    for (contract, price) in book.iter().zip(&prices).step_by(17) {
        assert_agree(
            price,
            &model
                .price_by_jamshidian(contract, &Accuracy::new(1e-8).unwrap())
                .unwrap(),
        );
    }
    assert!(
        model
            .price_book(&book[..0], &Accuracy::default())
            .unwrap()
            .is_empty()
    );
}

#[test]
fn opposite_swaps_net_to_zero() {
    for closeout in [Restart, FullCoupon, LastFixing, Compounded] {
        let swaps = [Payer, Receiver].map(|side| (swap([7.3, 2.0, 0.04], side), 1e7));
        let set = NettingSet::new(swaps.into(), closeout, 0.4).unwrap();
        assert!(
            named("paper")
                .price(&set, &Accuracy::default())
                .unwrap()
                .value
                .abs()
                < 1e-15
        );
    }
}

#[test]
fn a_netting_set_is_worth_no_more_than_its_parts() {
    // The net value is positive at low and at high rates, so it has two roots.
    let swaps = [
        ([10.0, 2.0, 0.04], Receiver, 1.0),
        ([3.3, 4.0, 0.035], Payer, 1.8),
        ([6.0, 1.0, 0.05], Payer, 0.1),
    ];
    let (model, accuracy) = (named("paper"), Accuracy::default());
    for closeout in [Restart, FullCoupon, LastFixing, Compounded] {
        let set = swaps.map(|(terms, side, notional)| (swap(terms, side), notional));
        let set = NettingSet::new(set.into(), closeout, 0.4).unwrap();
        let whole = model.price(&set, &accuracy).unwrap();
        let parts = model.price_book(
            &swaps.map(|(terms, side, _)| protection(terms, side, closeout)),
            &accuracy,
        );
        let parts: f64 = parts
            .unwrap()
            .iter()
            .zip(swaps)
            .map(|(price, swap)| price.value * swap.2)
            .sum();
        assert!(whole.value > 0.0 && whole.value * set.notional() < 0.9 * parts);
        assert!(
            model
                .check(&set, &whole, &accuracy)
                .unwrap()
                .unwrap()
                .agrees
        );
        if !closeout.is_path_dependent() {
            let backward = model
                .price_on_grid(&set, &FixedGrid::new([256, 64], 800).unwrap())
                .unwrap();
            assert!((backward.value - whole.value).abs() < 1e-6);
        }
    }
}

#[test]
fn a_swap_split_in_two_is_the_swap() {
    let (terms, accuracy) = ([5.0, 2.0, 0.04], Accuracy::default());
    let set = NettingSet::new(
        vec![(swap(terms, Payer), 3.0), (swap(terms, Payer), 1.0)],
        Restart,
        0.4,
    )
    .unwrap();
    let single = named("paper")
        .price(&protection(terms, Payer, Restart), &accuracy)
        .unwrap();
    assert!((named("paper").price(&set, &accuracy).unwrap().value - single.value).abs() < 1e-10);
}

#[test]
fn the_exposure_at_default_integrates_to_the_price() {
    let (contract, accuracy) = (
        protection([5.0, 2.0, 0.04], Payer, Restart),
        Accuracy::new(1e-5).unwrap(),
    );
    let rule = GaussLegendre::new(4).unwrap();
    let roots = (0..10)
        .flat_map(|k| rule.points((0.5 * f64::from(k)).sqrt(), (0.5 * f64::from(k + 1)).sqrt()));
    let (times, weights): (Vec<f64>, Vec<f64>) = roots
        .map(|(root, weight)| (root * root, 2.0 * root * weight))
        .unzip();
    let mut expected = Vec::new();
    for (name, price, sign) in [
        ("paper", 0.002119490615909, 1.0),
        ("right_way", 0.001120082462522, -1.0),
    ] {
        let model = named(name);
        let profile = model
            .exposure_profile(&contract, &times, &accuracy)
            .unwrap()
            .details;
        let curves = model
            .term_structure(5.0, &accuracy)
            .unwrap()
            .unwrap()
            .details;
        let loss = |at: &ccirs::Exposure| {
            0.6 * at.given_default.unwrap().value * curves.default_density(at.time)
        };
        let total: f64 = profile
            .iter()
            .zip(&weights)
            .map(|(at, weight)| weight * loss(at))
            .sum();
        assert!((total - price).abs() < 3e-7, "{total}");
        for at in &profile {
            // In the first days the gap is still below the tolerance.
            let gap = (at.given_default.unwrap() - at.expected) * sign;
            assert!(
                gap.value
                    > if at.time < 0.05 {
                        -gap.error
                    } else {
                        gap.error
                    },
                "{at:?}"
            );
        }
        expected.push(profile.iter().map(|at| at.expected).collect::<Vec<_>>());
    }
    assert_eq!(expected[0], expected[1]);
}

#[test]
fn without_correlation_a_default_says_nothing_of_the_exposure() {
    let contract = protection([5.0, 2.0, 0.03], Payer, FullCoupon);
    let profile = named("uncorrelated").exposure_profile(
        &contract,
        &[0.0, 0.7, 2.5, 4.9, 5.0, 6.0],
        &Accuracy::default(),
    );
    let profile = profile.unwrap();
    assert!(profile.error_estimate <= 1e-6 && profile.details[0].expected.value > 0.04);
    let now = named("uncorrelated").default_payment(&contract).unwrap();
    assert_eq!(now, 0.6 * profile.details[0].expected.value);
    for at in profile.details {
        let gap = at.expected - at.given_default.unwrap();
        assert!(
            gap.value.abs() <= gap.error && (at.time < 5.0) == (at.expected.value > 0.0),
            "{at:?}"
        );
    }
}

#[test]
fn the_plan_of_a_book_is_that_of_its_hardest_contract() {
    // The longest contract is far out of the money, so it settles on a coarser grid than the first one needs.
    let book = [[4.0, 2.0, 0.04], [5.0, 1.0, 0.2]].map(|terms| protection(terms, Payer, Restart));
    let model = named("paper");
    let accuracy = Accuracy::new(1e-8).unwrap();
    let prices = model.price_book(&book, &accuracy).unwrap();
    assert_eq!(prices[0].work, prices[1].work);

    let first_under = |plan| {
        let repeated = model.price_book(&book, &accuracy.clone().with_plan(plan));
        repeated.unwrap()[0].value
    };
    assert_ne!(first_under(prices[1].plan.clone()), prices[0].value);
    assert_eq!(
        first_under(ccirs::Ccirs::book_plan(&prices)),
        prices[0].value
    );
}

#[test]
fn the_plan_of_a_book_keeps_the_paths_of_each_contract() {
    let book = [(1.0, LastFixing), (2.0, Restart), (3.0, Compounded)]
        .map(|(maturity, closeout)| protection([maturity, 2.0, 0.04], Payer, closeout));
    let model = named("paper");
    let prices = model.price_book(&book, &Accuracy::default()).unwrap();
    // Without the plan, this tolerance would call for more paths.
    let planned = Accuracy::new(1e-6)
        .unwrap()
        .with_plan(ccirs::Ccirs::book_plan(&prices));
    for (first, again) in prices
        .iter()
        .zip(model.price_book(&book, &planned).unwrap())
    {
        assert_eq!(first.standard_error, again.standard_error);
        assert_agree(first, &again);
    }
}

#[test]
fn a_set_too_large_to_value_at_every_step_has_a_second_method() {
    let model = paper(0.04, 0.05, 0.6);
    let position = |number: u32| {
        (
            swap([4.5 + 0.0013 * f64::from(number), 4.0, 0.04], Payer),
            1.0,
        )
    };
    let set = NettingSet::new((0..300).map(position).collect(), Restart, 0.4).unwrap();
    let accuracy = Accuracy::new(1e-4).unwrap();
    let second = model.second_price(&set, &accuracy).unwrap().unwrap();
    assert!(second.error_estimate < 0.1 * second.value, "{second:?}");
    assert_agree(&model.price(&set, &accuracy).unwrap(), &second);
}
