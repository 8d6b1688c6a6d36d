//! The quantities that were asked for, and the place where a model writes them.

use super::ModelInfo;
use crate::error::{Error, Result, excerpt, refuse};
use std::fmt;

/// A quantity, or one entry of a vector quantity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub name: &'static str,
    pub index: Option<usize>,
}

impl Key {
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
        self.name == other.name && self.index.is_none_or(|_| self == other)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)?;
        self.index.map_or(Ok(()), |index| write!(out, "[{index}]"))
    }
}

/// Questions about a list of keys.
pub(crate) trait Wanted {
    fn wants(&self, name: &str) -> bool;

    /// The largest index that is wanted of a vector.
    fn last_index(&self, name: &str) -> Option<usize>;
}

impl Wanted for [Key] {
    fn wants(&self, name: &str) -> bool {
        self.iter().any(|key| key.name == name)
    }

    fn last_index(&self, name: &str) -> Option<usize> {
        self.iter().filter(|key| key.name == name).filter_map(|key| key.index).max()
    }
}

/// One place for each key. A value is computed only if it has a place.
pub(crate) struct Sheet<'a, T> {
    pub keys: &'a [Key],
    values: Vec<Option<T>>,
    /// Values that belong to no key, and follow the others.
    pub extra: Vec<T>,
}

impl<'a, T> Sheet<'a, T> {
    pub fn new(keys: &'a [Key]) -> Self {
        Self { keys, values: keys.iter().map(|_| None).collect(), extra: Vec::new() }
    }

    #[inline]
    pub fn put(&mut self, name: &str, mut value: impl FnMut() -> T) {
        self.put_each(name, |_| value());
    }

    /// Fills in a vector from its indices.
    #[inline]
    pub fn put_each(&mut self, name: &str, mut value: impl FnMut(usize) -> T) {
        for (key, place) in self.keys.iter().zip(&mut self.values).filter(|(key, _)| key.name == name) {
            *place = Some(value(key.index.unwrap_or(0)));
        }
    }

    /// Fills in the key at a position.
    pub fn set(&mut self, position: usize, value: T) {
        self.values[position] = Some(value);
    }

    /// Fills in every key, in order.
    pub fn set_all(&mut self, values: Vec<T>) {
        self.values = values.into_iter().map(Some).collect();
    }

    /// Moves the values out, which leaves the sheet blank again.
    #[inline]
    pub fn drain_into(&mut self, out: &mut Vec<T>) -> Result<()> {
        for (key, place) in self.keys.iter().zip(&mut self.values) {
            out.push(place.take().ok_or_else(|| Error::Input(format!("this method does not give {key}")))?);
        }
        out.append(&mut self.extra);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Vec<T>> {
        let mut values = Vec::with_capacity(self.keys.len());
        self.drain_into(&mut values).map(|()| values)
    }
}
