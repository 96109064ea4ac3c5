use crate::cases::{named, paper, protection, references};
use ccirs::{Accuracy, Closeout, Parameters, Pricer, SwapSide};
use credit_market::{Cds, ZeroBond};

#[test]
fn swap_references_lie_within_the_estimate() {
    let mut work = Vec::new();
    for (model, contract, expected, slack) in references() {
        let price = model.price(&contract, &Accuracy::default()).unwrap();
        assert!(
            (price.value - expected).abs() <= price.error_estimate + slack,
            "{expected}: {price:?}"
        );
        assert!(price.error_estimate <= 1e-6);
        work.push(price.work / 1000);
    }
    insta::assert_compact_debug_snapshot!(work, @"[528, 528, 528, 528, 528, 528, 528, 528, 528, 528, 528, 528, 528]");
}

#[test]
fn bond_references_lie_within_the_estimate() {
    // Computed independently of this crate, to 2e-9.
    for (name, maturity, recovery, expected, riskless) in [
        ("paper", 5.0, 0.0, 0.6445982940575, 0.8220750582318),
        ("right_way", 10.0, 0.4, 0.5202308327991, 0.682250308202),
    ] {
        let price = named(name)
            .price(
                &ZeroBond::new(maturity, recovery).unwrap(),
                &Accuracy::default(),
            )
            .unwrap();
        assert!(
            (price.value - expected).abs() <= price.error_estimate + 2e-9
                && price.error_estimate <= 1e-6
        );
        assert!((price.details.riskless_value - riskless).abs() < 1e-12);
    }
}

#[test]
fn jamshidian_gives_the_uncorrelated_references() {
    let uncorrelated = references()
        .into_iter()
        .filter(|case| case.0.terms().correlation == 0.0);
    for (model, contract, expected, _) in uncorrelated {
        let price = model
            .price_by_jamshidian(&contract, &Accuracy::new(1e-11).unwrap())
            .unwrap();
        assert!(
            (price.value - expected).abs() < 1e-11 && price.error_estimate < 1e-11,
            "{expected}: {price:?}"
        );
    }
}

#[test]
fn path_dependent_closeouts_give_their_references() {
    // Simulated independently of this crate, with their uncertainties.
    for (closeout, maturity, side, expected, slack) in [
        (Closeout::LastFixing, 5.0, SwapSide::Payer, 0.0023450, 3e-7),
        (
            Closeout::LastFixing,
            10.0,
            SwapSide::Receiver,
            0.0048796,
            3e-7,
        ),
        (Closeout::Compounded, 5.0, SwapSide::Payer, 0.002436, 2e-6),
        (
            Closeout::Compounded,
            10.0,
            SwapSide::Receiver,
            0.004941,
            2e-6,
        ),
    ] {
        let (model, accuracy) = (named("paper"), Accuracy::default());
        let contract = protection([maturity, 2.0, 0.04], side, closeout);
        let price = model.price(&contract, &accuracy).unwrap();
        assert!(
            (price.value - expected).abs() <= price.error_estimate + slack,
            "{expected}: {price:?}"
        );
        assert!(price.error_estimate <= 1e-6 && price.method == "adi");
        assert!(
            model
                .check(&contract, &price, &accuracy)
                .unwrap()
                .unwrap()
                .agrees
        );
    }
}

#[test]
fn a_yearly_fixing_meets_the_default_tolerance() {
    // By separately written finite differences in the rate, the intensity and the fixing, extrapolated to about 5e-8.
    let expected = 0.006_413_03;
    let contract = protection([10.0, 1.0, 0.04], SwapSide::Payer, Closeout::LastFixing);
    let price = named("paper")
        .price(&contract, &Accuracy::default())
        .unwrap();
    assert!(
        (price.value - expected).abs() <= price.error_estimate,
        "{price:?}"
    );
    assert!(price.error_estimate <= 1e-6, "{price:?}");
}

#[test]
fn the_papers_grid_gives_its_figures_and_owns_up_to_their_error() {
    // In basis points: an independent run of the paper's scheme, and the converged price.
    for (rate, intensity, printed, converged) in [
        (0.1, 0.1, 12.04, 12.04),
        (0.1, 0.0, 0.0, 0.593),
        (0.15, 0.15, 60.4, 32.2),
        (0.18, 0.1, 262.0, 28.1),
    ] {
        let contract = protection([1.0, 1.0, 0.03], SwapSide::Payer, Closeout::FullCoupon);
        let price = paper(rate, intensity, 0.6)
            .price_on_paper_grid(&contract)
            .unwrap();
        assert!(
            (1e4 * price.value - printed).abs() <= 0.001 * printed,
            "{printed}: {price:?}"
        );
        assert!((1e4 * price.error_estimate - f64::abs(printed - converged)).abs() < 0.1);
    }
}

#[test]
fn the_check_passes_a_right_price_and_catches_a_wrong_one() {
    fn judge<C>(model: &ccirs::Ccirs, contract: &C)
    where
        ccirs::Ccirs: Pricer<C>,
    {
        let accuracy = Accuracy::default();
        let mut price = model.price(contract, &accuracy).unwrap();
        let (check, credit) = (
            model.check(contract, &price, &accuracy).unwrap().unwrap(),
            model.credit_part(contract, &price),
        );
        assert!(
            check.agrees && check.band <= (0.022 * credit).min(1.01e-3),
            "{check:?}"
        );
        price.value += 0.05 * credit;
        assert!(
            !model
                .check(contract, &price, &accuracy)
                .unwrap()
                .unwrap()
                .agrees
        );
    }
    references()
        .iter()
        .skip(3)
        .for_each(|(model, contract, ..)| judge(model, contract));
    let rough = named("no_feller")
        .with_parameter("correlation", 0.8)
        .unwrap();
    for model in [named("paper"), rough] {
        judge(&model, &ZeroBond::new(5.0, 0.4).unwrap());
        judge(
            &model,
            &Cds::new(5.0, 0.4).unwrap().with_coupon(0.01).unwrap(),
        );
    }
}

#[test]
fn a_plan_makes_small_bumps_smooth() {
    fn slopes<C>(contract: &C)
    where
        ccirs::Ccirs: Pricer<C>,
    {
        let model = named("paper");
        let planned = Accuracy::default()
            .with_plan(model.price(contract, &Accuracy::default()).unwrap().plan);
        for parameter in model.parameters() {
            let slope = |bump: f64, accuracy: &Accuracy| {
                let [down, up] = [1.0 - bump, 1.0 + bump].map(|factor| {
                    let bumped = model
                        .with_parameter(&parameter.name, parameter.value * factor)
                        .unwrap();
                    bumped.price(contract, accuracy).unwrap().value
                });
                (up - down) / (2.0 * bump)
            };
            let (small, careful) = (
                slope(1e-5, &planned),
                slope(0.02, &Accuracy::new(1e-7).unwrap()),
            );
            assert!(
                (small / careful - 1.0).abs() < 0.01,
                "{}: {small} and {careful}",
                parameter.name
            );
        }
    }
    slopes(&protection(
        [5.0, 2.0, 0.04],
        SwapSide::Payer,
        Closeout::Restart,
    ));
    slopes(&Cds::new(5.0, 0.4).unwrap());
}
