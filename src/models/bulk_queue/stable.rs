//! (44) with the ladder heights G in place of R⁺: P(z) = (p₀ + p_e·T⁺wG(z)) / (1 − G(z)).

use super::characteristic::{Factored, Walk};
use super::depth::Depth;
use super::ladder::{Descent, Idleness, Ladder, clearing_weights, tilted_capacities};
use super::{BulkQueue, Law, printed};
use crate::error::Result;
use crate::kernels::convolution::renewal;
use crate::laws::Geotail;
use crate::num::{Algebra, Arithmetic};

/// The most steps that floats spend on descents, where the roots alone would do.
const MOST_POLISH: f64 = 3e8;
/// An enclosure descends if that takes no more than the roots did: so many steps for each pair of them, and a few more.
const STEPS_OF_A_PAIR_OF_ROOTS: f64 = 16.0;
const STEPS_OF_ANY_DESCENT: f64 = 2e4;
/// Floats repeat the descent until it settles: for so many times its worth, and at most so often.
const PATIENCE: f64 = 4.0;
const MOST_ROUNDS: f64 = 400.0;

/// The ladder heights, and what p_e needs if the server is resident.
pub(super) type Heights<T> = (Ladder<T>, Option<Idleness<T>>);

fn ladder<A: Arithmetic>(
    ar: &A,
    model: &BulkQueue,
    factored: &Factored<A::Num>,
    clearing: &[A::Num],
) -> Result<Heights<A::Num>> {
    let mut ladder = Ladder::from_roots(ar, factored);
    let depth = Depth::of_descent(ar, model, &factored.walk)?;
    // Small heights cancel in the product of the roots. An enclosure shows that, and is redone
    // with more bits; a float has one try, so a descent is worth more to it.
    let size = factored.walk.groups.masses.len() as f64;
    let worth = if ar.encloses() {
        STEPS_OF_A_PAIR_OF_ROOTS * size * size + STEPS_OF_ANY_DESCENT
    } else {
        MOST_POLISH * (f64::from(f64::MANTISSA_DIGITS) / f64::from(ar.bits())).powi(3).min(1.0)
    };
    let descends = depth.steps <= worth && !(size == 1.0 && ar.is_fraction(&ladder.escape));
    if !(descends || (model.resident && factored.is_crowded(ar))) {
        let idleness = model.resident.then(|| printed::idleness(ar, model, factored, &ladder, clearing)).transpose()?;
        return Ok((ladder, idleness));
    }
    let taken = depth.withdrawals(ar, model)?;
    let error = depth.rise(ar, &factored.walk.decay, &taken);
    let descent = Descent { groups: &factored.walk.groups, taken: &taken, clearing, error };
    let mut rounds = (worth / depth.steps * PATIENCE).min(MOST_ROUNDS) as usize;
    loop {
        let (heights, idleness) = ladder.descend(ar, &descent)?;
        if ar.encloses() {
            return Ok((Ladder { heights, ..ladder }, Some(idleness)));
        }
        if ladder.settle(ar, &factored.walk, heights)? || rounds == 0 {
            return Ok((ladder, Some(idleness)));
        }
        rounds -= 1;
    }
}

pub(super) fn law<A: Arithmetic>(
    ar: &A,
    model: &BulkQueue,
    factored: &Factored<A::Num>,
    last: usize,
) -> Result<Law<A::Num>> {
    law_from(ar, model, &factored.walk, last, |clearing| ladder(ar, model, factored, clearing))
}

/// The same from any way to the heights, which is given the [`clearing_weights`].
pub(super) fn law_from<A: Arithmetic>(
    ar: &A,
    model: &BulkQueue,
    walk: &Walk<A::Num>,
    last: usize,
    ladder: impl FnOnce(&[A::Num]) -> Result<Heights<A::Num>>,
) -> Result<Law<A::Num>> {
    let size = walk.groups.masses.len();
    let ratio = &walk.groups.ratio;
    let capacities = model.capacity.counts(ar, size)?.mass;
    let tilted = tilted_capacities(ar, model, ratio, size)?;
    let (Ladder { heights, escape }, idleness) = ladder(&clearing_weights(ar, &capacities, &tilted, ratio))?;
    let mean_height = heights.total_and_mean(ar)?.1;
    let z = model.reduced_z(ar);
    let at_z = |law: &Geotail<A::Num>| z.as_ref().map(|z| law.pgf(ar).map(|pgf| pgf(z, &(ar.one() - z)))).transpose();
    let mut left_at_z = ar.zero();
    let (idle, source, moment) = match idleness.filter(|_| model.resident).map(|idleness| idleness.chances(ar, model)) {
        None => (ar.zero(), vec![escape.clone()], mean_height),
        Some((idle, busy)) => {
            // p_e·T⁺wG: what a ladder height leaves after the service that an idle server starts at once.
            let left = |k: usize| {
                let listed = ar.dot(capacities[1..].iter().zip(heights.masses[..size - 1].iter().skip(k)));
                (tilted[size - k].clone() * &heights.masses[size - 1] + &listed) * &idle
            };
            let left = Geotail { masses: (1..=size).map(left).collect(), ratio: ratio.clone() };
            at_z(&left)?.into_iter().for_each(|(value, _)| left_at_z = value);
            let (total, mean_left) = left.total_and_mean(ar)?;
            let empty = ar.site("Dukhovny (51)", busy.clone() * &escape - &total);
            (idle, std::iter::once(empty).chain(left.first(last)).collect(), busy * &mean_height + &mean_left)
        }
    };
    let pgf = at_z(&heights)?.map(|(_, shortfall)| (left_at_z + &source[0]) / &(shortfall + &escape));
    Ok(Law {
        idle,
        pgf,
        queue: renewal(ar, &source, &heights.first(last), &ar.one(), last + 1)?,
        mean: moment / &escape,
    })
}
