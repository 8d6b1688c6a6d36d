//! What other people's names for things mean.

use crate::error::Result;
use crate::models::{Key, Kind};
use crate::query::Task;

/// What a column or a field holds.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Role {
    /// A parameter, or the target of an inverse.
    Input(String),
    Output(Key),
    Ignored,
}

pub(super) struct Names<'a> {
    pub task: &'a Task,
    /// Theirs and ours.
    pub renames: &'a [(String, String)],
}

/// A name in lower case, with underscores for spaces and without markup.
fn plain(name: &str) -> String {
    let words =
        name.split(|c: char| c.is_whitespace() || "-*`\"'$\u{feff}".contains(c)).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase().replace("\\_", "_")
}

/// True if a heading says that its numbers are per cent, as `blocking (%)` does.
pub(super) fn says_percent(name: &str) -> bool {
    name.contains('%') || name.to_lowercase().contains("percent")
}

impl Names<'_> {
    pub fn require_known(&self, name: &str) -> Result<()> {
        let info = self.task.info;
        if info.parameter(name).is_ok() || Key::parse(info, name).is_ok() {
            Ok(())
        } else {
            Err(info.unknown_name(name))
        }
    }

    /// Our name for theirs: as it is mapped, or else without its unit.
    pub fn ours(&self, name: &str) -> String {
        let name = plain(name);
        let renamed = |name: &str| {
            self.renames.iter().find(|(theirs, _)| plain(theirs) == name).map(|(_, ours)| ours.to_lowercase())
        };
        let has_index = Key::parse(self.task.info, &name).is_ok();
        let bare = name.split(|c| !has_index && "([%".contains(c)).next().unwrap_or_default().trim_matches(['_', '\\']);
        renamed(&name).or_else(|| renamed(bare)).unwrap_or_else(|| bare.into())
    }

    pub fn role(&self, name: &str) -> Role {
        let (name, task) = (self.ours(name), self.task);
        let is_asked = |key: &Key| {
            task.only.is_empty()
                || task.only.iter().any(|only| only.name == key.name && only.index.is_none_or(|_| only == key))
        };
        let is_vector = |key: &Key| {
            key.index.is_none() && task.info.quantity(key.name).is_ok_and(|quantity| quantity.index.is_some())
        };
        match (task.info.parameter(&name), Key::parse(task.info, &name), task.sought) {
            (Ok(parameter), _, Some(sought)) if parameter.name == sought.name => {
                Role::Output(Key { name: sought.name, index: None })
            }
            (Ok(_), ..) => Role::Input(name),
            (_, Ok(key), Some(_)) => Role::Input(key.to_string()),
            // One number under a vector's name is its first entry, as for a single class.
            (_, Ok(key), None) if is_vector(&key) && is_asked(&key) => Role::Output(Key {
                index: task.info.quantity(key.name).ok().map(|quantity| quantity.first_index),
                ..key
            }),
            (_, Ok(key), None) if is_asked(&key) => Role::Output(key),
            _ => Role::Ignored,
        }
    }

    /// True if the input is always a single number.
    pub fn is_scalar(&self, name: &str) -> bool {
        self.task.info.parameter(name).map_or(true, |parameter| matches!(parameter.kind, Kind::Whole | Kind::Real))
    }
}
