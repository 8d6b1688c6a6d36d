//! First-order linear recurrences on fractions.

use crate::budget::checkpoint;
use crate::error::Result;
use crate::num::{Algebra, Arithmetic};
use std::ops::Range;

/// From this many steps on, fractions are better composed than stepped through.
pub const WORTH_COMPOSING: usize = 64;

/// `x` after the steps x → (x + 1)·factor(n), for each n in `steps`.
///
/// The steps are composed in a balanced tree, so only a few operations meet long fractions.
pub fn compose<A: Arithmetic>(
    ar: &A,
    x: &A::Num,
    steps: Range<usize>,
    factor: &impl Fn(usize) -> A::Num,
) -> Result<A::Num> {
    /// The slope and the offset of all the steps together.
    fn line<A: Arithmetic>(ar: &A, steps: Range<usize>, factor: &impl Fn(usize) -> A::Num) -> Result<(A::Num, A::Num)> {
        if steps.len() < WORTH_COMPOSING / 4 {
            return Ok(steps.map(factor).fold((ar.one(), ar.zero()), |(slope, offset), factor| {
                (slope * &factor, (offset + &ar.one()) * &factor)
            }));
        }
        checkpoint()?;
        let middle = steps.start.midpoint(steps.end);
        let first = line(ar, steps.start..middle, factor)?;
        let then = line(ar, middle..steps.end, factor)?;
        Ok((first.0 * &then.0, first.1 * &then.0 + &then.1))
    }
    line(ar, steps, factor).map(|(slope, offset)| slope * x + &offset)
}
