//! The risk of adjustments and of swaps, against full moves on the price's own discretisation.

use crate::{name, years};
use ccirs::{
    Accuracy, Ccirs, CcirsTerms, Closeout, Collateral, HullWhiteCcirs, MeanReversion, Swap,
};
use credit_market::{
    Curve, Date, DatedSwap, FloatingRate, HullWhite, SwapConventions, SwapSide, SwaptionQuote,
    Tenor,
};
use credit_portfolio::*;

const TODAY: Date = Date::constant(2025, 6, 16);

/// Knuth's linear congruential generator.
struct Draws(u64);

impl Draws {
    fn between(&mut self, lowest: f64, highest: f64) -> f64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        lowest + (highest - lowest) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    fn process(&mut self, level: f64) -> MeanReversion {
        MeanReversion {
            initial: level * self.between(0.7, 1.1),
            speed: self.between(0.3, 0.6),
            mean: level,
            volatility: level.sqrt() * self.between(0.3, 0.5),
        }
    }
}

/// Two curves, two names, a Hull-White rate from swaptions, and an exactly fitted intensity for each kind of rate.
fn market(draws: &mut Draws) -> MarketData {
    let mut market = MarketData::on(TODAY);
    for (curve, level) in [("USD", 0.03), ("TERM", 0.033)] {
        let rates = [1, 3, 5, 7].map(|count| (years(count), level + draws.between(0.0, 0.003)));
        market
            .add_curve(
                curve,
                DiscountCurve::from_zero_rates(Some(TODAY), rates).unwrap(),
            )
            .unwrap();
    }
    let spread = draws.between(0.01, 0.03);
    market
        .add_model("acme", name([spread, 1.3 * spread], 0.4))
        .unwrap();
    market.add_model("bank", name([0.004, 0.006], 0.4)).unwrap();

    let rate = HullWhite::new(Curve::default(), draws.between(0.02, 0.1), 0.01).unwrap();
    let conventions = SwapConventions::plain(FloatingRate::Term);
    let quotes = [1, 2, 3, 4].map(|expiry| {
        SwaptionQuote::new(
            TODAY,
            conventions.to_owned(),
            years(expiry),
            years(4),
            draws.between(0.0096, 0.01),
        )
        .unwrap()
    });
    let fit = SwaptionFit::new(quotes.into()).with_projection("TERM");
    market
        .add_model(
            "rates",
            DynamicModel::new(rate.clone())
                .on_curve("USD")
                .with_swaptions(fit),
        )
        .unwrap();

    let intensity = draws.process(spread);
    let correlation = draws.between(-0.7, 0.7);
    let terms = CcirsTerms {
        rate: draws.process(0.03),
        intensity,
        correlation,
    };
    let gaussian = DynamicModel::new(HullWhiteCcirs::new(rate, intensity, correlation).unwrap())
        .on_rates("rates");
    for (id, model) in [
        ("cir", DynamicModel::new(Ccirs::new(terms).unwrap())),
        ("gaussian", gaussian),
    ] {
        market
            .add_model(id, model.with_fit(SpreadFit::to("acme").exactly()))
            .unwrap();
    }
    market
}

fn swap(number: u32, draws: &mut Draws) -> Trade {
    let start = format!("{}D", 1 + 11 * number)
        .parse::<Tenor>()
        .unwrap()
        .after(TODAY);
    let maturity = Tenor::years(6 - number % 5).unwrap().after(start);
    let is_on_term = number.is_multiple_of(2);
    let floating = if is_on_term {
        FloatingRate::Term
    } else {
        FloatingRate::Overnight
    };
    let side = if number % 3 == 2 {
        SwapSide::Receiver
    } else {
        SwapSide::Payer
    };
    let terms = DatedSwap::new(
        SwapConventions::plain(floating),
        start,
        maturity,
        draws.between(0.025, 0.04),
    )
    .unwrap();
    let swap = terms
        .with_side(side)
        .with_notional(1e6)
        .unwrap()
        .resolve(TODAY, None)
        .unwrap();
    let product = Product::swap(swap, "USD", is_on_term.then(|| "TERM".into()));
    Trade::new(format!("swap {number}"), product).in_netting_set("set")
}

/// Every trade's figures must agree with their full moves, and the first trade must have so many compared.
fn assert_confirmed(market: MarketData, trades: Vec<Trade>, least_compared: usize) {
    // The second method of the price is not what is tested here.
    let accuracy = Accuracy::default().with_max_paths(100).unwrap();
    let portfolio = Portfolio::new(market, trades)
        .unwrap()
        .with_accuracy(accuracy);
    let valuation = portfolio.value(&PriceOptions::default().with_risk().with_check());
    for (position, trade) in valuation.trades.into_iter().enumerate() {
        let priced = trade.outcome.unwrap();
        let risk = priced.details.risk().unwrap();
        assert_eq!(risk.disagreement(), None, "{}", trade.id);
        let compared = risk.check.as_ref().unwrap().compared;
        // A swap with a projection curve has only full moves, and so nothing to compare.
        let least = match position {
            0 => least_compared,
            _ => usize::from(position.is_multiple_of(2)),
        };
        assert!(compared >= least, "{}: {compared}", trade.id);
    }
}

#[test]
fn the_risk_of_an_exactly_fitted_cva_is_that_of_full_moves() {
    let mut draws = Draws(1);
    for model in ["cir", "gaussian"] {
        for closeout in [
            Closeout::Restart,
            Closeout::LastFixing,
            Closeout::Compounded,
        ] {
            let swap = Swap::new(5.0, 2.0, draws.between(0.025, 0.04)).unwrap();
            let product =
                Product::swap_protection(swap, closeout, 0.4, SwapMethod::Automatic, model)
                    .unwrap();
            // Two spreads, four rates and at least eight parameters.
            assert_confirmed(market(&mut draws), vec![Trade::new(model, product)], 14);
        }
    }
}

#[test]
fn the_risk_of_a_netting_set_and_of_its_swaps_is_that_of_full_moves() {
    let mut draws = Draws(2);
    let agreements = [
        (30, Collateral::default()),
        (3, Collateral::new(Some(2e4), Some(1e4), 0.0).unwrap()),
        (2, Collateral::new(Some(2e4), None, 14.0 / 365.0).unwrap()),
    ];
    for (count, collateral) in agreements {
        let on_hazard = XvaTerms::new("acme", 0.4).unwrap().with_rates("rates");
        for terms in [on_hazard, XvaTerms::new("gaussian", 0.4).unwrap()] {
            let set = Product::xva(terms.with_own_default("bank").with_collateral(collateral));
            let mut trades = vec![Trade::new("set", set)];
            trades.extend((0..count).map(|number| swap(number, &mut draws)));
            // Four spreads, eight rates and at least three parameters.
            assert_confirmed(market(&mut draws), trades, 15);
        }
    }
}
