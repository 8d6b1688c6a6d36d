//! Incomplete gamma functions, scaled so that no complete one is needed. Argued in `proofs/series.md`.

use super::series;
use crate::budget::tick;
use crate::error::Result;
use crate::num::{Algebra, Arithmetic, Function};

/// eʸ·y⁻ᵘ·γ(u, y) = Σₖ yᵏ / (u(u + 1)…(u + k)), for u > 0 and y ≥ 0.
pub fn lower<A: Arithmetic>(ar: &A, u: &A::Num, y: &A::Num) -> Result<A::Num> {
    series::sum(ar, ar.one() / u, |k, term| {
        let ratio = y.clone() / &(ar.int(k) + u);
        *term *= &ratio;
        ar.magnitude(&ratio)
    })
}

/// eʸ·y⁻ᶠ·Γ(f + 1, y), for 0 < f < 1 and y > 0.
pub fn upper<A: Arithmetic>(ar: &A, f: &A::Num, y: &A::Num) -> Result<A::Num> {
    let (f, y, far) = (&ar.relax(f.clone()), &ar.relax(y.clone()), ar.int(far_enough(ar.goal())));
    if ar.estimate(y) >= ar.estimate(&far) {
        return continued_fraction(ar, f, y);
    }
    // The lower and upper functions add up to Γ(f + 1), at y as at any other point.
    let scaled_lower = |y: &A::Num| Ok::<_, crate::Error>(lower(ar, &(ar.one() + f), y)? * y);
    let whole = continued_fraction(ar, f, &far)? + &scaled_lower(&far)?;
    let power = ar.exp(&(ar.apply(Function::Ln, &(far.clone() / y)) * f));
    Ok(whole * &power * &ar.exp(&(y.clone() - &far)) - &scaled_lower(y)?)
}

/// From here on the continued fraction is quick. Below, 1.44 bits cancel for each unit of it.
pub fn far_enough(goal: u32) -> usize {
    (goal as usize).saturating_sub(40).max(16) / 8
}

/// Stieltjes's fraction. Its elements are positive, so consecutive convergents bracket it.
fn continued_fraction<A: Arithmetic>(ar: &A, f: &A::Num, y: &A::Num) -> Result<A::Num> {
    let convergent = |depth: usize, mut tail: A::Num| -> Result<A::Num> {
        for k in (1..=depth).rev() {
            tick(k)?;
            tail = (ar.int(k) - f) / &(ar.int(k) / &(tail + y) + &ar.one());
        }
        Ok(f.clone() / &(tail + y) + &ar.one())
    };
    let mut depth = 8;
    loop {
        // Whatever follows is between 0 and the next numerator.
        let (one, other) = (convergent(depth, ar.zero())?, convergent(depth, ar.int(depth + 1))?);
        let gap = ar.estimate(&(one.clone() - &other)).abs();
        if gap <= ar.tolerance().get().times(32.0) || !gap.is_finite() || depth > 64 * ar.bits() as usize {
            return Ok(ar.between(one, &other));
        }
        depth *= 2;
    }
}
