//! The ladder heights of the walk α − B_ν, whose generating function is G = 1 − 1/R⁺.
//!
//! Each law here has N masses and then the geometric tail of the groups.
//! Argued in `proofs/bulk-queue.md`.

use super::BulkQueue;
use super::characteristic::Factored;
use super::withdrawals::{Withdrawals, listed_sizes};
use crate::budget::tick_often;
use crate::error::{Error, Result};
use crate::laws::{Geotail, Tails};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Magnitude, Number, Rescaled, Wide};

pub(super) struct Ladder<T> {
    /// G
    pub heights: Geotail<T>,
    /// 1 − G(1), the chance that the walk never rises.
    pub escape: T,
}

/// The two sums that (60) needs, for p_e = emptied / (k₀ + emptied + uncleared).
pub(super) struct Idleness<T> {
    /// K*(1) − ST⁺R⁺aK*(w)/R⁺(1)
    pub emptied: T,
    /// ST⁺(w/R⁺)T⁺R⁺aK*(w)
    pub uncleared: T,
}

/// How far a descent goes, and its work.
pub(super) struct Depth {
    services: usize,
    total: usize,
    pub steps: f64,
}

impl Depth {
    /// So deep that what lies below is lost in the arithmetic's rounding, as far as doubles can tell.
    pub fn new<A: Arithmetic>(ar: &A, model: &BulkQueue, factored: &Factored<A::Num>) -> Result<Self> {
        let decay = ar.estimate(&factored.decay.root).log2().min(-1e-300);
        let needed = 2.0 * ar.estimate(&factored.decay.tilt).log2() + ar.estimate(&factored.decay.gap).log2()
            - f64::from(ar.goal())
            - 8.0;
        let arrivals = model.arrivals.prepare(&Rescaled);
        let rate = model.service_rate(&Rescaled);
        let reach = |tails: &dyn Fn(usize) -> Result<Vec<Wide>>| -> Result<usize> {
            for most in (6..=20).step_by(2).map(|power| 1 << power) {
                if let Some(reach) =
                    tails(most)?.iter().zip(0..).position(|(tail, n)| tail.log2() + f64::from(n) * decay < needed)
                {
                    return Ok(reach);
                }
            }
            Ok(usize::MAX >> 32)
        };
        let services = reach(&|most| Ok(arrivals.counts(&Rescaled, &rate, most, Tails::AtLeast)?.at_least().to_vec()))?;
        let widest = reach(&|most| Ok(model.capacity.counts(&Rescaled, most)?.at_least().to_vec()))? as f64;
        let usual = services as f64 * model.capacity.mean(&Rescaled)?.to_f64();
        let largest = model.capacity.largest().map_or(f64::INFINITY, |largest| ((services + 1) * largest) as f64);
        let total = (2.5 * (usual + widest)).min(largest).min(needed / decay).min(1e9) as usize + 1;
        let per_total =
            services.min(total) as f64 * (listed_sizes(&model.capacity, total.min(1 << 20)).count() + 1) as f64;
        Ok(Self {
            services: services.min(total),
            total,
            steps: total as f64 * (per_total + 3.0 * factored.groups.masses.len() as f64),
        })
    }

    pub fn withdrawals<A: Arithmetic>(&self, ar: &A, model: &BulkQueue) -> Result<Withdrawals<A::Num>> {
        if self.steps > limits::CHAIN_STEPS as f64 {
            return Err(Error::Limit(format!(
                "the services between arrivals are past the limit of {} steps",
                limits::CHAIN_STEPS
            )));
        }
        Withdrawals::new(ar, model, self.services, self.total)
    }

    /// A bound on the chance that the walk ever rises from where the uncounted withdrawals leave it.
    fn rise<A: Arithmetic>(
        &self,
        ar: &A,
        model: &BulkQueue,
        factored: &Factored<A::Num>,
        beyond: &A::Num,
    ) -> Result<Magnitude> {
        let from = |depth: usize| {
            ar.magnitude(&(ar.powi(&factored.decay.root, depth + 1) / &factored.decay.tilt)).min(Magnitude::ONE)
        };
        let counts = model.arrivals.prepare(ar).counts(
            ar,
            &ar.relax(model.service_rate(ar)),
            self.services + 2,
            Tails::AtLeast,
        )?;
        Ok(ar.magnitude(beyond) * from(self.total)
            + ar.magnitude(&counts.at_least()[self.services + 2]) * from(self.services))
    }
}

impl<T: Number> Ladder<T> {
    /// 1 − G(z) = ∏(1 − λₛz)/(1 − qz), which is Lemma 1.
    pub fn from_roots<A: Arithmetic<Num = T>>(ar: &A, factored: &Factored<T>) -> Self {
        let ratio = factored.groups.ratio.clone();
        let next = |height: &mut T, coefficient: &T| {
            *height = ar.site("the coefficients of ∏(1 − λz)", height.clone() * &ratio - coefficient);
            Some(height.clone())
        };
        let masses = factored.product[1..].iter().scan(-ar.one(), next).collect();
        Self { escape: factored.at_one.clone() / &(ar.one() - &ratio), heights: Geotail { masses, ratio } }
    }

