//! Where the numbers of a table of scenarios wait for their turn.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    sync::{Mutex, PoisonError},
};

/// For each scenario, an addition for each column.
#[derive(Debug)]
pub(super) enum Additions {
    InMemory(Vec<Vec<f64>>),
    /// In a temporary file that has no name, row after row.
    OnDisk {
        file: Mutex<File>,
        columns: usize,
    },
}

impl Additions {
    /// The rows that `write` gives to its argument, on disk; `None` if it gives up, or there is no room for them.
    pub(super) fn on_disk(
        columns: usize,
        write: impl FnOnce(&mut dyn FnMut(&[f64]) -> Option<()>) -> Option<()>,
    ) -> Option<Self> {
        let mut file = tempfile::tempfile().ok()?;
        write(&mut |row| {
            let bytes: Vec<_> = row.iter().map(|own| own.to_ne_bytes()).collect();
            file.write_all(bytes.as_flattened()).ok()
        })?;
        let file = Mutex::new(file);
        Some(Self::OnDisk { file, columns })
    }

    pub(super) fn row(&self, position: usize) -> io::Result<Vec<f64>> {
        match self {
            Self::InMemory(rows) => Ok(rows[position].clone()),
            Self::OnDisk { file, columns } => {
                let mut numbers = vec![[0; size_of::<f64>()]; *columns];
                let bytes = numbers.as_flattened_mut();
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start((position * bytes.len()) as u64))?;
                file.read_exact(bytes)?;
                Ok(numbers.into_iter().map(f64::from_ne_bytes).collect())
            }
        }
    }
}
