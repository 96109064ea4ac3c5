//! The report in a real browser that can reach no host. `.ci/run` installs Chromium, and runs this.

use crate::*;

/// Replaces the page by what the browser has made of it.
const MEASURE: &str = r#"<script>onload = () => {
    const all = selector => [...document.querySelectorAll(selector)];
    const box = element => element.getBoundingClientRect();
    const leavesChart = text => {
        const [own, chart] = [box(text), box(text.closest("svg"))];
        return own.left < chart.left - 1 || own.right > chart.right + 1 || own.bottom > chart.bottom + 1;
    };
    document.body.textContent = JSON.stringify({
        fetched: performance.getEntriesByType("resource").length,
        overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
        chartWidths: all("svg").map(chart => box(chart).width),
        cutLabels: all("svg text").filter(leavesChart).map(text => text.textContent),
        totalsEnd: box(all("table")[0]).bottom,
        hasBacktick: all("p, td, dd").some(element => element.textContent.includes("`")),
    });
}</script>"#;

fn measured(desk: &Desk, width: u32) -> Value {
    desk.write("measured.html", &(desk.read("report.html") + MEASURE));
    let profile = tempfile::tempdir().unwrap();
    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args([
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--dump-dom",
    ]);
    browser.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    browser.arg("--host-resolver-rules=MAP * ~NOTFOUND");
    browser.arg(format!("--window-size={width},900"));
    browser.arg(format!("--user-data-dir={}", profile.path().display()));
    // Chromium does not start as root with its sandbox.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&profile.path().metadata().unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    let outcome = desk
        .finish(browser.arg(desk.path().join("measured.html")))
        .succeeded();
    let (_, body) = outcome.out.split_once("<body>").unwrap();
    serde_json::from_str(body.split_once("</body>").unwrap().0).unwrap()
}

#[test]
#[ignore = "needs `chromium`, or the path of such a browser in CHROMIUM"]
fn the_report_is_laid_out_offline() {
    let runs = [
        ("desk", "price job.toml --trades blotter.csv --hedges", 1280),
        ("desk", "scenarios job.toml --trades blotter.csv", 1280),
        ("index", "price job.toml", 600),
    ];
    for (example, arguments, width) in runs {
        let desk = Desk::with_example(example);
        desk.run(&format!("{arguments} --report report.html"))
            .succeeded();
        let page = measured(&desk, width);
        let charts = page["chartWidths"].as_array().unwrap();
        let is_readable = |width: &Value| width.as_f64().unwrap() > 400.0;
        assert!(
            !charts.is_empty() && charts.iter().all(is_readable),
            "{page}"
        );
        assert!(
            page["fetched"] == 0 && page["overflow"] == 0 && page["hasBacktick"] == false,
            "{page}"
        );
        assert!(page["cutLabels"] == serde_json::json!([]), "{page}");
        assert!(page["totalsEnd"].as_f64().unwrap() < 700.0, "{page}");
    }
}
