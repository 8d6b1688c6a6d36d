//! The Markov chains of the models' `chain` methods.

use super::elimination::{Goal, eliminate};
use super::sparsity::elimination_order;
use crate::error::{Error, Result};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Cost};
use indexmap::IndexSet;
use std::hash::Hash;

/// A chain in discrete or continuous time. State 0 must be reachable from every state.
pub struct Chain<T> {
    /// For each state, where it moves and at what rate.
    rows: Vec<Vec<(usize, T)>>,
}

/// Refuses a chain with too many states, and forecasts the work on any other.
pub fn cost(states: f64) -> Result<Cost> {
    if states > limits::CHAIN_STATES as f64 {
        let limit = limits::CHAIN_STATES;
        return Err(Error::Limit(format!("the Markov chain is past the limit of {limit} states")));
    }
    let steps = states.powi(3) / 150.0 + 3.0 * states * states;
    Ok(Cost::of(steps).storing(states * states / 8.0).losing(states.log2()).with_fractions(8.0 * states, 2.0 * steps))
}

impl<T: Clone> Chain<T> {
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
            cost(states.len() as f64)?;
        }
        Ok((Self { rows }, states.into_iter().collect()))
    }

    /// The stationary law, by the elimination of Grassmann, Taksar and Heyman.
    pub fn stationary<A: Arithmetic<Num = T>>(mut self, ar: &A) -> Result<Vec<T>>
    where
        T: crate::num::Number,
    {
        self.rows.iter_mut().for_each(|row| row.retain(|(_, rate)| !ar.is_zero(rate)));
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
