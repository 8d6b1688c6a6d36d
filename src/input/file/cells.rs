//! A list or a matrix in delimited text, among titles, headings and labels.

use super::Contents;
use super::numbers::{Numbers, of_entries, on_line};
use crate::error::{Error, Result, excerpt, refuse};
use crate::input::Matrix;
use crate::input::matrix::sparse;
use crate::input::text::numerals::{Marks, looks_numeric};
use crate::input::text::{delimited, start_of};
use crate::num::Rational;

/// What people write for an entry that they leave out.
const LEFT_OUT: [&str; 5] = ["", "-", "–", "—", "."];
/// What programs write for a number that failed. It is never a heading.
const FAILED: [&str; 8] = ["nan", "na", "n/a", "inf", "-inf", "null", "none", "error"];
/// The headings of a list of entries.
const ROW_HEADINGS: [&str; 4] = ["from", "source", "row", "i"];
const COLUMN_HEADINGS: [&str; 5] = ["to", "target", "column", "col", "j"];
const NUMBER_HEADINGS: [&str; 5] = ["rate", "probability", "chance", "value", "weight"];
/// The labels of sums.
const TOTALS: [&str; 3] = ["total", "totals", "sum"];

struct Line {
    number: u64,
    cells: Vec<String>,
}

fn is_among(words: &[&str], cell: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// True for a number, and for what was meant as one.
fn is_value(cell: &str) -> bool {
    let is_mistyped = cell.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains(' ');
    let is_sheet_error = cell.starts_with('#') && (cell.ends_with(['!', '?']) || cell == "#N/A") && !cell.contains(' ');
    is_mistyped || is_sheet_error || looks_numeric(cell) || is_among(&FAILED, cell)
}

fn is_word(cell: &str) -> bool {
    !is_among(&LEFT_OUT, cell) && !is_value(cell)
}

/// True if the cells count up from 0 or from 1.
fn counts_up<'a>(cells: impl Iterator<Item = &'a String> + Clone) -> bool {
    [0, 1].into_iter().any(|first: usize| cells.clone().zip(first..).all(|(cell, count)| cell.parse() == Ok(count)))
}

impl Line {
    fn is_comment(&self) -> bool {
        let first = self.cells.iter().find(|cell| !cell.is_empty());
        first.is_none_or(|first| !is_value(first) && ["#", "%", "//"].iter().any(|mark| first.starts_with(mark)))
    }

    /// True for numbers, which may follow a label. A sentence that mentions a number is none.
    fn is_data(&self) -> bool {
        let words = self.cells.iter().filter(|cell| is_word(cell)).count();
        let values = self.cells.iter().filter(|cell| is_value(cell)).count();
        values >= words && !is_among(&TOTALS, &self.cells[0])
    }
}

/// The lines of numbers, and the line above them.
struct Block {
    headings: Vec<String>,
    lines: Vec<Line>,
    marks: Marks,
    passed_over: Vec<String>,
}

impl Block {
    fn of(text: &str) -> Result<Self> {
        let start = start_of(text.as_bytes()).map_err(|cause| Error::Io(cause.to_string()))?;
        let delimiter = delimited::delimiter(&String::from_utf8_lossy(&start), |_| false);
        let mut all = Vec::new();
        delimited::each_row(text.as_bytes(), delimiter, &mut |number, cells| {
            all.push(Line { number, cells });
            Ok(())
        })?;
        all.retain(|line| !line.is_comment());
        let Some(first) = all.iter().position(Line::is_data) else { refuse!("it has no numbers") };
        let last = all.iter().rposition(Line::is_data).unwrap_or(first);
        let lines: Vec<Line> = all.drain(first..=last).collect();
        let mut marks = Marks::new(None);
        lines.iter().flat_map(|line| &line.cells).for_each(|cell| marks.learn(cell));
        Ok(Self {
            headings: all[..first].last().map(|line| line.cells.clone()).unwrap_or_default(),
            lines,
            marks,
            passed_over: all.iter().map(|line| format!("line {}", line.number)).collect(),
        })
    }

    /// Drops the cells that only pad every line: empty ones at the end, and a margin on the left.
    fn trim(&mut self) {
        let filled = |cells: &Vec<String>| cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let width = self.lines.iter().map(|line| filled(&line.cells)).fold(filled(&self.headings), usize::max);
        // A square matrix may end in a column that is left out.
        let width = if self.lines.len() == width + 1 && width > 1 { width + 1 } else { width };
        self.lines.iter_mut().for_each(|line| line.cells.truncate(width));
        while self.lines[0].cells.len() > self.lines.len() && self.first_column().all(String::is_empty) {
            self.drop_first_column();
        }
    }

    fn first_column(&self) -> impl Iterator<Item = &String> + Clone {
        self.lines.iter().filter_map(|line| line.cells.first())
    }

    fn drop_first_column(&mut self) {
        let rows = self.lines.iter_mut().map(|line| &mut line.cells).chain([&mut self.headings]);
        rows.for_each(|cells| drop(cells.drain(..cells.len().min(1))));
    }

