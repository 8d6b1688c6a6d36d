//! What a quantity tends to at an end of a parameter's range. Argued in `proofs/solve.md`.

use super::{Key, ModelInfo, Problem};
use crate::error::Result;
use crate::input::Params;
use crate::num::{Arithmetic, Cost, Formula, Rational};

/// An end of a parameter's range.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Low,
    High,
}

/// A value that a quantity nears at one end, and never reaches unless it is constant.
pub(crate) struct Limit {
    constant: Rational,
    /// A multiple of another model's quantity, which is added to the constant.
    term: Option<(Rational, Problem)>,
}

impl Limit {
    pub fn at(value: impl Into<Rational>) -> Self {
        Self { constant: value.into(), term: None }
    }

    /// A quantity of another model, unless that refuses the parameters.
    pub fn like(info: &'static ModelInfo, given: &[(&str, Rational)], quantity: &str) -> Option<Self> {
        let mut params = Params::default();
        given.iter().for_each(|(name, value)| params.set(name, value.clone()));
        let problem = Problem::new(info, &params, &[Key::parse(info, quantity).ok()?]).ok()?;
        Some(Self { constant: 0.into(), term: Some((1.into(), problem)) })
    }

    pub fn times(self, factor: &Rational) -> Self {
        Self {
            constant: self.constant * factor,
            term: self.term.map(|(multiple, problem)| (multiple * factor, problem)),
        }
    }

    pub fn plus(self, constant: &Rational) -> Self {
        Self { constant: self.constant + constant, ..self }
    }

    /// The limit, if it needs no computing.
    pub fn as_fraction(&self) -> Option<&Rational> {
        self.term.is_none().then_some(&self.constant)
    }
}

impl Formula for Limit {
    fn evaluate<A: Arithmetic>(&self, ar: &A) -> Result<Vec<A::Num>> {
        let constant = ar.rational(&self.constant);
        match &self.term {
            Some((multiple, problem)) => Ok(vec![ar.rational(multiple) * &problem.evaluate(ar)?[0] + &constant]),
            None => Ok(vec![constant]),
        }
    }

    fn cost(&self, goal: u32) -> Cost {
        self.term.as_ref().map(|(_, problem)| problem.cost(goal)).unwrap_or_default()
    }
}
