//! The real value at which a quantity crosses a target.
//! Argued in `proofs/roots.md`.

use super::Inverse;
use crate::error::{Error, Result};
use crate::kernels::monotone;
use crate::num::{Algebra, Arithmetic, Balls, Function, Rational, Rescaled, size_in_bits};
use std::cmp::Ordering::{Equal, Greater, Less};

/// The first value to try in a range.
pub(super) fn start(low: &Rational, high: Option<&Rational>) -> Rational {
    high.map_or_else(|| low.clone() + 1, |high| (low.clone() + high) / 2)
}

impl Inverse {
    pub(super) fn crossing<A: Arithmetic>(&self, ar: &A) -> Result<A::Num> {
        if !ar.is_fraction(&ar.one()) {
            return self.search(ar);
        }
        // The trial points of a search are no use as fractions. Only its result may be one.
        let balls = Balls::new(ar.bits()).aiming_at(ar.goal());
        let enclosure = self.search(&balls)?;
        if let Some(guess) = monotone::simple_fraction_in(&balls, &enclosure)
            && ar.is_zero(&(self.value_at(ar, &guess)? - &ar.rational(&self.target)))
        {
            return Ok(ar.rational(&guess));
        }
        Ok(enclosure.midpoint().map_or_else(|| ar.undefined(), |mid| ar.widened(ar.rational(&mid), enclosure.radius())))
    }

    /// Negative below the crossing and positive above it. A logarithm makes it nearly straight.
    fn excess<A: Arithmetic>(&self, ar: &A, at: &Rational) -> Result<A::Num> {
        let (value, target) = (self.value_at(ar, at)?, ar.rational(&self.target));
        let excess = match ar.is_positive(&value) && self.target.is_positive() {
            true => ar.apply(Function::Ln, &(value / &target)),
            false => value - &target,
        };
        Ok(if self.rises { excess } else { -excess })
    }

    fn search<A: Arithmetic>(&self, ar: &A) -> Result<A::Num> {
        let (low, high) = match self.near_the_rough_crossing(ar) {
            Some(ends) => ends,
            None => self.bracket(ar)?,
        };
        if low == high {
            return Ok(ar.rational(&low));
        }
        let excess = |x: &A::Num| ar.to_ball(x).midpoint().map_or_else(|| Ok(ar.undefined()), |x| self.excess(ar, &x));
        monotone::root(ar, excess, ar.rational(&low), ar.rational(&high))
    }

    /// Close ends, proposed by doubles and confirmed in `ar`.
    fn near_the_rough_crossing<A: Arithmetic>(&self, ar: &A) -> Option<(Rational, Rational)> {
        let rough = (ar.bits() > Rescaled.bits()).then(|| self.search(&Rescaled).ok())??;
        let end = |factor: f64, side| {
            let end = rough.times(factor).to_rational()?;
            (ar.sign(&self.excess(ar, &end).ok()?) == Some(side)).then_some(end)
        };
        Some((end(1.0 - 1e-12, Less)?, end(1.0 + 1e-12, Greater)?))
    }

    /// Values on both sides of the crossing, found in strides that grow ever faster.
    fn bracket<A: Arithmetic>(&self, ar: &A) -> Result<(Rational, Rational)> {
        if self.excess(ar, &self.low).is_ok_and(|excess| ar.is_zero(&excess)) {
            return Ok((self.low.clone(), self.low.clone()));
        }
        let mut reach = 128.0 + 2.0 * size_in_bits(&self.target);
        self.params
            .clone()
            .iter_mut()
            .for_each(|(_, value)| value.for_each_number(&mut |x| reach += size_in_bits(x).min(4096.0)));
        let possible = self.target.is_positive() && (self.target < 1 || !self.quantity.probability);
        let (mut below, mut above, mut undecided) = (None, None, false);
        for direction in [1, -1].into_iter().filter(|_| possible) {
            let exponents =
                (0..24).map(|step| (1 << step) - 1).take_while(|exponent| f64::from(*exponent) < 2.0 * reach);
            for x in exponents.skip(usize::from(direction < 0)).map(|exponent| self.step_out(direction * exponent)) {
                if if direction > 0 { above.is_some() } else { below.is_some() } {
                    break;
                }
                let side = match self.excess(ar, &x) {
                    Err(Error::Limit(_)) => break,
                    Err(Error::Undecided(_)) => None,
                    excess => ar.sign(&excess?),
                };
                match side {
                    Some(Less) => below = Some(x),
                    Some(Greater) => above = Some(x),
                    Some(Equal) => return Ok((x.clone(), x)),
                    None => undecided = true,
                }
            }
        }
        match (below, above) {
            (Some(below), Some(above)) if below < above => Ok((below, above)),
            _ if undecided && ar.encloses() && f64::from(ar.bits()) < 4.0 * reach => {
                Err(Error::Undecided("where the target is met".into()))
            }
            _ => Err(self.out_of_reach(self.end_value(-1), self.end_value(1))),
        }
    }

    /// The start, moved towards an end of the range by a factor of 2^|exponent|.
    fn step_out(&self, exponent: i32) -> Rational {
        let start = start(&self.low, self.high.as_ref());
        match &self.high {
            Some(high) if exponent > 0 => high - ((high.clone() - start) >> exponent),
            _ => ((start - &self.low) << exponent) + &self.low,
        }
    }

    /// The quantity near one end of the range, for a message.
    fn end_value(&self, direction: i32) -> String {
        let at_low = (direction < 0).then(|| self.roughly_at(&self.low));
        let nearby = [40, 16, 4, 0].into_iter().map(|exponent| self.roughly_at(&self.step_out(direction * exponent)));
        at_low.into_iter().chain(nearby).find(|value| value != "?").unwrap_or_default()
    }
}
