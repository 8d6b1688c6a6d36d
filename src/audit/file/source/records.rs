//! The rows in JSON: objects, arrays of them, arrays of arrays, and objects of columns.

use crate::audit::file::grid::{Cell, Row, Visit};
use crate::audit::json::{self, Fields, Json, Parser};
use crate::audit::names::{Names, Role};
use crate::budget::checkpoint;
use crate::error::{Result, excerpt, refuse};
use crate::input::text::numerals::looks_numeric;
use indexmap::IndexMap;
use std::io::{BufRead, BufReader, Read};

const FENCE: &str = "```";
/// The lines among which JSON Lines has a whole value.
const TRIAL_LINES: usize = 50;

/// How the values of a file are set apart.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::audit::file) enum Framing {
    /// One on each line, so that a broken one spoils no other.
    Lines,
    /// By their brackets alone.
    Brackets,
}

/// True if a line has numbers between delimiters, as a row of a table does.
fn looks_like_a_row(line: &str) -> bool {
    line.split([',', ';', '|', '\t']).filter(|part| looks_numeric(part.trim())).count() >= 2
}

fn is_list_of_scalars(value: &Json) -> bool {
    matches!(value, Json::List(items) if items.len() > 1 && !matches!(items[0], Json::List(_) | Json::Object(_)))
}

fn opens_json(line: &str) -> bool {
    let mut marks = line.chars().filter(|mark| !mark.is_whitespace());
    match (marks.next(), marks.next()) {
        (Some('{'), _) | (Some('['), None | Some('{' | '[' | '(' | ']')) => true,
        (Some('['), _) => json::whole(line).is_some_and(|value| is_list_of_scalars(&value)),
        _ => false,
    }
}

impl Framing {
    /// The framing of a text that starts so, if it is JSON with nothing but prose before it.
    pub fn of(start: &str) -> Option<Self> {
        let mut lines =
            start.split(['\r', '\n']).skip_while(|line| !opens_json(line) && !looks_like_a_row(line)).peekable();
        let first = lines.peek().filter(|line| opens_json(line))?.trim();
        let is_whole_object = |line: &str| line.starts_with('{') && json::whole(line).is_some();
        let by_lines = match first.starts_with('{') {
            true => first != "{" && lines.take(TRIAL_LINES).any(is_whole_object),
            false => json::whole(first).is_some_and(|value| is_list_of_scalars(&value)),
        };
        Some(if by_lines { Self::Lines } else { Self::Brackets })
    }

    pub fn name(self) -> &'static str {
        if self == Self::Lines { "JSON Lines" } else { "JSON" }
    }
}

fn cell(value: &Json) -> Cell {
    match value {
        Json::Bare(text) => Cell::stored(text.clone()),
        _ => Cell::typed(&value.text()),
    }
}

/// Turns values into rows.
struct Rows<'a, 'b> {
    names: &'a Names<'a>,
    visit: Visit<'b>,
    /// The rows so far, or in JSON Lines the current line.
    number: u64,
    framing: Framing,
}

impl Rows<'_, '_> {
    fn give(&mut self, row: impl FnOnce(u64) -> Row) -> Result<()> {
        checkpoint()?;
        self.number += u64::from(self.framing == Framing::Brackets);
        (self.visit)(row(self.number))
    }

    /// One item of an array, or one value of the file. `shared` are the inputs of the objects around it.
    fn item(&mut self, item: &Json, shared: &Fields) -> Result<()> {
        match item {
            Json::Object(fields) => self.object(fields, shared),
            Json::List(items) if self.holds_rows(item) && !is_list_of_scalars(item) => {
                items.iter().try_for_each(|item| self.item(item, shared))
            }
            Json::List(cells) => self.give(|number| Row::Cells(number, cells.iter().map(cell).collect())),
            _ => self.give(|number| Row::Junk(number, item.text())),
        }
    }

    fn names_a_quantity(&self, fields: &Fields) -> bool {
        json::flattened(fields, self.names).iter().any(|(name, _)| self.names.role(name).is_quantity())
    }

    /// True for an array of objects or of arrays, and for an object with such an array inside.
    fn holds_rows(&self, value: &Json) -> bool {
        match value {
            Json::List(items) => items.iter().any(|item| item.as_group().is_some() || matches!(item, Json::List(_))),
            _ => value.as_group().is_some_and(|fields| fields.iter().any(|field| self.is_table(field))),
        }
    }

    /// True if a field holds rows. An answer's `roots` are none, nor is a parameter's matrix.
    fn is_table(&self, (name, value): &(String, Json)) -> bool {
        let is_nested = || self.holds_rows(value) && !name.starts_with("roots");
        matches!(value, Json::List(_) | Json::Object(_)) && self.names.role(name) == Role::Ignored && is_nested()
    }

