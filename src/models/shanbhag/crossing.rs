//! A route with positive terms only. Before an arrival the number busy is a Markov chain that rises
//! by at most 1, so level crossing gives its law from the top down.
//! Argued in `proofs/shanbhag.md`.

use super::{Aspect, Measure, Prepared, Traffic, printed};
use crate::budget::{checkpoint, tick};
use crate::error::{Error, Result};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Kernel, Magnitude, Math, Rescaled, Wide};
use std::cell::LazyCell;
use std::sync::PoisonError;

/// The chain of a loss system so large that it stands in for the infinite one.
struct Law<T> {
    /// P(n)
    busy: Vec<T>,
    /// The chance that an arrival is still there at the next, together with i others.
    with_newcomer: Vec<T>,
    /// How far the mean of any function into [0, 1] can be from that of the infinite system.
    truncation: Magnitude,
    /// The chance of the numbers of deaths that were left out.
    spilt: Magnitude,
}

/// −log₂ B_m, roughly.
pub(super) fn rarity(traffic: &Traffic, servers: usize) -> Result<f64> {
    let known = || traffic.rarities.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(rarity) = known().get(&servers) {
        return Ok(*rarity);
    }
    let rarity = (printed::odds(Math::new(&Rescaled), traffic, servers)? + 1).number().log2();
    // A sum that the budget cut short is not kept.
    if !rarity.is_nan() {
        known().insert(servers, rarity);
    }
    Ok(rarity)
}

/// The number of servers, from `least` up, at which they are all busy with chance about 2^−`bits`.
pub(super) fn top_level(traffic: &Traffic, least: usize, bits: f64) -> Result<usize> {
    let erlangs = traffic.erlangs();
    let start = least.max(erlangs as usize);
    let mut margin = 4.0 + erlangs.sqrt();
    while rarity(traffic, start + margin as usize)? < bits + (erlangs + 2.0).log2() {
        margin *= 1.3;
        if margin > limits::CONVOLVED as f64 {
            return Err(Error::Limit(format!("the busy servers are past the limit of {}", limits::CONVOLVED)));
        }
    }
    Ok(start + margin as usize)
}

/// The descent from `top` servers. Its inputs are φ(nλ) for n from 1 to `top`, and then the law of
/// the deaths among `top` lives. It gives P(n), the law with the newcomer, and then bounds on the
/// chance of the deaths and of the levels that were left out.
struct Descent {
    top: usize,
    newcomers: bool,
    /// A number of deaths is left out if it is no likelier than this.
    spill: Magnitude,
    /// The chance of those that are left out from the start.
    spilt: Magnitude,
    /// 1 − φ(λ)
    dying: Magnitude,
    /// Below this level the descent may stop, once all that is left has a chance under `enough`.
    lowest: usize,
    enough: Magnitude,
}

impl Descent {
    /// How many steps the chain takes at most, on average, to rise above level n. Up to there its
    /// drift is at least 1 − (n + 1)(1 − φ(λ)).
    fn time_to_rise(&self, n: usize) -> Magnitude {
        Magnitude::count(n + 1) * ((Magnitude::count(n + 1) * self.dying).geometric_tail() + Magnitude::ONE)
    }
}

