//! What is stored beside a table, to tell how it was made and that it is whole.

use super::place::{FORMER_MANIFEST, MANIFEST, RECORD, behind_links, with_suffix};
use super::spec::{FORMAT_VERSION, read_document, require_known_version};
use super::{Counts, Spec, Table};
use crate::error::{Error, Result, excerpt};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::io::{Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

const THIS_VERSION: &str = env!("CARGO_PKG_VERSION");

/// The contents of `FILE.manifest.json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// The version of this format.
    pub format_version: u32,
    /// The version of the qref that wrote the table.
    pub qref_version: String,
    /// The significant digits of each value.
    pub digits: u32,
    /// What the table holds.
    pub spec: Spec,
    /// Which part of that, if not all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    /// The rows in the file.
    pub rows: u64,
    /// The cases in them.
    pub counts: Counts,
    /// The file's length.
    pub bytes: u64,
    /// `sha256:` and the file's SHA-256 in hexadecimal.
    pub checksum: String,
}

/// Part I of N of a table's rows, counting from 1. It is written `I/N`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub(super) index: u32,
    pub(super) count: u32,
}

impl Shard {
    pub(super) fn of(self, rows: u64) -> Range<u64> {
        let edge = |index: u32| (u128::from(rows) * u128::from(index) / u128::from(self.count)) as u64;
        edge(self.index - 1)..edge(self.index)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let shard = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        let valid = shard.filter(|shard| (1..=shard.count).contains(&shard.index));
        valid.ok_or_else(|| {
            Error::Input(format!("shard {}: allowed is I/N with I from 1 to N, as in 2/8", excerpt(text)))
        })
    }
}

impl TryFrom<String> for Shard {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        format!("{}/{}", shard.index, shard.count)
    }
}

/// A sentence about a count that a manifest gets wrong, from the count's name, the claim and the truth.
pub(super) fn false_claim((name, claimed, actual): (&str, u64, u64)) -> Option<String> {
    (claimed != actual).then(|| format!("the manifest claims {claimed} {name}, and there are {actual}"))
}

/// A running checksum, with the number of bytes that it covers.
#[derive(Clone, Default)]
pub(super) struct Checksum {
    hasher: Sha256,
    pub bytes: u64,
}

impl Checksum {
    /// Of a file's first `bytes` bytes, or of all of it if it is shorter.
    pub fn of_file(path: &Path, bytes: u64) -> Result<Self> {
        let mut checksum = Self::default();
        std::fs::File::open(path)
            .and_then(|file| std::io::copy(&mut file.take(bytes), &mut checksum))
            .map_err(|cause| Error::io(path, cause))?;
        Ok(checksum)
    }

    pub fn add(&mut self, bytes: &[u8]) {
        self.hasher.update(bytes);
        self.bytes += bytes.len() as u64;
    }

    pub fn text(&self) -> String {
        self.hasher.clone().finalize().iter().fold("sha256:".into(), |text, byte| format!("{text}{byte:02x}"))
    }
}

impl Write for Checksum {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Manifest {
    /// For a file that is still empty.
    pub(super) fn new(table: &Table) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            qref_version: THIS_VERSION.into(),
            digits: table.spec.digits,
            spec: table.spec.clone(),
            shard: table.shard,
            rows: 0,
            counts: Counts::default(),
            bytes: 0,
            checksum: Checksum::default().text(),
        }
    }

    /// The manifest of the table at `table`.
    ///
    /// # Errors
    /// If there is none, or it is malformed or of a later format version.
    pub fn of(table: &Path) -> Result<Self> {
        Self::load(&Self::path_of(table))
    }

    /// Where that manifest is. After a replacement that was cut short, it is the former one.
    pub(crate) fn path_of(table: &Path) -> PathBuf {
        let is_beside_the_link = with_suffix(table, MANIFEST).exists();
        let table = if is_beside_the_link { table.to_owned() } else { behind_links(table) };
        let [current, former] = [MANIFEST, FORMER_MANIFEST].map(|suffix| with_suffix(&table, suffix));
        let fits = |path: &Path| Self::load(path).and_then(|manifest| manifest.matches(&table)).unwrap_or(false);
        if former.exists() && !fits(&current) && fits(&former) { former } else { current }
    }

    /// The record of an interrupted run that was to write `table`, if one is left whole.
    pub(crate) fn of_draft(table: &Path) -> Result<Option<Self>> {
        let path = with_suffix(&behind_links(table), RECORD);
        let document = read_document(&path).ok().and_then(|text| serde_json::from_str(&text).ok());
        document
            .iter()
            .try_for_each(require_known_version)
            .map_err(|error| error.about(&path.display().to_string()))?;
        Ok(Self::load(&path).ok())
    }

    pub(crate) fn is_by_this_version(&self) -> bool {
        self.qref_version == THIS_VERSION
    }

    /// True if it is of this table's spec and shard.
    pub(crate) fn describes(&self, table: &Table) -> bool {
        (&self.spec, self.shard) == (&table.spec, table.shard)
    }

    fn load(path: &Path) -> Result<Self> {
        let malformed = |cause: serde_json::Error| Error::Input(format!("it is not a manifest: {cause}"));
        let parse = |text: String| {
            let document = serde_json::from_str(&text).map_err(malformed)?;
            require_known_version(&document)?;
            serde_json::from_str(&text).map_err(malformed)
        };
        parse(read_document(path)?).map_err(|error| error.about(&path.display().to_string()))
    }

    pub(super) fn text(&self) -> Result<String> {
        serde_json::to_string_pretty(self).map(|text| text + "\n").map_err(|cause| Error::Io(cause.to_string()))
    }

    /// The table that it describes.
    pub(super) fn table(&self) -> Result<Table> {
        Ok(Table { shard: self.shard, ..Table::new(self.spec.clone())? })
    }

    /// Its claims that contradict the file at `path`, or what is known of that file's `table` without computing it.
    pub(super) fn false_claims(&self, path: &Path, table: &Table) -> Result<Vec<String>> {
        let bytes = std::fs::metadata(path).map_err(|cause| Error::io(path, cause))?.len();
        let claims = [
            ("bytes", self.bytes, bytes),
            ("rows", self.rows, table.rows()),
            ("digits", self.digits.into(), table.spec.digits.into()),
            ("cases", self.counts.cases, table.rows() * table.width),
        ];
        Ok(claims.into_iter().filter_map(false_claim).collect())
    }

    /// True if the file at `path` is the one that it describes.
    pub(super) fn matches(&self, path: &Path) -> Result<bool> {
        Ok(Checksum::of_file(path, u64::MAX)?.text() == self.checksum)
    }
}
