//! Files of every kind as rows of text, one at a time.

use super::super::json::{self, Strings};
use super::super::names::{Names, Role};
use super::numerals::looks_numeric;
use crate::budget::checkpoint;
use crate::error::{Error, Result, refuse};
use crate::limits;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

/// The bytes from which the encoding and the delimiter are told.
const SAMPLE: u64 = 1 << 16;

/// What a file holds at one place. The number counts lines, or a JSON array's items, from 1.
pub(super) enum Row {
    Cells(u64, Vec<String>),
    /// Names and their values.
    Record(u64, Vec<(String, String)>),
    Junk(u64, String),
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(Row) -> Result<()>;

/// Fails a reader whose lines are too long, before they are held in memory.
struct ShortLines<R> {
    inner: R,
    length: usize,
}

impl<R: Read> Read for ShortLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.length = buffer[..count]
            .iter()
            .rposition(|byte| b"\r\n".contains(byte))
            .map_or(self.length + count, |end| count - end);
        if self.length > limits::LINE {
            return Err(std::io::Error::other(format!("a line is past the limit of {} bytes", limits::LINE)));
        }
        Ok(count)
    }
}

fn start_of(source: impl Read) -> std::io::Result<Vec<u8>> {
    let mut start = Vec::new();
    source.take(SAMPLE).read_to_end(&mut start).map(|_| start)
}

/// The file as UTF-8, whatever it is in. Names and numbers read alike in all legacy code pages.
fn decoded(path: &Path) -> std::io::Result<impl Read + use<>> {
    let start = start_of(File::open(path)?)?;
    let zeros_from = |first: usize| start.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let encoding = match std::str::from_utf8(&start) {
        _ if zeros_from(1) > start.len() / 4 => UTF_16LE,
        _ if zeros_from(0) > start.len() / 4 => UTF_16BE,
        Err(error) if error.error_len().is_some() => WINDOWS_1252,
        _ => UTF_8,
    };
    Ok(DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding))
        .bom_override(true)
        .strip_bom(true)
        .build(File::open(path)?))
}

pub(super) fn each_row(path: &Path, sheet: Option<&str>, names: &Names, visit: Visit) -> Result<()> {
    let failed = |cause: std::io::Error| Error::Io(cause.to_string());
    let raw = File::open(path).and_then(start_of).map_err(failed)?;
    if raw.starts_with(b"PK\x03\x04") {
        return super::workbook::each_row(path, sheet, names, visit);
    }
    let start = decoded(path).and_then(start_of).map_err(failed)?;
    let start = String::from_utf8_lossy(&start);
    if raw.starts_with(b"\xd0\xcf\x11\xe0") || raw.starts_with(b"\x1f\x8b") || raw.starts_with(b"%PDF") {
        refuse!(
            "it is not text. qref reads CSV, TSV, Markdown, JSON, JSON Lines and xlsx: save or unpack it as one of those"
        );
    }
    let mut text = decoded(path).map_err(failed)?;
    let preface: usize = start.split_inclusive('\n').take_while(|line| is_aside(line.trim())).map(str::len).sum();
    let mut marks = start[preface..].chars().filter(|c| !c.is_whitespace());
    let is_one_line = |line: &str| json::object(line).is_some_and(|object| super::records_in(&object).is_none());
    match (marks.next(), marks.next()) {
        (Some('{'), _) if start.lines().take(50).any(|line| line.starts_with('{') && is_one_line(line)) => {
            json_lines(ShortLines { inner: text, length: 0 }, names, visit)
        }
        (Some('{'), _) | (Some('['), Some('{' | ']')) => {
            std::io::copy(&mut (&mut text).take(preface as u64), &mut std::io::sink()).map_err(failed)?;
            json_objects(text, names, visit)
        }
        _ => delimited(ShortLines { inner: text, length: 0 }, delimiter(&start, names), visit),
    }
}

/// True for a line around JSON that is blank, a comment, or Markdown's fence.
fn is_aside(line: &str) -> bool {
    line.is_empty() || ["//", "#", "```"].iter().any(|mark| line.starts_with(mark))
}

/// The delimiter that finds the most numbers and known names.
fn delimiter(start: &str, names: &Names) -> u8 {
    let score = |delimiter: &u8| {
        let (mut known, mut numbers, mut rows) = (0, 0, 0);
        let mut count = |row: Row| {
            if let (Row::Cells(_, cells), ..200) = (row, rows) {
                known = cells.iter().filter(|cell| names.role(cell) != Role::Ignored).count().max(known);
                numbers += cells.iter().filter(|cell| cells.len() > 1 && looks_numeric(cell)).count();
            }
            rows += 1;
            Ok(())
        };
        delimited(start.as_bytes(), *delimiter, &mut count).ok();
        (if known > 1 { known } else { 0 }, numbers)
    };
    // The last of equals wins.
    [b' ', b',', b'|', b'\t', b';'].into_iter().max_by_key(score).unwrap_or(b',')
}

