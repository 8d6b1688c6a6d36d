//! The rows of an xlsx workbook.

use super::super::names::{Names, Role};
use super::rows::{Row, Visit};
use crate::budget::checkpoint;
use crate::error::{Error, Result, refuse, unknown};
use crate::input::double_text;
use calamine::{DataRef, Reader, Xlsx, XlsxError};
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

/// A sheet has no more columns than this.
const COLUMNS: usize = 16_384;
/// Rows in which a header is looked for, to choose among sheets.
const TOP_ROWS: u32 = 50;

type Workbook = Xlsx<BufReader<File>>;

fn unreadable(cause: XlsxError) -> Error {
    Error::Input(format!("it is not a readable xlsx workbook: {cause}"))
}

fn text(cell: &DataRef) -> String {
    match cell {
        DataRef::Float(value) => double_text(*value),
        DataRef::DateTime(_) => "a date".into(),
        other => calamine::Data::from(other.clone()).to_string().trim().into(),
    }
}

fn rows_of(workbook: &mut Workbook, sheet: &str, last: u32, visit: Visit) -> Result<()> {
    let (mut cells, mut row, mut current) =
        (workbook.worksheet_cells_reader(sheet).map_err(unreadable)?, Vec::new(), 0);
    while let Some(cell) = cells.next_cell().map_err(unreadable)?.filter(|cell| cell.get_position().0 <= last) {
        let (number, column) = cell.get_position();
        if number != current {
            checkpoint()?;
            visit(Row::Cells(u64::from(current) + 1, std::mem::take(&mut row)))?;
            current = number;
        }
        row.resize((column as usize).min(COLUMNS), String::new());
        row.push(text(cell.get_value()));
    }
    visit(Row::Cells(u64::from(current) + 1, row))
}

/// The only sheet that names the model's quantities, or else the only one with numbers.
fn choose(workbook: &mut Workbook, names: &Names) -> Result<String> {
    let (mut with_names, mut with_numbers) = (Vec::new(), Vec::new());
    for sheet in workbook.sheet_names() {
        let (mut named, mut numbers) = (false, 0);
        let mut look = |row: Row| {
            if let Row::Cells(_, cells) = row {
                named |= cells.iter().any(|cell| matches!(names.role(cell), Role::Output(_)));
                numbers += cells.iter().filter(|cell| super::numerals::looks_numeric(cell)).count();
            }
            Ok(())
        };
        // A sheet that is a chart has no cells to read.
        if rows_of(workbook, &sheet, TOP_ROWS, &mut look).is_ok() && numbers > 0 {
            with_names.extend(named.then(|| sheet.clone()));
            with_numbers.push(sheet);
        }
    }
    match (&with_names[..], &with_numbers[..]) {
        ([sheet], _) | ([], [sheet]) => Ok(sheet.clone()),
        (_, []) => refuse!("no sheet of the workbook has numbers"),
        _ => refuse!("several sheets could be meant. Choose one with --sheet: {}", with_numbers.join(", ")),
    }
}

pub(super) fn each_row(path: &Path, sheet: Option<&str>, names: &Names, visit: Visit) -> Result<()> {
    let mut workbook: Workbook = calamine::open_workbook(path).map_err(unreadable)?;
    let all = workbook.sheet_names();
    let sheet = match sheet {
        None => choose(&mut workbook, names)?,
        Some(name) => all
            .iter()
            .find(|known| known.eq_ignore_ascii_case(name))
            .cloned()
            .ok_or_else(|| unknown("sheet", name, all.iter().map(String::as_str)))?,
    };
    rows_of(&mut workbook, &sheet, u32::MAX, visit)
}
