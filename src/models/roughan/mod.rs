//! Roughan's M/G/1/K queue, and his M/G/1 queue that changes its service above a threshold.
//!
//! Both follow from one busy period, watched while at most N customers are left behind.

mod mg1k;
mod threshold;

pub(crate) use mg1k::Mg1k;
pub(crate) use threshold::Threshold;

use super::Kind;
use super::info::{Method, Parameter, method, parameter};
use crate::error::Result;
use crate::kernels::convolution::renewal;
use crate::kernels::markov::{self, Chain};
use crate::kernels::toeplitz::Inverse;
use crate::laws::{Counts, TimeLaw, Times};
use crate::num::{Algebra, Arithmetic, Cost, Rational, Wide, size_in_bits};

const RATE: Parameter = parameter("rate", Kind::Real, "λ, the rate of the Poisson arrivals");
const METHODS: &[Method] = &[
    method("stable", "level crossing with tail sums"),
    method("printed", "rows 1 and N of the Toeplitz inverse (I − P_N)⁻¹"),
    method("chain", "the Markov chain at departures"),
];

/// Mean counts in one busy period.
struct Period<T> {
    /// The departures that leave n behind, from n = 0.
    left: Vec<T>,
    /// The services that start with i + 1 present, of those that follow a departure leaving at most N.
    starts: Vec<T>,
    /// R_N(1), the sum of those.
    served: T,
    /// The arrivals during them that find more than N present. This is p′_N.
    overflow: T,
}

/// Σ starts\[i\]·column\[N − i + shift\]: a sum over the services of a tail taken at the room left.
fn over_starts<A: Arithmetic>(ar: &A, starts: &[A::Num], column: &[A::Num], threshold: usize, shift: usize) -> A::Num {
    ar.dot(starts.iter().zip(column[..=threshold + shift].iter().rev()))
}

impl<T: crate::num::Number> Period<T> {
    /// `arrivals` is the law of the arrivals in a service.
    fn new<A: Arithmetic<Num = T>>(
        ar: &A,
        method: &str,
        (service, rate): (&Times<T>, &T),
        arrivals: &Counts<T>,
        threshold: usize,
    ) -> Result<Self> {
        match method {
            "printed" => Self::printed(ar, arrivals, &service.moments(ar, rate)[1], threshold),
            "chain" => Ok(Self::of_departures(ar, departures(ar, |_| arrivals, threshold)?, arrivals, threshold)),
            _ => {
                // As many departures step down from n as jump up across it.
                let tails = arrivals.at_least();
                let by_convolution = || renewal(ar, &tails[1..], &tails[2..], &arrivals.mass[0], threshold);
                let above = service.crossings(ar, rate, threshold).unwrap_or_else(by_convolution)?;
                Ok(Self::of_departures(ar, std::iter::once(ar.one()).chain(above).collect(), arrivals, threshold))
            }
        }
    }

    /// `proofs/coq/Blocking.v` proves this overflow equal to Roughan's 1 + (ρ − 1)·R_N(1).
    fn of_departures<A: Arithmetic<Num = T>>(ar: &A, left: Vec<T>, arrivals: &Counts<T>, threshold: usize) -> Self {
        let mut starts = if threshold == 0 { ar.zeros(1) } else { left[1..=threshold].to_vec() };
        starts[0] += &ar.one();
        Self {
            served: ar.sum(&starts),
            overflow: over_starts(ar, &starts, arrivals.excess(), threshold, 0),
            left,
            starts,
        }
    }

    fn printed<A: Arithmetic<Num = T>>(ar: &A, arrivals: &Counts<T>, load: &T, threshold: usize) -> Result<Self> {
        let mut starts = vec![ar.one()];
        if threshold > 0 {
            let inverse = Inverse::of_queue(ar, &arrivals.mass, threshold)?;
            let (first, last) = (inverse.row(0)?, inverse.row(threshold - 1)?);
            let h1 = ar.site("Roughan's h₁", ar.one() - &(first[0].clone() * &arrivals.mass[0]));
            let h = ar.one() - &(last[0].clone() * &arrivals.mass[0]);
            let returns = h1 / &ar.site("Roughan's 1 − h", ar.one() - &h);
            starts = first.into_iter().zip(last).map(|(first, last)| first + &(last * &returns)).collect();
        }
        let mut left: Vec<T> = std::iter::once(ar.one()).chain(starts.iter().take(threshold).cloned()).collect();
        if let Some(one_left) = left.get_mut(1) {
            *one_left = ar.site("the first entry of R_N, less 1", one_left.clone() - &ar.one());
        }
        let served = ar.sum(&starts);
        let overflow = ar.site("1 + (ρ − 1)R_N(1)", (load.clone() - &ar.one()) * &served + &ar.one());
        Ok(Self { left, starts, served, overflow })
    }
}

/// The chain at departures, watched on 0 to `last`, with the weight of 0 as 1. It steps down by
/// at most 1, so whatever jumps above `last` comes back there.
fn departures<'a, A: Arithmetic>(
    ar: &A,
    arrivals: impl Fn(usize) -> &'a Counts<A::Num>,
    last: usize,
) -> Result<Vec<A::Num>>
where
    A::Num: 'a,
{
    let mut chain = Chain::new(last + 1);
    for from in 0..=last {
        let (law, base) = (arrivals(from), from.saturating_sub(1));
        (base..last).for_each(|to| chain.add(from, to, law.mass[to - base].clone()));
        chain.add(from, last, law.at_least()[last - base].clone());
    }
    let law = chain.stationary(ar)?;
    Ok(law.iter().map(|probability| probability.clone() / &law[0]).collect())
}

/// The work on a busy period up to `threshold`.
fn cost(method: &str, service: &TimeLaw, rate: &Rational, threshold: usize, goal: u32) -> Result<Cost> {
    let (n, goal) = (threshold as f64 + 1.0, f64::from(goal));
    let load = Wide::from_rational(&(service.mean() * rate)).max(Wide::new(1e-300));
    let per_state = service.fraction_bits();
    let bits = if per_state == 0.0 { 0.0 } else { n * (per_state + size_in_bits(rate)) };
    let cost = match method {
        "chain" => Cost { steps: 8.0 * n * n, stored: n * n, ..markov::cost(n)? },
        "printed" => {
            let lost = n * (2.0 + load.log2().abs() + 1.5 * load.to_f64()) + 64.0;
            Cost::of(n * (n / 2.0 + 8.0)).losing(lost).needing(lost)
        }
        _ => Cost::of(n * service.stage_steps().unwrap_or((goal * (1.0 + load.to_f64())).min(n / 2.0))),
    };
    let table = Cost::of(n * (service.transform_steps().min(12.0) + 8.0)).storing(10.0 * n);
    Ok(table.and(cost.with_fractions(bits, cost.steps)))
}
