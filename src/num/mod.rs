//! The numeric trait and its arithmetics. No other module names a bignum crate.
//!
//! | Arithmetic | Its numbers | What they prove |
//! |---|---|---|
//! | [`Doubles`] | `f64` | nothing |
//! | [`Mpfr`] | MPFR floats | nothing |
//! | [`Exact`] | fractions on [`Rug`], [`NumRational`] or [`Malachite`] | the value, or a bracket |
//! | [`Balls`] | a midpoint and a radius | an enclosure |
//! | [`Shadow`] | a double beside its true value | where the double went wrong |

mod algebra;
mod arithmetic;
mod ball;
mod complex;
mod cost;
mod decimal;
mod dot;
mod doubles;
mod exact;
mod fraction;
mod limbs;
mod magnitude;
mod mpfr;
mod plane;
mod platform;
mod positive;
mod printer;
mod rationals;
mod shadow;
mod wide;

pub use arithmetic::{Arithmetic, Formula, Function, Kernel, Number};
pub use ball::{Ball, Balls};
pub use complex::Complex;
pub use doubles::Doubles;
pub use exact::{Exact, ExactNumber};
pub use fraction::{Fraction, Malachite, NumRational, Rug};
pub use magnitude::Magnitude;
pub use mpfr::Mpfr;
pub use rug::{Integer, Rational};
pub use shadow::{Shadow, Shadowed};

pub(crate) use algebra::Algebra;
pub(crate) use cost::Cost;
pub(crate) use decimal::{Decimal, Direction};
pub(crate) use doubles::{Rescaled, nearest_double};
pub(crate) use exact::outgrew_fractions;
pub(crate) use limbs::left_exponent_range;
pub(crate) use plane::Plane;
pub(crate) use platform::Nudge;
pub(crate) use printer::print_rounded;
pub(crate) use rationals::{power, power_of_ten, round_to_even, simplest_between, size_in_bits};
pub(crate) use shadow::{Loss, Trail};
pub(crate) use wide::Wide;

/// Derives `a + &b` and its kin from `a += &b`, for a type that has the four assigning operators.
macro_rules! by_value_operators {
    ([$($generics:tt)*] $type:ty) => {
        $crate::num::by_value_operators!(@one [$($generics)*] $type, Add, add, +=);
        $crate::num::by_value_operators!(@one [$($generics)*] $type, Sub, sub, -=);
        $crate::num::by_value_operators!(@one [$($generics)*] $type, Mul, mul, *=);
        $crate::num::by_value_operators!(@one [$($generics)*] $type, Div, div, /=);
    };
    (@one [$($generics:tt)*] $type:ty, $trait:ident, $method:ident, $assign:tt) => {
        impl<$($generics)*> std::ops::$trait<&$type> for $type {
            type Output = Self;
            #[inline]
            fn $method(mut self, other: &Self) -> Self {
                self $assign other;
                self
            }
        }
    };
}
use by_value_operators;

#[cfg(test)]
pub(crate) mod tests;
