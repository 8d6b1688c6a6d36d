//! The alternating series (3), (4), (13), (14), (18) and (19), which are all of one form.
//! Argued in `proofs/shanbhag.md`.

use super::{Aspect, Measure, Prepared, Traffic};
use crate::error::{Error, Result};
use crate::kernels::series::{add_term, allow_term};
use crate::num::{Algebra, Arithmetic, Cost, Magnitude, Rescaled, Wide};
use indexmap::IndexSet;

/// The most terms of one series. Each takes about as many bits as there are terms.
const MOST_TERMS: usize = 1_000_000;

/// Σ (−1)^(k−first)·C(k − offset, first − offset)·C_k over k ≥ first, with up to three more factors.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Series {
    first: usize,
    offset: usize,
    /// The factor e^(−λxk).
    thinned: bool,
    /// The factor φ((k + 1)λ).
    survives: bool,
    /// The factor 1/(k + 1).
    shared: bool,
}

impl Series {
    fn of(measure: Measure) -> Self {
        let plain = |first, offset| Self { first, offset, thinned: false, survives: false, shared: false };
        let lost =
            |first, aspect| Self { thinned: aspect == Aspect::Tail, shared: aspect != Aspect::Tail, ..plain(first, 1) };
        match measure {
            Measure::Busy(k) => plain(k, 0),
            Measure::Residual(r) => Self { thinned: true, ..plain(r, 1) },
            Measure::Least(m, aspect) => Self { survives: true, ..lost(m - 1, aspect) },
            Measure::Conditional(m, aspect) => lost(m, aspect),
        }
    }

    /// Turns the k-th term into the next, apart from its last two factors. The sign comes with `moment_ratio`.
    /// Its multiplier never grows with k.
    fn advance<A: Arithmetic>(
        &self,
        ar: &A,
        term: &mut A::Num,
        k: usize,
        moment_ratio: &A::Num,
        thinning: Option<&A::Num>,
    ) {
        *term *= moment_ratio;
        ar.mul_int(term, k + 1 - self.offset);
        ar.div_int(term, k + 1 - self.first);
        if let Some(thinning) = thinning.filter(|_| self.thinned) {
            *term *= thinning;
        }
    }
}

/// A series on its way.
struct Running<T> {
    index: usize,
    term: T,
    total: T,
}

/// Sums all the series in one pass over the transform. Each sum is left open for its site.
fn sum_all<A: Arithmetic>(ar: &A, traffic: &Prepared<A::Num>, all: &IndexSet<Series>) -> Result<Vec<A::Num>> {
    let thinning = (!ar.is_zero(&traffic.exposure)).then(|| ar.exp(&-traffic.exposure.clone()));
    let most_thinning = thinning.as_ref().map_or(Magnitude::ONE, |thinning| ar.magnitude(thinning));
    let mut waiting: Vec<usize> = (0..all.len()).collect();
    waiting.sort_by_key(|&index| std::cmp::Reverse(all[index].first));
    let (mut sums, mut running) = (ar.zeros(all.len()), Vec::new());
    let (mut next, mut moment, mut scratch) =
        (traffic.arrivals.multiples(ar, &traffic.rate), ar.relax(ar.one()), ar.zero());
    for k in 0.. {
        allow_term(k)?;
        while let Some(index) = waiting.pop_if(|index| all[*index].first == k) {
            let thinned = all[index].thinned && thinning.is_some();
            let term = if thinned { ar.exp(&-ar.times(traffic.exposure.clone(), k)) * &moment } else { moment.clone() };
            running.push(Running { index, term, total: ar.zero() });
        }
        if waiting.is_empty() && running.is_empty() {
            break;
        }
        let (survival, complement) = next();
        let moment_ratio = -survival.clone() / &complement;
        running.retain_mut(|Running { index, term, total }| {
            let series = &all[*index];
            scratch.clone_from(term);
            series.advance(ar, term, k, &moment_ratio, thinning.as_ref());
            if series.survives {
                scratch *= &survival;
            }
            if series.shared {
                ar.div_int(&mut scratch, k + 1);
            }
            let binomial_ratio = Magnitude::count(k + 1 - series.offset).over(Wide::new((k + 1 - series.first) as f64));
            let ratio = ar.magnitude(&moment_ratio)
                * binomial_ratio
                * if series.thinned { most_thinning } else { Magnitude::ONE };
            let ended = add_term(ar, total, &scratch, ratio);
            if ended {
                std::mem::swap(&mut sums[*index], total);
            }
            !ended
        });
        if !waiting.is_empty() {
            moment = -(moment * &moment_ratio);
        }
    }
    Ok(sums)
}

