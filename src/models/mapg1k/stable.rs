//! The chain at departures, eliminated from the empty queue upwards. Nothing is subtracted.

use super::arrivals::Arrivals;
use super::evaluate::Averages;
use super::service::{Mean, Service, ends, means};
use crate::budget::{advance, tick_often};
use crate::error::Result;
use crate::kernels::dense::{self, Dense, MatrixKernel};
use crate::kernels::elimination::{Goal, Perturbation, eliminate};
use crate::kernels::resolvent::Resolvent;
use crate::num::{Algebra, Arithmetic, Math};

/// Gives a matrix with the weights of the departures that leave n behind, in row n.
///
/// Its inputs are the chances of the phase in which an idle time ends, then the ends of a service with k arrivals,
/// and then those with k or more.
struct Levels;

impl MatrixKernel for Levels {
    fn run<A: Arithmetic>(&self, ar: &A, inputs: Vec<Dense<A::Num>>) -> Result<Vec<Dense<A::Num>>> {
        let [restart, service @ ..] = &inputs[..] else { return Ok(Vec::new()) };
        let (exactly, at_least) = service.split_at(service.len() / 2);
        let phases = restart.columns;
        let top = exactly.len();
        let with_room = |room: usize| exactly[..room].iter().chain([&at_least[room]]);

        // The moves of a level to itself and to each higher one, once the lower ones are censored.
        let mut moves: Vec<_> = with_room(top).map(|ends| restart.times(ar, ends)).collect();
        // The visits to each level, for each visit to the one above.
        let mut visits = Vec::new();
        let mut perturbation = Perturbation::NONE;
        for level in 0..top {
            advance("eliminating levels", top * top - (top - level).pow(2), top * top)?;
            (0..phases)
                .for_each(|from| perturbation.take_from(ar, moves.iter_mut().flat_map(|block| &mut block[from])));
            let upwards = (0..phases).map(|from| ar.sum(moves[1..].iter().flat_map(|block| &block[from])));
            let stays = Resolvent::of_matrix(ar, &moves[0], upwards.collect()).times(ar, &Dense::identity(ar, phases));
            let below = exactly[0].times(ar, &stays);
            let next = with_room(top - level).skip(1).zip(&moves[1..]).map(|(directly, from_below)| {
                let mut block = directly.clone();
                block.add_product(ar, &below, from_below);
                block
            });
            moves = next.collect();
            visits.push(below);
        }

        let mut weights =
            vec![eliminate(ar, Goal::Stationary, moves[0].rows().map(|row| row.iter().cloned().enumerate()))?];
        for below in visits.iter().rev() {
            weights.push(below.after(ar, &weights[weights.len() - 1]));
        }
        let entries = weights.into_iter().rev().flatten().map(|weight| perturbation.put_into(ar, weight));
        Ok(vec![Dense { columns: phases, entries: entries.collect() }])
    }
}

pub(super) fn averages<'a, A: Arithmetic>(
    math: Math<'a, A>,
    arrivals: &Arrivals<A::Num>,
    service: &Service<A::Num>,
) -> Result<Averages<'a, A>> {
    let ar = math.arithmetic();
    let phases = arrivals.phases();
    let waiting = arrivals.waiting(ar);
    let restart = waiting.times(ar, &arrivals.arriving);
    let inputs = std::iter::once(restart.clone()).chain(service.exactly.iter().chain(&service.at_least).map(ends));
    let departures = dense::positive(ar, &Levels, inputs.collect())?.swap_remove(0);

    // The services that start with 1, 2, … present, phase by phase.
    let mut starts = departures.entries[phases..].to_vec();
    starts.resize(starts.len().max(phases), ar.zero());
    starts.iter_mut().zip(restart.after(ar, &departures[0])).for_each(|(start, after_idling)| *start += &after_idling);
    let most_arrivals_first = |outcomes: &[Dense<A::Num>], mean: Mean| -> Vec<A::Num> {
        outcomes.iter().rev().flat_map(|outcome| means(outcome, mean)).cloned().collect()
    };
    let while_full = |mean: Mean| math.real(ar.dot(starts.iter().zip(&most_arrivals_first(&service.at_least, mean))));

    let times = most_arrivals_first(&service.exactly, Mean::Time);
    let mut occupancy = vec![ar.sum(&waiting.after(ar, &departures[0]))];
    for n in 1..=service.exactly.len() {
        tick_often(n)?;
        occupancy.push(ar.dot(starts.iter().zip(&times[times.len() - n * phases..])));
    }
    occupancy.push(while_full(Mean::Time).into_number());
    let duration = math.total(&occupancy);
    occupancy.iter_mut().for_each(|time| *time /= duration.number());

    let served = &math.total(&departures.entries);
    let lost = &while_full(Mean::Arrivals);
    Ok(Averages { occupancy, throughput: served / duration, blocking: lost / (served + lost) })
}
