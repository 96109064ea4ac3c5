//! What passes between the tasks of a cluster, as the tuples that Python can pickle.

use credit_pricing::portfolio::{
    Buckets, MarketRisk, SolvedFit, SolvedFits, Summand, Warning, WarningKind,
};
use std::collections::HashMap;

type NamedChanges = Vec<(String, Option<f64>)>;

/// A [`Summand`]: the value, and any market risk as its four figures and its four lists of buckets.
pub(crate) type SummandFields = (f64, Option<([Option<f64>; 4], [NamedChanges; 4])>);

/// [`SolvedFits`]: by the name of a model, its parameters, its curves and its warnings.
pub(crate) type SolvedFields = HashMap<String, (Vec<f64>, Vec<Vec<(f64, f64)>>, Vec<String>)>;

pub(crate) fn summand_fields(summand: &Summand) -> SummandFields {
    let named = |buckets: &Buckets| {
        let each = buckets.iter();
        each.map(|(name, change)| (name.to_string(), *change))
            .collect()
    };
    let market = summand.market.as_ref().map(|risk| {
        let buckets = [
            named(&risk.cs01_by_quote),
            named(&risk.ir01_by_quote),
            named(&risk.cs01_by_name),
            named(&risk.jump_to_default_by_name),
        ];
        (risk.figures().map(|(_, figure)| figure), buckets)
    });
    (summand.value, market)
}

pub(crate) fn summand((value, market): SummandFields) -> Summand {
    let shared = |own: NamedChanges| {
        let each = own.into_iter();
        each.map(|(name, change)| (name.into(), change)).collect()
    };
    let market = market.map(|(figures, buckets)| {
        let mut risk = MarketRisk::default();
        [risk.cs01, risk.ir01, risk.recovery01, risk.jump_to_default] = figures;
        [
            risk.cs01_by_quote,
            risk.ir01_by_quote,
            risk.cs01_by_name,
            risk.jump_to_default_by_name,
        ] = buckets.map(shared);
        risk
    });
    Summand { value, market }
}

pub(crate) fn solved_fields(solved: SolvedFits) -> SolvedFields {
    let fields = |fit: SolvedFit| {
        let warnings = fit.warnings.into_iter().map(String::from).collect();
        (fit.parameters, fit.curves, warnings)
    };
    let each = solved.into_iter();
    each.map(|(name, fit)| (name.to_string(), fields(fit)))
        .collect()
}

/// Python sees no kind of warning, so all come back as those of a fit.
pub(crate) fn solved(fields: SolvedFields) -> SolvedFits {
    let warning = |message| Warning::new(WarningKind::Fit, message);
    let mut solved = SolvedFits::new();
    for (name, (parameters, curves, warnings)) in fields {
        let fit = SolvedFit {
            parameters,
            curves,
            warnings: warnings.into_iter().map(warning).collect(),
        };
        solved.insert(name.into(), fit);
    }
    solved
}
