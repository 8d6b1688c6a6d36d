//! How a model describes itself. Help, validation, `check`, `solve`, `table` and `audit` all read this.

use crate::error::{Error, Result, unknown};
use serde::Serialize;

/// A model's entry in the [`catalogue`](super::catalogue).
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct ModelInfo {
    /// Its name on the command line.
    pub name: &'static str,
    /// What it is, in a line.
    pub about: &'static str,
    /// What it takes.
    pub parameters: &'static [Parameter],
    /// What it gives.
    pub quantities: &'static [Quantity],
    /// The routes from one to the other.
    pub methods: &'static [Method],
    /// The parameters of an example.
    pub example: &'static str,
}

/// One parameter of a model.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: &'static str,
    /// What kind of value it takes.
    pub kind: Kind,
    /// What it means.
    pub about: &'static str,
    /// The value that it has when none is given.
    pub default: Option<&'static str>,
    /// True if the model always needs it.
    pub required: bool,
}

/// The kinds of values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// A count.
    Whole,
    /// A real number.
    Real,
    /// A list of counts.
    Wholes,
    /// A list of real numbers.
    Reals,
    /// A law of times.
    Times,
    /// A law of sizes.
    Sizes,
    /// One of a few words.
    Word,
}

/// One quantity of a model.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Quantity {
    /// Its name.
    pub name: &'static str,
    /// The letter of its index, if it is a vector.
    pub index: Option<&'static str>,
    /// The first value of that index.
    pub first_index: usize,
    /// What it means.
    pub about: &'static str,
    /// True if it lies between 0 and 1.
    pub probability: bool,
    /// The parameters that it rises with.
    pub rises_with: &'static [&'static str],
    /// The parameters that it falls with.
    pub falls_with: &'static [&'static str],
    /// False if it may turn back on the way, as blocking does where classes compete.
    pub monotone: bool,
}

/// One way to compute a model.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Method {
    /// Its name.
    pub name: &'static str,
    /// What it does.
    pub about: &'static str,
}

impl ModelInfo {
    pub(crate) fn parameter(&self, name: &str) -> Result<&'static Parameter> {
        let known = || self.parameters.iter().map(|parameter| parameter.name);
        let found = self.parameters.iter().find(|parameter| parameter.name == name);
        found.ok_or_else(|| unknown("parameter", name, known()).about(self.name))
    }

    pub(crate) fn quantity(&self, name: &str) -> Result<&'static Quantity> {
        let known = || self.quantities.iter().map(|quantity| quantity.name);
        let found = self.quantities.iter().find(|quantity| quantity.name == name);
        found.ok_or_else(|| unknown("quantity", name, known()).about(self.name))
    }

    pub(crate) fn method(&self, name: &str) -> Result<&'static str> {
        let known = || self.methods.iter().map(|method| method.name);
        known().find(|method| *method == name).ok_or_else(|| unknown("method", name, known()).about(self.name))
    }

    /// The error for a name that is neither a parameter nor a quantity.
    pub(crate) fn unknown_name(&self, name: &str) -> Error {
        let names = self
            .parameters
            .iter()
            .map(|parameter| parameter.name)
            .chain(self.quantities.iter().map(|quantity| quantity.name));
        unknown("parameter or quantity", name, names).about(self.name)
    }

    pub(crate) fn takes_a_word(&self, name: &str) -> bool {
        self.parameters.iter().any(|parameter| parameter.name == name && parameter.kind == Kind::Word)
    }

    /// True if the parameter counts things.
    pub(crate) fn is_whole(&self, name: &str) -> bool {
        self.parameter(name).is_ok_and(|parameter| matches!(parameter.kind, Kind::Whole | Kind::Wholes | Kind::Sizes))
    }
}

pub(super) const fn parameter(name: &'static str, kind: Kind, about: &'static str) -> Parameter {
    Parameter { name, kind, about, default: None, required: true }
}

impl Parameter {
    pub(super) const fn optional(self) -> Self {
        Self { required: false, ..self }
    }

    pub(super) const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self.optional() }
    }
}

pub(super) const fn amount(name: &'static str, about: &'static str) -> Quantity {
    Quantity {
        name,
        index: None,
        first_index: 0,
        about,
        probability: false,
        rises_with: &[],
        falls_with: &[],
        monotone: true,
    }
}

pub(super) const fn probability(name: &'static str, about: &'static str) -> Quantity {
    Quantity { probability: true, ..amount(name, about) }
}

impl Quantity {
    pub(super) const fn by(self, index: &'static str) -> Self {
        Self { index: Some(index), ..self }
    }

    pub(super) const fn counted_from_one(self) -> Self {
        Self { first_index: 1, ..self }
    }

    pub(super) const fn rising(self, rises_with: &'static [&'static str]) -> Self {
        Self { rises_with, ..self }
    }

    pub(super) const fn on_the_whole(self) -> Self {
        Self { monotone: false, ..self }
    }

    pub(super) const fn falling(self, falls_with: &'static [&'static str]) -> Self {
        Self { falls_with, ..self }
    }
}

pub(super) const fn method(name: &'static str, about: &'static str) -> Method {
    Method { name, about }
}
