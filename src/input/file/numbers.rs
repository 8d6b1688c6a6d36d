//! The numbers of a file, within the limits on their size.

use crate::budget::tick;
use crate::error::{Error, Result, excerpt, refuse};
use crate::input::matrix::Row;
use crate::input::{Matrix, number};
use crate::limits;
use crate::memory::require_room;
use crate::num::{Rational, size_in_bits};

/// An empty row, with the copies that a model makes of it.
const BYTES_OF_A_ROW: f64 = 200.0;

/// Reads numbers, and counts their bits.
#[derive(Default)]
pub(super) struct Numbers {
    count: usize,
    bits: f64,
}

impl Numbers {
    pub fn read(&mut self, text: &str) -> Result<Rational> {
        let Some(number) = number(text) else { refuse!("`{}` is not a number", excerpt(text)) };
        self.count += 1;
        self.bits += size_in_bits(&number);
        if self.bits > limits::FILE_BITS {
            return Err(Error::Limit(format!("its numbers are past the limit of {} bits", limits::FILE_BITS)));
        }
        tick(self.count).map(|()| number)
    }
}

/// Names the line that an error is about.
pub(super) fn on_line(line: u64) -> impl Fn(Error) -> Error {
    move |error| error.about(&format!("line {line}"))
}

/// The matrix with these entries, each a row, a column and a number. Those at one place add up.
pub(super) fn of_entries(rows: usize, columns: usize, mut entries: Vec<(usize, usize, Rational)>) -> Result<Matrix> {
    if rows.max(columns) > limits::LINEAR {
        return Err(Error::Limit(format!(
            "{rows} × {columns} is past the limit of {} rows or columns",
            limits::LINEAR
        )));
    }
    require_room(rows.max(columns) as f64 * BYTES_OF_A_ROW)?;
    entries.sort_by_key(|(row, column, _)| (*row, *column));
    let mut rows = vec![Row::new(); rows];
    for (row, column, number) in entries {
        match rows[row].last_mut() {
            Some((last, sum)) if *last == column => *sum += number,
            _ => rows[row].push((column, number)),
        }
    }
    rows.iter_mut().for_each(|row| row.retain(|(_, number)| !number.is_zero()));
    Ok(Matrix { rows, columns, is_list: false })
}
