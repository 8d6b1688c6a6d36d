//! A quantity as users name it.

use super::info::ModelInfo;
use crate::error::{Result, excerpt, refuse};
use std::fmt;

/// A quantity, or one entry of a vector quantity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub name: &'static str,
    pub index: Option<usize>,
}

impl Key {
    /// Stands for every quantity that a case has.
    pub const ALL: Self = Self { name: "all", index: None };

    /// Reads `blocking` or `blocking[2]`. A vector's name without an index stands for all of it.
    pub fn parse(info: &ModelInfo, text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let Some((name, index)) = text.split_once('[') else {
            return Ok(Self { name: info.quantity(&text)?.name, index: None });
        };
        let quantity = info.quantity(name)?;
        match index.strip_suffix(']').and_then(|index| index.trim().parse().ok()) {
            _ if quantity.index.is_none() => refuse!("{}: {name} has no index", excerpt(&text)),
            None => refuse!("{}: an index is a whole number in brackets, as in {name}[1]", excerpt(&text)),
            index => Ok(Self { name: quantity.name, index }),
        }
    }

    /// True if it is `other`, or the whole vector that `other` is an entry of.
    pub fn covers(self, other: Self) -> bool {
        self == Self::ALL || (self.name == other.name && self.index.is_none_or(|_| self == other))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)?;
        self.index.map_or(Ok(()), |index| write!(out, "[{index}]"))
    }
}