impl Kernel for Descent {
    fn run<A: Arithmetic>(&self, ar: &A, inputs: &[A::Num]) -> Result<Vec<A::Num>> {
        let top = self.top;
        let mut spilt = self.spilt;
        let mut rest = Magnitude::ZERO;
        let zero = ar.zero();
        // The chances of the deaths are held over `unit`, which spares a division of each at each level.
        let all_survive = &inputs[..top];
        let mut deaths = inputs[top..].to_vec();
        let mut unit = ar.one();
        // Entry n gathers the flow down across the cut above n, and then becomes the weight of n.
        let mut weights = ar.zeros(top + 1);
        let mut with_newcomer = ar.zeros(top);
        weights[top] = ar.one();
        let mut total = ar.zero();
        let mut scratch = ar.zero();
        let mut flow = ar.zero();
        for n in (0..=top).rev() {
            checkpoint()?;
            let alive = (n + 1).min(top);
            let (below, [weight, ..]) = weights.split_at_mut(n) else { break };
            if n < top {
                ar.widen(weight, spilt * ar.magnitude(&total));
                *weight /= &all_survive[n];
            }
            let from_here_down = ar.magnitude(weight) * self.time_to_rise(n);
            if n < self.lowest && from_here_down <= ar.magnitude(&total) * self.enough {
                weights[..=n].fill(ar.zero());
                rest = from_here_down;
                break;
            }
            total += weight;
            flow.clone_from(weight);
            flow *= &unit;
            scratch.clone_from(&zero);
            for (dead, chance) in deaths.iter().enumerate().skip(alive + 1 - n).rev() {
                scratch += chance;
                ar.add_mul(&mut below[alive - dead], &flow, &scratch);
            }
            if n == top {
                continue;
            }
            // One life fewer. Given d deaths, it was one of the dead with chance d/alive.
            ar.div_int(&mut unit, alive);
            ar.div_int(&mut flow, alive);
            for dead in 0..deaths.len().min(alive) {
                ar.mul_int(&mut deaths[dead], alive - dead);
                if self.newcomers {
                    ar.add_mul(&mut with_newcomer[n - dead], &flow, &deaths[dead]);
                }
                if let Some(more) = deaths.get(dead + 1) {
                    scratch.clone_from(more);
                    ar.mul_int(&mut scratch, dead + 1);
                    deaths[dead] += &scratch;
                }
            }
            deaths.truncate(alive);
            // A number type with few exponents must not see them grow.
            if ar.magnitude(&unit) < Magnitude::power_of_two(-40) {
                deaths.iter_mut().for_each(|held| *held *= &unit);
                unit = ar.one();
            }
            let chance = |held: &A::Num| ar.magnitude(held) * ar.magnitude(&unit);
            if let Some(dropped) = deaths.pop_if(|held| chance(held) <= self.spill) {
                spilt += chance(&dropped);
            }
        }
        let number = |bound: Magnitude| {
            bound.get().to_rational().map_or_else(|| ar.undefined(), |bound| ar.relax(ar.rational(&bound)))
        };
        let bounds = [number(spilt), number(rest) / &total];
        let total = ar.widened(total, rest);
        Ok(weights.into_iter().chain(with_newcomer).map(|weight| weight / &total).chain(bounds).collect())
    }
}

/// Solves the chain with `top` servers. Deaths with a chance of about 2^−`bits` are left out.
fn solve<A: Arithmetic>(
    ar: &A,
    traffic: &Prepared<A::Num>,
    top: usize,
    bits: f64,
    measures: &[Measure],
) -> Result<Law<A::Num>> {
    let mut next = traffic.arrivals.multiples(ar, &traffic.rate);
    let mut inputs = (0..top).map(|n| tick(n).map(|()| next().0)).collect::<Result<Vec<_>>>()?;
    let enough = Magnitude::power_of_two(-bits as i64).over(Wide::new(top as f64));
    let spill =
        (ar.magnitude(&inputs[top - 1]) * enough * Magnitude::power_of_two(-12)).over(Wide::new((top * top) as f64));
    let (deaths, spilt) = traffic.arrivals.deaths(ar, top, &traffic.rate, spill)?;
    inputs.extend(deaths.into_iter().map(|chance| ar.relax(chance)));
    let newcomers = measures.iter().any(|measure| matches!(measure, Measure::Least(..)));
    let lowest = measures
        .iter()
        .filter(|measure| matches!(measure, Measure::Busy(_)))
        .map(|measure| measure.level())
        .fold(top, usize::min);
    let dying = traffic.arrivals.transform(ar, &traffic.rate).1;
    let mut busy =
        ar.positive(&Descent { top, newcomers, spill, spilt, dying: ar.magnitude(&dying), lowest, enough }, &inputs)?;
    let [rest, spilt] =
        [busy.pop(), busy.pop()].map(|bound| bound.map_or(Magnitude::INFINITE, |bound| ar.magnitude(&bound)));
    let mut with_newcomer = busy.split_off(top + 1);
    let truncation = ar.magnitude(&(busy[top].clone() / &dying));
    let left_out = busy.iter().take_while(|chance| ar.is_zero(chance)).count().min(top);
    busy[..left_out].iter_mut().chain(&mut with_newcomer[..left_out]).for_each(|chance| ar.widen(chance, rest));
    Ok(Law { busy, with_newcomer, truncation, spilt })
}

