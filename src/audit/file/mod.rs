//! Files of results, as people save them.

mod layout;
mod numerals;
mod rows;
mod workbook;

pub use numerals::DecimalMark;

use super::Remark;
use super::judge::{Criterion, Outcome};
use super::names::{Names, Role};
use super::observation::{Claim, Observation, Reading};
use super::tally::{BATCH, Tally};
use crate::budget::in_parallel;
use crate::error::{Error, Result, excerpt, refuse};
use crate::input::{Grid, Params, number};
use crate::models;
use crate::query::{Query, round_to_doubles};
use layout::{Cell, Item, Layout};
use numerals::Marks;
use serde_json::{Map, Value as Json};
use std::path::Path;

/// How to read a file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct FileOptions {
    /// For a printed layout: the names of the rows' labels, the columns' labels and the cells.
    pub wide: Option<[String; 3]>,
    /// True if the numbers are exact decimals, and a value is to be right to its last digit.
    pub printed: bool,
    /// The decimal mark, where the file does not show it.
    pub decimal: Option<DecimalMark>,
    /// The names whose bare numbers are per cent.
    pub percent: Vec<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
}

impl FileOptions {
    /// The query, solved for the parameter in the cells if there is one.
    pub(super) fn complete(&self, query: &Query) -> Result<Query> {
        let Some([.., cells]) = &self.wide else { return Ok(query.clone()) };
        let is_parameter = models::find(&query.model)?.parameter(&cells.to_lowercase()).is_ok();
        Ok(if is_parameter { query.clone().solve_for(cells) } else { query.clone() })
    }

    fn check(&self, names: &Names) -> Result<()> {
        self.wide.iter().flatten().chain(&self.percent).try_for_each(|name| names.require_known(&names.ours(name)))?;
        match self.wide.as_ref().map(|three| three.each_ref().map(|name| names.role(name))) {
            Some([Role::Input(down), Role::Input(across), Role::Output(_)]) if down != across => Ok(()),
            Some(_) => {
                refuse!("--wide needs two different inputs and then what the cells hold, as in servers,blocking,load")
            }
            None => Ok(()),
        }
    }
}

/// The rows inside an object such as `{"rows": [{…}, …]}`.
fn records_in(object: &Map<String, Json>) -> Option<&Vec<Json>> {
    object
        .iter()
        .filter(|(name, _)| *name != "roots")
        .filter_map(|(_, value)| value.as_array())
        .find(|items| items.first().is_some_and(Json::is_object))
}

/// Turns cells into observations.
struct Reader<'a> {
    names: &'a Names<'a>,
    /// The values of what has no column.
    fixed: &'a [(String, String)],
    marks: Marks,
    printed: bool,
}

