//! The released figures that were wrong, and so are not held in place.
//!
//! A corrected figure must still be there, and still be a number. Other tests check its new value. Add an entry only
//! for a fault in a release, and name no more than the fault reaches.

/// Figures of one recorded output that may differ from the release's.
pub(crate) struct Correction {
    /// The file in the release's `outputs/`.
    pub(crate) output: &'static str,
    /// The figures, or the objects that hold them. A trade goes by its id: `results/cva/risk`.
    pub(crate) paths: &'static [&'static str],
    /// How far a trade's `value` may move, as a share of itself.
    pub(crate) largest_move: f64,
    /// How far any other figure may, as a share of itself or of 1 if that is more; `None` leaves them free.
    pub(crate) largest_other_move: Option<f64>,
}

/// The first release's exact fit matched the discount curve only at the dates of the curve and of the quotes. The
/// rate's shift must match it at every time, so every price after `fit.exact` moves, and a CVA moves most.
///
/// The fitted parameters and the repriced quotes stay pinned, as do all prices under saved `shifts`.
const fn exact_fit(output: &'static str, paths: &'static [&'static str]) -> Correction {
    Correction {
        output,
        paths,
        largest_move: 0.5,
        largest_other_move: None,
    }
}

/// The first release closed only weekends by default. ISDA's model also closes New York's holidays for USD trades
/// from 20 June 2022, and Tokyo's for JPY trades from September 2009. A coupon that falls on one moves by a few days.
///
/// Trades with no such coupon, or with a `calendar` of their own, stay pinned.
const fn holidays(output: &'static str, paths: &'static [&'static str]) -> Correction {
    Correction {
        output,
        paths,
        largest_move: 1e-3,
        largest_other_move: None,
    }
}

/// The first release simulated the path-dependent close-outs, and could miss a tolerance of 1e-6. Only the name of the
/// method is free: the values stay pinned within the release's estimates.
const PATH_DEPENDENT_METHODS: Correction = Correction {
    output: "variants.json",
    paths: &["results/last-fixing/method", "results/compounded/method"],
    largest_move: 0.0,
    largest_other_move: None,
};

/// The same holds for a threshold in `lqjd`, which now has a grid.
const THRESHOLD_METHOD: Correction = Correction {
    output: "variants.json",
    paths: &["results/banded/method"],
    largest_move: 0.0,
    largest_other_move: None,
};

/// A `migration` bond now comes from other grids than the first release's. The figures beside its value have errors of
/// up to some 1e-6 on either, which is more than figures from one discretisation are allowed to differ by.
const fn migration_grids(output: &'static str, paths: &'static [&'static str]) -> Correction {
    Correction {
        output,
        paths,
        largest_move: 5e-7,
        largest_other_move: Some(5e-6),
    }
}

/// The first release placed a swap's kink between two nodes by a cubic, whose error jumps about as the rate's parameters
/// move. Its derivative by `rate.mean` was 728,382, where a tolerance of 1e-9 gives 727,379. The first exposure moves
/// too, by 1.4e-6 of notional, where a profile aims for 1e-5.
const SWAP_KINK: Correction = Correction {
    output: "example-ccirs.json",
    paths: &[
        "results/cva-5y/risk/rate.speed",
        "results/cva-5y/risk/rate.mean",
        "results/cva-5y/risk/rate.volatility",
        "results/cva-5y/exposure/0",
        "results/netted/exposure/0",
    ],
    largest_move: 0.0,
    largest_other_move: Some(1e-3),
};

pub(crate) const V1: &[Correction] = &[
    SWAP_KINK,
    migration_grids("example-lehman.json", &["results/bond-5y"]),
    migration_grids("manual-migration.json", &["results/bond-3y"]),
    migration_grids("variants.json", &["results/three-ratings"]),
    migration_grids("saved-least-squares.json", &["results/firm"]),
    migration_grids(
        "fit-least-squares.json",
        &[
            "models/firm/quotes",
            "models/firm/rms_error",
            "results/firm",
        ],
    ),
    THRESHOLD_METHOD,
    PATH_DEPENDENT_METHODS,
    exact_fit("manual-fitting-and-risk.json", &["results/#1", "totals"]),
    exact_fit(
        "fit-exact.json",
        &[
            "results/jumps",
            "results/sector",
            "results/pair",
            "results/cir",
            "results/cir-bond",
        ],
    ),
    // The 10Y quote has a coupon on 20 June 2033.
    holidays(
        "example-market.json",
        &["models/acme/parameters/hazard.10Y"],
    ),
    holidays("holidays-new-york.json", &["results/10y"]),
    holidays("holidays-tokyo.json", &["results/5y"]),
];