/// Σ law\[n\]·P(at least r of n outlast an exposure), for r ≥ 1.
fn outlasting<A: Arithmetic>(ar: &A, law: &[A::Num], r: usize, exposure: &A::Num) -> A::Num {
    let dies = ar.exp_complement(exposure);
    // The chance that the n-th life is the r-th to last, and that one of the first n is.
    let mut just = ar.exp(&-ar.times(exposure.clone(), r));
    let mut reached = ar.zero();
    let mut total = ar.zero();
    for (n, weight) in law.iter().enumerate().skip(r) {
        reached += &just;
        ar.add_mul(&mut total, weight, &reached);
        just = ar.over(ar.times(just * &dies, n), n + 1 - r);
    }
    total
}

/// Σ law\[n\] over n ≥ r, for each r.
fn tails<A: Arithmetic>(ar: &A, law: &[A::Num]) -> Vec<A::Num> {
    let mut tails = law.to_vec();
    for n in (1..law.len()).rev() {
        tails[n - 1] = ar.sum(&tails[n - 1..=n]);
    }
    tails
}

/// What becomes of an arrival that competes with n others for `servers`, where n has this law.
fn competing<A: Arithmetic>(ar: &A, law: &[A::Num], servers: usize, aspect: Aspect, exposure: &A::Num) -> A::Num {
    let share = |part: &dyn Fn(usize) -> usize| {
        (1..).zip(law).fold(ar.zero(), |sum, (all, weight)| sum + &ar.over(ar.times(weight.clone(), part(all)), all))
    };
    match aspect {
        Aspect::Efficiency => share(&|all| all.min(servers)),
        Aspect::Loss => share(&|all| all.saturating_sub(servers)),
        Aspect::Tail => outlasting(ar, law, servers, exposure) * &ar.exp(&-exposure.clone()),
    }
}

fn read<A: Arithmetic>(ar: &A, traffic: &Prepared<A::Num>, law: &Law<A::Num>, measure: Measure) -> A::Num {
    let exposure = &traffic.exposure;
    match measure {
        Measure::Busy(k) => law.busy[k].clone(),
        Measure::Residual(r) => outlasting(ar, &law.busy, r, exposure),
        Measure::Conditional(m, aspect) => competing(ar, &law.busy, m, aspect, exposure),
        Measure::Least(m, aspect) => {
            let later = competing(ar, &law.with_newcomer, m - 1, aspect, exposure);
            match aspect {
                Aspect::Efficiency => ar.widened(later + &traffic.arrivals.transform(ar, &traffic.rate).1, law.spilt),
                _ => ar.widened(later, law.spilt * ar.magnitude(&competing(ar, &law.busy, m - 1, aspect, exposure))),
            }
        }
    }
}

pub(super) fn highest(measures: &[Measure]) -> Option<usize> {
    measures.iter().map(|measure| measure.level()).max()
}

/// The errors are absolute, so small results need more bits than the goal.
#[derive(Clone, Copy)]
struct ExtraBits {
    /// For the truncation, which bears on every result.
    of_all: f64,
    /// For the deaths left out, which bear on the chances below the mean.
    of_low: f64,
}

impl ExtraBits {
    const FIRST: f64 = 16.0;
    const MARGIN: f64 = 8.0;
    const MOST_GROWTH: f64 = 4.0;