fn delimited(text: impl Read, delimiter: u8, visit: Visit) -> Result<()> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(delimiter).quoting(delimiter != b'|');
    let (mut reader, mut record) = (reader.from_reader(LineNumbers::new(text)), csv::ByteRecord::new());
    while reader.read_byte_record(&mut record).map_err(|cause| Error::Input(cause.to_string()))? {
        checkpoint()?;
        let line = reader.get_ref().lines;
        let cell = |bytes: &[u8]| {
            String::from_utf8_lossy(bytes).trim().trim_matches(['"', '*', '`', '\u{feff}']).trim().to_owned()
        };
        let mut cells: Vec<String> =
            record.iter().map(cell).filter(|cell| delimiter != b' ' || !cell.is_empty()).collect();
        if let Some(cell) = cells.iter().find(|cell| cell.lines().count() > 3) {
            refuse!(
                "line {line}: a quote is not closed, so `{}` takes in the lines after it",
                crate::error::excerpt(cell)
            );
        }
        if delimiter == b'|' && cells.iter().all(|cell| cell.chars().all(|c| "-:+= ".contains(c))) {
            cells.clear();
        }
        visit(Row::Cells(line, cells))?;
    }
    Ok(())
}

/// Hands a text on one line at a time, so as to know on which line a record ended, whatever its line breaks.
struct LineNumbers<R> {
    inner: BufReader<R>,
    /// The lines that have begun.
    lines: u64,
    last: u8,
}

impl<R: Read> LineNumbers<R> {
    fn new(text: R) -> Self {
        Self { inner: BufReader::new(text), lines: 0, last: b'\n' }
    }
}

impl<R: Read> Read for LineNumbers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let ready = self.inner.fill_buf()?;
        let count =
            ready.iter().position(|byte| b"\r\n".contains(byte)).map_or(ready.len(), |end| end + 1).min(buffer.len());
        if let [first, ..] = ready[..count] {
            self.lines += u64::from(self.last == b'\n' || (self.last == b'\r' && first != b'\n'));
            self.last = ready[count - 1];
        }
        buffer[..count].copy_from_slice(&ready[..count]);
        self.inner.consume(count);
        Ok(count)
    }
}

fn record(number: u64, text: &str, names: &Names, visit: Visit) -> Result<()> {
    if is_aside(text) {
        return Ok(());
    }
    checkpoint()?;
    let fields = |object| json::fields(names.task.info, object, &|name| names.ours(name));
    let Some(object) = json::object(text) else { return visit(Row::Junk(number, text.into())) };
    match super::records_in(&object) {
        Some(records) => (1..).zip(records).try_for_each(|(number, item)| {
            visit(
                item.as_object()
                    .map_or_else(|| Row::Junk(number, item.to_string()), |item| Row::Record(number, fields(item))),
            )
        }),
        None => visit(Row::Record(number, fields(&object))),
    }
}

fn json_lines(text: impl Read, names: &Names, visit: Visit) -> Result<()> {
    for (number, chunk) in (1..).zip(BufReader::new(text).split(b'\n')) {
        let chunk = chunk.map_err(|cause| Error::Input(cause.to_string()))?;
        for line in String::from_utf8_lossy(&chunk).split('\r').map(str::trim) {
            record(number, line.trim_start_matches('\u{feff}'), names, visit)?;
        }
    }
    Ok(())
}

/// The objects of an array, or objects that follow one another, without holding more than one.
fn json_objects(text: impl Read, names: &Names, visit: Visit) -> Result<()> {
    let (mut strings, mut item, mut depth, mut number, mut open) = (Strings::default(), Vec::new(), 0usize, 0, false);
    for byte in BufReader::new(text).bytes() {
        let byte = byte.map_err(|cause| Error::Io(cause.to_string()))?;
        let mark = if strings.hold(byte) { b'"' } else { byte };
        let between = depth == 0 && (mark.is_ascii_whitespace() || b"[],".contains(&mark));
        match mark {
            b'[' | b']' if depth == 0 => open = mark == b'[',
            b'{' => depth += 1,
            b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        item.extend((!between).then_some(byte));
        if item.len() > limits::LINE {
            return Err(Error::Limit(format!(
                "an object is past the limit of {} bytes. Write the rows as an array, or as JSON Lines",
                limits::LINE
            )));
        }
        if !item.is_empty() && (between || (depth, mark) == (0, b'}')) {
            number += 1;
            record(number, &String::from_utf8_lossy(&std::mem::take(&mut item)), names, visit)?;
        }
    }
    if open || !item.is_empty() {
        refuse!("the JSON ends too soon, after {number} items: the file is cut off");
    }
    Ok(())
}