    /// Lowers a fresh group one customer at a time, and follows where the walk then first rises
    /// above 0. Mixed over B_ν that is G again, from positive terms; mixed over B_(ν−1) it gives (60).
    ///
    /// `clearing` is [`clearing_weights`].
    pub fn descend<A: Arithmetic<Num = T>>(
        &self,
        ar: &A,
        (model, factored): (&BulkQueue, &Factored<T>),
        (depth, taken): (&Depth, &Withdrawals<T>),
        clearing: &[T],
    ) -> Result<(Geotail<T>, Idleness<T>)> {
        let ratio = &self.heights.ratio;
        let size = self.heights.masses.len();
        let mut entry: std::collections::VecDeque<T> =
            factored.groups.masses.iter().map(|mass| ar.relax(mass.clone())).collect();
        let mut heights = ar.zeros(size);
        let mut overshoot = ar.zeros(size);
        let mut missed = ar.zero();
        let mut emptied = taken.but_last_beyond.clone();
        for (u, (all, but_last)) in taken.all.iter().zip(&taken.but_last).enumerate() {
            tick_often(u)?;
            for ((mass, height), overshoot) in entry.iter().zip(&mut heights).zip(&mut overshoot) {
                ar.add_mul(height, all, mass);
                ar.add_mul(overshoot, but_last, mass);
            }
            ar.add_mul(&mut emptied, but_last, &missed);
            entry.push_back(entry[size - 1].clone() * ratio);
            let Some(at_zero) = entry.pop_front() else { break };
            ar.add_mul(&mut missed, &at_zero, &self.escape);
            entry.iter_mut().zip(&self.heights.masses).for_each(|(mass, height)| ar.add_mul(mass, &at_zero, height));
        }
        let error = depth.rise(ar, model, factored, &taken.all_beyond)?;
        heights.iter_mut().for_each(|height| ar.widen(height, error));
        let idleness = Idleness {
            emptied: ar.widened(emptied, error),
            uncleared: ar.widened(ar.dot(overshoot.iter().zip(clearing)), error),
        };
        Ok((Geotail { masses: heights, ratio: ratio.clone() }, idleness))
    }

    /// For floats: takes better heights, and pins their sum, to which a descent is blind, by G(1/λ) = 1.
    /// Returns true if they hardly changed.
    pub fn settle<A: Arithmetic<Num = T>>(
        &mut self,
        ar: &A,
        factored: &Factored<T>,
        mut heights: Geotail<T>,
    ) -> Result<bool> {
        let (total, _) = heights.total_and_mean(ar)?;
        self.escape = ar.one() - &total;
        if ar.estimate(&total) > Wide::new(0.5) {
            let inverse = ar.one() / &factored.decay.root;
            let (tilted, shortfall) = heights.pgf(ar)?(&inverse, &-(factored.decay.gap.clone() * &inverse));
            heights.masses.iter_mut().for_each(|height| *height /= &tilted);
            self.escape = -shortfall / &tilted;
        }
        let close = |(old, new): (&T, &T)| {
            ar.magnitude(&(old.clone() - new)) <= ar.magnitude(new) * ar.tolerance() * Magnitude::new(256.0)
        };
        let settled = self.heights.masses.iter().zip(&heights.masses).all(close);
        self.heights = heights;
        Ok(settled)
    }
}

/// Σⱼ bⱼ·q^(j−t) over j ≥ t, for t = 0 to `last`.
pub(super) fn tilted_capacities<A: Arithmetic>(
    ar: &A,
    model: &BulkQueue,
    ratio: &A::Num,
    last: usize,
) -> Result<Vec<A::Num>> {
    for top in (0..24).map(|power| last + (16 << power)) {
        let sizes = model.capacity.counts(ar, top)?;
        let mut tilted = vec![ar.widened(ar.zero(), ar.magnitude(&sizes.at_least()[top])); top + 1];
        for t in (0..top).rev() {
            tilted[t] =
                if ar.is_zero(ratio) { sizes.mass[t].clone() } else { tilted[t + 1].clone() * ratio + &sizes.mass[t] };
        }
        if ar.negligible(ar.magnitude(&sizes.at_least()[top]) * ar.magnitude(ratio).powi(top - last), &tilted[last]) {
            tilted.truncate(last + 1);
            return Ok(tilted);
        }
    }
    Err(Error::Limit(format!("the tails of group and capacity are past the limit of {} terms", limits::TERMS)))
}

/// For k = 1 to N, P(β < k): the chance that one service leaves some of k. The last covers the tail too.
pub(super) fn clearing_weights<A: Arithmetic>(
    ar: &A,
    masses: &[A::Num],
    tilted: &[A::Num],
    ratio: &A::Num,
) -> Vec<A::Num> {
    let size = tilted.len() - 1;
    let mut weights = masses[..size].to_vec();
    for k in 1..size {
        weights[k] = weights[k].clone() + &weights[k - 1];
    }
    weights[size - 1] = (tilted[size].clone() * ratio + &weights[size - 1]) / &(ar.one() - ratio);
    weights
}

impl<T: Number> Idleness<T> {
    /// (60): p_e and 1 − p_e.
    pub fn chances<A: Arithmetic<Num = T>>(self, ar: &A, model: &BulkQueue) -> (T, T) {
        let busy = self.uncleared + &model.arrivals.prepare(ar).transform(ar, &model.service_rate(ar)).0;
        let total = busy.clone() + &self.emptied;
        (self.emptied / &total, busy / &total)
    }
}
