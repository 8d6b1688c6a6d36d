//! A table of the arrivals in a service that ends well before the room does. Argued in `proofs/networks.md`.
//!
//! They are no more than the events of a Poisson stream at the highest rate of any phase, whose tails bound the rest.

use super::arrivals::Arrivals;
use super::service::{MEANS, Mean, Service};
use super::{Mapg1k, stable, uniformized};
use crate::error::Result;
use crate::kernels::dense::Dense;
use crate::laws::{Counts, Tails};
use crate::models::rates::sum;
use crate::num::{Algebra, Arithmetic, Magnitude, Math, Rational, Rescaled};

/// The room of the small queue whose states show how fast their chances fall.
const TRIAL_ROOM: usize = 48;
/// The tails are cut so many bits below the goal, as they are summed and set against small chances.
const SPARE_BITS: f64 = 16.0;

impl Mapg1k {
    pub(super) fn highest_rate(&self) -> Rational {
        self.arriving.0.iter().map(sum).max().unwrap_or_default()
    }

    /// Roughly, the bits by which the chance of a level is below that of the level before. It only steers.
    fn bits_of_decay(&self) -> Result<f64> {
        let ar = &Rescaled;
        let arrivals = Arrivals::new(ar, self);
        let service = uniformized::service(ar, self, &arrivals, TRIAL_ROOM)?;
        let occupancy = stable::averages(Math::new(ar), &arrivals, &service)?.occupancy;
        let [low, high] = [TRIAL_ROOM / 3, 2 * TRIAL_ROOM / 3];
        Ok(((occupancy[low].log2() - occupancy[high].log2()) / (high - low) as f64).max(0.0))
    }
}

/// Lengthens the table to that of `events`, with entries that lie between 0 and their bounds.
pub(super) fn bound_the_rest<A: Arithmetic>(
    ar: &A,
    service: &mut Service<A::Num>,
    events: &Counts<A::Num>,
    rate: &A::Num,
) {
    let phases = service.at_least[0].rows().len();
    for k in service.known + 1..events.mass.len() {
        let bounds = |k: usize| {
            Dense::from_fn(phases, phases + MEANS, |_, column| {
                let bound = match column.checked_sub(phases) {
                    None => events.at_least()[k].clone(),
                    Some(mean) if mean == Mean::Time as usize => events.excess()[k].clone() / rate,
                    Some(_) => events.excess()[k].clone(),
                };
                ar.widened(ar.zero(), ar.magnitude(&bound))
            })
        };
        service.exactly.push(bounds(k - 1));
        service.at_least.push(bounds(k));
    }
}

/// For up to `room` arrivals. `None` unless that would spare much of the whole table.
pub(super) fn service<A: Arithmetic>(
    ar: &A,
    queue: &Mapg1k,
    arrivals: &Arrivals<A::Num>,
    room: usize,
) -> Result<Option<Service<A::Num>>> {
    // A float cannot hold a bound, and the whole table of a service with few phases is cheap.
    if !ar.encloses() || room < 2 * TRIAL_ROOM || queue.phase_form(ar).is_some() {
        return Ok(None);
    }
    let rate = ar.relax(ar.rational(&queue.highest_rate()));
    let events = queue.service.prepare(ar).counts(ar, &rate, room, Tails::Excess)?;
    let states = Magnitude::count(room * queue.phases().pow(2));
    let unseen = ar.tolerance().log2() - states.log2() - SPARE_BITS;
    let length = |decay: f64| {
        let is_unseen = |k: &usize| ar.magnitude(&events.at_least()[*k]).log2() + decay * *k as f64 <= unseen;
        (2..room - room / 4).find(is_unseen)
    };
    // Most heavy tails are ruled out before the trial.
    let Some(known) = length(0.0).and_then(|_| length(queue.bits_of_decay().ok()?)) else { return Ok(None) };
    let mut service = uniformized::service(ar, queue, arrivals, known)?;
    bound_the_rest(ar, &mut service, &events, &rate);
    Ok(Some(service))
}
