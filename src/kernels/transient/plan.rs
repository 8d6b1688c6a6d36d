//! The choice between stepping a vector and squaring a matrix.

use super::{Jumps, Steps};
use crate::num::{Cost, Rational, Wide};

/// A Poisson tail falls below 2^−goal about √(this·goal·mean) beyond the mean.
const SPREAD_OF_A_BIT: f64 = 1.4;
/// Where the mean is small, it takes this many terms for each bit.
const TERMS_OF_A_BIT: f64 = 0.3;
/// A far state's chance is small, so its series runs on for about as long again as it took to get there.
const TERMS_OF_A_DISTANCE: f64 = 2.0;
/// The weights grow to e^mean, which must stay within the range of exponents.
const MOST_STEPPED: f64 = 3e8;
/// The search for a settled law gets this share of the steps, and of the work. The proof needs it to be at most 1/4.
const SHARE_OF_THE_TRIAL: f64 = 0.25;
/// With fewer steps than this, there is none.
const LEAST_TRIAL: f64 = 100.0;

#[derive(Clone, Copy)]
pub struct Plan {
    pub(super) squares: bool,
    /// The steps that one walk is forecast to take.
    pub(super) terms: usize,
    /// The steps in which to look for a settled law.
    pub(super) trial: usize,
    pub cost: Cost,
}

/// How often a mean is halved, to fall below 1.
pub(super) fn halvings(mean: &Rational) -> u32 {
    mean.clone().floor().numer().significant_bits()
}

impl Plan {
    pub fn new(jumps: &Jumps, steps: &Steps, wanted: &[usize], goal: u32) -> Self {
        let states = jumps.states() as f64;
        let of_a_step = jumps.count() as f64 + states;
        let mean = Wide::from_rational(&steps.mean()).to_f64();
        let squarings = f64::from(halvings(&steps.mean()));
        let reach = jumps.reach(0);
        let mut places = vec![0; jumps.states()];
        reach.states.iter().enumerate().for_each(|(place, state)| places[*state] = place);
        let last_wanted = wanted.iter().map(|state| places[*state]).max().unwrap_or(0);
        let farthest = reach.within.partition_point(|within| *within <= last_wanted) as f64;

        let series = |mean: f64, bits: f64, distance: f64| {
            mean + (SPREAD_OF_A_BIT * bits * mean).sqrt() + TERMS_OF_A_BIT * bits + TERMS_OF_A_DISTANCE * distance
        };
        let (terms, short_terms) = match steps {
            Steps::Fixed(_) => (mean, 0.0),
            Steps::Poisson(_) => (
                series(mean, goal.into(), farthest),
                series(1.0, f64::from(goal) + squarings, reach.within.len() as f64),
            ),
        };
        let reached = reach.within.get(terms as usize).map_or(1.0, |within| *within as f64 / states);
        let stepping = terms * reached * of_a_step;
        let squaring = states * short_terms * of_a_step + squarings * states.powi(3);

        let squares = squaring < stepping || mean > MOST_STEPPED;
        let work = if squares { squaring } else { stepping };
        let stored = 3.0 * if squares { states * states } else { of_a_step };
        let trial = SHARE_OF_THE_TRIAL * mean.min(work / (reached * of_a_step));
        Self {
            squares,
            terms: if squares { short_terms } else { terms } as usize,
            trial: if trial < LEAST_TRIAL { 0 } else { trial as usize },
            cost: Cost::of(work).storing(stored).losing(squarings),
        }
    }
}
