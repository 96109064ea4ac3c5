//! A long file of plain comma-separated text, a few rows at a time.
//!
//! A cell's reading may hang on the other cells of its column, but not if no cell holds a comma. Whatever is not so plain
//! gives `None`, and is then read whole by [`Table::open`], which has the words for every fault and doubt.

use super::{delimited, layout::Layout, options::TableOptions, rows::Table};
use crate::{digest::Digester, input::InputLog, limits};
use std::{
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
};

/// About the length of a block. The first also holds the header, which may be 100 kB long.
const BLOCK_BYTES: u64 = 1 << 19;

pub(crate) struct Blocks {
    reader: BufReader<File>,
    digester: Digester,
}

impl Blocks {
    /// The table of the first block, and the rest of the file.
    pub(crate) fn open(
        path: &Path,
        options: &TableOptions,
        layout: &Layout,
        log: &InputLog,
    ) -> Option<(Table, Self)> {
        let is_held = log.held.table(path).is_some() || log.held.file(path).is_some();
        // A pipe has no length, and must not be opened twice.
        let length = path.metadata().ok()?.len();
        if is_held
            || options.encoding.is_some()
            || !(BLOCK_BYTES..=limits::FILE_BYTES).contains(&length)
        {
            return None;
        }
        let mut blocks = Self {
            reader: BufReader::new(File::open(path).ok()?),
            digester: Digester::default(),
        };
        let mut doubts = InputLog::default();
        let text = blocks.text()?.into_bytes();
        let table = Table::of_text(path, text, options, layout, &mut doubts).ok()?;
        let is_plain = table.implies_decimal_point && !table.cells.contains(',');
        (is_plain && doubts.warnings.is_empty()).then_some((table, blocks))
    }

    /// Gives the table the rows of the next block in place of its own, and says whether there was one.
    pub(crate) fn advance(&mut self, table: &mut Table) -> Option<bool> {
        let text = self.text()?;
        table.cells = delimited::split(&text, b',', usize::MAX).ok()?;
        table.header = 0;
        table.first = 1;
        let is_whole = |row: usize| table.row(row).len() == table.headings.len();
        let is_plain = !table.cells.contains(',') && (0..table.len()).all(is_whole);
        is_plain.then_some(!text.is_empty())
    }

    /// Records the file, once all of it has been read.
    pub(crate) fn finish(self, path: &Path, log: &mut InputLog) {
        log.files.push(path.to_owned());
        log.digests.push(self.digester.finish(path));
    }

    /// The next whole lines.
    fn text(&mut self) -> Option<String> {
        let mut bytes = Vec::new();
        (&mut self.reader)
            .take(BLOCK_BYTES)
            .read_to_end(&mut bytes)
            .ok()?;
        self.reader.read_until(b'\n', &mut bytes).ok()?;
        self.digester.add(&bytes);
        String::from_utf8(bytes)
            .ok()
            .filter(|text| !text.contains('\0'))
    }
}
