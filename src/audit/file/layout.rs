//! From rows to cases: a column for each name, or a printed table's grid.

use super::super::names::{Names, Role, says_percent};
use super::numerals::looks_numeric;
use super::rows::Row;
use crate::audit::Remark;
use crate::error::{Result, excerpt, refuse};
use crate::input::number;
use crate::models::Key;
use indexmap::IndexSet;

/// A cell, and what it stands for.
#[derive(Clone)]
pub(super) struct Cell {
    pub role: Role,
    pub text: String,
    pub percent: bool,
    pub place: String,
}

/// What a row gives.
pub(super) enum Item {
    Case(Vec<Cell>),
    Unreadable(Remark),
}

/// The columns of a header.
struct Header {
    cells: Vec<String>,
    roles: Vec<Role>,
}

pub(super) struct Layout<'a> {
    names: &'a Names<'a>,
    /// The roles of the rows' labels, of the columns' labels and of the cells.
    wide: Option<[Role; 3]>,
    percent: Vec<String>,
    header: Option<Header>,
    /// In the wide layout: the headers that have been seen, and whether values have followed.
    headers: Vec<Vec<String>>,
    has_values: bool,
    /// The row that came nearest to being a header.
    likeliest: Option<(usize, Vec<String>)>,
    pub notes: IndexSet<String>,
}

fn is_blank(cells: &[String]) -> bool {
    cells.iter().all(String::is_empty)
}

fn is_comment(cells: &[String]) -> bool {
    cells.first().is_some_and(|cell| cell.starts_with('#') && !cell.ends_with('!'))
}

fn unreadable(place: String, text: &str, reason: &str) -> Item {
    Item::Unreadable(Remark { place, text: excerpt(text), reason: reason.into() })
}

impl<'a> Layout<'a> {
    pub fn new(names: &'a Names<'a>, wide: Option<&[String; 3]>, percent: &[String]) -> Self {
        let (wide, percent) = (
            wide.map(|three| three.each_ref().map(|name| names.role(name))),
            percent.iter().map(|name| names.ours(name)).collect(),
        );
        Self {
            names,
            wide,
            percent,
            header: None,
            headers: Vec::new(),
            has_values: false,
            likeliest: None,
            notes: IndexSet::new(),
        }
    }

    fn cell(&self, role: &Role, heading: &str, text: &str, place: String) -> Cell {
        let is_named = |name: &String| match role {
            Role::Input(input) => input == name,
            Role::Output(key) => key.name == name || key.to_string() == *name,
            Role::Ignored => false,
        };
        Cell {
            role: role.clone(),
            text: text.into(),
            percent: says_percent(heading) || self.percent.iter().any(is_named),
            place,
        }
    }

    pub fn items(&mut self, row: Row) -> Result<Vec<Item>> {
        match row {
            Row::Cells(_, cells) if is_blank(&cells) => Ok(Vec::new()),
            Row::Cells(line, cells) if self.wide.is_some() => self.wide_row(line, cells),
            Row::Cells(line, cells) => self.long_row(line, cells),
            Row::Record(..) if self.wide.is_some() => {
                refuse!("--wide reads a table of rows and columns, not JSON objects")
            }
            Row::Record(number, fields) => {
                let (headings, cells): (Vec<String>, Vec<String>) = fields.into_iter().unzip();
                if self.header.as_ref().is_some_and(|header| header.cells == headings) || self.try_header(&headings)? {
                    Ok(vec![self.case(&cells, |at| format!("item {number}, {}", excerpt(&headings[at])))])
                } else {
                    Ok(vec![unreadable(format!("item {number}"), &headings.join(","), "it has no value to judge")])
                }
            }
            Row::Junk(number, text) => Ok(vec![unreadable(format!("item {number}"), &text, "it is not a JSON object")]),
        }
    }

