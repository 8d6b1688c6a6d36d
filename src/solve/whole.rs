//! The least whole number that meets a target.
//! Argued in `proofs/roots.md`.

use super::Inverse;
use crate::certify::{Prover, Truth};
use crate::error::{Error, Result};
use crate::input::fraction_text;
use crate::models::{Ladder, System};
use crate::num::{Arithmetic, Formula, Rational, Rescaled};
use std::cmp::Ordering;

/// Bits that nearly always tell a value from its target.
const BITS: u32 = 40;

impl Inverse {
    pub(super) fn least<A: Arithmetic>(&self, ar: &A) -> Result<usize> {
        let whole = |end: &Rational| end.numer().to_usize().unwrap_or(usize::MAX);
        let (low, high) = (whole(&self.low), self.high.as_ref().map_or(usize::MAX, whole));
        let meets = |n: usize| Ok(self.meet(ar, &self.at(&n.into(), BITS)?)?[0]);
        if meets(low)? {
            return Ok(low);
        }
        match (&self.high, self.limit()) {
            (Some(high), _) if !meets(whole(high))? => {
                return Err(self.out_of_reach(self.roughly_at(&self.low), self.roughly_at(high)));
            }
            (None, Some(limit)) if self.is_met(self.target.cmp(&limit)) => {
                return Err(self.out_of_reach(self.roughly_at(&self.low), fraction_text(&limit)));
            }
            _ => {}
        }
        if !self.quantity.monotone {
            return self.scan(ar, low);
        }
        // Doubles propose, and two proven comparisons confirm.
        let guess = bisect(low, high, |n| Ok(self.meet(&Rescaled, &self.at(&n.into(), BITS)?)?[0]))?;
        let least = if meets(guess)? && !meets(guess - 1)? { guess } else { bisect(low, high, meets)? };
        match meets(least) {
            Err(Error::Limit(limit)) => {
                let range = self.out_of_reach(self.roughly_at(&self.low), self.roughly_at(&(least - 1).into()));
                Err(Error::Limit(format!("{range}, and then: {limit}")))
            }
            met => met.map(|_| least),
        }
    }

    /// What the quantity tends to, without reaching it, as the parameter grows.
    fn limit(&self) -> Option<Rational> {
        let usual = if self.rises { self.quantity.probability.then_some(1) } else { Some(0) };
        self.sample.asymptote(self.sought.name).or(usual.map(Rational::from))
    }

    /// True if a value on this side of the target meets it.
    fn is_met(&self, side: Ordering) -> bool {
        if self.rises { side.is_ge() } else { side.is_le() }
    }

    /// For each value of `formula`, whether it meets the target. Proven, if `ar` proves.
    fn meet<A: Arithmetic>(&self, ar: &A, formula: &impl Formula) -> Result<Vec<bool>> {
        let side = |value: &Truth| value.compare(&self.target);
        let sides: Vec<Option<Ordering>> = if ar.encloses() {
            Prover::Balls
                .refine(formula, BITS, |_, value| side(value).is_some())?
                .complete()?
                .iter()
                .map(side)
                .collect()
        } else {
            formula.evaluate(ar)?.into_iter().map(|value| ar.sign(&(value - &ar.rational(&self.target)))).collect()
        };
        Ok(sides.into_iter().map(|side| side.is_some_and(|side| self.is_met(side))).collect())
    }

    /// Tries every number above `low`, for a quantity that may turn back.
    fn scan<A: Arithmetic>(&self, ar: &A, mut low: usize) -> Result<usize> {
        let shared =
            System::ladder(self.info) == Some(self.sought.name) && self.method.is_none_or(|method| method == "stable");
        loop {
            let rungs: Vec<usize> = (low + 1..=low + if shared { low.clamp(1, 1 << 17) } else { 1 }).collect();
            let top = self.at(&(low + rungs.len()).into(), BITS)?;
            let met = if shared { self.meet(ar, &Ladder { top: &top, rungs: &rungs }) } else { self.meet(ar, &top) }?;
            if let Some(first) = met.iter().position(|met| *met) {
                return Ok(rungs[first]);
            }
            low += rungs.len();
        }
    }
}

/// The least number above `low` that `meets`, or is past a limit. `high` does so, and `low` does not.
fn bisect(mut low: usize, mut high: usize, meets: impl Fn(usize) -> Result<bool>) -> Result<usize> {
    let mut stride = 1;
    while high - low > 1 {
        let next = low + stride.min((high - low) / 2);
        match meets(next) {
            Ok(false) => (low, stride) = (next, stride.saturating_mul(2)),
            Ok(true) | Err(Error::Limit(_)) => high = next,
            Err(error) => return Err(error),
        }
    }
    Ok(high)
}
