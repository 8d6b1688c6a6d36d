//! From the cells of a case to its parameters and its claims.

use super::grid::CellKind;
use super::shape::Field;
use crate::audit::Remark;
use crate::audit::names::{Names, Role};
use crate::audit::observation::{Claim, Observation, Reading};
use crate::error::{Result, excerpt, refuse};
use crate::input::text::numerals::{Marks, looks_numeric};
use crate::input::{Grid, Params, number};
use crate::models::Key;
use crate::query::{changes_as_doubles, round_to_doubles};

pub(super) struct Reader<'a> {
    pub names: &'a Names<'a>,
    /// The values of what has no column. They may be expressions over columns.
    pub fixed: &'a [(String, String)],
    pub marks: Marks,
    pub printed: bool,
    /// The quantities that most cases have, and that no case may therefore lack.
    pub usual: Vec<Key>,
}

/// What the cells of one case come to.
#[derive(Default)]
pub(super) struct Read {
    pub observation: Option<Observation>,
    pub unreadable: Vec<Remark>,
    pub notes: Vec<String>,
}

impl Field {
    /// `reason` is for text. A cell that has no value knows its own.
    fn unreadable(&self, reason: String) -> Remark {
        let reason = if let CellKind::Unusable(own) = self.cell.kind { own.into() } else { reason };
        Remark { place: self.place.clone(), text: excerpt(&self.cell.text), reason }
    }
}

impl Reader<'_> {
    /// A cell in the command line's notation.
    fn plain(&self, field: &Field) -> Result<String> {
        let text = match &field.cell.kind {
            CellKind::Stored { shown: Some(shown) } if self.printed && field.role.is_quantity() => shown.clone(),
            CellKind::Typed => self.marks.plain(&field.cell.text).map_err(|error| error.about(&field.place))?,
            _ => field.cell.text.clone(),
        };
        Ok(if field.percent && !text.ends_with('%') && number(&text).is_some() { text + "%" } else { text })
    }

    /// The same for an input, which may be a list or a law.
    fn input(&self, name: &str, field: &Field) -> Result<String> {
        let text = &field.cell.text;
        let is_one_real = self.marks.has_only_commas() && !self.names.task.info.is_whole(name) && looks_numeric(text);
        if self.names.is_scalar(name) || is_one_real || !text.contains([',', ';', ' ']) {
            return self.plain(field);
        }
        let text =
            if text.contains(';') && self.marks.has_only_commas() { text.replace(',', ".") } else { text.clone() };
        let is_spaced_list = !text.contains([',', ';', '(']);
        Ok(if is_spaced_list { text.split_whitespace().collect::<Vec<_>>().join(",") } else { text.replace(';', ",") })
    }

    /// The parameters of a case, or the cell that spoils them.
    fn params(&self, fields: &[Field]) -> Result<Result<Params, Remark>> {
        let task = self.names.task;
        let is_filled = |name: &str| {
            fields
                .iter()
                .any(|field| matches!(&field.role, Role::Input(own) if own == name) && !field.cell.text.is_empty())
        };
        let mut given = Vec::new();
        let mut params = Params::default();
        for field in fields {
            let Role::Input(name) = &field.role else { continue };
            let text = self.input(name, field)?;
            let value = match number(&text) {
                Some(number) => Ok(number.into()),
                None if text.is_empty()
                    && task.info.parameter(name).is_ok_and(|parameter| !parameter.is_missing(is_filled)) =>
                {
                    continue;
                }
                None if self.names.is_scalar(name) => {
                    return Ok(Err(field.unreadable(format!("{name} is not a number"))));
                }
                None => Grid::new(&[(name.clone(), text.clone())], |_| false)
                    .and_then(|grid| grid.single()?.value(name).cloned()),
            };
            match value {
                Ok(value) => params.set(name, value),
                Err(error) => return Ok(Err(field.unreadable(error.to_string()))),
            }
            given.push((name.clone(), text));
        }
        if !self.fixed.is_empty() {
            given.extend(self.fixed.iter().cloned());
            match Grid::new(&given, |_| false)?.seeking(task.sought.map(|sought| sought.name)).single() {
                Ok(all) => params = all,
                Err(error) => return Ok(Err(fields[0].unreadable(error.to_string()))),
            }
        }
        self.names.variables.iter().for_each(|variable| drop(params.remove(variable)));
        self.require_complete(&params).map(|()| Ok(params))
    }

    fn require_complete(&self, params: &Params) -> Result<()> {
        let task = self.names.task;
        let is_known = |name: &str| params.has(name) || task.sought.is_some_and(|sought| sought.name == name);
        if let Some(missing) = task.info.parameters.iter().find(|parameter| parameter.is_missing(is_known)) {
            let name = missing.name;
            refuse!("no column is named `{name}`. Rename one with --map THEIRS={name}, or give its value as {name}=…");
        }
        Ok(())
    }

    pub fn read(&self, fields: &[Field]) -> Result<Read> {
        let spoilt = |remark: Remark| Ok(Read { unreadable: vec![remark], ..Read::default() });
        let exact = match self.params(fields)? {
            Ok(params) => params,
            Err(remark) => return spoilt(remark),
        };
        let mut read = Read::default();
        let params = if self.printed {
            exact
        } else {
            match round_to_doubles(self.names.task.info, &exact) {
                Ok(doubles) => {
                    read.notes = changes_as_doubles(self.names.task.info, &exact, &doubles);
                    doubles
                }
                Err(error) => return spoilt(fields[0].unreadable(error.to_string())),
            }
        };
        let mut claims = Vec::new();
        for field in fields {
            let Role::Output(key) = field.role else { continue };
            match Reading::parse(&self.plain(field)?) {
                Some(reading) => claims.push(Claim { key, reading, place: Some(field.place.clone()) }),
                None => read.unreadable.push(field.unreadable(format!("{key} is not a number"))),
            }
        }
        let present: std::collections::HashSet<&Role> = fields.iter().map(|field| &field.role).collect();
        for &key in self.usual.iter().filter(|key| !present.contains(&Role::Output(**key))) {
            let row = fields[0].place.split(',').next().map(String::from);
            claims.push(Claim { key, reading: Reading::Blank, place: row });
        }
        read.observation = (!claims.is_empty()).then_some(Observation { params, claims, case: None });
        Ok(read)
    }
}
