//! Reading files, and the record of what was read.

use crate::{
    digest::InputDigest,
    error::{Error, Result},
    held::HeldInputs,
};
use std::{
    fs::File,
    io::{Cursor, Read},
    path::{Path, PathBuf},
};

/// How every zip archive starts. Workbooks in xlsx and ods are such archives too.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// The files that were read for one job or history, and the doubts about them.
#[derive(Clone, Debug, Default)]
pub(crate) struct InputLog {
    pub(crate) files: Vec<PathBuf>,
    /// Those of the files, and of what was read in their place.
    pub(crate) digests: Vec<InputDigest>,
    pub(crate) warnings: Vec<String>,
    /// What is read in place of files.
    pub(crate) held: HeldInputs,
}

impl InputLog {
    pub(crate) fn holding(held: &HeldInputs) -> Self {
        Self {
            held: held.clone(),
            ..Self::default()
        }
    }

    pub(crate) fn warn(&mut self, warning: impl ToString) {
        self.warnings.push(warning.to_string());
    }

    /// The bytes of a file that is no larger than `limit`.
    pub(crate) fn read(&mut self, path: &Path, limit: u64) -> Result<Vec<u8>> {
        if let Some(content) = self.held.file(path) {
            check_size(path.display(), content.len() as u64, limit)?;
            let content = content.to_vec();
            self.digests.push(InputDigest::of(path, &content));
            return Ok(content);
        }
        let unreadable =
            |error: std::io::Error| Error::new(path.display(), format!("cannot be read: {error}"));
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        check_size(path.display(), size, limit)?;

        let mut bytes = Vec::new();
        let reserved = bytes.try_reserve_exact(size as usize + 1);
        reserved.map_err(|error| unreadable(error.into()))?;
        // A pipe has no size to check beforehand.
        file.take(limit + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        check_size(path.display(), bytes.len() as u64, limit)?;
        self.files.push(path.to_owned());
        self.digests.push(InputDigest::of(path, &bytes));
        Ok(bytes)
    }
}

pub(crate) fn check_size(name: impl ToString, size: u64, limit: u64) -> Result<()> {
    if size <= limit {
        return Ok(());
    }
    let message = format!(
        "the file size is over the limit of {} MB for this kind of file; a large book fits best in CSV",
        limit / 1_000_000
    );
    Err(Error::new(name, message))
}

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE)
}

/// The one file in a zip archive that has one of these extensions, or else its only file. Markit's archives hold
/// a disclaimer beside the curve.
pub(crate) fn unzipped(
    name: &str,
    archive: &[u8],
    extensions: &[&str],
    limit: u64,
) -> Result<Vec<u8>> {
    let damaged = |error: &dyn std::fmt::Display| {
        Error::new(
            name,
            format!("the zip file cannot be read ({error}); unpack it, and name the file inside"),
        )
    };
    let mut archive =
        zip::ZipArchive::new(Cursor::new(archive)).map_err(|error| damaged(&error))?;
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive
            .by_index_raw(index)
            .map_err(|error| damaged(&error))?;
        let path = String::from_utf8_lossy(entry.name_raw()).to_lowercase();
        // macOS adds a hidden twin of each file.
        if !entry.is_dir() && !path.starts_with("__macosx/") {
            files.push((index, path));
        }
    }
    if files.len() > 1 {
        files.retain(|(_, path)| extensions.iter().any(|extension| path.ends_with(extension)));
    }
    let [(index, _)] = files[..] else {
        let message = format!(
            "the zip file holds {} files that end in {}, but must hold one; unpack it, and name the file inside",
            files.len(),
            extensions.join(" or ")
        );
        return Err(Error::new(name, message));
    };
    let mut bytes = Vec::new();
    let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
    entry
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| damaged(&error))?;
    check_size(name, bytes.len() as u64, limit)?;
    Ok(bytes)
}