    fn needed<A: Arithmetic>(ar: &A, traffic: &Traffic, measures: &[Measure], values: &[A::Num]) -> Self {
        let is_low = |measure: &Measure| matches!(measure, Measure::Busy(k) if (*k as f64) < traffic.erlangs());
        let deepest = |only_low: bool| {
            let concerned = measures.iter().zip(values).filter(|(measure, _)| !only_low || is_low(measure));
            concerned.map(|(_, value)| -ar.estimate(value).log2()).fold(0.0, f64::max)
        };
        Self { of_all: deepest(false), of_low: deepest(true) }
    }

    /// Towards `needed`, which is not to be trusted if it is far off.
    fn raised(self, needed: Self, goal: f64) -> Self {
        let raised = |extra: f64, needed: f64| (needed + Self::MARGIN).clamp(extra, Self::MOST_GROWTH * (extra + goal));
        Self { of_all: raised(self.of_all, needed.of_all), of_low: raised(self.of_low, needed.of_low) }
    }

    fn at_most(self, bits: f64) -> Self {
        Self { of_all: self.of_all.min(bits), of_low: self.of_low.min(bits) }
    }
}

/// The measures from one descent, and the error of its truncation.
fn attempt<A: Arithmetic>(
    ar: &A,
    traffic: &Traffic,
    measures: &[Measure],
    extra: ExtraBits,
) -> Result<(Vec<A::Num>, Magnitude)> {
    let prepared = traffic.relaxed(ar);
    let goal = goal(ar);
    let top = top_level(traffic, highest(measures).unwrap_or(0), goal + extra.of_all)?;
    let law = solve(ar, &prepared, top, goal + extra.of_low, measures)?;
    // Without an exposure every life lasts, so an enclosure takes all the residual tails from one sum.
    let all_last = ar.encloses() && traffic.x.is_zero();
    let tails = LazyCell::new(|| tails(ar, &law.busy));
    let value = |measure: &Measure| match measure {
        Measure::Residual(r) if all_last => tails[*r].clone(),
        _ => read(ar, &prepared, &law, *measure),
    };
    Ok((measures.iter().map(|measure| checkpoint().map(|()| value(measure))).collect::<Result<_>>()?, law.truncation))
}

fn goal<A: Arithmetic>(ar: &A) -> f64 {
    f64::from(ar.goal()) + 4.0
}

/// A descent in doubles tells an enclosure how small the low chances are, which spares it several of its own.
fn foreseen(traffic: &Traffic, measures: &[Measure], first: ExtraBits) -> Result<ExtraBits> {
    /// Doubles leave out rare leaps, so they find a chance a little too small or too large.
    const LEEWAY: f64 = 1.02;
    let (values, _) = attempt(&Rescaled, traffic, measures, first)?;
    let needed = ExtraBits::needed(&Rescaled, traffic, measures, &values);
    let at_least = |first: f64, needed: f64| {
        if needed.is_finite() { first.max(LEEWAY * needed + ExtraBits::MARGIN) } else { first }
    };
    Ok(ExtraBits { of_all: at_least(first.of_all, needed.of_all), of_low: at_least(first.of_low, needed.of_low) })
}

pub(super) fn measure<A: Arithmetic>(ar: &A, traffic: &Traffic, measures: &[Measure]) -> Result<Vec<A::Num>> {
    let Some(level) = highest(measures) else { return Ok(Vec::new()) };
    let deepest = -ar.floor().log2();
    let of_all = (rarity(traffic, level)? + ExtraBits::FIRST).min(deepest);
    let mut extra = ExtraBits { of_all, of_low: ExtraBits::FIRST };
    let is_deep =
        |measure: &Measure| matches!(measure, Measure::Busy(k) if traffic.erlangs() - *k as f64 > ExtraBits::FIRST);
    if ar.encloses() && measures.iter().any(is_deep) {
        extra = foreseen(traffic, measures, extra)?;
    }
    loop {
        let (values, truncation) = attempt(ar, traffic, measures, extra)?;
        let needed = ExtraBits::needed(ar, traffic, measures, &values).at_most(deepest);
        if needed.of_all <= extra.of_all && needed.of_low <= extra.of_low {
            return Ok(values.into_iter().map(|value| ar.widened(value, truncation)).collect());
        }
        extra = extra.raised(needed, goal(ar));
    }
}