    /// Drops headings that are numbers, labels of the rows, and a column of sums.
    fn drop_labels(&mut self) {
        let [first, rest @ ..] = &self.lines[..] else { return };
        let labels = rest.iter().filter_map(|line| line.cells.first());
        if let [corner, headings @ ..] = &first.cells[..]
            && self.headings.len() != first.cells.len()
            && !is_value(corner)
            && !headings.is_empty()
            && !rest.is_empty()
            && counts_up(headings.iter())
            && (counts_up(labels.clone()) || (corner.is_empty() && labels.clone().all(|label| is_word(label))))
        {
            self.passed_over.push(format!("the headings on line {}", first.number));
            self.headings = self.lines.remove(0).cells;
            self.headings[0].clear();
        }
        let is_index = self.headings.first().is_some_and(String::is_empty) && counts_up(self.first_column());
        if is_index || self.first_column().all(|cell| is_word(cell)) {
            self.passed_over.push("the labels in the first column".into());
            self.drop_first_column();
        }
        if let [kept @ .., last] = &self.headings[..]
            && is_among(&TOTALS, last)
            && !kept.is_empty()
        {
            self.passed_over.push(format!("the column `{last}`"));
            self.lines.iter_mut().for_each(|line| line.cells.truncate(kept.len()));
        }
    }

    fn number(&self, numbers: &mut Numbers, cell: &str) -> Result<Rational> {
        match self.marks.plain(cell) {
            Ok(plain) => numbers.read(&plain),
            Err(_) => {
                refuse!("`{}` may have a decimal mark or a thousands separator. Write it without commas", excerpt(cell))
            }
        }
    }

    /// The places of `from`, `to` and the number, if the headings are those of a list of entries.
    fn columns_of_entries(&self) -> Option<[usize; 3]> {
        let place = |words: &[&str]| self.headings.iter().position(|heading| is_among(words, heading));
        let (row, column) = place(&ROW_HEADINGS).zip(place(&COLUMN_HEADINGS))?;
        match self.other_columns(&[row, column]).collect::<Vec<_>>()[..] {
            [only] => Some([row, column, only]),
            _ => Some([row, column, place(&NUMBER_HEADINGS)?]),
        }
    }

    /// The places that have a heading, but for those `taken`.
    fn other_columns(&self, taken: &[usize]) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(move |at| !taken.contains(at) && !self.headings[*at].is_empty())
    }

    /// The square matrix whose entries are listed under `from,to,rate`, counting from 0.
    fn of_entries(&self, columns: [usize; 3]) -> Result<Matrix> {
        let mut numbers = Numbers::default();
        let index = |cell: &String| cell.strip_suffix(".0").unwrap_or(cell).parse::<usize>().ok();
        let mut entry = |cells: &[String]| match columns.map(|at| cells.get(at)) {
            _ if cells.len() > self.headings.len() && !cells[self.headings.len()..].iter().all(String::is_empty) => {
                refuse!("it has more cells than there are headings")
            }
            [Some(row), Some(column), Some(cell)] if let Some((row, column)) = index(row).zip(index(column)) => {
                Ok((row, column, self.number(&mut numbers, cell)?))
            }
            _ => refuse!("two whole numbers and a number belong here"),
        };
        let entries = self
            .lines
            .iter()
            .map(|line| entry(&line.cells).map_err(on_line(line.number)))
            .collect::<Result<Vec<_>>>()?;
        let size = entries.iter().map(|(row, column, _)| row.max(column).saturating_add(1)).max().unwrap_or(0);
        of_entries(size, size, entries)
    }

    fn of_rows(&self) -> Result<Matrix> {
        let columns = self.lines[0].cells.len();
        let is_list = self.lines.len() == 1 || columns == 1;
        let mut numbers = Numbers::default();
        let mut row = |cells: &[String]| {
            if cells.len() != columns {
                refuse!("it has {} cells, and line {} has {columns}", cells.len(), self.lines[0].number);
            }
            let entry = |cell: &String| match is_among(&LEFT_OUT, cell) {
                true if is_list => refuse!("a number of the list is missing"),
                true => Ok(Rational::new()),
                false => self.number(&mut numbers, cell),
            };
            cells.iter().map(entry).collect::<Result<Vec<_>>>().map(sparse)
        };
        let rows =
            self.lines.iter().map(|line| row(&line.cells).map_err(on_line(line.number))).collect::<Result<_>>()?;
        Ok(Matrix { rows, columns, is_list: self.lines.len() == 1 })
    }
}

pub(super) fn read(text: &str) -> Result<Contents> {
    let mut block = Block::of(text)?;
    block.trim();
    block.drop_labels();
    let Some(columns) = block.columns_of_entries() else {
        return Ok(Contents { matrix: block.of_rows()?, passed_over: block.passed_over });
    };
    let unused = block.other_columns(&columns).map(|at| format!("the column `{}`", excerpt(&block.headings[at])));
    Ok(Contents {
        matrix: block.of_entries(columns)?,
        passed_over: block.passed_over.iter().cloned().chain(unused).collect(),
    })
}
