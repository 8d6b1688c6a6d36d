//! The closed forms for Poisson arrivals: (6), (10), (11), (15), (17), (20) and (21).

use super::{Aspect, Measure, Traffic};
use crate::budget::tick;
use crate::error::{Result, refuse};
use crate::kernels::gamma;
use crate::num::{Algebra, Arithmetic, Cost};

/// b = μ/λ
pub(super) fn load<A: Arithmetic>(ar: &A, traffic: &Traffic) -> Result<A::Num> {
    let Some(mean) = traffic.arrivals.exponential_mean() else { refuse!("the closed forms need Poisson arrivals") };
    Ok(ar.rational(&traffic.holding) / &ar.rational(mean))
}

/// vᵏ/k!, for k = 0 to `last`.
pub(super) fn terms<A: Arithmetic>(ar: &A, v: &A::Num, last: usize) -> Result<Vec<A::Num>> {
    let mut terms = vec![ar.one()];
    for k in 1..=last {
        tick(k)?;
        terms.push(ar.over(terms[k - 1].clone() * v, k));
    }
    Ok(terms)
}

/// A Poisson law.
struct Poisson<'a, A: Arithmetic> {
    ar: &'a A,
    mean: A::Num,
    masses: Vec<A::Num>,
}

impl<'a, A: Arithmetic> Poisson<'a, A> {
    fn new(ar: &'a A, mean: A::Num, last: usize) -> Result<Self> {
        let none = ar.exp(&-mean.clone());
        Ok(Self { ar, masses: terms(ar, &mean, last)?.into_iter().map(|term| term * &none).collect(), mean })
    }

    /// γ(r, mean)/(r − 1)!, which is the chance of at least r.
    fn tail(&self, r: usize) -> Result<A::Num> {
        let ar = self.ar;
        Ok(if r == 0 { ar.one() } else { ar.times(gamma::lower(ar, &ar.int(r), &self.mean)?, r) * &self.masses[r] })
    }

    /// mean^(−1−b)·Σ γ(1 + b + s, mean)/s!, over s below `count`.
    fn gamma_sum(&self, b: &A::Num, count: usize) -> Result<A::Num> {
        let ar = self.ar;
        let (mut lower, mut total) = (gamma::lower(ar, &(ar.int(count + 1) + b), &self.mean)?, ar.zero());
        for s in (0..count).rev() {
            lower = (lower * &self.mean + &ar.one()) / &(ar.int(s + 1) + b);
            ar.add_mul(&mut total, &lower, &self.masses[s]);
        }
        Ok(total)
    }
}

pub(super) fn measure<A: Arithmetic>(ar: &A, traffic: &Traffic, measures: &[Measure]) -> Result<Vec<A::Num>> {
    let Some(last) = measures.iter().map(|measure| measure.level() + 1).max() else { return Ok(Vec::new()) };
    let (b, thinning) = (ar.relax(load(ar, traffic)?), ar.exp(&-traffic.prepare(ar).exposure));
    let (busy, lasting) = (Poisson::new(ar, b.clone(), last)?, Poisson::new(ar, b.clone() * &thinning, last)?);
    let plus_b = |n: usize| ar.int(n) + &b;
    let closed_form = |measure: &Measure| {
        Ok(match *measure {
            Measure::Busy(k) => busy.masses[k].clone(),
            Measure::Residual(r) => lasting.tail(r)?,
            Measure::Conditional(m, Aspect::Tail) => lasting.tail(m)? * &thinning,
            Measure::Conditional(m, aspect) => {
                let loss = busy.tail(m)? - &(ar.times(busy.tail(m + 1)?, m) / &b);
                ar.site("Shanbhag (21)", if aspect == Aspect::Loss { loss } else { ar.one() - &loss })
            }
            Measure::Least(m, Aspect::Tail) => {
                ar.site("Shanbhag (15)", ar.one() / &plus_b(1) - &lasting.gamma_sum(&b, m - 1)?) * &lasting.mean
            }
            Measure::Least(m, aspect) => {
                let gammas =
                    ar.times(busy.tail(m - 1)?, m - 1) / &b - &busy.tail(m - 2)? - &busy.gamma_sum(&b, m - 1)?;
                let efficiency = gammas + &(plus_b(2) / &plus_b(1));
                ar.site("Shanbhag (17)", if aspect == Aspect::Loss { ar.one() - &efficiency } else { efficiency })
            }
        })
    };
    measures.iter().map(closed_form).collect()
}

pub(super) fn cost(traffic: &Traffic, measures: &[Measure], goal: u32) -> Result<Cost> {
    let last = measures.iter().map(|measure| measure.level()).max().unwrap_or(0);
    let thinning =
        crate::num::Wide::from_rational(&(traffic.x.clone() / &traffic.holding)).to_f64() * 1.5 * last as f64;
    let lost = |measure: &Measure| match measure {
        Measure::Least(m, Aspect::Loss) => traffic.rarity(*m),
        Measure::Least(m, Aspect::Tail) => Ok(traffic.rarity(*m)? + thinning),
        _ => Ok(0.0),
    };
    let lost = measures.iter().try_fold(0f64, |most, measure| lost(measure).map(|lost| lost.max(most)))?;
    let steps = 12.0 * last as f64 + 8.0 * measures.len() as f64 * (traffic.erlangs() + f64::from(goal));
    Ok(Cost::of(steps).storing(2.0 * last as f64).losing(lost + 16.0).needing(lost))
}
