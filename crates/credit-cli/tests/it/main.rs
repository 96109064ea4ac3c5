//! The tests of the `credit` command, run as a user runs it.

mod browser;
mod files;
mod manual;
mod model_table;
mod outputs;
mod reference;
mod report;
mod statuses;

use serde_json::Value;
use std::{path::Path, process::Command};

const CREDIT: &str = env!("CARGO_BIN_EXE_credit");

/// A folder to run the command in.
struct Desk(tempfile::TempDir);

struct Outcome {
    status: i32,
    out: String,
    errors: String,
}

impl Desk {
    /// With one of the starter jobs as `job.toml`.
    fn with_example(name: &str) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("job.toml", &desk.run(&format!("example {name}")).out);
        desk
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.finish(Command::new(CREDIT).args(arguments.split_whitespace()))
    }

    fn finish(&self, command: &mut Command) -> Outcome {
        let output = command.current_dir(self.path()).output().unwrap();
        let [out, errors] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome {
            status: output.status.code().expect(&errors),
            out,
            errors,
        }
    }
}

impl Outcome {
    #[track_caller]
    fn succeeded(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.errors);
        self
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.succeeded().out).unwrap()
    }

    #[track_caller]
    fn assert_refused(&self, words: &str) {
        assert!(
            self.status == 2 && self.out.is_empty() && self.errors.contains(words),
            "{}: {}",
            self.status,
            self.errors
        );
    }
}
