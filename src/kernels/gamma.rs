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

/// eʸ·y⁻ᶠ·Γ(f, y), for 0 < f < 1 and y > 0.
pub fn upper<A: Arithmetic>(ar: &A, f: &A::Num, y: &A::Num) -> Result<A::Num> {
    let (f, y, far) = (&ar.relax(f.clone()), &ar.relax(y.clone()), ar.int(far_enough(ar.goal())));
    if ar.estimate(y) >= ar.estimate(&far) {
        return continued_fraction(ar, f, y);
    }
    // Γ(f, y) = Γ(f, far) + γ(f, far) − γ(f, y). The poles of the last two at f = 0 cancel in eˣ − 1.
    let spread = ar.apply(Function::Ln, &(far.clone() / y)) * f;
    let (at_far, at_y) = (damped_lower(ar, f, &far)?, damped_lower(ar, f, y)?);
    let growth = ar.apply(Function::ExpM1, &spread);
    let beyond = continued_fraction(ar, f, &far)? * &ar.exp(&-far.clone());
    Ok(((beyond - &at_far) * &(growth.clone() + &ar.one()) + &(growth / f) + &at_y) * &ar.exp(y))
}

/// 1/f − y⁻ᶠ·γ(f, y) = −Σₖ (−y)ᵏ / (k!·(f + k)), from k = 1.
fn damped_lower<A: Arithmetic>(ar: &A, f: &A::Num, y: &A::Num) -> Result<A::Num> {
    let mut power = y.clone();
    series::sum(ar, y.clone() / &(ar.one() + f), |k, term| {
        power = ar.over(-power.clone() * y, k + 1);
        *term = power.clone() / &(ar.int(k + 1) + f);
        ar.magnitude(&ar.over(y.clone(), k + 2))
    })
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
        Ok(ar.one() / &(tail + y))
    };
    let mut depth = 8;
    loop {
        // Whatever follows is between 0 and the next numerator.
        let (one, other) = (convergent(depth, ar.zero())?, convergent(depth, ar.int(depth + 1))?);
        let gap = ar.estimate(&(one.clone() - &other)).abs();
        if gap <= (ar.magnitude(&one) * ar.tolerance()).get().times(32.0)
            || !gap.is_finite()
            || depth > 64 * ar.bits() as usize
        {
            return Ok(ar.between(one, &other));
        }
        depth *= 2;
    }
}
