//! First-order linear recurrences on fractions.

use crate::budget::checkpoint;
use crate::error::Result;
use crate::num::{Algebra, Arithmetic, Number};
use std::ops::Range;

/// From this many steps on, fractions are better composed than stepped through.
pub const WORTH_COMPOSING: usize = 64;

/// x → (slope·x + offset)/divisor, in whole numbers.
struct Line<T> {
    slope: T,
    offset: T,
    divisor: T,
}

impl<T: Number> Line<T> {
    fn then(self, next: &Self) -> Self {
        Self {
            slope: self.slope * &next.slope,
            offset: self.offset * &next.slope + &(self.divisor.clone() * &next.offset),
            divisor: self.divisor * &next.divisor,
        }
    }
}

/// `x` after the steps x → (x + 1)·factor·p/q, where `ratio(n)` is (p, q) for each n in `steps`.
///
/// The steps are composed in a balanced tree, so only a few products are long, and there is one gcd.
pub fn compose<A: Arithmetic>(
    ar: &A,
    x: &A::Num,
    steps: Range<usize>,
    factor: &A::Num,
    ratio: impl Fn(usize) -> (usize, usize),
) -> Result<A::Num> {
    let [top, bottom] = ar.as_quotient(factor);
    let step = |n: usize| [ar.int(ratio(n).0) * &top, ar.int(ratio(n).1) * &bottom];
    let Line { slope, offset, divisor } = line(ar, steps, &step)?;
    Ok((slope * x + &offset) / &divisor)
}

fn line<A: Arithmetic>(ar: &A, steps: Range<usize>, step: &impl Fn(usize) -> [A::Num; 2]) -> Result<Line<A::Num>> {
    if steps.len() < WORTH_COMPOSING {
        let identity = Line { slope: ar.one(), offset: ar.zero(), divisor: ar.one() };
        return Ok(steps.map(step).fold(identity, |Line { slope, offset, divisor }, [top, bottom]| Line {
            slope: slope * &top,
            offset: (offset + &divisor) * &top,
            divisor: divisor * &bottom,
        }));
    }
    checkpoint()?;
    let middle = steps.start.midpoint(steps.end);
    Ok(line(ar, steps.start..middle, step)?.then(&line(ar, middle..steps.end, step)?))
}
