//! The Markov chains of the models' `chain` methods.

use super::elimination::{Goal, eliminate};
use super::relaxation;
use super::sparsity::{elimination_order, minimum_degree};
use crate::error::{Error, Result};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Cost, Number};
use indexmap::IndexSet;
use std::hash::Hash;

/// As measured on the loss systems: the steps of an elimination, and the rates that it fills in.
const SHARE_OF_A_CUBE: f64 = 1.0 / 150.0;
const STEPS_OF_A_PAIR: f64 = 3.0;
const SHARE_FILLED: f64 = 0.125;
const BITS_OF_A_STATE: f64 = 8.0;
const GCDS_OF_A_STEP: f64 = 2.0;
/// A state has about ten moves, which are made once and weighed five times.
const STEPS_OF_A_RELAXED_STATE: f64 = 400.0;
const NUMBERS_OF_A_RELAXED_STATE: f64 = 24.0;
/// Fewer states are eliminated at once.
const WORTH_RELAXING: usize = 200;

/// A chain in discrete or continuous time. State 0 must be reachable from every state.
pub struct Chain<T> {
    /// For each state, where it moves and at what rate.
    rows: Vec<Vec<(usize, T)>>,
}

fn require_few(states: f64, limit: usize) -> Result<()> {
    if states > limit as f64 {
        return Err(Error::Limit(format!("the Markov chain is past the limit of {limit} states")));
    }
    Ok(())
}

/// Refuses a chain with too many states, and forecasts the work on any other.
pub fn cost(states: f64) -> Result<Cost> {
    require_few(states, limits::CHAIN_STATES)?;
    let pairs = states * states;
    let steps = states.powi(3) * SHARE_OF_A_CUBE + STEPS_OF_A_PAIR * pairs;
    let cost = Cost::of(steps).storing(pairs * SHARE_FILLED).losing(states.log2());
    Ok(cost.with_fractions(BITS_OF_A_STATE * states, GCDS_OF_A_STEP * steps))
}

/// The same for a chain that is known to be sparse and to mix fast, so that it may have more states.
pub fn cost_of_relaxing(states: f64, is_rational: bool) -> Result<Cost> {
    if states <= limits::CHAIN_STATES as f64 {
        return cost(states);
    }
    require_few(states, limits::RELAXED_STATES)?;
    let cost =
        Cost::of(STEPS_OF_A_RELAXED_STATE * states).storing(NUMBERS_OF_A_RELAXED_STATE * states).losing(states.log2());
    Ok(if is_rational { cost.with_fractions(BITS_OF_A_STATE * states, states.powi(3) * SHARE_OF_A_CUBE) } else { cost })
}

impl<T: Number> Chain<T> {
    pub fn new(states: usize) -> Self {
        Self { rows: vec![Vec::new(); states] }
    }

    pub fn add(&mut self, from: usize, to: usize, rate: T) {
        self.rows[from].push((to, rate));
    }

    /// The chain on all that can be reached from `start`, and those states in its order.
    pub fn explore<S: Hash + Eq + Clone>(start: S, mut moves: impl FnMut(&S) -> Vec<(S, T)>) -> Result<(Self, Vec<S>)> {
        let mut states = IndexSet::from([start]);
        let mut rows = Vec::new();
        while let Some(state) = states.get_index(rows.len()) {
            rows.push(moves(state).into_iter().map(|(to, rate)| (states.insert_full(to).0, rate)).collect());
            require_few(states.len() as f64, limits::RELAXED_STATES)?;
        }
        Ok((Self { rows }, states.into_iter().collect()))
    }

    /// The law by relaxation, where that is the faster way. Fractions stay exact, and floats keep their elimination while they can.
    fn relaxed<A: Arithmetic<Num = T>>(&self, ar: &A) -> Result<Option<Vec<T>>> {
        let states = self.rows.len();
        if states > limits::CHAIN_STATES {
            let law = relaxation::stationary(ar, &self.rows, limits::CHAIN_STEPS as f64)?;
            return if law.is_some() { Ok(law) } else { cost(states as f64).map(|_| None) };
        }
        let rates = || self.rows.iter().flatten().map(|(_, rate)| rate);
        if states < WORTH_RELAXING || !ar.encloses() || rates().all(|rate| ar.is_fraction(rate)) {
            return Ok(None);
        }
        let targets = self.rows.iter().map(|row| row.iter().map(|(to, _)| *to));
        let steps = minimum_degree(targets)?.steps;
        if relaxation::is_promising(ar, rates().count(), steps) {
            relaxation::stationary(ar, &self.rows, steps)
        } else {
            Ok(None)
        }
    }

    /// The stationary law.
    pub fn stationary<A: Arithmetic<Num = T>>(mut self, ar: &A) -> Result<Vec<T>> {
        self.rows.iter_mut().for_each(|row| row.retain(|(_, rate)| !ar.is_zero(rate)));
        if let Some(law) = self.relaxed(ar)? {
            return Ok(law);
        }
        let moves = self.rows.iter().enumerate().flat_map(|(from, row)| row.iter().map(move |(to, _)| (from, *to)));
        let order = elimination_order(self.rows.len(), moves)?;
        let mut place = vec![0; order.len()];
        order.iter().enumerate().for_each(|(i, &state)| place[state] = i);
        let row =
            |&state: &usize| std::mem::take(&mut self.rows[state]).into_iter().map(|(to, rate)| (place[to], rate));
        let law = eliminate(ar, Goal::Stationary, order.iter().map(row))?;
        Ok(place.iter().map(|&i| law[i].clone()).collect())
    }
}
