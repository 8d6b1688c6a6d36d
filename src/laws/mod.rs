//! Distributions of times and of sizes.

mod counts;
mod deaths;
mod phase;
mod sizes;
mod staged;
#[cfg(test)]
mod tests;
mod time_law;
mod times;

pub(crate) use counts::{Counts, Tails};
pub(crate) use sizes::{Geotail, Pgf, SizeLaw};
pub(crate) use time_law::TimeLaw;
pub(crate) use times::Times;

use crate::error::{Result, unknown};
use crate::input::{Params, Value};

/// A law's name and the names of its arguments.
pub(crate) type Signature = (&'static str, &'static [&'static str]);

/// The arguments that hold probabilities.
pub(crate) const PROBABILITIES: [&str; 3] = ["p", "alpha", "head"];

pub(crate) const TIME_LAWS: [Signature; 8] = [
    ("exp", &["mean"]),
    ("det", &["mean"]),
    ("erlang", &["k", "mean"]),
    ("gamma", &["shape", "mean"]),
    ("hyperexp", &["p", "mean"]),
    ("uniform", &["low", "high"]),
    ("empirical", &["values", "p"]),
    ("phase", &["alpha", "generator"]),
];

pub(crate) const SIZE_LAWS: [Signature; 4] =
    [("geometric", &["r"]), ("geotail", &["head", "r"]), ("poisson1", &["mean"]), ("logarithmic", &["r"])];

/// Finds the law called `name` among `laws`, and gives its arguments their names.
fn resolve(laws: &[Signature], name: &str, arguments: &[(String, Value)]) -> Result<(&'static str, Params)> {
    match laws.iter().find(|(known, _)| *known == name) {
        Some((name, expected)) => Ok((name, Params::of_law(arguments, expected)?)),
        None => Err(unknown("law", name, laws.iter().map(|(name, _)| *name))),
    }
}

/// Gives names to the arguments that a law was given by position. A malformed law is left alone.
pub(crate) fn name_arguments(value: &mut Value) {
    if let Value::Law(name, arguments) = value
        && let Ok((_, named)) = resolve(&[&TIME_LAWS[..], &SIZE_LAWS].concat(), name, arguments)
    {
        *arguments = named.iter().map(|(name, value)| (name.to_owned(), value.clone())).collect();
    }
}
