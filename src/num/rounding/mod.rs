//! From enclosures and fractions to decimal digits.

pub(super) mod decimal;
pub(super) mod expansion;
pub(super) mod printer;
pub(super) mod rationals;
