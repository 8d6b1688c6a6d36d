//! Standard output in three forms, and standard error.

use super::args::Format;
use crate::error::{Error, Result, refuse};
use serde::Serialize;
use std::fmt::Display;
use std::io::Write;
use std::path::Path;

/// A result that can be shown in every form.
pub(super) trait Show: Serialize {
    fn text(&self) -> String;

    /// A header, and rows under it.
    fn rows(&self) -> Vec<Vec<String>>;
}

/// Refuses a format that only tables have, before any work is done.
pub(super) fn plain_format(format: Option<Format>) -> Result<Format> {
    match format.unwrap_or(Format::Text) {
        Format::Jsonl | Format::Markdown => {
            refuse!("--format: allowed is text, json or csv. Only a table has the others")
        }
        format => Ok(format),
    }
}

pub(super) fn show(result: &impl Show, format: Format) -> Result<()> {
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    let written = match format {
        Format::Json => serde_json::to_writer_pretty(&mut out, result).map_err(Into::into).and_then(|()| writeln!(out)),
        Format::Csv => {
            let mut csv = csv::Writer::from_writer(Vec::new());
            let filled = result.rows().iter().try_for_each(|row| csv.write_record(row.iter().map(|cell| inert(cell))));
            filled.map_err(Into::into).and_then(|()| csv.flush()).and_then(|()| out.write_all(csv.get_ref()))
        }
        _ => out.write_all(result.text().as_bytes()),
    };
    written.and_then(|()| out.flush()).map_err(Error::output)
}

/// A cell that a spreadsheet will not take for a formula.
fn inert(cell: &str) -> String {
    let is_number = cell.parse::<f64>().is_ok() || crate::input::number(cell).is_some();
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_number { format!("'{cell}") } else { cell.into() }
}

/// A message for people. If standard error is closed, there is nobody to tell.
pub(super) fn tell(message: impl Display) {
    writeln!(std::io::stderr(), "{message}").ok();
}

/// Replaces a file in one step.
pub(super) fn save(path: &Path, text: &str) -> Result<()> {
    let mut draft = path.as_os_str().to_owned();
    draft.push(".partial");
    let saved = match path.symlink_metadata() {
        Ok(existing) if !existing.is_file() => std::fs::write(path, text),
        _ => std::fs::write(&draft, text)
            .and_then(|()| std::fs::rename(&draft, path))
            .inspect_err(|_| drop(std::fs::remove_file(&draft))),
    };
    saved.map_err(|cause| Error::io(path, cause))
}

/// Refuses an output that would take the place of another file of the same command.
pub(super) fn require_distinct(output: Option<&Path>, others: &[Option<&Path>]) -> Result<()> {
    let real = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    match output {
        Some(output) if others.iter().flatten().any(|other| real(other) == real(output)) => {
            refuse!("{}: this command needs that file for something else, and would overwrite it", output.display())
        }
        _ => Ok(()),
    }
}

/// Rows in aligned columns. Very long cells do not widen theirs.
pub(super) fn aligned(indent: &str, rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter(|row| column + 1 < row.len())
            .map(|row| row[column].chars().count())
            .filter(|width| *width < 80)
            .max()
    };
    let widths: Vec<usize> =
        (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(|column| width(column).unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        format!("{indent}{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}

/// `1 row`, `2,549 rows`.
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

pub(super) fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// A row of cells.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(super) use row;

/// An optional value as a cell.
pub(super) fn or_blank(value: Option<impl Display>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

/// The model and its parameters, as a heading.
pub(super) fn heading(model: &str, params: &indexmap::IndexMap<String, String>) -> String {
    params
        .iter()
        .fold(model.to_owned(), |line, (name, value)| format!("{line} {name}={}", crate::error::excerpt(value)))
}
