//! Shanbhag's systems with renewal arrivals and exponential holding times. Argued in `proofs/shanbhag.md`.

mod crossing;
mod displacement;
mod infinite_server;
mod poisson;
mod series;

pub(crate) use displacement::Displacement;
pub(crate) use infinite_server::InfiniteServer;

use super::Kind;
use super::info::{Method, Parameter, method, parameter};
use crate::budget::tick;
use crate::error::{Result, refuse};
use crate::input::{Domain, Params};
use crate::laws::{TimeLaw, Times};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Cost, Rational, Rescaled, Wide};

const ARRIVALS: Parameter = parameter("arrivals", Kind::Times, "the law of the time between arrivals");
const HOLDING: Parameter = parameter("holding", Kind::Real, "1/λ, the mean of the exponential holding time");
const METHODS: &[Method] = &[
    method("stable", "level crossing in the chain of busy servers; the series where it does not cancel"),
    method("printed", "the alternating series"),
    method("poisson", "the closed forms for Poisson arrivals"),
];

/// What both models are given.
struct Traffic {
    arrivals: TimeLaw,
    holding: Rational,
    x: Rational,
}

/// The same in one arithmetic.
struct Prepared<T> {
    arrivals: Times<T>,
    /// λ
    rate: T,
    /// λx
    exposure: T,
}

/// A quantity that is an infinite series in the paper.
#[derive(Debug, Clone, Copy)]
enum Measure {
    /// P_k (3)
    Busy(usize),
    /// F_r(x) (4)
    Residual(usize),
    /// Rule (ii), with at least 2 servers.
    Least(usize, Aspect),
    /// Rule (iii).
    Conditional(usize, Aspect),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Aspect {
    Efficiency,
    Loss,
    Tail,
}

impl Measure {
    /// The number of busy servers that it turns on.
    fn level(self) -> usize {
        let (Self::Busy(level) | Self::Residual(level) | Self::Least(level, _) | Self::Conditional(level, _)) = self;
        level
    }
}

impl Traffic {
    fn read(params: &Params) -> Result<Self> {
        let (arrivals, holding) = (TimeLaw::read(params, "arrivals")?, params.real("holding", Domain::Positive)?);
        if arrivals.can_be_zero() {
            return Err(params.bad("arrivals", "the time between arrivals must never be 0"));
        }
        Ok(Self { arrivals, holding, x: params.real("x", Domain::NonNegative)? })
    }

    fn prepare<A: Arithmetic>(&self, ar: &A) -> Prepared<A::Num> {
        let rate = ar.one() / &ar.rational(&self.holding);
        Prepared { arrivals: self.arrivals.prepare(ar), exposure: ar.rational(&self.x) * &rate, rate }
    }

    /// The same for work whose result is not rational anyway.
    fn relaxed<A: Arithmetic>(&self, ar: &A) -> Prepared<A::Num> {
        let prepared = self.prepare(ar);
        Prepared { rate: ar.relax(prepared.rate), ..prepared }
    }

    /// The offered load, roughly.
    fn erlangs(&self) -> f64 {
        Wide::from_rational(&(self.holding.clone() / self.arrivals.mean())).to_f64()
    }

    /// The ratios C_k/C_(k−1) = φ(kλ)/(1 − φ(kλ)) of (2), for k = 1 to `last`.
    fn moment_ratios<A: Arithmetic>(&self, ar: &A, last: usize) -> Result<Vec<A::Num>> {
        let Prepared { arrivals, rate, .. } = self.prepare(ar);
        let mut next = arrivals.multiples(ar, &rate);
        (1..=last).map(|k| tick(k).map(|()| next()).map(|(value, complement)| value / &complement)).collect()
    }

    /// (1 − B_m)/B_m from (1), by Horner's rule.
    fn odds_of_a_free_server<A: Arithmetic>(&self, ar: &A, servers: usize) -> Result<A::Num> {
        let (one, ratios) = (ar.one(), self.moment_ratios(ar, servers)?);
        let mut nested = (1..servers + 1).zip(&ratios).rev();
        nested.try_fold(ar.zero(), |odds, (j, ratio)| {
            tick(j).map(|()| ar.over(ar.times(odds + &one, servers + 1 - j), j) / ratio)
        })
    }

    /// −log₂ B_m, roughly.
    fn rarity(&self, servers: usize) -> Result<f64> {
        Ok((self.odds_of_a_free_server(&Rescaled, servers)? + &Wide::ONE).log2())
    }

    /// The work of finding the first `last` moments, and then the measures.
    fn cost(&self, method: &str, last: usize, measures: &[Measure], goal: u32) -> Result<Cost> {
        if method == "poisson" && self.arrivals.exponential_mean().is_none() {
            refuse!("it needs Poisson arrivals, such as 'arrivals=exp(mean=1)'");
        }
        let (n, bits) = (last as f64, self.arrivals.fraction_bits());
        let moments = Cost::of(n * self.arrivals.transform_steps())
            .storing(n)
            .with_fractions(n * bits * (n + 2.0).log2() / 8.0, 1.0);
        if measures.is_empty() {
            return Ok(moments);
        }
        if self.erlangs() > limits::SHANBHAG as f64 {
            let limit = limits::SHANBHAG;
            return Err(crate::Error::Limit(format!(
                "holding over the mean of arrivals is past the limit of {limit} erlangs"
            )));
        }
        Ok(moments.and(match method {
            "printed" => series::cost(self, measures, goal)?,
            "poisson" => poisson::cost(self, measures, goal)?,
            _ => {
                let (gentle, harsh): (Vec<_>, Vec<_>) =
                    measures.iter().zip(series::are_gentle(self, measures)?).partition(|(_, gentle)| *gentle);
                let [gentle, harsh] =
                    [gentle, harsh].map(|part| part.into_iter().map(|(measure, _)| *measure).collect::<Vec<_>>());
                series::cost(self, &gentle, goal)?.and(crossing::cost(self, &harsh, goal)?)
            }
        }))
    }

    fn measure<A: Arithmetic>(&self, ar: &A, method: &str, measures: &[Measure]) -> Result<Vec<A::Num>> {
        match method {
            "printed" => series::measure(ar, self, measures),
            "poisson" => poisson::measure(ar, self, measures),
            _ => {
                let gentle = series::are_gentle(self, measures)?;
                let part = |which: bool| {
                    measures
                        .iter()
                        .zip(&gentle)
                        .filter(|(_, gentle)| **gentle == which)
                        .map(|(m, _)| *m)
                        .collect::<Vec<_>>()
                };
                let mut values = [crossing::measure(ar, self, &part(false))?, series::measure(ar, self, &part(true))?]
                    .map(Vec::into_iter);
                Ok(gentle.iter().filter_map(|gentle| values[usize::from(*gentle)].next()).collect())
            }
        }
    }
}
