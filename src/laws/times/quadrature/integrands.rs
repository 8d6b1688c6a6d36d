//! The three families of means that the models need. Argued in `proofs/quadrature.md`.

use super::trapezoid::{Density, Integrands, is_above, means, time_of};
use crate::error::Result;
use crate::laws::times::deaths::Deaths;
use crate::laws::{Counts, Tails};
use crate::num::{Algebra, Arithmetic, Magnitude};
use std::f64::consts::LN_2;

/// Up to this angle d, −ln cos d ≤ d².
const WIDEST_SECTOR: f64 = 1.4;
/// An argument that lies nearer to the imaginary axis would take too many nodes.
const NARROWEST_SECTOR: f64 = 0.01;
/// Covers the rounding of a logarithm in doubles.
const SHORT_OF: f64 = 0.99;

/// φ(s) and 1 − φ(s). Undefined unless s is 0 or has a real part well above 0.
pub(in crate::laws::times) fn transform<A: Arithmetic>(
    ar: &A,
    law: &impl Density<A::Num>,
    s: &A::Num,
) -> (A::Num, A::Num) {
    if ar.is_zero(s) {
        return (ar.one(), ar.zero());
    }
    // Re s/|s|, from |e^(−s/|s|)|. It is at most the angle by which s may turn within the right half-plane.
    let rounding = Magnitude::ONE + Magnitude::power_of_two(2 - i64::from(ar.bits()));
    let direction = s.clone() / &ar.point((ar.magnitude(s) * rounding).get());
    let cosine = -ar.magnitude(&ar.exp(&-direction)).log2() * LN_2 * SHORT_OF;
    let add = |excess: &A::Num, weight: &A::Num, bits: f64, sums: &mut [A::Num]| {
        let exponent = excess.clone() * s;
        let (value, complement) = if is_above(ar, &exponent, (bits + 1.0) * LN_2 / cosine) {
            (ar.zero(), ar.one())
        } else if ar.magnitude(&exponent) < Magnitude::ONE {
            let complement = ar.exp_complement(&exponent);
            (ar.one() - &complement, complement)
        } else {
            ar.decay(&exponent)
        };
        ar.add_mul(&mut sums[0], weight, &value);
        ar.add_mul(&mut sums[1], weight, &complement);
        Ok(())
    };
    let integrands = bounded(2, Magnitude::count(2), cosine, 0.0, ar.floor(), add);
    let found = (cosine >= NARROWEST_SECTOR).then(|| means(ar, law, &integrands).ok()).flatten();
    let Some(Ok([value, complement])) = found.map(<[A::Num; 2]>::try_from) else {
        return (ar.undefined(), ar.undefined());
    };
    match law.shift().map(|shift| ar.decay(&(shift.clone() * s))) {
        Some((reached, missed)) => (value * &reached, complement * &reached + &missed),
        None => (value, complement),
    }
}

/// Integrands that do not grow with the time.
fn bounded<F>(count: usize, size: Magnitude, sector: f64, curvature: f64, floor: Magnitude, add: F) -> Integrands<F> {
    Integrands { count, sector, curvature, size, rate: Magnitude::ZERO, order: 0, moment: Magnitude::ZERO, floor, add }
}

/// The law of the events at `rate` up to `n`, as a mixture of Poisson laws. `moments` are its binomial moments.
pub(in crate::laws::times) fn counts<A: Arithmetic>(
    ar: &A,
    law: &impl Density<A::Num>,
    moments: [A::Num; 3],
    rate: &A::Num,
    n: usize,
    tails: Tails,
) -> Result<Counts<A::Num>> {
    let mixed = [Tails::ExcessPairs, Tails::Excess]
        .into_iter()
        .find(|more| *more as usize <= tails as usize && law.falls_fast(*more as usize - 1));
    let mixed = mixed.unwrap_or(Tails::AtLeast);
    let order = mixed as usize - 1;
    let add = |excess: &A::Num, weight: &A::Num, bits: f64, sums: &mut [A::Num]| {
        let mean = time_of(law, excess) * rate;
        // P(A ≤ n) ≤ 2ⁿ·e^(−mean/2)
        let is_far = is_above(ar, &mean, 2.0 * LN_2 * (n as f64 + bits + 1.0));
        let mut own = if is_far { far_beyond(ar, &mean, n, mixed) } else { Counts::poisson(ar, &mean, n, mixed)? };
        sums.iter_mut().zip(own.columns().flatten()).for_each(|(sum, part)| ar.add_mul(sum, weight, part));
        Ok(())
    };
    let integrands = Integrands {
        count: (order + 2) * (n + 1),
        sector: WIDEST_SECTOR,
        curvature: n as f64,
        size: Magnitude::count(n + 2).powi(order + 1),
        rate: ar.magnitude(rate),
        order,
        moment: ar.magnitude(&moments[order]) * Magnitude::count(2),
        floor: ar.floor(),
        add,
    };
    let all = means(ar, law, &integrands)?;
    let mut counts =
        Counts { mass: all[..=n].to_vec(), tails: all[n + 1..].chunks(n + 1).map(<[_]>::to_vec).collect() };
    counts.tails.iter_mut().zip(&moments).for_each(|(tail, moment)| tail[0].clone_from(moment));
    // A tail that falls too slowly to be integrated is large, so little cancels in what is left of its moment.
    moments[order + 1..tails as usize].iter().for_each(|moment| counts.push_rest_of(moment));
    Ok(counts)
}

/// A Poisson law that has next to no mass up to `n`.
fn far_beyond<A: Arithmetic>(ar: &A, mean: &A::Num, n: usize, tails: Tails) -> Counts<A::Num> {
    let excess = |k: usize| mean.clone() - &ar.int(k);
    let entry = |order: usize, k: usize| match order {
        0 => ar.one(),
        1 => excess(k),
        _ => ar.over(excess(k) * &excess(k) + &ar.int(k), 2),
    };
    Counts {
        mass: ar.zeros(n + 1),
        tails: (0..tails as usize).map(|order| (0..=n).map(|k| entry(order, k)).collect()).collect(),
    }
}

/// The deaths among `alive` lives of the given rate, as a mixture of binomial laws.
pub(in crate::laws::times) fn deaths<A: Arithmetic>(
    ar: &A,
    law: &impl Density<A::Num>,
    alive: usize,
    rate: &A::Num,
    spill: Magnitude,
) -> Result<Deaths<A::Num>> {
    let add = |excess: &A::Num, weight: &A::Num, bits: f64, sums: &mut [A::Num]| {
        let exposure = time_of(law, excess) * rate;
        // Some life outlasts the time with a chance of at most alive·e^(−exposure).
        if is_above(ar, &exposure, (bits + 1.0) * LN_2 + (alive as f64).ln()) {
            sums[alive] += weight;
            return Ok(());
        }
        let (survives, dies) = ar.decay(&exposure);
        let odds = dies / &survives;
        let mut mass = ar.exp(&-ar.times(exposure, alive)) * weight;
        for (dead, sum) in sums.iter_mut().enumerate() {
            *sum += &mass;
            mass = ar.over(ar.times(mass * &odds, alive - dead), dead + 1);
        }
        Ok(())
    };
    // Each mass is wanted to the goal or to the spill, whichever is looser.
    let floor = spill * Magnitude::power_of_two(ar.goal().into());
    let integrands = bounded(alive + 1, Magnitude::ONE, WIDEST_SECTOR, alive as f64, floor.min(Magnitude::ONE), add);
    Ok((means(ar, law, &integrands)?, Magnitude::ZERO))
}
