//! A route with positive terms only. Before an arrival the number busy is a Markov chain that rises
//! by at most 1, so level crossing gives its law from the top down.

use super::{Aspect, Measure, Prepared, Traffic};
use crate::budget::checkpoint;
use crate::error::{Error, Result};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Cost, Magnitude, Rescaled, Wide};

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

/// The number of servers, from `least` up, at which they are all busy with chance about 2^−`bits`.
fn top_level(traffic: &Traffic, least: usize, bits: f64) -> Result<usize> {
    let erlangs = traffic.erlangs();
    let (start, mut margin) = (least.max(erlangs as usize), 4.0 + erlangs.sqrt());
    while traffic.rarity(start + margin as usize)? < bits + (erlangs + 2.0).log2() {
        margin *= 1.3;
        if margin > limits::CONVOLVED as f64 {
            return Err(Error::Limit(format!("the busy servers are past the limit of {}", limits::CONVOLVED)));
        }
    }
    Ok(start + margin as usize)
}

/// Solves the chain with `top` servers. Deaths with a chance of about 2^−`bits` are left out.
fn solve<A: Arithmetic>(ar: &A, traffic: &Prepared<A::Num>, top: usize, bits: f64, newcomers: bool) -> Result<Law<A::Num>> {
    let all_survive = |n: usize| traffic.arrivals.transform(ar, &ar.times(traffic.rate.clone(), n));
    let spill = (ar.magnitude(&all_survive(top).0) * Magnitude::power_of_two(-bits as i64)).over(Wide::new((top * top) as f64));
    let (mut deaths, mut spilt) = traffic.arrivals.deaths(ar, top, &traffic.rate, spill)?;
    // Entry n gathers the flow down across the cut above n, and then becomes the weight of n.
    let (mut weights, mut with_newcomer) = (ar.zeros(top + 1), ar.zeros(top));
    weights[top] = ar.one();
    let (mut total, mut scratch) = (ar.zero(), ar.zero());
    for n in (0..=top).rev() {
        checkpoint()?;
        let alive = (n + 1).min(top);
        let (below, [weight, ..]) = weights.split_at_mut(n) else { break };
        if n < top {
            ar.widen(weight, spilt * ar.magnitude(&total));
            *weight /= &all_survive(alive).0;
        }
        total += weight;
        scratch.clone_from(&ar.zero());
        for (dead, chance) in deaths.iter().enumerate().skip(alive + 1 - n).rev() {
            scratch += chance;
            ar.add_mul(&mut below[alive - dead], weight, &scratch);
        }
        if n == top {
            continue;
        }
        // One life fewer. Given d deaths, it was one of the dead with chance d/alive.
        for dead in 0..deaths.len().min(alive) {
            ar.mul_int(&mut deaths[dead], alive - dead);
            ar.div_int(&mut deaths[dead], alive);
            if newcomers {
                ar.add_mul(&mut with_newcomer[n - dead], weight, &deaths[dead]);
            }
            if let Some(more) = deaths.get(dead + 1) {
                scratch.clone_from(more);
                ar.mul_int(&mut scratch, dead + 1);
                ar.div_int(&mut scratch, alive);
                deaths[dead] += &scratch;
            }
        }
        deaths.truncate(alive);
        if let Some(dropped) = deaths.pop_if(|chance| ar.magnitude(chance) <= spill) {
            spilt += ar.magnitude(&dropped);
        }
    }
    weights.iter_mut().chain(&mut with_newcomer).for_each(|weight| *weight /= &total);
    let truncation = ar.magnitude(&(weights[top].clone() / &all_survive(1).1));
    Ok(Law { busy: weights, with_newcomer, truncation, spilt })
}

