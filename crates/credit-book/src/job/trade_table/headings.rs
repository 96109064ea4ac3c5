//! Which trade keys a column's heading can stand for.

use crate::{
    error::Result,
    job::trades::TYPES,
    keys::{Key, Kind},
    table::{
        heading::{Heading, Units},
        mapping::{ColumnMapping, Mapped},
        marks::is_gap,
        rows::Table,
    },
    values::{amount::WrittenAmount, number::Numeral, thirty_seconds::parse_thirty_seconds},
};

/// The keys that the first release read from a table. A column under one of these names is read in every row, and
/// fails a row that has no use for it. Any other column gives way, so that the tables of that release keep their prices.
pub(super) const FIRST_KEYS: [&str; 25] = [
    "id",
    "type",
    "notional",
    "recovery",
    "model",
    "maturity",
    "coupon",
    "side",
    "frequency",
    "discount",
    "quoted_spread",
    "points_upfront",
    "accrual_start",
    "calendar",
    "accrual_on_default",
    "reference",
    "seller",
    "settlement_delay",
    "basket",
    "nth",
    "issuer",
    "closeout",
    "method",
    "fixed_rate",
    "swaps",
];

/// Words before or after a name that do not change its meaning: `Trade Notional`, `CDS Maturity`.
const QUALIFIERS: [&str; 7] = [
    "trade", "deal", "cds", "contract", "position", "our", "swap",
];

/// The cells of a column from which its kind is judged.
const SAMPLE: usize = 1000;

/// How well a heading fits a key. The lowest is best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// The user says so.
    Mapped,
    /// It is the key's own name.
    OwnName,
    /// It is the key's own name, with a unit or a qualifier.
    Qualified,
    /// It is the alias at this position.
    Alias(usize),
    /// It is that alias with a qualifier.
    QualifiedAlias(usize),
}

/// The keys of every type, each name once.
pub(super) fn all_keys() -> impl Iterator<Item = &'static Key> {
    let mut seen = std::collections::HashSet::new();
    TYPES
        .iter()
        .flat_map(|trade_type| trade_type.keys())
        .filter(move |key| seen.insert(key.name))
}

fn is_own_name(name: &str, key: &Key) -> bool {
    key.name
        .bytes()
        .filter(|&byte| byte != b'_')
        .eq(name.bytes())
}

pub(super) fn is_key(heading: &Heading) -> bool {
    all_keys().any(|key| is_own_name(&heading.name, key) || is_own_name(&heading.stem, key))
}

/// Whether the units in a heading are those of a kind of cell. `Coupon (USD)` is no rate.
fn suits(units: Units, kind: Kind) -> bool {
    let foreign = match kind {
        Kind::Amount => Units {
            scale: None,
            currency: None,
            ..units
        },
        Kind::Maturity => Units {
            time: None,
            scale: None,
            ..units
        },
        _ => Units {
            fraction: None,
            ..units
        },
    };
    foreign == Units::default()
}

/// A heading, with its name and its stem without each qualifier that they have.
struct Spellings<'a> {
    heading: &'a Heading,
    bare_names: Vec<&'a str>,
    bare_stems: Vec<&'a str>,
}

impl<'a> Spellings<'a> {
    fn new(heading: &'a Heading) -> Self {
        let bare = |name: &'a str| {
            let without = |word: &&str| name.strip_prefix(word).or(name.strip_suffix(word));
            QUALIFIERS.iter().filter_map(without).collect()
        };
        Self {
            heading,
            bare_names: bare(&heading.name),
            bare_stems: bare(&heading.stem),
        }
    }

    fn fit(&self, key: &Key) -> Option<Fit> {
        let heading = self.heading;
        if is_own_name(&heading.name, key) {
            return Some(Fit::OwnName);
        }
        let stem_counts = suits(heading.units, key.kind);
        let stem = stem_counts.then_some(heading.stem.as_str());
        let names = || [heading.name.as_str()].into_iter().chain(stem);
        let bare_stems = self.bare_stems.iter().filter(|_| stem_counts);
        let unqualified = self.bare_names.iter().chain(bare_stems).copied();
        let alias = |name: &str| key.aliases.iter().position(|alias| *alias == name);
        if let Some(position) = names().find_map(alias) {
            Some(Fit::Alias(position))
        } else if names()
            .chain(unqualified.clone())
            .any(|name| is_own_name(name, key))
        {
            Some(Fit::Qualified)
        } else {
            unqualified
                .into_iter()
                .find_map(alias)
                .map(Fit::QualifiedAlias)
        }
    }
}

