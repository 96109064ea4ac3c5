//! What identifies the content of an input, so that a run can be repeated on the same.

use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};

/// One input of a run, as it was when it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputDigest {
    /// The file, or the name of what was held in memory in its place.
    pub path: PathBuf,
    /// Its length.
    pub bytes: u64,
    /// Its SHA-256 in hexadecimal, as `sha256sum` gives it. That of a table in memory is of its headings and values.
    pub sha256: String,
}

/// Takes the content a piece at a time.
#[derive(Default)]
pub(crate) struct Digester {
    hash: Sha256,
    bytes: u64,
}

impl Digester {
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        self.hash.update(bytes);
        self.bytes += bytes.len() as u64;
    }

    pub(crate) fn finish(self, path: &Path) -> InputDigest {
        let digits = self.hash.finalize().into_iter();
        InputDigest {
            path: path.to_owned(),
            bytes: self.bytes,
            sha256: digits.map(|byte| format!("{byte:02x}")).collect(),
        }
    }
}

impl InputDigest {
    pub(crate) fn of(path: &Path, content: &[u8]) -> Self {
        let mut digester = Digester::default();
        digester.add(content);
        digester.finish(path)
    }
}
