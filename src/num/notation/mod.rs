//! Formulas as papers print them, over any arithmetic.

pub(super) mod math;
mod operators;
pub(super) mod real;
