//! The starter jobs, and the jobs and commands in the manual. Its Rust examples are doc tests of the facade.

use crate::*;

#[test]
fn every_starter_job_passes_its_checks() {
    for name in [
        "lqjd",
        "contagion",
        "ccirs",
        "xva",
        "migration",
        "firm",
        "ratings",
        "bonds",
        "market",
        "index",
        "lehman",
    ] {
        let output = Desk::with_example(name)
            .run("price job.toml --check --format json")
            .json();
        let results = output["results"].as_array().unwrap();
        assert!(
            !results.is_empty()
                && results
                    .iter()
                    .all(|result| result["check"]["agrees"] == true),
            "{output}"
        );
    }
}

/// The pages, each with its fenced blocks and their labels.
fn pages() -> Vec<(std::path::PathBuf, Vec<(String, String)>)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = std::fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let blocks = |page: &Path| {
        let text = std::fs::read_to_string(page).unwrap();
        let blocks = text
            .split("```")
            .skip(1)
            .step_by(2)
            .map(|block| block.split_once('\n').unwrap());
        blocks
            .map(|(label, body)| (label.trim().to_owned(), body.to_owned()))
            .collect()
    };
    let pages = docs
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")]);
    pages.map(|page| (page.clone(), blocks(&page))).collect()
}

/// Whether some line has the same words. A number may differ by the last digits that another machine could change.
fn has_line(text: &str, line: &str) -> bool {
    let is_same = |(own, other): (&str, &str)| match [own, other]
        .map(|word| word.replace(',', "").parse::<f64>())
    {
        [Ok(own), Ok(other)] => (own - other).abs() <= 1e-4 * own.abs() + 0.015,
        _ => own == other || own.starts_with("--") && other.starts_with("--"),
    };
    let words = Vec::from_iter(line.split_whitespace());
    text.lines().any(|other| {
        let others = Vec::from_iter(other.split_whitespace());
        words.len() == others.len() && words.iter().copied().zip(others).all(is_same)
    })
}

/// A block labelled `csv name` is a file, `toml` is a job that becomes `job.toml`, and `sh` holds commands. One
/// labelled `text output` is part of what the last of them printed.
#[test]
fn every_job_and_command_in_the_manual_runs() {
    let mut count = 0;
    for (page, blocks) in pages() {
        let desk = Desk::with_example("ccirs");
        let mut printed = String::new();
        for (label, body) in blocks {
            let commands: Vec<&str> = match label.split_once(' ').unwrap_or((&label, "")) {
                ("csv", name) if !name.is_empty() => {
                    desk.write(name, &body);
                    continue;
                }
                ("text", "output") => {
                    for line in body.lines() {
                        assert!(
                            has_line(&printed, line),
                            "{}: {line}\n{printed}",
                            page.display()
                        );
                    }
                    continue;
                }
                ("toml", "") => {
                    desk.write("job.toml", &body);
                    vec!["price job.toml"]
                }
                ("sh", "") => body
                    .lines()
                    .filter_map(|line| line.split(" #").next()?.strip_prefix("credit "))
                    .collect(),
                _ => continue,
            };
            for command in commands {
                let (arguments, target) = command.split_once(" > ").unwrap_or((command, "output"));
                let outcome = desk.run(arguments);
                assert_eq!(
                    outcome.status,
                    0,
                    "{}: credit {command}: {}",
                    page.display(),
                    outcome.errors
                );
                desk.write(target.trim(), &outcome.out);
                printed = outcome.out;
                count += 1;
            }
        }
    }
    assert!(count >= 15, "only {count} snippets were found");
}

#[test]
fn every_link_in_the_manual_leads_to_a_file() {
    for (page, _) in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|link| !link.contains("://"))
        {
            assert!(
                page.parent().unwrap().join(link).exists(),
                "{}: {link}",
                page.display()
            );
        }
    }
}

/// The README's first command needs the job in the checkout, and a packaged command needs it within its crate.
#[test]
fn the_readmes_job_is_the_starter_job() {
    let in_docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/examples/lehman.toml");
    assert_eq!(
        std::fs::read_to_string(in_docs).unwrap(),
        Desk::with_example("lehman").read("job.toml")
    );
}
