//! The grid of cells that every format gives.

use crate::audit::observation::Reading;
use crate::error::{Error, Result, excerpt};
use crate::input::text::numerals::{looks_numeric, seconds_of};
use std::ops::RangeInclusive;
use std::str::FromStr;

/// What people and programs write where a value is missing.
const NO_VALUE: [&str; 10] = ["n/a", "na", "#n/a", "#nv", "null", "none", "error", "failed", "tbd", "?"];

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Cell {
    pub text: String,
    pub kind: CellKind,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) enum CellKind {
    /// Text as it was typed. A number in it may have either decimal mark.
    #[default]
    Typed,
    /// A number that was stored as one, so its text is in the command line's notation.
    Stored {
        /// The same as the cell's format displays it, if it has one.
        shown: Option<String>,
    },
    /// A length of time. Its text is the seconds.
    Duration,
    /// It has no value to read, for this reason.
    Unusable(&'static str),
}

pub(super) static BLANK: Cell = Cell { text: String::new(), kind: CellKind::Typed };

impl Cell {
    pub fn typed(text: &str) -> Self {
        match seconds_of(text.trim()) {
            Some(text) => Self { text, kind: CellKind::Duration },
            None => Self { text: text.trim().into(), kind: CellKind::Typed },
        }
    }

    pub fn stored(text: String) -> Self {
        Self { text, kind: CellKind::Stored { shown: None } }
    }

    pub fn date() -> Self {
        Self { text: "a date".into(), kind: CellKind::Unusable("it is a date, or is formatted as one") }
    }

    pub fn uncomputed() -> Self {
        let reason = "the formula has never been computed. Open the workbook in a spreadsheet program, and save it";
        Self { text: "a formula".into(), kind: CellKind::Unusable(reason) }
    }

    pub fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is_number(&self) -> bool {
        looks_numeric(&self.text)
    }

    /// True for a number, and for what stands in the place of one that failed.
    pub fn is_value(&self) -> bool {
        let text = self.text.as_str();
        self.is_number()
            || matches!(self.kind, CellKind::Unusable(_))
            || NO_VALUE.iter().any(|word| word.eq_ignore_ascii_case(text))
            || (text.starts_with('#') && text.ends_with(['!', '?']) && !text.contains(' '))
            || matches!(Reading::parse(text), Some(Reading::NotFinite { .. }))
    }
}

/// The cell at a position, which is blank beyond the end of its row.
pub(super) fn cell_at(cells: &[Cell], at: usize) -> &Cell {
    cells.get(at).unwrap_or(&BLANK)
}

/// The start of a row, for a message.
pub(super) fn excerpt_of(cells: &[Cell]) -> String {
    const MOST_CELLS: usize = 40;
    let filled = cells.iter().filter(|cell| !cell.is_blank()).take(MOST_CELLS);
    excerpt(&filled.map(|cell| excerpt(&cell.text)).collect::<Vec<_>>().join(","))
}

/// What a file holds at one place. The number counts lines, or the items of JSON, from 1.
pub(super) enum Row {
    Cells(u64, Vec<Cell>),
    /// Cells that come with their own headings.
    Record(u64, Vec<String>, Vec<Cell>),
    /// Text around JSON.
    Comment(u64, String),
    /// What stands among JSON objects, and is none.
    Junk(u64, String),
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(Row) -> Result<()>;

/// A part of a grid, such as `B3:D20`, `B:D` or `3:20`.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Block {
    /// From 1.
    pub lines: RangeInclusive<u64>,
    /// From 0.
    pub columns: RangeInclusive<usize>,
}

impl Block {
    pub const ALL: Self = Self { lines: 1..=u64::MAX, columns: 0..=usize::MAX };

    /// The cells of a row that are in the block's columns.
    pub fn cut(&self, mut cells: Vec<Cell>) -> Vec<Cell> {
        cells.truncate(self.columns.end().saturating_add(1));
        cells.drain(..cells.len().min(*self.columns.start()));
        cells
    }
}

/// The column and the line of `B3`, `B` or `3`.
fn corner(text: &str) -> Option<(Option<usize>, Option<u64>)> {
    const LETTERS: usize = 26;
    let text = text.trim().replace('$', "").to_ascii_uppercase();
    let digits = text.trim_start_matches(|mark: char| mark.is_ascii_uppercase());
    let mut letters = text[..text.len() - digits.len()].bytes().map(|letter| usize::from(letter - b'A') + 1);
    let column = letters.try_fold(0usize, |column, letter| column.checked_mul(LETTERS)?.checked_add(letter))?;
    let line = if digits.is_empty() { None } else { Some(digits.parse().ok().filter(|line| *line > 0)?) };
    (!text.is_empty()).then_some((column.checked_sub(1), line))
}

impl FromStr for Block {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let corners = text.split_once(':').and_then(|(first, last)| corner(first).zip(corner(last)));
        let block = corners.map(|((left, top), (right, bottom))| Self {
            lines: top.unwrap_or(1)..=bottom.unwrap_or(u64::MAX),
            columns: left.unwrap_or(0)..=right.unwrap_or(usize::MAX),
        });
        block.filter(|block| !block.lines.is_empty() && !block.columns.is_empty()).ok_or_else(|| {
            let allowed = "its top left and bottom right, as in B3:D20, B:D or 3:20. --sheet names the sheet";
            Error::Input(format!("--range {}: allowed is {allowed}", excerpt(text)))
        })
    }
}