impl Reader<'_> {
    fn plain(&self, cell: &Cell) -> Result<String> {
        let text = self.marks.plain(&cell.text).map_err(|error| error.about(&cell.place))?;
        Ok(if cell.percent && !text.ends_with('%') && number(&text).is_some() { text + "%" } else { text })
    }

    /// An input in the command line's notation.
    fn input(&self, name: &str, cell: &Cell) -> Result<String> {
        let is_one_real =
            self.marks.has_only_commas() && !self.names.task.info.is_whole(name) && numerals::looks_numeric(&cell.text);
        if self.names.is_scalar(name) || is_one_real || !cell.text.contains([',', ';', ' ']) {
            return self.plain(cell);
        }
        let text = if cell.text.contains(';') && self.marks.has_only_commas() {
            cell.text.replace(',', ".")
        } else {
            cell.text.clone()
        };
        let is_spaced_list = !text.contains([',', ';', '(']);
        Ok(if is_spaced_list { text.split_whitespace().collect::<Vec<_>>().join(",") } else { text.replace(';', ",") })
    }

    /// The parameters of a case, or the cell that spoils them.
    fn params(&self, cells: &[Cell]) -> Result<Result<Params, Remark>> {
        let (info, mut given, mut params) = (self.names.task.info, self.fixed.to_vec(), Params::default());
        for cell in cells {
            let Role::Input(name) = &cell.role else { continue };
            if self.fixed.iter().any(|(fixed, _)| fixed == name) {
                refuse!("{name} has a column, so it cannot be given on the command line too");
            }
            let text = self.input(name, cell)?;
            let spoilt =
                |reason: String| Ok(Err(Remark { place: cell.place.clone(), text: excerpt(&cell.text), reason }));
            let value = match number(&text) {
                Some(number) => Ok(number.into()),
                None if text.is_empty() && info.parameter(name).is_ok_and(|parameter| !parameter.required) => continue,
                None if self.names.is_scalar(name) => return spoilt(format!("{name} is not a number")),
                None => Grid::new(&[(name.clone(), text.clone())], |_| false)
                    .and_then(|grid| grid.single()?.value(name).cloned()),
            };
            match value {
                Ok(value) => params.set(name, value),
                Err(error) => return spoilt(error.to_string()),
            }
            given.push((name.clone(), text));
        }
        if !self.fixed.is_empty() {
            given.rotate_left(self.fixed.len());
            params = Grid::new(&given, |_| false)?.single()?;
        }
        let has_column =
            |name: &str| params.has(name) || self.names.task.sought.is_some_and(|sought| sought.name == name);
        if let Some(missing) =
            info.parameters.iter().find(|parameter| parameter.required && !has_column(parameter.name))
        {
            let name = missing.name;
            refuse!("no column is named `{name}`. Rename one with --map THEIRS={name}, or give its value as {name}=…");
        }
        let place = cells.first().map(|cell| cell.place.clone()).unwrap_or_default();
        Ok(if self.printed {
            Ok(params)
        } else {
            round_to_doubles(&params).map_err(|error| Remark { place, text: String::new(), reason: error.to_string() })
        })
    }

    /// The case that some cells make, and those of them that cannot be read.
    fn observe(&self, cells: &[Cell]) -> Result<(Observation, Vec<Remark>)> {
        let (mut observation, mut remarks) = match self.params(cells)? {
            Ok(params) => (Observation { params, claims: Vec::new() }, Vec::new()),
            Err(remark) => return Ok((Observation::default(), vec![remark])),
        };
        for cell in cells {
            let Role::Output(key) = cell.role else { continue };
            match Reading::parse(&self.plain(cell)?) {
                Some(reading) => observation.claims.push(Claim { key, reading, place: Some(cell.place.clone()) }),
                None => remarks.push(Remark {
                    place: cell.place.clone(),
                    text: excerpt(&cell.text),
                    reason: format!("{key} is not a number"),
                }),
            }
        }
        Ok((observation, remarks))
    }

    fn judge(&self, items: &mut Vec<Item>, tally: &mut Tally) -> Result<()> {
        let read = in_parallel(items, |item| match item {
            Item::Case(cells) => self.observe(cells),
            Item::Unreadable(remark) => Ok((Observation::default(), vec![remark.clone()])),
        })?;
        items.clear();
        let (mut observations, remarks): (Vec<Observation>, Vec<Vec<Remark>>) =
            read.into_iter().collect::<Result<Vec<_>>>()?.into_iter().unzip();
        remarks.into_iter().flatten().for_each(|remark| tally.count(&Outcome::Unreadable(remark)));
        observations.retain(|observation| !observation.claims.is_empty());
        tally.observe(observations, |_, _| {})
    }
}

/// Judges every value in a file. It is read twice: first to learn its decimal mark.
pub(super) fn read(path: &Path, options: &FileOptions, query: &Query, names: &Names, tally: &mut Tally) -> Result<()> {
    options.check(names)?;
    query.given.iter().try_for_each(|(name, _)| names.require_known(name))?;
    let spooled = spool(path)?;
    let pass = |take: &mut dyn FnMut(Item) -> Result<()>| {
        let mut layout = Layout::new(names, options.wide.as_ref(), &options.percent);
        let source = spooled.as_ref().map_or(path, |spooled| spooled.path());
        rows::each_row(source, options.sheet.as_deref(), names, &mut |row| {
            layout.items(row)?.into_iter().try_for_each(&mut *take)
        })?;
        layout.require_header().map(|()| layout.notes)
    };
    let about_file = |error: Error| match error {
        Error::Io(cause) => Error::io(path, cause),
        error => error.about(&path.display().to_string()),
    };
    let mut marks = Marks::new(options.decimal);
    let is_scalar = |cell: &&Cell| !matches!(&cell.role, Role::Input(name) if !names.is_scalar(name));
    let mut learn = |item: Item| {
        if let Item::Case(cells) = item {
            cells.iter().filter(is_scalar).for_each(|cell| marks.learn(&cell.text));
        }
        Ok(())
    };
    tally.report.notes.extend(pass(&mut learn).map_err(about_file)?);
    let (reader, mut items) = (
        Reader { names, fixed: &query.given, marks, printed: tally.judge.criterion == Criterion::Printed },
        Vec::new(),
    );
    let mut gather = |item: Item| {
        items.push(item);
        if items.len() < BATCH { Ok(()) } else { reader.judge(&mut items, tally) }
    };
    pass(&mut gather).map_err(about_file)?;
    reader.judge(&mut items, tally).map_err(about_file)
}

/// A copy of a pipe's contents, as a pipe can be read only once.
fn spool(path: &Path) -> Result<Option<tempfile::NamedTempFile>> {
    let copy = || {
        let mut copy = tempfile::NamedTempFile::new()?;
        std::io::copy(&mut std::fs::File::open(path)?, &mut copy).map(|_| copy)
    };
    let kind = std::fs::metadata(path).map_err(|cause| Error::io(path, cause))?.file_type();
    if std::os::unix::fs::FileTypeExt::is_char_device(&kind) {
        refuse!("{}: it is a device, not a file or a pipe", path.display());
    }
    (!kind.is_file()).then(copy).transpose().map_err(|cause| Error::io(path, cause))
}
