//! What every page has: its frame, its summary and the place to sign it.

use super::html::{MOST_ROWS, escaped, message};

pub(super) const SIGN_OFF: &str = "<div class=\"sign-off\"><span>Reviewed by</span><span>Date</span><span>Signature</span></div>\n";

/// A list of labelled facts.
pub(super) fn facts(all: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let entry =
        |(label, fact): (&str, String)| format!("<dt>{label}</dt><dd>{}</dd>\n", escaped(&fact));
    format!(
        "<dl>\n{}</dl>\n",
        String::from_iter(all.into_iter().map(entry))
    )
}

pub(super) fn document(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{title}</title>\n\
         <style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n",
        include_str!("style.css"),
    )
}

pub(super) fn alarm(has_failures: bool) -> String {
    let text = "<p class=\"alarm\">Something failed. Read the failures below before using these prices.</p>\n";
    if has_failures { text } else { "" }.to_owned()
}

pub(super) fn paragraphs(messages: &[String]) -> String {
    let shown = messages.iter().take(MOST_ROWS);
    shown
        .map(|own| format!("<p>{}</p>\n", message(own)))
        .collect()
}
