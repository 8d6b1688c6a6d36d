//! The balance equations (1), which assume no product form.

use super::BatchLoss;
use crate::error::Result;
use crate::kernels::enumerate::Sums;
use crate::kernels::markov::Chain;
use crate::num::{Algebra, Arithmetic};

/// The law of the chain (1), with the probability of the given state.
pub(super) fn law<A: Arithmetic>(ar: &A, model: &BatchLoss) -> Result<(Sums<A::Num>, A::Num)> {
    let (chain, states) = Chain::explore(vec![0; model.classes.len()], |state| {
        let free = model.capacity - model.units(state);
        let mut moves = Vec::new();
        for (i, class) in model.classes.iter().enumerate() {
            let with = |count: usize| [&state[..i], &[count], &state[i + 1..]].concat();
            let room = free / class.demand;
            let ratio = ar.rational(&class.ratio);
            let mut rate = ar.rational(&class.rate);
            for admitted in 1..=if class.ratio.is_zero() { room.min(1) } else { room } {
                let ends_here = if admitted == room { ar.one() } else { ar.one() - &ratio };
                moves.push((with(state[i] + admitted), ends_here * &rate));
                rate *= &ratio;
            }
            if state[i] > 0 {
                moves.push((with(state[i] - 1), ar.int(state[i]) / &ar.rational(&class.holding)));
            }
        }
        moves
    })?;
    let mut sums = Sums::new(ar, model.capacity, model.classes.len());
    let mut of_state = ar.zero();
    for (state, probability) in states.iter().zip(chain.stationary(ar)?) {
        sums.count(ar, model.units(state), state.iter().copied().enumerate(), &probability);
        if Some(state) == model.state.as_ref() {
            of_state = probability;
        }
    }
    Ok((sums, of_state))
}