    /// Takes the row as the header, if it names a value to judge.
    fn try_header(&mut self, cells: &[String]) -> Result<bool> {
        let roles: Vec<Role> = cells.iter().map(|cell| self.names.role(cell.trim_start_matches('#'))).collect();
        let (known, filled) = (
            roles.iter().filter(|role| **role != Role::Ignored).count(),
            cells.iter().filter(|cell| !cell.is_empty()).count(),
        );
        if self.likeliest.as_ref().is_none_or(|(most, best)| {
            known > *most || (*most == 0 && filled > best.len() && !cells.iter().any(|cell| looks_numeric(cell)))
        }) {
            self.likeliest = Some((known, cells.iter().filter(|cell| !cell.is_empty()).cloned().collect()));
        }
        if !roles.iter().any(|role| matches!(role, Role::Output(_))) {
            return Ok(false);
        }
        for (at, role) in roles.iter().enumerate().filter(|(_, role)| **role != Role::Ignored) {
            if let Some(first) = roles[..at].iter().position(|other| other == role) {
                refuse!(
                    "columns {} and {}, `{}` and `{}`, mean the same. Rename one in the file, or with --map",
                    first + 1,
                    at + 1,
                    excerpt(&cells[first]),
                    excerpt(&cells[at])
                );
            }
        }
        let ignored: Vec<String> = cells
            .iter()
            .zip(&roles)
            .filter(|(cell, role)| **role == Role::Ignored && !cell.is_empty())
            .map(|(cell, _)| excerpt(cell))
            .collect();
        if !ignored.is_empty() && self.notes.len() < 8 {
            self.notes.insert(format!("Not read: {}. --map THEIRS=OURS gives a column a meaning.", ignored.join(", ")));
        }
        self.header = Some(Header { cells: cells.to_vec(), roles });
        Ok(true)
    }

    fn case(&self, cells: &[String], place: impl Fn(usize) -> String) -> Item {
        let columns = self.header.iter().flat_map(|header| header.roles.iter().zip(&header.cells)).enumerate();
        let known = columns.filter(|(_, (role, _))| **role != Role::Ignored);
        Item::Case(
            known
                .map(|(at, (role, heading))| {
                    self.cell(role, heading, cells.get(at).map_or("", String::as_str), place(at))
                })
                .collect(),
        )
    }

    fn long_row(&mut self, line: u64, cells: Vec<String>) -> Result<Vec<Item>> {
        let has_numbers = cells.iter().any(|cell| looks_numeric(cell));
        if self.header.is_none() && has_numbers && cells.iter().filter(|cell| looks_numeric(cell)).count() > 1 {
            self.notes.insert("Rows with numbers stand above the header, and were taken for titles.".into());
        }
        if ((self.header.is_none() || !has_numbers) && self.try_header(&cells)?) || is_comment(&cells) {
            return Ok(Vec::new());
        }
        let Some(header) = &self.header else { return Ok(Vec::new()) };
        if !has_numbers && !self.has_values {
            self.notes.insert(format!("Line {line} has no numbers, and was taken for a part of the header."));
            return Ok(Vec::new());
        }
        self.has_values = true;
        if !is_blank(cells.get(header.cells.len()..).unwrap_or_default()) {
            return Ok(vec![unreadable(
                format!("line {line}"),
                &cells.join(","),
                "it has more cells than the header. A list or a decimal comma needs quotes",
            )]);
        }
        Ok(vec![self.case(&cells, |at| format!("line {line}, column {}", at + 1))])
    }