pub(super) fn fit(heading: &Heading, key: &Key) -> Option<Fit> {
    Spellings::new(heading).fit(key)
}

/// How much a row looks like the header: one less than the number of keys that it names.
pub(super) fn header_score(row: &[&str], mapping: &ColumnMapping) -> usize {
    let words = row
        .iter()
        .filter(|cell| !cell.is_empty() && Numeral::new(cell).is_none());
    let headings: Vec<Heading> = words.map(|cell| mapping.heading_of(cell)).collect();
    let spellings: Vec<Spellings> = headings.iter().map(Spellings::new).collect();
    let named = all_keys().filter(|key| spellings.iter().any(|own| own.fit(key).is_some()));
    named.count().saturating_sub(1)
}

/// Whether a cell could be a value of some kind. Only numbers can be told by their form.
pub(super) fn could_be(cell: &str, kind: Kind) -> bool {
    match kind {
        Kind::Number | Kind::Rate | Kind::Points | Kind::Count => Numeral::new(cell).is_some(),
        Kind::Price => Numeral::new(cell).is_some() || parse_thirty_seconds(cell).is_some(),
        Kind::Amount => WrittenAmount::new(cell).is_some(),
        _ => true,
    }
}

/// A table's columns, with what the user says of them.
pub(super) struct Headings<'a> {
    pub(super) table: &'a Table,
    said: Vec<Option<Mapped>>,
}

impl<'a> Headings<'a> {
    pub(super) fn new(table: &'a Table, said: Vec<Option<Mapped>>) -> Self {
        Self { table, said }
    }

    /// The columns that the user has not told us to ignore.
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        (0..self.said.len()).filter(|&column| !matches!(self.said[column], Some(Mapped::Ignored)))
    }

    /// Some of a column's cells, without the gaps.
    pub(super) fn sample(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.table
            .filled_cells(column)
            .filter(|cell| !is_gap(cell))
            .take(SAMPLE)
    }

    /// How well a column fits a key. Under a name that the first release did not read, its cells must fit too.
    pub(super) fn fit(&self, column: usize, key: &Key) -> Option<Fit> {
        let found = match &self.said[column] {
            Some(Mapped::Ignored) => return None,
            Some(Mapped::To(heading)) => {
                let is_mapped = is_own_name(&heading.name, key) || is_own_name(&heading.stem, key);
                return is_mapped.then_some(Fit::Mapped);
            }
            None => fit(&self.table.headings[column], key)?,
        };
        // The error of a spreadsheet's formula stands where a value should, and must fail its row.
        let fits = |cell: &str| could_be(cell, key.kind) || cell.starts_with(['#', '=']);
        (is_binding(found, key) || self.sample(column).any(fits)).then_some(found)
    }

    pub(super) fn type_column(&self) -> Result<usize> {
        let key = all_keys().find(|key| key.name == "type");
        let fits = self
            .columns()
            .filter_map(|column| Some((self.fit(column, key?)?, column)));
        fits.min().map(|(_, column)| column).ok_or_else(|| {
            let mapping = self.table.style.mapping("type", "Heading");
            let message = format!("the column `type` is missing; add it, such as with standard_cds in every row, or give {mapping}");
            self.table.header_fault(None, message)
        })
    }
}

/// Whether a column is read whatever else its row holds: see [`FIRST_KEYS`].
pub(super) fn is_binding(fit: Fit, key: &Key) -> bool {
    fit == Fit::Mapped || (fit == Fit::OwnName && FIRST_KEYS.contains(&key.name))
}
