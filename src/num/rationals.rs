//! Small facts about fractions.

use super::{Integer, Rational};
use rug::ops::Pow;

/// The nearest whole number, ties to even.
pub(crate) fn round_to_even(value: &Rational) -> Integer {
    let (rest, floor) = value.clone().fract_floor(Integer::new());
    let half = Rational::from((1, 2));
    if rest > half || (rest == half && floor.is_odd()) { floor + 1 } else { floor }
}

pub(crate) fn power(base: &Rational, exponent: u32) -> Rational {
    base.clone().pow(exponent)
}

pub(crate) fn power_of_ten(exponent: i64) -> Rational {
    let size = power(&10.into(), exponent.unsigned_abs() as u32);
    if exponent < 0 { size.recip() } else { size }
}

/// The bits of the numerator and the denominator together.
pub(crate) fn size_in_bits(value: &Rational) -> f64 {
    f64::from(value.numer().significant_bits()) + f64::from(value.denom().significant_bits())
}

/// The fraction with the least denominator in `low..=high`, from their continued fractions.
pub(crate) fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let (mut low, mut high) = (low.clone(), high.clone());
    let (mut last, mut before) = ((Integer::from(1), Integer::new()), (Integer::new(), Integer::from(1)));
    loop {
        let ceiling = low.clone().ceil();
        let done = ceiling <= high;
        let whole = ceiling.into_numer_denom().0 - u32::from(!done);
        let next = (before.0 + &whole * &last.0, before.1 + &whole * &last.1);
        if done {
            return next.into();
        }
        (before, last) = (last, next);
        (low, high) = ((high - &whole).recip(), (low - &whole).recip());
    }
}
