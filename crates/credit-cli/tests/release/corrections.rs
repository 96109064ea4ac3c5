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
    }
}

/// The first release simulated the path-dependent close-outs, and could miss a tolerance of 1e-6. Only the name of the
/// method is free: the values stay pinned within the release's estimates.
const PATH_DEPENDENT_METHODS: Correction = Correction {
    output: "variants.json",
    paths: &["results/last-fixing/method", "results/compounded/method"],
    largest_move: 0.0,
};

/// The same holds for a threshold in `lqjd`, which now has a grid.
const THRESHOLD_METHOD: Correction = Correction {
    output: "variants.json",
    paths: &["results/banded/method"],
    largest_move: 0.0,
};

pub(crate) const V1: &[Correction] = &[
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
