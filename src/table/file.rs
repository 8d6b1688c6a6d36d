//! Writing a table to a file, so that no half of one ever passes for a whole.
//!
//! Rows go to `FILE.partial`. After each chunk, `FILE.partial.json` records how far that is good.
//! Only a whole table is renamed to `FILE`.

use super::manifest::{Checksum, SUFFIX, with_suffix};
use super::{Manifest, Table};
use crate::error::{Error, Result, refuse};
use std::fs::{self, File, TryLockError};
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// A table that is being written.
pub(super) struct Draft {
    path: PathBuf,
    partial: PathBuf,
    file: File,
    checksum: Checksum,
    pub manifest: Manifest,
}

impl Draft {
    /// With `resume`, it keeps what an earlier run of the same table left.
    pub fn open(table: &Table, path: &Path, resume: bool) -> Result<Self> {
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            refuse!("{}: --out needs the name of a plain file", path.display());
        }
        let partial = with_suffix(path, ".partial");
        let failed = |cause: std::io::Error| Error::io(path, cause);
        let file = File::options().create(true).truncate(false).write(true).open(&partial).map_err(failed)?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            refuse!("{}: another qref is writing it", path.display());
        }
        let mut draft =
            Self { path: path.into(), partial, file, checksum: Checksum::default(), manifest: Manifest::new(table) };
        if let Some(earlier) = resume.then(|| Manifest::load(&draft.record()).ok()).flatten() {
            if (&earlier.spec, earlier.shard) != (&table.spec, table.shard) {
                refuse!(
                    "{} was begun with other parameters or options. Repeat those, or start over without --resume",
                    draft.partial.display()
                );
            }
            let checksum = Checksum::of_file(&draft.partial, earlier.bytes)?;
            if checksum.text() == earlier.checksum && earlier.rows <= table.rows() {
                (draft.checksum, draft.manifest) = (checksum, earlier);
            }
        }
        let kept = draft.checksum.bytes;
        draft.file.set_len(kept).and_then(|()| draft.file.seek(SeekFrom::Start(kept))).map_err(failed)?;
        if kept == 0 {
            draft.append(&table.opening())?;
        }
        Ok(draft)
    }

    fn record(&self) -> PathBuf {
        with_suffix(&self.partial, ".json")
    }

    pub fn append(&mut self, text: &str) -> Result<()> {
        self.checksum.add(text.as_bytes());
        self.file
            .write_all(text.as_bytes())
            .map_err(|cause| Error::io(&self.partial, format_args!("{cause}. --resume goes on from here")))
    }

    fn store(&mut self, path: &Path) -> Result<()> {
        (self.manifest.bytes, self.manifest.checksum) = (self.checksum.bytes, self.checksum.text());
        self.manifest.store(path)
    }

    pub fn finish(mut self) -> Result<Manifest> {
        self.file.sync_all().map_err(|cause| Error::io(&self.partial, cause))?;
        self.store(&with_suffix(&self.path, SUFFIX))?;
        fs::rename(&self.partial, &self.path).map_err(|cause| Error::io(&self.path, cause))?;
        fs::remove_file(self.record()).ok();
        Ok(self.manifest)
    }
}

impl Table {
    /// Writes the table to `path`, and its manifest beside it.
    ///
    /// With `resume`, it goes on where an interrupted run of the same table stopped.
    ///
    /// # Errors
    /// As for [`write`](Self::write). Whatever was at `path` is then still there.
    pub fn save(&self, path: &Path, resume: bool, mut progress: impl FnMut(u64)) -> Result<Manifest> {
        let is_this = |manifest: &Manifest| {
            (&manifest.spec, manifest.shard) == (&self.spec, self.shard)
                && manifest.matches(path).is_ok_and(|whole| whole)
        };
        if let Some(finished) = resume.then(|| Manifest::of(path).ok()).flatten().filter(is_this) {
            return Ok(finished);
        }
        let (mut draft, range) = (Draft::open(self, path, resume)?, self.range());
        self.stream(range.start + draft.manifest.rows..range.end, false, |mut rows| {
            self.close_if_last(&mut rows);
            rows.pieces.iter().try_for_each(|piece| draft.append(piece))?;
            draft.manifest.rows = rows.range.end - range.start;
            draft.manifest.counts.add(rows.counts);
            progress(draft.manifest.rows);
            draft.store(&draft.record())
        })?;
        draft.finish()
    }
}
