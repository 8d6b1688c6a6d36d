//! The number that stands in for a float.

use super::real::{Operation, Outcome, Precision, Real};
use super::run::Run;
use super::shadow::{Seen, Shadow};
use pyo3::prelude::*;
use qref::num::Rational;

/// A real number inside `certify` or `diagnose`.
#[pyclass(frozen, module = "queueref._native")]
#[derive(Clone)]
pub struct Number {
    pub real: Real,
    pub shadow: Option<Box<Shadow>>,
    /// True if it stands for an `int`, which Python divides by another without overflow.
    pub is_int: bool,
}

/// An operator of two numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Plain(Operation),
    Power,
    FloorDivide,
    Remainder,
}

pub const ADD: Operator = Operator::Plain(Operation::Add);
pub const SUBTRACT: Operator = Operator::Plain(Operation::Subtract);
pub const MULTIPLY: Operator = Operator::Plain(Operation::Multiply);
pub const DIVIDE: Operator = Operator::Plain(Operation::Divide);

impl Operator {
    #[inline]
    fn on_reals(self, precision: Precision, a: &Real, b: &Real) -> Outcome {
        let floor = || Ok(Real::from(Rational::from(precision.combine(Operation::Divide, a, b)?.floor()?)));
        match self {
            Self::Plain(operation) => precision.combine(operation, a, b),
            Self::Power => precision.power(a, b),
            Self::FloorDivide => floor(),
            Self::Remainder => {
                precision.combine(Operation::Subtract, a, &precision.combine(Operation::Multiply, b, &floor()?)?)
            }
        }
    }

    pub fn on_doubles(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Plain(operation) => operation.on_doubles(a, b),
            Self::Power => a.powf(b),
            Self::FloorDivide => (a / b).floor(),
            Self::Remainder => a - b * (a / b).floor(),
        }
    }
}

impl From<Real> for Number {
    fn from(real: Real) -> Self {
        Self { real, shadow: None, is_int: false }
    }
}

impl Number {
    pub fn seen(&self) -> Seen<'_> {
        Seen::new(&self.real, self.shadow.as_deref())
    }

    #[inline]
    pub fn operate(py: Python, operator: Operator, a: &Self, b: &Self) -> PyResult<Self> {
        let run = Run::current(py)?;
        let is_itself = operator == SUBTRACT && std::ptr::eq(a, b);
        let real = if is_itself { Ok(Real::Whole(0)) } else { operator.on_reals(run.precision, &a.real, &b.real) };
        let mut result = Self::from(real.map_err(|fault| fault.into_error(py))?);
        if run.is_shadowed && !(operator == DIVIDE && a.is_int && b.is_int) {
            let operands = [a.seen(), b.seen()];
            let double = operator.on_doubles(operands[0].shadow.double, operands[1].shadow.double);
            result.shadow =
                Some(Shadow::of(py, &result.real, double, &operands, [ADD, SUBTRACT].contains(&operator)).into());
        }
        Ok(result)
    }
}