    fn wide_row(&mut self, line: u64, cells: Vec<String>) -> Result<Vec<Item>> {
        let Some([down, across, inside]) = self.wide.clone() else { return Ok(Vec::new()) };
        let first_label = |cells: &[String]| cells.iter().skip(1).position(|cell| looks_numeric(cell));
        let corner = self.header.as_ref().and_then(|header| first_label(&header.cells)).or(first_label(&cells));
        let Some(corner) = corner.filter(|_| !is_comment(&cells)) else { return Ok(Vec::new()) };
        let label = cells.get(corner).cloned().unwrap_or_default();
        if self.header.is_none() || !looks_numeric(&label) {
            // After the values begin, only a header that was seen before, or has its corner, starts a new page.
            let is_familiar = self
                .headers
                .iter()
                .any(|header| *header == cells || (!label.is_empty() && header.get(corner) == Some(&label)));
            if first_label(&cells).is_some() && (!self.has_values || is_familiar) {
                self.take_labels(cells, &across)?;
            } else if self.has_values && first_label(&cells).is_some() {
                return Ok(vec![unreadable(
                    format!("line {line}, column {}", corner + 1),
                    &label,
                    "a row's label is not a number",
                )]);
            } else if self.has_values && self.notes.len() < 8 {
                self.notes.insert(format!("Line {line} has no numbers, and was taken for a caption."));
            }
            return Ok(Vec::new());
        }
        self.has_values = true;
        let labels = self.header.as_ref().map_or(&[][..], |header| &header.cells);
        let item = |(at, text): (usize, &String)| {
            let place = format!("line {line}, column {}", at + 1);
            match labels.get(at) {
                _ if text.is_empty() => None,
                Some(heading) if looks_numeric(heading) => {
                    let cells = [(&down, &label), (&across, heading), (&inside, text)];
                    Some(Item::Case(cells.map(|(role, text)| self.cell(role, "", text, place.clone())).into()))
                }
                // Printed tables often repeat the row's label on the right.
                _ if *text == label => None,
                _ => Some(unreadable(place, text, "its column's label is not a number")),
            }
        };
        let items = cells.iter().enumerate().skip(corner + 1).filter_map(item).collect();
        if labels
            .iter()
            .enumerate()
            .any(|(at, heading)| looks_numeric(heading) && at > corner && cells.get(at).is_none_or(String::is_empty))
        {
            self.notes.insert("Some cells are empty, and were passed over.".into());
        }
        Ok(items)
    }

    /// Takes a row as the columns' labels. Bare labels of a probability that go above 1 are per cent.
    fn take_labels(&mut self, mut cells: Vec<String>, across: &Role) -> Result<()> {
        self.headers.extend((self.headers.len() < 16).then(|| cells.clone()));
        let info = self.names.task.info;
        let Role::Input(name) = across else { return Ok(()) };
        let is_probability =
            Key::parse(info, name).and_then(|key| info.quantity(key.name)).is_ok_and(|quantity| quantity.probability);
        let largest = cells.iter().skip(1).filter_map(|cell| number(&cell.replace(',', "."))).max();
        let has_signs = |cells: &[String]| cells.iter().any(|cell| looks_numeric(cell) && cell.contains('%'));
        if !has_signs(&cells) && self.header.as_ref().is_some_and(|header| has_signs(&header.cells)) && !self.has_values
        {
            return Ok(());
        }
        if is_probability
            && !has_signs(&cells)
            && !self.percent.contains(name)
            && largest.is_some_and(|largest| largest >= 1)
        {
            self.notes.insert(format!("The columns' labels reach 1 or more, so {name} was read in per cent."));
            cells.iter_mut().skip(1).filter(|cell| looks_numeric(cell)).for_each(|cell| cell.push('%'));
        }
        self.header = Some(Header { cells, roles: Vec::new() });
        Ok(())
    }

    /// Refuses a file in which no header was found.
    pub fn require_header(&self) -> Result<()> {
        let task = self.names.task;
        let wanted = task.sought.map_or_else(
            || task.info.quantities.iter().map(|quantity| quantity.name).collect::<Vec<_>>().join(", "),
            |sought| sought.name.into(),
        );
        match (&self.header, &self.likeliest) {
            (Some(_), _) => Ok(()),
            _ if self.wide.is_some() => refuse!("no row holds the columns' labels as numbers"),
            (_, None) => refuse!("it is empty"),
            (_, Some((_, cells))) => refuse!(
                "no column is named after a value to judge ({wanted}). The header seems to be `{}`. Rename columns with --map THEIRS=OURS, or read a printed table with --wide ROWS,COLUMNS,CELLS",
                excerpt(&cells.join(","))
            ),
        }
    }
}
