//! Level crossing for times that are made of exponential stages, where the convolution with the
//! tails of the arrivals is a running sum. Its plain twin is [`renewal`](crate::kernels::convolution::renewal).
//! Argued in `proofs/convolution.md`.

use super::Times;
use super::phase::Phases;
use super::time_law::Shape;
use crate::budget::tick;
use crate::error::Result;
use crate::num::{Algebra, Arithmetic, Number};

/// The most stages of an Erlang law that are followed one by one.
pub(super) const MOST_STAGES: usize = 64;

type Step<'a, T> = Box<dyn Fn(Vec<T>) -> Vec<T> + 'a>;

/// One part of a mixture. With R the chances of the stage at the next arrival, P(A ≥ j) = start·Rʲ·1.
struct Part<'a, T> {
    start: Vec<T>,
    /// x → R·x
    step: Step<'a, T>,
    /// R·1
    first: Vec<T>,
    sums: Vec<T>,
}

impl<T: Number> Shape<T> {
    fn stages<'a, A: Arithmetic<Num = T>>(&'a self, ar: &'a A, rate: &'a T) -> Option<(Vec<T>, Step<'a, T>)> {
        match self {
            Self::Phase(phases @ Phases { initial, .. }) => {
                let resolvent = phases.resolvent(ar, rate);
                Some((initial.clone(), Box::new(move |x| resolvent.apply(ar, x, rate))))
            }
            Self::Gamma { exact_shape, shape, mean } => {
                let count =
                    exact_shape.numer().to_usize().filter(|count| exact_shape.is_integer() && *count <= MOST_STAGES)?;
                let odds = mean.clone() * rate / shape;
                let (arrives, moves_on) = (odds.clone() / &(ar.one() + &odds), ar.one() / &(ar.one() + &odds));
                // The stages are listed from the last to the first.
                let step = move |mut x: Vec<T>| {
                    for at in 0..count {
                        let (later, own) = x.split_at_mut(at);
                        own[0] *= &arrives;
                        later.last().into_iter().for_each(|next| ar.add_mul(&mut own[0], &moves_on, next));
                    }
                    x
                };
                Some(((1..=count).map(|stage| ar.int(usize::from(stage == count))).collect(), Box::new(step)))
            }
            _ => None,
        }
    }
}

impl<T: Number> Times<T> {
    /// The first `len` terms of P(A = 0)·xₙ = P(A > n) + Σᵢ P(A > n − i)·xᵢ over i < n, where A
    /// counts the events at `rate` in this time. `None` unless the time has few stages.
    pub fn crossings<A: Arithmetic<Num = T>>(&self, ar: &A, rate: &T, len: usize) -> Option<Result<Vec<T>>> {
        let mut parts = Vec::new();
        for (weight, shape) in &self.0 {
            let (start, step) = shape.stages(ar, rate)?;
            let first = step(vec![ar.one(); start.len()]);
            parts.push(Part {
                start: start.into_iter().map(|chance| chance * weight).collect(),
                step,
                sums: first.clone(),
                first,
            });
        }
        let per_none = ar.one() / &self.transform(ar, rate).0;
        let term = |n: usize| {
            tick(16 * n)?;
            let x = parts.iter().fold(ar.zero(), |total, part| total + &ar.dot(part.start.iter().zip(&part.sums)))
                * &per_none;
            for Part { step, first, sums, .. } in &mut parts {
                sums.iter_mut().zip(&*first).for_each(|(sum, first)| ar.add_mul(sum, &x, first));
                *sums = step(std::mem::take(sums));
            }
            Ok(x)
        };
        Some((0..len).map(term).collect())
    }
}
