//! What each model implements.

use super::{End, Key, Limit, ModelInfo, Sheet};
use crate::answer::Answer;
use crate::error::{Result, refuse};
use crate::input::Params;
use crate::num::{Arithmetic, Cost, Rational};
use std::ops::RangeInclusive;

/// The indices of a vector quantity.
pub(crate) struct Indices {
    /// Those that an answer shows unless it is told otherwise.
    pub shown: RangeInclusive<usize>,
    /// The largest that may be asked for.
    pub last: usize,
}

impl From<RangeInclusive<usize>> for Indices {
    fn from(shown: RangeInclusive<usize>) -> Self {
        Self { last: *shown.end(), shown }
    }
}

/// A model with its parameters read and checked.
pub(crate) trait Model: Sized {
    const INFO: &'static ModelInfo;

    /// A whole parameter whose values all lie along one recursion; see [`climb`](Self::climb).
    const LADDER: Option<&'static str> = None;

    fn new(params: &Params) -> Result<Self>;

    /// The work of one method, or why it does not apply.
    fn cost(&self, method: &str, keys: &[Key], goal: u32) -> Result<Cost>;

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()>;

    /// The method that keeps its digits in doubles.
    fn default_method(&self) -> &'static str {
        "stable"
    }

    /// The indices of a vector quantity.
    fn indices(&self, _quantity: &str) -> Indices {
        (0..=0).into()
    }

    /// Why a quantity does not exist for these parameters, if it does not.
    fn lacks(&self, _quantity: &str) -> Option<&'static str> {
        None
    }

    /// Adds what a reader should know about an answer.
    fn annotate(&self, _answer: &mut Answer) {}

    /// The keys' values, by the stable method, at each of the increasing `rungs` of the ladder.
    fn climb<A: Arithmetic>(&self, _ar: &A, _rungs: &[usize], _keys: &[Key]) -> Result<Vec<A::Num>> {
        refuse!("{} has no recursion to share", Self::INFO.name)
    }

    /// The ends of the range in which `solve` may look for a parameter, given the others.
    /// The default is from 0 without end.
    fn span(_params: &Params, _quantity: &str, _parameter: &str) -> Result<(Rational, Option<Rational>)> {
        Ok((Rational::new(), None))
    }

    /// The limit of a quantity at an end of a parameter's range. It must not depend on that parameter's own value.
    fn limit(&self, _key: Key, _parameter: &str, _end: End) -> Option<Limit> {
        None
    }
}
