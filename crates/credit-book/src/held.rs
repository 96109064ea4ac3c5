//! Files and tables that are in memory, and are read in place of the file system's.

use crate::digest::Digester;
use std::{
    collections::HashMap,
    fmt::Write,
    path::{Path, PathBuf},
    sync::Arc,
};

/// Files and tables in memory, each under the path by which a job or a call names it. A copy shares them.
#[derive(Clone, Debug, Default)]
pub struct HeldInputs {
    files: HashMap<PathBuf, Arc<[u8]>>,
    tables: HashMap<PathBuf, Arc<[HeldColumn]>>,
}

impl HeldInputs {
    /// Holds the content of a file.
    pub fn add_file(&mut self, path: impl Into<PathBuf>, content: &[u8]) {
        self.files.insert(path.into(), content.into());
    }

    /// Holds a table. It is read by the rules of a file's, but messages count its rows from 0.
    pub fn add_table(&mut self, path: impl Into<PathBuf>, columns: Vec<HeldColumn>) {
        self.tables.insert(path.into(), columns.into());
    }

    pub(crate) fn file(&self, path: &Path) -> Option<&[u8]> {
        self.files.get(path).map(Arc::as_ref)
    }

    pub(crate) fn table(&self, path: &Path) -> Option<Arc<[HeldColumn]>> {
        self.tables.get(path).cloned()
    }
}

/// One column of a table in memory.
#[derive(Debug)]
pub struct HeldColumn {
    pub(crate) heading: String,
    values: Values,
}

#[derive(Debug)]
enum Values {
    Numbers(Vec<f64>),
    Integers(Vec<i64>),
    Texts {
        joined: String,
        /// Where each cell starts, and where the last one ends.
        bounds: Vec<usize>,
    },
}

impl HeldColumn {
    /// Numbers, which are read to their last digit. NaN is an empty cell.
    pub fn numbers(heading: String, numbers: Vec<f64>) -> Self {
        let values = Values::Numbers(numbers);
        Self { heading, values }
    }

    /// Whole numbers.
    pub fn integers(heading: String, integers: Vec<i64>) -> Self {
        let values = Values::Integers(integers);
        Self { heading, values }
    }

    /// Cells as a file would have them.
    pub fn texts<'a>(heading: String, cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut joined = String::new();
        let mut bounds = vec![0];
        for cell in cells {
            joined.push_str(cell);
            bounds.push(joined.len());
        }
        let values = Values::Texts { joined, bounds };
        Self { heading, values }
    }

    pub(crate) fn add_to(&self, digester: &mut Digester) {
        digester.add(self.heading.as_bytes());
        let words: Vec<[u8; 8]> = match &self.values {
            Values::Numbers(numbers) => numbers.iter().map(|own| own.to_le_bytes()).collect(),
            Values::Integers(integers) => integers.iter().map(|own| own.to_le_bytes()).collect(),
            Values::Texts { joined, bounds } => {
                digester.add(joined.as_bytes());
                bounds
                    .iter()
                    .map(|&own| (own as u64).to_le_bytes())
                    .collect()
            }
        };
        digester.add(words.as_flattened());
    }

    pub(crate) fn is_numeric(&self) -> bool {
        !matches!(self.values, Values::Texts { .. })
    }

    pub(crate) fn len(&self) -> usize {
        match &self.values {
            Values::Numbers(numbers) => numbers.len(),
            Values::Integers(integers) => integers.len(),
            Values::Texts { bounds, .. } => bounds.len() - 1,
        }
    }

    /// Turns `cell`, which holds the text of the row before unless `is_first`, into the text of this row.
    pub(crate) fn write_cell(&self, row: usize, is_first: bool, cell: &mut String) {
        if let Values::Numbers(numbers) = &self.values
            && !is_first
            && numbers
                .get(row)
                .is_some_and(|own| own.to_bits() == numbers[row - 1].to_bits())
        {
            return;
        }
        cell.clear();
        // Writing to a string cannot fail.
        match &self.values {
            _ if row >= self.len() => {}
            Values::Numbers(numbers) if numbers[row].is_nan() => {}
            Values::Numbers(numbers) => {
                let _ = write!(cell, "{}", numbers[row]);
            }
            Values::Integers(integers) => {
                let _ = write!(cell, "{}", integers[row]);
            }
            Values::Texts { joined, bounds } => {
                cell.push_str(&joined[bounds[row]..bounds[row + 1]])
            }
        }
    }
}
