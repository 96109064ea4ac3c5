//! The scenarios of a job, from its own `scenarios` or from a table.

mod additions;
mod paths;
mod table;

use crate::{
    digest::InputDigest,
    document::{item::Item, node::Parsed},
    error::Result,
    held::HeldInputs,
    input::InputLog,
    keys::{Key, Kind, optional, required},
    limits,
    messages::quoted,
    table::options::TableOptions,
};
use credit_pricing::portfolio::{Change, InputKind, Portfolio, Scenario};
use paths::{Matched, Paths};
use std::{
    collections::HashSet,
    ops::Range,
    path::{Path, PathBuf},
};
use table::ScenarioTable;

const BY_PATH: Kind = Kind::Map(&Kind::Number);

pub(crate) const KEYS: &[Key] = &[
    required("name", Kind::Name, "Its name in the results."),
    optional("add", BY_PATH, "What is added to the numbers at each path."),
    optional(
        "scale",
        BY_PATH,
        "What the numbers at each path are multiplied by.",
    ),
    optional("set", BY_PATH, "What replaces the numbers at each path."),
];

/// Scenarios that have been read and matched with a job's market data.
#[derive(Clone, Debug, Default)]
pub struct Scenarios {
    source: Source,
    pub(crate) log: InputLog,
}

#[derive(Clone, Debug)]
enum Source {
    Listed(Vec<Scenario>),
    Table(ScenarioTable),
}

impl Default for Source {
    fn default() -> Self {
        Self::Listed(Vec::new())
    }
}

impl Scenarios {
    /// How many there are.
    pub fn len(&self) -> usize {
        match &self.source {
            Source::Listed(all) => all.len(),
            Source::Table(table) => table.len(),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Each one, in order. Those of a table are made as they are asked for.
    pub fn iter(&self) -> impl Iterator<Item = Scenario> + '_ {
        self.at(0..self.len())
    }

    /// Those at some positions. A position past the end gives none.
    pub(crate) fn at(&self, positions: Range<usize>) -> impl Iterator<Item = Scenario> + '_ {
        (positions.start..positions.end.min(self.len())).map(|position| match &self.source {
            Source::Listed(all) => all[position].clone(),
            Source::Table(table) => table.scenario(position),
        })
    }

    /// The file that they were read from, unless they are the job's own.
    pub fn input_files(&self) -> &[PathBuf] {
        &self.log.files
    }

    /// The digest of that file, or of the table in memory that stood for it.
    pub fn input_digests(&self) -> &[InputDigest] {
        &self.log.digests
    }

    pub(super) fn from_table(
        path: &Path,
        options: &TableOptions,
        portfolio: &Portfolio,
        held: &HeldInputs,
    ) -> Result<Self> {
        let mut log = InputLog::holding(held);
        let table = ScenarioTable::read(path, options, &mut Paths::new(portfolio), &mut log)?;
        Ok(Self {
            source: Source::Table(table),
            log,
        })
    }

    pub(super) fn of_job(job: &Item, portfolio: &Portfolio) -> Parsed<Self> {
        let Some(list) = job.get("scenarios") else {
            return Ok(Self::default());
        };
        if list.list()?.count() > limits::SCENARIOS {
            return Err(list.invalid(format_args!("a list of at most {}", limits::SCENARIOS)));
        }
        let mut paths = Paths::new(portfolio);
        let mut log = InputLog::default();
        let mut names = HashSet::new();
        let mut scenarios = Vec::new();
        for item in list.list()? {
            let name = item.only(&[KEYS])?.need("name")?;
            let scenario = with_moves(
                Scenario::new(name.name()?),
                &item,
                &mut paths,
                &mut log.warnings,
            )?;
            if !names.insert(scenario.name().to_owned()) {
                return Err(name.fault(format_args!(
                    "is a duplicate: another scenario is called {}",
                    quoted(scenario.name())
                )));
            }
            scenarios.push(scenario);
        }
        log.warnings.extend(paths.doubts());
        Ok(Self {
            source: Source::Listed(scenarios),
            log,
        })
    }
}

/// Adds the moves in the order in which they are written.
fn with_moves(
    mut scenario: Scenario,
    item: &Item,
    paths: &mut Paths,
    warnings: &mut Vec<String>,
) -> Parsed<Scenario> {
    let mut tables: Vec<(&str, Item)> = item.entries()?.filter(|&(key, _)| key != "name").collect();
    tables.sort_by_key(|(_, table)| table.node.offset);
    for (key, table) in &tables {
        let mut moves = Vec::new();
        gather(table, "", &mut |path, size| {
            let matched = paths.matched(path).map_err(|problem| size.fault(problem))?;
            moves.push((
                size.node.offset,
                change(key, size, &matched, warnings)?,
                matched.inputs,
            ));
            Ok(())
        })?;
        moves.sort_by_key(|&(offset, ..)| offset);
        scenario = moves
            .into_iter()
            .fold(scenario, |scenario, (_, change, inputs)| {
                scenario.with_moves(inputs, change)
            });
    }
    Ok(scenario)
}

/// Calls `each` on every number of a table, with its path. TOML turns a path without quotes into tables within tables.
fn gather(
    table: &Item,
    prefix: &str,
    each: &mut dyn FnMut(&str, &Item) -> Parsed<()>,
) -> Parsed<()> {
    for (key, item) in table.entries()? {
        let path = format!("{prefix}{key}");
        if item.entries().is_ok() {
            gather(&item, &format!("{path}."), each)?;
        } else {
            each(&path, &item)?;
        }
    }
    Ok(())
}

fn change(key: &str, size: &Item, matched: &Matched, warnings: &mut Vec<String>) -> Parsed<Change> {
    if key == "scale" {
        return Ok(Change::Scale(size.number()?));
    }
    let number = match matched.kind {
        Some(InputKind::Rate) => size.rate(warnings)?,
        Some(InputKind::Price) => size.price()?,
        _ => size.number()?,
    };
    Ok(if key == "add" {
        Change::Add(number)
    } else {
        Change::Set(number)
    })
}
