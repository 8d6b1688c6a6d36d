//! Checking a stored table: its checksum, then every row.

use super::Manifest;
use super::manifest::SUFFIX;
use crate::error::{Error, Result};
use serde::Serialize;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

/// The most differences that are listed.
const LISTED: usize = 100;
/// No row is longer, as the limit on memory sees to.
const LONGEST_LINE: u64 = 1 << 30;

/// What became of one table.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The table's file.
    pub path: PathBuf,
    /// True if the file has the checksum in its manifest.
    pub checksum_matches: bool,
    /// The cases that were computed again.
    pub cases: u64,
    /// Those of them that were computed by another method than the table's.
    pub by_second_method: u64,
    /// The lines that differ.
    pub differing: u64,
    /// The first hundred of them.
    pub differences: Vec<Difference>,
}

/// A line that is not what it should be.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Its number in the file, from 1.
    pub line: u64,
    /// What the file has; nothing, if it ends too soon.
    pub stored: Option<String>,
    /// What it should have; nothing, if it goes on too long.
    pub computed: Option<String>,
}

impl Verification {
    /// True if nothing is wrong.
    pub fn passed(&self) -> bool {
        self.checksum_matches && self.differing == 0
    }

    fn compare(&mut self, line: u64, stored: Option<&str>, computed: Option<&str>) {
        // Changed line endings show in the checksum, and need not hide the rows that really differ.
        let [stored, computed] =
            [stored, computed].map(|text| text.map(|text| text.trim_start_matches('\u{feff}').trim_end()));
        if stored != computed {
            self.differing += 1;
            let difference =
                || Difference { line, stored: stored.map(String::from), computed: computed.map(String::from) };
            self.differences.extend((self.differences.len() < LISTED).then(difference));
        }
    }
}

/// A file's lines, with their endings.
pub(super) struct Lines {
    path: PathBuf,
    reader: BufReader<File>,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            path: path.into(),
            reader: BufReader::new(File::open(path).map_err(|cause| Error::io(path, cause))?),
        })
    }
}

impl Iterator for Lines {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut line = Vec::new();
        match (&mut self.reader).take(LONGEST_LINE).read_until(b'\n', &mut line) {
            Ok(0) => None,
            Ok(_) => Some(Ok(String::from_utf8_lossy(&line).into_owned())),
            Err(cause) => Some(Err(Error::io(&self.path, cause))),
        }
    }
}

/// Checks the table at `path` against its manifest, and computes every row again.
///
/// # Errors
/// If the table or its manifest cannot be read. A wrong row is a finding, not an error.
pub fn verify(path: &Path) -> Result<Verification> {
    let manifest = Manifest::of(path)?;
    let (table, checksum_matches) = (manifest.table()?, manifest.matches(path)?);
    let mut found = Verification {
        path: path.into(),
        checksum_matches,
        cases: 0,
        by_second_method: 0,
        differing: 0,
        differences: Vec::new(),
    };
    let (mut lines, mut number) = (Lines::open(path)?, 0);
    let mut compare = |found: &mut Verification, text: &str| {
        text.lines().try_for_each(|computed| {
            number += 1;
            lines.next().transpose().map(|stored| found.compare(number, stored.as_deref(), Some(computed)))
        })
    };
    compare(&mut found, &table.opening())?;
    table.stream(table.range(), true, |mut rows| {
        table.close_if_last(&mut rows);
        found.cases += rows.counts.cases;
        found.by_second_method += rows.by_second_method;
        rows.pieces.iter().try_for_each(|piece| compare(&mut found, piece))
    })?;
    for (number, extra) in (number + 1..).zip(lines) {
        found.compare(number, Some(&extra?), None);
    }
    Ok(found)
}

/// The tables that `path` stands for: itself, a manifest's table, or all that have manifests in a directory.
///
/// # Errors
/// If a directory cannot be read.
pub fn tables_under(path: &Path) -> Result<Vec<PathBuf>> {
    let table_of = |manifest: &Path| manifest.to_str()?.strip_suffix(SUFFIX).map(PathBuf::from);
    if !path.is_dir() {
        return Ok(vec![table_of(path).unwrap_or_else(|| path.into())]);
    }
    let mut tables = Vec::new();
    for entry in std::fs::read_dir(path)
        .and_then(Iterator::collect::<std::io::Result<Vec<_>>>)
        .map_err(|cause| Error::io(path, cause))?
    {
        match entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            true => tables.extend(tables_under(&entry.path())?),
            false => tables.extend(table_of(&entry.path())),
        }
    }
    tables.sort();
    Ok(tables)
}
