//! Forecasts.

use super::characteristic::{Cut, Decay};
use super::{BulkQueue, Method, Quantity, chain};
use crate::error::{Result, refuse};
use crate::kernels::markov;
use crate::laws::SizeLaw;
use crate::models::contract::Forecast;
use crate::num::{Cost, LIMB_BITS, Rescaled};

/// The values of the equation that finding and proving one root takes.
const EVALUATIONS_OF_A_ROOT: f64 = 40.0;
/// Rectangles grow under repeated products: by so many bits, and so many times the square root of their number.
const BITS_LOST_IN_ANY_PRODUCT: f64 = 24.0;
const BITS_LOST_BY_SPREAD: f64 = 3.0;
/// 1 − λ is divided by twice. Its estimate in doubles says nothing below this.
const LEAST_LOG_GAP: f64 = -60.0;
const NUMBERS_OF_A_ROOT: f64 = 20.0;
const NUMBERS_OF_AN_ENTRY: f64 = 3.0;
/// The chain splits each step in two.
const STATES_OF_A_LEVEL: f64 = 2.0;

impl Forecast for BulkQueue {
    fn cost(&self, method: Method, wanted: &[Quantity], goal: u32) -> Result<Cost> {
        let last = self.last(wanted);
        let decay = Decay::of(&Rescaled, self)?;
        let steps_of_service = self.arrivals.transform_steps() + self.capacity.pgf_steps();
        let search = Cost::of(EVALUATIONS_OF_A_ROOT * steps_of_service).with_fractions(LIMB_BITS, 0.0);
        // An irrational law of groups is solved twice, for a smaller law and a larger.
        let (roots, laws) = match (method, &self.group) {
            (Method::Chain, _) => {
                return Ok(
                    search.and(markov::cost(STATES_OF_A_LEVEL * chain::last_level(&Rescaled, &decay, last, goal))?)
                );
            }
            (_, SizeLaw::Rational(law)) => (law.masses.len() as f64, 1.0),
            (Method::Printed, SizeLaw::Irrational(_)) => refuse!("the closed forms need a rational law of groups"),
            (Method::Stable, SizeLaw::Irrational(_)) => (Cut::size(&Rescaled, self, &decay, last, goal)? as f64, 2.0),
        };
        let entries = last as f64;
        let per_root = EVALUATIONS_OF_A_ROOT * (roots + steps_of_service);
        // The roots of a cut law whose masses fall ever faster are ill-conditioned, by about a bit each.
        let is_ill_conditioned = matches!(self.group, SizeLaw::Irrational(_)) && self.group.last_ratio().is_zero();
        let lost = BITS_LOST_IN_ANY_PRODUCT
            + BITS_LOST_BY_SPREAD * roots.sqrt()
            + if is_ill_conditioned { roots } else { 0.0 };
        let heavy = -2.0 * decay.gap.log2().max(LEAST_LOG_GAP);
        let solving = Cost::of(laws * roots * (per_root + entries))
            .storing(NUMBERS_OF_A_ROOT * roots + NUMBERS_OF_AN_ENTRY * entries);
        Ok(search.and(solving.losing(lost + heavy).needing(heavy)))
    }
}
