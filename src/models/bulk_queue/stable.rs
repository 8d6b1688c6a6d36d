//! (44) with the ladder heights G in place of R⁺: P(z) = (p₀ + p_e·T⁺wG(z)) / (1 − G(z)).

use super::characteristic::Factored;
use super::ladder::{Depth, Idleness, Ladder, clearing_weights, tilted_capacities};
use super::{BulkQueue, Law};
use crate::error::Result;
use crate::kernels::convolution::renewal;
use crate::laws::Geotail;
use crate::num::{Algebra, Arithmetic};

/// The most steps that floats spend on descents, where the roots alone would do.
const MOST_POLISH: f64 = 3e8;

/// The ladder heights, and what p_e needs if the server is resident.
type Heights<T> = (Ladder<T>, Option<Idleness<T>>);

fn ladder<A: Arithmetic>(
    ar: &A,
    model: &BulkQueue,
    factored: &Factored<A::Num>,
    clearing: &[A::Num],
) -> Result<Heights<A::Num>> {
    let (mut ladder, depth) = (Ladder::from_roots(ar, factored), Depth::new(ar, model, factored)?);
    // Small heights cancel in the product of the roots. An enclosure shows that, and is redone
    // with more bits; a float has one try, so a descent is worth more to it.
    let size = factored.groups.masses.len() as f64;
    let worth = if ar.encloses() {
        16.0 * size * size + 2e4
    } else {
        MOST_POLISH * (53.0 / f64::from(ar.bits())).powi(3).min(1.0)
    };
    let descends = depth.steps <= worth && !(size == 1.0 && ar.is_fraction(&ladder.escape));
    if !(descends || (model.resident && factored.is_crowded(ar))) {
        let idleness =
            model.resident.then(|| Idleness::by_residues(ar, model, factored, &ladder, clearing)).transpose()?;
        return Ok((ladder, idleness));
    }
    let taken = depth.withdrawals(ar, model)?;
    let mut rounds = (worth / depth.steps * 4.0).min(400.0) as usize;
    loop {
        let (heights, idleness) = ladder.descend(ar, (model, factored), (&depth, &taken), clearing)?;
        if ar.encloses() {
            return Ok((Ladder { heights, ..ladder }, Some(idleness)));
        }
        if ladder.settle(ar, factored, heights)? || rounds == 0 {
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
    let (size, ratio) = (factored.groups.masses.len(), &factored.groups.ratio);
    let (capacities, tilted) = (model.capacity.counts(ar, size)?.mass, tilted_capacities(ar, model, ratio, size)?);
    let (Ladder { heights, escape }, idleness) =
        ladder(ar, model, factored, &clearing_weights(ar, &capacities, &tilted, ratio))?;
    let mean_height = heights.total_and_mean(ar)?.1;
    let (idle, source, moment) = match idleness.filter(|_| model.resident).map(|idleness| idleness.chances(ar, model)) {
        None => (ar.zero(), vec![escape.clone()], mean_height),
        Some((idle, busy)) => {
            // p_e·T⁺wG: what a ladder height leaves after the service that an idle server starts at once.
            let left = |k: usize| {
                let listed = ar.dot(capacities[1..].iter().zip(heights.masses[..size - 1].iter().skip(k)));
                (tilted[size - k].clone() * &heights.masses[size - 1] + &listed) * &idle
            };
            let left = Geotail { masses: (1..=size).map(left).collect(), ratio: ratio.clone() };
            let (total, mean_left) = left.total_and_mean(ar)?;
            let empty = ar.site("Dukhovny (51)", busy.clone() * &escape - &total);
            (idle, std::iter::once(empty).chain(left.first(last)).collect(), busy * &mean_height + &mean_left)
        }
    };
    Ok(Law { idle, queue: renewal(ar, &source, &heights.first(last), &ar.one(), last + 1)?, mean: moment / &escape })
}
