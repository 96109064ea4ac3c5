//! `credit estimate`.

use crate::{
    arguments::{self, Estimate, Format},
    status::Status,
    terminal,
};
use anyhow::Result;
use credit_book::{Estimation, History, Process, Unit};
use credit_report::{
    Column, Table,
    numbers::{NONE, significant},
    write_tables,
};
use serde_json::{Map, Value, json};
use std::io::{self, Write};

pub(crate) fn run(arguments: &Estimate) -> Result<Status> {
    let (process, name) = match arguments.process {
        arguments::Process::Vasicek => (Process::Vasicek, "vasicek"),
        arguments::Process::Cir => (Process::Cir, "cir"),
        arguments::Process::FractionalVasicek => (Process::FractionalVasicek, "fractional-vasicek"),
    };
    let unit = arguments.unit.as_ref().map(|unit| {
        if unit == "decimal" {
            Unit::Decimal
        } else {
            Unit::Percent
        }
    });
    let mut options = arguments.table.options();
    options.series = arguments.series.clone();
    let history = History::read(
        &arguments.history,
        arguments.column.as_deref(),
        unit,
        &options,
    )?;
    let estimation = history.estimate(process)?;
    terminal::print(|out| match arguments.format {
        Format::Table => write_table(&estimation, name, out),
        Format::Json => writeln!(out, "{:#}", estimation_json(&estimation, name)),
        Format::Csv => write_csv(&estimation, out),
    })?;
    terminal::tell("warning", &estimation.warnings);
    Ok(Status::Success)
}

fn unit_name(unit: Unit) -> &'static str {
    match unit {
        Unit::Percent => "percent",
        Unit::BasisPoints => "basis points",
        _ => "decimal",
    }
}

/// The line of a job that gives a model this rate.
fn job_line(estimation: &Estimation) -> String {
    let rounded = |value: f64| format!("{value:.5e}").parse().unwrap_or(value);
    let pairs: Vec<String> = estimation
        .parameters
        .iter()
        .map(|parameter| format!("{} = {:?}", parameter.name, rounded(parameter.value)))
        .collect();
    format!("rate = {{ {} }}", pairs.join(", "))
}

fn write_table(estimation: &Estimation, process: &str, out: &mut dyn Write) -> io::Result<()> {
    let Estimation {
        observations,
        dates,
        span,
        time_step,
        ..
    } = estimation;
    let facts = vec![
        ("column", estimation.column.clone()),
        ("unit", unit_name(estimation.unit).to_owned()),
        (
            "observations",
            format!("{observations}, from {} to {}", dates.0, dates.1),
        ),
        ("span", format!("{} years", significant(*span))),
        ("time step", format!("{} years", significant(*time_step))),
    ];
    let facts = Table::new(
        "History",
        Column::list(&["fact", "value"], &[]),
        facts,
        |(name, fact)| vec![(*name).to_owned(), fact.clone()],
    );
    let title = format!("Real-world parameters of {process}, by maximum likelihood");
    let parameters = Table::new(
        title,
        Column::list(&["parameter"], &["value", "standard error"]),
        estimation.parameters.clone(),
        |parameter| {
            vec![
                parameter.name.into(),
                significant(parameter.value),
                parameter.standard_error.map_or(NONE.into(), significant),
            ]
        },
    );
    write_tables([facts, parameters], out)?;
    let hint = if process == "vasicek" {
        " (a contagion model also needs hurst = 0.5)"
    } else {
        ""
    };
    writeln!(out, "\nFor a job{hint}:\n{}", job_line(estimation))
}

/// What `credit estimate --format json` prints, for the process of this name.
pub fn estimation_json(estimation: &Estimation, process: &str) -> Value {
    let all = estimation.parameters.iter();
    json!({
        "process": process,
        "parameters": all.clone().map(|parameter| (parameter.name.to_owned(), parameter.value.into())).collect::<Map<_, _>>(),
        "standard_errors": all.filter_map(|parameter| Some((parameter.name.to_owned(), parameter.standard_error?.into()))).collect::<Map<_, _>>(),
        "log_likelihood": estimation.log_likelihood,
        "column": estimation.column,
        "unit": unit_name(estimation.unit),
        "observations": estimation.observations,
        "first_date": estimation.dates.0.to_string(),
        "last_date": estimation.dates.1.to_string(),
        "span": estimation.span,
        "time_step": estimation.time_step,
        "job": job_line(estimation),
        "warnings": estimation.warnings,
    })
}

fn write_csv(estimation: &Estimation, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "parameter,value,standard_error,unit,observations,span,time_step"
    )?;
    let Estimation {
        observations,
        span,
        time_step,
        ..
    } = estimation;
    estimation.parameters.iter().try_for_each(|parameter| {
        let error = parameter
            .standard_error
            .map(|error| format!("{error:?}"))
            .unwrap_or_default();
        writeln!(
            out,
            "{},{:?},{error},{},{observations},{span:?},{time_step:?}",
            parameter.name,
            parameter.value,
            unit_name(estimation.unit)
        )
    })
}
