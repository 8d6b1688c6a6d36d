//! `@FILE`: a list or a matrix in CSV, JSON or Matrix Market.

mod cells;
mod json;
mod market;
mod numbers;

use super::text::encoding::Text;
use super::text::{COMPOUND_FILE, GZIP, PDF, ZIP, start_of};
use super::{Matrix, Value};
use crate::checksum::Checksum;
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::memory::require_room;
use std::io::Read;
use std::path::{Path, PathBuf};

/// What a byte of text may take once it is a cell and a fraction.
const BYTES_OF_A_BYTE: f64 = 40.0;

/// A file that was read.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DataFile {
    /// Its name as it was given.
    pub name: String,
    /// Where it was found.
    pub path: PathBuf,
    pub checksum: String,
    pub matrix: Matrix,
    /// What it holds besides the numbers.
    passed_over: Vec<String>,
}

/// Where to look for files before the working directory.
#[derive(Debug, Clone, Default)]
pub(crate) struct Locations {
    /// The folder of the spec that names them.
    pub folder: PathBuf,
    /// The names and paths that a manifest has recorded.
    pub recorded: Vec<(String, PathBuf)>,
}

/// A question is the same wherever it is kept.
impl PartialEq for Locations {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Locations {
    fn find(&self, name: &str) -> PathBuf {
        // A shell leaves a tilde alone after an @.
        let at_home = name.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
        let recorded = self.recorded.iter().filter(|(own, _)| own == name).map(|(_, path)| path.clone());
        let mut candidates = recorded.chain(at_home).chain([self.folder.join(name)]);
        candidates.find(|path| path.exists()).unwrap_or_else(|| name.into())
    }
}

/// A file's numbers, and what was passed over among them.
struct Contents {
    matrix: Matrix,
    passed_over: Vec<String>,
}

fn bytes_of(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |cause| Error::io(path, cause);
    let metadata = std::fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        refuse!("it is not a plain file");
    }
    if metadata.len() > limits::FILE_BYTES {
        return Err(Error::Limit(format!("its {} bytes are past the limit of {}", metadata.len(), limits::FILE_BYTES)));
    }
    require_room(metadata.len() as f64 * BYTES_OF_A_BYTE)?;
    std::fs::read(path).map_err(unreadable)
}

fn contents(path: &Path, bytes: &[u8]) -> Result<Contents> {
    if [ZIP, COMPOUND_FILE, GZIP, PDF].iter().any(|mark| bytes.starts_with(mark)) {
        refuse!("it is not text. Save or unpack it as CSV, JSON or Matrix Market");
    }
    let unreadable = |cause| Error::io(path, cause);
    let mut text = String::new();
    let encoded = Text::new(path, &start_of(bytes).map_err(unreadable)?, None, &[])?;
    encoded.decode(bytes).read_to_string(&mut text).map_err(unreadable)?;
    if market::is_one(&text) {
        market::read(&text)
    } else if let Some(json) = json::part_of(&text) {
        json::read(json)
    } else {
        cells::read(&text)
    }
}

impl DataFile {
    pub(super) fn load(name: &str, locations: &Locations) -> Result<Self> {
        let path = locations.find(name);
        let bytes = bytes_of(&path)?;
        let Contents { matrix, passed_over } = contents(&path, &bytes)?;
        if matrix.size() == 0 {
            refuse!("it has no numbers");
        }
        let mut checksum = Checksum::default();
        checksum.add(&bytes);
        Ok(Self { name: name.into(), path, checksum: checksum.text(), matrix, passed_over })
    }

    /// A sentence about how it was read.
    pub fn note(&self) -> String {
        let note = format!("{} was read as {} numbers.", self.name, self.matrix.shape());
        if self.passed_over.is_empty() { note } else { format!("{note} Passed over: {}.", self.passed_over.join("; ")) }
    }

    /// The same numbers as they would be typed: one list if `as_list` and they are one, or else rows.
    pub fn written_out(&self, as_list: bool) -> Value {
        let list = |numbers: Vec<_>| Value::List(numbers.into_iter().map(Value::Number).collect());
        match (as_list || self.matrix.is_list).then(|| self.matrix.as_list()).flatten() {
            Some(numbers) => list(numbers),
            None => Value::List(self.matrix.dense().into_iter().map(list).collect()),
        }
    }
}