    fn object(&mut self, fields: &Fields, shared: &Fields) -> Result<()> {
        // Several objects with a quantity each are rows under their own names, as pandas writes them by index.
        let is_named_row =
            |(_, value): &&(String, Json)| value.as_group().is_some_and(|inner| self.names_a_quantity(inner));
        let named_rows = fields.iter().filter(is_named_row).count();
        let has_named_rows = named_rows > 1 && self.repeats_a_name(fields);
        let is_rows = |field: &&(String, Json)| self.is_table(field) || (has_named_rows && is_named_row(field));
        let (tables, own): (Vec<_>, Vec<_>) = fields.iter().partition(is_rows);
        let mut own: Fields = own.into_iter().cloned().collect();
        own.extend(shared.iter().filter(|(name, _)| fields.iter().all(|(inner, _)| inner != name)).cloned());
        if tables.is_empty() || self.names_a_quantity(&own) {
            self.own_rows(&own)?;
        }
        // pandas writes the headings apart from the rows.
        if let Some((_, headings @ Json::List(_))) =
            own.iter().find(|(name, _)| name == "columns" && !tables.is_empty())
        {
            self.item(headings, &Vec::new())?;
        }
        let mut inputs = json::flattened(&own, self.names);
        inputs.retain(|(name, _)| !tables.is_empty() && matches!(self.names.role(name), Role::Input(_)));
        tables.into_iter().try_for_each(|(_, table)| match table {
            Json::List(items) => items.iter().try_for_each(|item| self.item(item, &inputs)),
            _ => self.item(table, &inputs),
        })
    }

    fn repeats_a_name(&self, fields: &Fields) -> bool {
        let mut seen = std::collections::HashSet::new();
        !json::flattened(fields, self.names).into_iter().all(|(name, _)| seen.insert(name))
    }

    /// The entries of a field that is a column, each with its position or its key.
    fn column(value: &Json) -> Option<Vec<(String, &Json)>> {
        match value {
            Json::List(items) => Some((0..).map(|at: usize| at.to_string()).zip(items).collect()),
            _ => Some(value.as_group()?.iter().map(|(key, entry)| (key.clone(), entry)).collect()),
        }
    }

    /// One record; or many, where what is one number in a case is a whole column.
    fn own_rows(&mut self, fields: &Fields) -> Result<()> {
        let is_one_number = |name: &str| match self.names.role(name) {
            Role::Input(input) => self.names.is_scalar(&input),
            Role::Output(_) | Role::Unasked(_) => self.names.vector(name).is_none(),
            Role::Ignored => false,
        };
        if !fields.iter().any(|(name, value)| Self::column(value).is_some() && is_one_number(name)) {
            return self.record(fields);
        }
        let (columns, constants): (Vec<_>, Vec<_>) =
            fields.iter().partition(|(_, value)| Self::column(value).is_some());
        let mut records: IndexMap<String, Fields> = IndexMap::new();
        for (name, column) in columns {
            let entries = Self::column(column).unwrap_or_default();
            let is_read = self.names.role(name) != Role::Ignored;
            if is_read && !records.is_empty() && entries.len() != records.len() {
                refuse!(
                    "the column `{}` has {} entries, and another has {}",
                    excerpt(name),
                    entries.len(),
                    records.len()
                );
            }
            for (key, entry) in entries.into_iter().filter(|_| is_read) {
                records.entry(key).or_default().push((name.clone(), entry.clone()));
            }
        }
        records.into_values().try_for_each(|mut record| {
            record.extend(constants.iter().copied().cloned());
            self.record(&record)
        })
    }

    fn record(&mut self, fields: &Fields) -> Result<()> {
        let (headings, cells) =
            json::flattened(fields, self.names).iter().map(|(name, value)| (name.clone(), cell(value))).unzip();
        self.give(|number| Row::Record(number, headings, cells))
    }
}

/// Tells the prose around JSON from junk inside it.
#[derive(Default)]
struct Prose {
    /// True from the first value on, until a fence closes.
    is_among_values: bool,
}

impl Prose {
    fn row(&mut self, line: u64, text: &str) -> Row {
        self.is_among_values &= !text.starts_with(FENCE);
        let is_marked = text.starts_with("//") || text.starts_with('#');
        let is_junk = self.is_among_values || looks_like_a_row(text) || text.starts_with(['{', '"']);
        if is_junk && !is_marked { Row::Junk(line, text.into()) } else { Row::Comment(line, text.into()) }
    }
}

pub(super) fn each_row(text: impl Read, framing: Framing, names: &Names, visit: Visit) -> Result<()> {
    let mut parser = Parser::new(BufReader::new(text));
    let mut rows = Rows { names, visit, number: 0, framing };
    let mut prose = Prose::default();
    while let Some(mark) = parser.next_visible()? {
        read_one(&mut parser, mark, &mut rows, &mut prose)?;
    }
    Ok(())
}

/// Reads the value or the line that starts with `mark`.
fn read_one(parser: &mut Parser<impl BufRead>, mark: u8, rows: &mut Rows, prose: &mut Prose) -> Result<()> {
    let nothing_shared = Vec::new();
    match (rows.framing, mark) {
        (Framing::Brackets, b'[') => parser.each_item(|item| rows.item(&item, &nothing_shared))?,
        (Framing::Brackets, b'{') => rows.item(&parser.item()?, &nothing_shared)?,
        (Framing::Brackets, b',') => return parser.skip_byte(),
        _ => {
            let line = parser.whole_line()?;
            let line = line.trim().trim_start_matches('\u{feff}');
            match json::whole(line).filter(|value| matches!(value, Json::List(_) | Json::Object(_))) {
                Some(value) => {
                    rows.number = if rows.framing == Framing::Lines { parser.line } else { rows.number };
                    rows.item(&value, &nothing_shared)?;
                }
                None => return (rows.visit)(prose.row(parser.line, line)),
            }
        }
    }
    prose.is_among_values = true;
    Ok(())
}
