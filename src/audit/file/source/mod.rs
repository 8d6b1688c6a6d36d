//! Files of every kind as a grid of cells, one row at a time.

mod display;
mod gnumeric;
mod ods;
mod records;
mod sheets;
mod xls;
mod xlsx;
mod xml;

use super::FileOptions;
use super::grid::{Cell, Row, Visit};
use crate::audit::names::{Names, Role};
use crate::error::{Error, Result, refuse};
use crate::input::text::encoding::Text;
use crate::input::text::{COMPOUND_FILE, GZIP, PDF, ZIP, delimited, start_of};
use sheets::{Chosen, Workbook};
use std::fs::File;
use std::path::Path;

/// A file whose kind is known. It can be read more than once.
pub(super) enum Source {
    Delimited(Text, u8),
    Json(Text, records::Framing),
    Sheet(Chosen),
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::Io(cause.to_string())
}

/// The workbook in a file that starts so, if it is one.
fn workbook(path: &Path, start: &[u8]) -> Result<Option<Box<dyn Workbook>>> {
    Ok(Some(if start.starts_with(ZIP) && ods::is_one(path) {
        Box::new(ods::Ods::new(path))
    } else if start.starts_with(ZIP) {
        Box::new(xlsx::Xlsx::open(path)?)
    } else if start.starts_with(COMPOUND_FILE) {
        Box::new(xls::Xls::open(path)?)
    } else if let Some(book) = gnumeric::Gnumeric::recognise(path, start) {
        Box::new(book)
    } else {
        return Ok(None);
    }))
}

impl Source {
    pub fn open(path: &Path, options: &FileOptions, names: &Names) -> Result<Self> {
        let start = File::open(path).and_then(start_of).map_err(unreadable)?;
        if let Some(book) = workbook(path, &start)? {
            return Chosen::among(book, options.sheet.as_deref(), names).map(Self::Sheet);
        }
        if start.starts_with(GZIP) || start.starts_with(PDF) {
            refuse!(
                "it is not text. qref reads CSV, TSV, Markdown, JSON, JSON Lines, xlsx, xls, ods and gnumeric: save or unpack it as one of those"
            );
        }
        let headings: Vec<&str> = names.renames.iter().map(|(theirs, _)| theirs.as_str()).collect();
        let text = Text::new(path, &start, options.encoding.as_deref(), &headings)?;
        let start = text.open().and_then(start_of).map_err(unreadable)?;
        let start = String::from_utf8_lossy(&start);
        Ok(match records::Framing::of(&start) {
            Some(framing) => Self::Json(text, framing),
            None => Self::Delimited(text, delimited::delimiter(&start, |cell| names.role(cell) != Role::Ignored)),
        })
    }

    /// What the file was taken for, in sentences.
    pub fn describe(&self) -> Vec<String> {
        match self {
            Self::Delimited(text, delimiter) => {
                vec![format!("Text in {}, split at {}.", text.encoding(), delimited::name_of(*delimiter))]
            }
            Self::Json(text, framing) => vec![format!("{} in {}.", framing.name(), text.encoding())],
            Self::Sheet(chosen) => chosen.describe(),
        }
    }

    /// True if a delimiter inside a value can split one cell into two.
    pub fn may_split_cells(&self) -> bool {
        matches!(self, Self::Delimited(..))
    }

    pub fn each_row(&mut self, names: &Names, visit: Visit) -> Result<()> {
        match self {
            Self::Delimited(text, delimiter) => {
                let mut visit = |line, texts: Vec<String>| {
                    visit(Row::Cells(line, texts.iter().map(|text| Cell::typed(text)).collect()))
                };
                delimited::each_row(text.open().map_err(unreadable)?, *delimiter, &mut visit)
            }
            Self::Json(text, framing) => records::each_row(text.open().map_err(unreadable)?, *framing, names, visit),
            Self::Sheet(chosen) => chosen.each_row(visit),
        }
    }
}