/// Σ law\[n\]·P(at least r of n outlast an exposure), for r ≥ 1.
fn outlasting<A: Arithmetic>(ar: &A, law: &[A::Num], r: usize, exposure: &A::Num) -> A::Num {
    let dies = ar.exp_complement(exposure);
    // The chance that the n-th life is the r-th to last, and that one of the first n is.
    let (mut just, mut reached, mut total) = (ar.exp(&-ar.times(exposure.clone(), r)), ar.zero(), ar.zero());
    for (n, weight) in law.iter().enumerate().skip(r) {
        reached += &just;
        ar.add_mul(&mut total, weight, &reached);
        just = ar.over(ar.times(just * &dies, n), n + 1 - r);
    }
    total
}

/// What becomes of an arrival that competes with n others for `servers`, where n has this law.
fn competing<A: Arithmetic>(ar: &A, law: &[A::Num], servers: usize, aspect: Aspect, exposure: &A::Num) -> A::Num {
    let share = |part: &dyn Fn(usize) -> usize| (1..).zip(law).fold(ar.zero(), |sum, (all, weight)| sum + &ar.over(ar.times(weight.clone(), part(all)), all));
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

fn highest(measures: &[Measure]) -> Option<usize> {
    measures.iter().map(|measure| measure.level()).max()
}

pub(super) fn measure<A: Arithmetic>(ar: &A, traffic: &Traffic, measures: &[Measure]) -> Result<Vec<A::Num>> {
    let Some(level) = highest(measures) else { return Ok(Vec::new()) };
    let (prepared, goal, deepest) = (traffic.relaxed(ar), f64::from(ar.goal()) + 4.0, -ar.floor().log2());
    let newcomers = measures.iter().any(|measure| matches!(measure, Measure::Least(..)));
    let is_low = |measure: &Measure| matches!(measure, Measure::Busy(k) if (*k as f64) < traffic.erlangs());
    // The errors are absolute, so small results need more bits: all of them for the truncation,
    // and those below the mean for the deaths left out.
    let mut extra = [(traffic.rarity(level)? + 16.0).min(deepest), 16.0];
    loop {
        let law = solve(ar, &prepared, top_level(traffic, level, goal + extra[0])?, goal + extra[1], newcomers)?;
        let values = measures.iter().map(|measure| checkpoint().map(|()| read(ar, &prepared, &law, *measure))).collect::<Result<Vec<_>>>()?;
        let needed = |only_low: bool| {
            let concerned = measures.iter().zip(&values).filter(|(measure, _)| !only_low || is_low(measure));
            concerned.map(|(_, value)| -ar.estimate(value).log2()).fold(0.0, f64::max).min(deepest)
        };
        let needed = [needed(false), needed(true)];
        if needed.iter().zip(extra).all(|(needed, extra)| *needed <= extra) {
            return Ok(values.into_iter().map(|value| ar.widened(value, law.truncation)).collect());
        }
        extra = [0, 1].map(|i| (needed[i] + 8.0).clamp(extra[i], 4.0 * (extra[i] + goal)));
    }
}

pub(super) fn cost(traffic: &Traffic, measures: &[Measure], goal: u32) -> Result<Cost> {
    let Some(level) = highest(measures) else { return Ok(Cost::default()) };
    let (erlangs, goal) = (traffic.erlangs(), f64::from(goal));
    let reaches_down = measures.iter().any(|measure| matches!(measure, Measure::Busy(k) if (*k as f64) < erlangs / 2.0));
    let goal = if reaches_down { goal + erlangs } else { goal };
    let top = top_level(traffic, level, goal + traffic.rarity(level)?)? as f64;
    // The deaths between arrivals have a long tail where the times between them do.
    let [_, mean, pairs] = traffic.arrivals.prepare(&Rescaled).moments(&Rescaled, &Wide::ONE);
    let (variation, deaths) = ((pairs.times(2.0) / &mean / &mean).to_f64() - 1.0, top / erlangs);
    let band = (goal * (0.25 + variation * deaths) + 2.0 * deaths).min(top);
    let per_level = 6.0 * band + traffic.arrivals.transform_steps() + 4.0 * measures.len() as f64;
    Ok(Cost::of(top * per_level).storing(3.0 * top))
}
