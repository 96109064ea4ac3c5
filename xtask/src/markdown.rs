//! Tables for the manual's pages.

/// A Markdown table. A bar inside a cell is escaped.
pub(crate) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let mut table = format!("| {} |\n|{}\n", header.join(" | "), "---|".repeat(N));
    for row in rows {
        let cells = row.map(|cell| cell.replace('|', "\\|"));
        table += &format!("| {} |\n", cells.join(" | "));
    }
    table
}

/// An `old` page with the opening and the sections of a `new` one in place of its own. Sections go by their headings.
pub(crate) fn with_sections_of(old: &str, new: &str) -> anyhow::Result<String> {
    const START: &str = "\n## ";
    let mut sections: Vec<&str> = old.split(START).collect();
    for (position, section) in new.split(START).enumerate() {
        let heading = section.lines().next();
        let has_heading = |own: &&str| own.lines().next() == heading;
        let place = if position == 0 {
            Some(0)
        } else {
            sections.iter().position(has_heading)
        };
        let Some(place) = place else {
            anyhow::bail!(
                "the page has no section {:?}; write all of it",
                heading.unwrap_or_default()
            );
        };
        sections[place] = section;
    }
    Ok(sections.join(START))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_new_sections_are_replaced() {
        let old = "# Old\n\n## a\n\n1\n\n## b\n\n2\n\n## c\n\n3\n";
        let page = with_sections_of(old, "# New\n\n## b\n\n4\n").unwrap();
        assert_eq!(page, "# New\n\n## a\n\n1\n\n## b\n\n4\n\n## c\n\n3\n");
        assert!(with_sections_of(old, "# New\n\n## d\n").is_err());
    }
}
