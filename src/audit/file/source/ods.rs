//! OpenDocument's ods. calamine drops the text that a number is displayed as, so it is read here.

use super::display::{duration, in_percent};
use super::sheets::{COLUMNS, Put, Sheet, Workbook};
use super::xml::{self, Node, Tag};
use crate::audit::file::grid::{Cell, CellKind};
use crate::error::{Error, Result};
use crate::input::number;
use crate::input::text::numerals::meanings;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const CONTENT: &str = "content.xml";
/// No spreadsheet repeats a row more often.
const MOST_REPEATS: u64 = 1 << 24;

pub(super) struct Ods(PathBuf);

pub(super) fn is_one(path: &Path) -> bool {
    xml::archive(path).is_ok_and(|archive| archive.index_for_name(CONTENT).is_some())
}

/// A cell that has been opened.
#[derive(Default)]
struct Open {
    kind: String,
    value: Option<String>,
    has_formula: bool,
    repeats: usize,
    displayed: String,
}

/// The seconds of `PT1H02M03.5S`.
fn seconds(period: &str) -> Option<f64> {
    let (hours, rest) = period.strip_prefix("PT")?.split_once('H')?;
    let (minutes, seconds) = rest.strip_suffix('S')?.split_once('M')?;
    [hours, minutes, seconds].into_iter().try_fold(0.0, |total, part| Some(60.0 * total + part.parse::<f64>().ok()?))
}

impl Open {
    fn new(tag: &Tag) -> Self {
        Self {
            kind: tag.get("value-type").unwrap_or_default(),
            value: ["value", "time-value", "string-value"].into_iter().find_map(|name| tag.get(name)),
            has_formula: tag.get("formula").is_some(),
            repeats: tag.number("number-columns-repeated").unwrap_or(1),
            displayed: String::new(),
        }
    }

    fn cell(&self) -> Cell {
        let value = self.value.as_deref().unwrap_or_default();
        match (self.kind.as_str(), number(value)) {
            ("float" | "percentage" | "currency", Some(exact)) => {
                // The text is in the writer's locale, so it is read in the way that comes nearer to the value.
                let distance = |text: &String| number(text).map(|shown| (shown - &exact).abs());
                let shown = meanings(&self.displayed).min_by_key(distance);
                let is_percent = self.kind == "percentage" || self.displayed.ends_with('%');
                Cell {
                    text: if is_percent { in_percent(&exact) } else { value.into() },
                    kind: CellKind::Stored { shown },
                }
            }
            ("date", _) => Cell::date(),
            ("time", _) => seconds(value).map_or_else(|| Cell::typed(value), duration),
            _ if !self.displayed.trim().is_empty() => Cell::typed(&self.displayed),
            (kind, _) if self.has_formula && kind != "string" => Cell::uncomputed(),
            _ => Cell::typed(value),
        }
    }
}

/// The way through one sheet.
#[derive(Default)]
struct Walk {
    row: u64,
    row_repeats: u64,
    column: usize,
    /// The row's cells that are not blank, with their columns.
    cells: Vec<(usize, Cell)>,
    open: Option<Open>,
    /// How deep it is inside comments and drawings, whose text is not the cell's.
    aside: usize,
}

impl Walk {
    fn step(&mut self, node: Node, put: Put) -> Result<()> {
        match (node, &mut self.open) {
            (Node::Open(..), _) if self.aside > 0 => self.aside += 1,
            (Node::Close(_), _) if self.aside > 0 => self.aside -= 1,
            _ if self.aside > 0 => {}
            (Node::Open("annotation" | "frame" | "custom-shape" | "shapes", _), _) => self.aside = 1,
            (Node::Open("table-row", tag), _) => self.row_repeats = tag.number("number-rows-repeated").unwrap_or(1),
            (Node::Open("table-cell" | "covered-table-cell", tag), _) => self.open = Some(Open::new(&tag)),
            (Node::Open("p" | "s" | "tab" | "line-break", _), Some(open)) if !open.displayed.is_empty() => {
                xml::append(&mut open.displayed, " ")?;
            }
            (Node::Text(text), Some(open)) => xml::append(&mut open.displayed, text)?,
            (Node::Close("table-cell" | "covered-table-cell"), _) => self.close_cell()?,
            (Node::Close("table-row"), _) => self.close_row(put)?,
            _ => {}
        }
        Ok(())
    }

    fn close_cell(&mut self) -> Result<()> {
        let open = self.open.take().unwrap_or_default();
        let cell = open.cell();
        let after = self.column.saturating_add(open.repeats);
        if !cell.is_blank() {
            if after > COLUMNS || open.repeats.saturating_mul(cell.text.len()) > crate::limits::LINE {
                return Err(Error::Limit("a cell is repeated past the limit of a row".into()));
            }
            self.cells.extend((self.column..after).map(|column| (column, cell.clone())));
        }
        self.column = after;
        Ok(())
    }

    fn close_row(&mut self, put: Put) -> Result<()> {
        let cells = std::mem::take(&mut self.cells);
        let after = self.row + self.row_repeats.min(MOST_REPEATS);
        if !cells.is_empty() {
            if self.row_repeats > MOST_REPEATS {
                return Err(Error::Limit(format!("a row is repeated past the limit of {MOST_REPEATS} times")));
            }
            (self.row..after)
                .try_for_each(|row| cells.iter().try_for_each(|(column, cell)| put(row, *column, cell.clone())))?;
        }
        (self.row, self.column) = (after, 0);
        Ok(())
    }
}

impl Ods {
    pub fn new(path: &Path) -> Self {
        Self(path.into())
    }
}

impl Workbook for Ods {
    fn format(&self) -> &'static str {
        "ods"
    }

    fn sheets(&mut self) -> Result<Vec<Sheet>> {
        let mut sheets = Vec::new();
        let mut style = None;
        let mut hiding = HashSet::new();
        xml::walk_in_archive(&self.0, CONTENT, |node| {
            match node {
                Node::Open("style", tag) => style = tag.get("name"),
                Node::Open("table-properties", tag) if tag.get("display").as_deref() == Some("false") => {
                    hiding.extend(style.take())
                }
                Node::Open("table", tag) => {
                    let is_hidden = tag.get("style-name").is_some_and(|style| hiding.contains(&style));
                    sheets.push(Sheet { name: tag.get("name").unwrap_or_default(), is_hidden });
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(sheets)
    }

    fn cells(&mut self, sheet: &str, put: Put) -> Result<()> {
        let mut walk = None;
        xml::walk_in_archive(&self.0, CONTENT, |node| {
            if let Node::Open("table", tag) = &node {
                walk = (tag.get("name").unwrap_or_default() == sheet).then(Walk::default);
            }
            walk.as_mut().map_or(Ok(()), |walk| walk.step(node, put))
        })
    }
}
