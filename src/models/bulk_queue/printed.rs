//! Theorem 3 and its cases 1 to 5, with the misprints mended.

use super::characteristic::Factored;
use super::ladder::{Idleness, Ladder, clearing_weights, tilted_capacities};
use super::{BulkQueue, Law};
use crate::error::{Result, refuse};
use crate::kernels::convolution::{product, renewal};
use crate::num::{Algebra, Arithmetic};

/// W(z), which agrees with b(z)·∏(z − λₛ) at the poles: N − 1 times at 0, and once at q.
fn interpolant<A: Arithmetic>(
    ar: &A,
    capacities: &[A::Num],
    b_of_q: &A::Num,
    factored: &Factored<A::Num>,
) -> Result<Vec<A::Num>> {
    let (size, q) = (factored.groups.masses.len(), &factored.groups.ratio);
    let monic: Vec<A::Num> = factored.product.iter().rev().cloned().collect();
    let mut coefficients = product(ar, capacities, &monic, size)?;
    if !ar.is_zero(q) {
        let rest = ar.horner(&monic, q) * b_of_q - &ar.horner(&coefficients[..size - 1], q);
        coefficients[size - 1] = ar.site("W(q)", rest) / &ar.powi(q, size - 1);
    }
    Ok(coefficients)
}

pub(super) fn law<A: Arithmetic>(
    ar: &A,
    model: &BulkQueue,
    factored: &Factored<A::Num>,
    last: usize,
) -> Result<Law<A::Num>> {
    let (size, q) = (factored.groups.masses.len(), &factored.groups.ratio);
    let (capacities, tilted) = (model.capacity.counts(ar, size)?.mass, tilted_capacities(ar, model, q, size)?);
    let idle = if !model.resident {
        ar.zero()
    } else if factored.has_multiple_roots() {
        refuse!("the partial fractions of method printed divide by zero at a multiple root. Use --method stable");
    } else {
        let clearing = clearing_weights(ar, &capacities, &tilted, q);
        Idleness::by_residues(ar, model, factored, &Ladder::from_roots(ar, factored), &clearing)?.chances(ar, model).0
    };
    let (w, busy) = (interpolant(ar, &capacities, &tilted[0], factored)?, ar.site("1 − p_e", ar.one() - &idle));
    let empty = ar.site("Dukhovny (57)", factored.at_one.clone() * &busy + &(ar.sum(&w) * &idle)) / &(ar.one() - q);
    // (53): p₀·(1 − qz) − p_e·z^N·W(1/z), over ∏(1 − λₛz).
    let mut numerator: Vec<A::Num> =
        std::iter::once(empty.clone()).chain(w.into_iter().rev().map(|w| -(w * &idle))).collect();
    numerator[1] -= &(empty * q);
    let feedback: Vec<A::Num> = factored.product[1..].iter().map(|coefficient| -coefficient.clone()).collect();
    let slope = ar.first_moment(&numerator) - &(ar.first_moment(&factored.product) * &busy);
    Ok(Law {
        idle,
        queue: renewal(ar, &numerator, &feedback, &ar.one(), last + 1)?,
        mean: ar.site("the slope of (53)", slope) / &factored.at_one,
    })
}
