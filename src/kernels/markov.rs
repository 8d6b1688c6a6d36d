//! Stationary laws of finite Markov chains, without a subtraction. Argued in `proofs/markov.md`.

use super::sparsity::elimination_order;
use crate::budget::checkpoint;
use crate::error::{Error, Result};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Cost, Kernel, Magnitude};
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
        let mut rates = Vec::new();
        let targets = |&state: &usize| {
            let (targets, own): (Vec<usize>, Vec<T>) =
                std::mem::take(&mut self.rows[state]).into_iter().map(|(to, rate)| (place[to], rate)).unzip();
            rates.extend(own);
            targets
        };
        let elimination = Elimination(order.iter().map(targets).collect());
        let law = ar.positive(&elimination, &rates)?;
        Ok(place.iter().map(|&i| law[i].clone()).collect())
    }
}

/// Where each state moves, with the states in the order of their elimination. The inputs are the rates.
struct Elimination(Vec<Vec<usize>>);

impl Kernel for Elimination {
    fn run<A: Arithmetic>(&self, ar: &A, rates: &[A::Num]) -> Result<Vec<A::Num>> {
        let mut factors = Factors { exits: Vec::new(), entries: Vec::new(), perturbation: Magnitude::ZERO };
        let mut rates = rates.iter();
        for targets in &self.0 {
            checkpoint()?;
            factors.push(ar, targets.iter().copied().zip(&mut rates), self.0.len());
        }
        Ok(factors.law(ar))
    }
}

/// The chain as seen by each state once all earlier ones are censored.
struct Factors<T> {
    /// The rates to later states, and their sum.
    exits: Vec<(Vec<(usize, T)>, T)>,
    /// The rates to earlier states, each over that state's sum.
    entries: Vec<Vec<(usize, T)>>,
    /// The sum over the rows of the largest relative radius that was set aside.
    perturbation: Magnitude,
}

impl<T: crate::num::Number> Factors<T> {
    fn push<'a, A: Arithmetic<Num = T>>(&mut self, ar: &A, moves: impl Iterator<Item = (usize, &'a T)>, states: usize)
    where
        T: 'a,
    {
        let own = self.exits.len();
        let mut row = vec![None::<T>; states];
        let mut entries = Vec::new();
        for (to, rate) in moves {
            *row[to].get_or_insert_with(|| ar.zero()) += rate;
        }
        for (earlier, (exits, total)) in self.exits.iter().enumerate() {
            let Some(rate) = row[earlier].take() else { continue };
            let share = rate / total;
            for (to, onward) in exits {
                ar.add_mul(row[*to].get_or_insert_with(|| ar.zero()), &share, onward);
            }
            entries.push((earlier, share));
        }
        let mut exits: Vec<(usize, T)> = (own + 1..states).filter_map(|to| Some((to, row[to].take()?))).collect();
        // Radii would triple at each level. A relative error in one row is bounded at the end instead.
        if ar.encloses() {
            let relative = exits.iter_mut().map(|(_, rate)| match ar.recentre(rate) {
                radius if radius.is_zero() => radius,
                radius => radius.over(ar.to_ball(rate).least()),
            });
            self.perturbation += relative.fold(Magnitude::ZERO, Magnitude::max);
        }
        let total = ar.sum(exits.iter().map(|(_, rate)| rate));
        self.exits.push((exits, total));
        self.entries.push(entries);
    }

    fn law<A: Arithmetic<Num = T>>(&self, ar: &A) -> Vec<T> {
        let mut weights = ar.zeros(self.entries.len() - 1);
        weights.push(ar.one());
        for (i, entries) in self.entries.iter().enumerate().rev() {
            let (earlier, own) = weights.split_at_mut(i);
            entries.iter().for_each(|(k, share)| ar.add_mul(&mut earlier[*k], &own[0], share));
        }
        let small = self.perturbation <= Magnitude::new(0.125);
        let relative = if small { self.perturbation * Magnitude::new(3.0) } else { Magnitude::INFINITE };
        let total = ar.sum(&weights);
        let probability = |weight: T| {
            let p = weight / &total;
            let error = ar.magnitude(&p) * relative;
            ar.widened(p, error)
        };
        weights.into_iter().map(probability).collect()
    }
}
