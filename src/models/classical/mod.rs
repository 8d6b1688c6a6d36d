//! What Erlang's and Engset's formulas share.

pub(super) mod cost;
pub(super) mod odds;
pub(super) mod servers;

use crate::num::{Arithmetic, Real};

/// k → aᵏ/k!, from a power and a factorial, as textbooks print it.
pub(super) fn power_over_factorial<'a, A: Arithmetic>(a: &Real<'a, A>) -> impl Fn(usize) -> Real<'a, A> {
    let power = a.powers();
    let factorial = a.math().factorials();
    move |k| power(k) / factorial(k)
}