pub(super) fn measure<A: Arithmetic>(ar: &A, traffic: &Traffic, measures: &[Measure]) -> Result<Vec<A::Num>> {
    let (traffic, all) = (traffic.relaxed(ar), measures.iter().copied().map(Series::of).collect::<IndexSet<_>>());
    let sums = sum_all(ar, &traffic, &all)?;
    let finish = |measure: &Measure| {
        let sum = sums[all.get_index_of(&Series::of(*measure))?].clone();
        let (aspect, of_tail, of_mean) = match *measure {
            Measure::Busy(_) => return Some(ar.site("Shanbhag (3)", sum)),
            Measure::Residual(_) => return Some(ar.site("Shanbhag (4)", sum)),
            Measure::Least(_, aspect) => (aspect, "Shanbhag (13)", "Shanbhag (14)"),
            Measure::Conditional(_, aspect) => (aspect, "Shanbhag (18)", "Shanbhag (19)"),
        };
        Some(match aspect {
            Aspect::Efficiency => ar.site(of_mean, ar.one() - &ar.site(of_mean, sum)),
            Aspect::Loss => ar.site(of_mean, sum),
            Aspect::Tail => ar.site(of_tail, sum) * &ar.exp(&-traffic.exposure.clone()),
        })
    };
    Ok(measures.iter().filter_map(finish).collect())
}

/// The sizes of the terms, in doubles.
struct Profile {
    traffic: Prepared<Wide>,
    thinning: Wide,
}

impl Profile {
    fn new(traffic: &Traffic) -> Self {
        let traffic = traffic.prepare(&Rescaled);
        Self { thinning: (-traffic.exposure).exp(), traffic }
    }

    /// The sizes of the terms after the first, over that of the first.
    fn terms(&self, series: Series) -> impl Iterator<Item = Wide> {
        (series.first..).scan(Wide::ONE, move |term, k| {
            let (value, complement) =
                self.traffic.arrivals.transform(&Rescaled, &self.traffic.rate.times(k as f64 + 1.0));
            series.advance(&Rescaled, term, k, &(value / &complement), Some(&self.thinning));
            Some(*term)
        })
    }
}

/// For each measure, true if its terms fall fast enough from the first that little can cancel.
pub(super) fn are_gentle(traffic: &Traffic, measures: &[Measure]) -> Result<Vec<bool>> {
    let profile = Profile::new(traffic);
    let is_gentle = |measure: &Measure| {
        let second = profile.terms(Series::of(*measure)).next();
        crate::budget::checkpoint().map(|()| second.is_some_and(|ratio| ratio < Wide::new(0.75)))
    };
    measures.iter().map(is_gentle).collect()
}

pub(super) fn cost(traffic: &Traffic, measures: &[Measure], goal: u32) -> Result<Cost> {
    let (profile, mut terms, mut lost) = (Profile::new(traffic), 0, 0f64);
    let step = measures.len().div_ceil(6).max(1);
    for series in measures.iter().rev().step_by(step).copied().map(Series::of) {
        let first: f64 = traffic.moment_ratios(&Rescaled, series.first)?.iter().map(|ratio| ratio.log2()).sum();
        let first = if series.thinned { first + series.first as f64 * profile.thinning.log2() } else { first };
        // The sum is about as far below its first term as the largest term is above, and at most 1.
        let depth = |peak: f64| peak.max(first) + 8.0;
        let mut peak = 0f64;
        let length = profile.terms(series).take(MOST_TERMS).position(|term| {
            peak = peak.max(term.log2());
            !(term.log2() > -depth(peak) - f64::from(goal))
        });
        let length =
            length.ok_or_else(|| Error::Limit(format!("the series is past the limit of {MOST_TERMS} terms")))?;
        terms = terms.max(length);
        lost = lost.max(peak + depth(peak));
    }
    let last = measures.iter().map(|measure| measure.level()).max().unwrap_or(0) + terms;
    let (count, per_term) = (measures.len() as f64, traffic.arrivals.multiple_steps());
    Ok(Cost::of(last as f64 * per_term + 1.5 * count * terms as f64).storing(3.0 * count).losing(lost))
}
