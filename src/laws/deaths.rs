//! How many of n exponential lives end within a random time. Argued in `proofs/shanbhag.md`.

use super::phase::Phases;
use super::time_law::Shape;
use super::times::decay;
use super::{Tails, Times};
use crate::budget::checkpoint;
use crate::error::{Error, Result};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Magnitude, Number, Wide};

/// The masses of 0, 1, 2, … deaths, and a bound on the mass that they leave out, wherever it lies.
type Row<T> = (Vec<T>, Magnitude);

impl<T: Number> Times<T> {
    /// The law of the number of deaths among `alive` lives of the given rate, leaving out at most about `spill`.
    pub fn deaths<A: Arithmetic<Num = T>>(&self, ar: &A, alive: usize, rate: &T, spill: Magnitude) -> Result<Row<T>> {
        let (mut row, mut missing) = (Vec::new(), Magnitude::ZERO);
        for (weight, shape) in &self.0 {
            let (own, left_out) = match shape {
                Shape::Fixed(time) => binomial(ar, alive, &(time.clone() * rate), spill),
                Shape::Phase(phases) => racing(ar, phases, alive, rate, spill)?,
                Shape::Gamma { exact_shape, mean, .. } if *exact_shape == 1 => {
                    racing(ar, &Phases::exponential(ar, ar.one() / mean), alive, rate, spill)?
                }
                _ => uniformized(ar, shape, alive, rate, spill)?,
            };
            row.resize(row.len().max(own.len()), ar.zero());
            row.iter_mut().zip(&own).for_each(|(sum, mass)| ar.add_mul(sum, weight, mass));
            missing = missing.max(left_out);
        }
        Ok((row, missing))
    }
}

/// In a fixed time, each life ends with the same chance.
fn binomial<A: Arithmetic>(ar: &A, alive: usize, exposure: &A::Num, spill: Magnitude) -> Row<A::Num> {
    let (survives, dies) = decay(ar, exposure);
    let (odds, mut row) = (dies / &survives, vec![ar.exp(&-ar.times(exposure.clone(), alive))]);
    for dead in 0..alive {
        let ratio = ar.over(ar.times(odds.clone(), alive - dead), dead + 1);
        let rest = ar.magnitude(&row[dead]) * ar.magnitude(&ratio).geometric_tail();
        if rest <= spill {
            return (row, rest);
        }
        row.push(ratio * &row[dead]);
    }
    (row, Magnitude::ZERO)
}

/// The end of a phase-type time races against each death in turn.
fn racing<A: Arithmetic>(
    ar: &A,
    phases: &Phases<A::Num>,
    alive: usize,
    rate: &A::Num,
    spill: Magnitude,
) -> Result<Row<A::Num>> {
    let (mut ending, mut running, mut row) = (phases.exits.clone(), phases.ones(ar), Vec::new());
    loop {
        checkpoint()?;
        let dying = ar.times(rate.clone(), alive - row.len());
        let resolvent = phases.resolvent(ar, &dying);
        ending = resolvent.apply(ar, ending, &ar.one());
        row.push(phases.average(ar, &ending));
        ending.iter_mut().for_each(|x| *x *= &dying);
        running = resolvent.apply(ar, running, &dying);
        let rest = ar.magnitude(&phases.average(ar, &running));
        if rest <= spill || row.len() > alive {
            return Ok((row, rest));
        }
    }
}

/// Shots fall at the rate of all the lives together, each on one of them at random, dead or not.
fn uniformized<A: Arithmetic>(
    ar: &A,
    shape: &Shape<A::Num>,
    alive: usize,
    rate: &A::Num,
    spill: Magnitude,
) -> Result<Row<A::Num>> {
    let (shooting, mut most) = (ar.times(rate.clone(), alive), 32);
    let shots = loop {
        let shots = shape.counts(ar, &shooting, most, Tails::AtLeast)?;
        if ar.estimate(&shots.at_least()[most]) <= spill.get().max(Wide::ZERO) {
            break shots;
        }
        most += most / 2;
        if most > limits::CONVOLVED {
            return Err(Error::Limit(format!("the tail of the law is past the limit of {} terms", limits::CONVOLVED)));
        }
    };
    let last = shots.at_least().iter().position(|rest| ar.magnitude(rest) <= spill).unwrap_or(most);
    let (mut row, mut hit) = (ar.zeros(last.min(alive) + 1), vec![ar.relax(ar.one())]);
    for mass in &shots.mass[..last] {
        checkpoint()?;
        row.iter_mut().zip(&hit).for_each(|(sum, chance)| ar.add_mul(sum, mass, chance));
        hit.resize((hit.len() + 1).min(row.len()), ar.zero());
        for dead in (0..hit.len()).rev() {
            let fresh = if dead > 0 { ar.times(hit[dead - 1].clone(), alive + 1 - dead) } else { ar.zero() };
            ar.mul_int(&mut hit[dead], dead);
            hit[dead] += &fresh;
            ar.div_int(&mut hit[dead], alive);
        }
    }
    Ok((row, ar.magnitude(&shots.at_least()[last])))
}
