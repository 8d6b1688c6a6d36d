//! Whether a target can be reached at all. Only a proven limit says that it cannot.
//! Argued in `proofs/solve.md`.

use super::Inverse;
use super::asymptote::Asymptote;
use crate::certify::{Prover, Truth};
use crate::error::{Error, Result};
use crate::input::fraction_text;
use crate::models::End;
use crate::num::{Arithmetic, Decimal, Formula, Rational, Rescaled, Wide};
use std::cmp::Ordering;
use std::fmt::Display;

/// Bits that nearly always tell a value from its target.
pub(super) const BITS: u32 = 40;
/// The digits of a value in a message.
const SHOWN_DIGITS: u32 = 9;
/// A value this near to a limit stands for it in a message.
const NEAR: f64 = 1e-9;

fn rough_text(value: Wide) -> Option<String> {
    Some(Decimal::of_midpoint(&Rescaled.to_ball(&value), SHOWN_DIGITS)?.plainly())
}

impl Inverse {
    /// On which side of the target each value of `formula` is proven to lie.
    pub(super) fn proven_sides(&self, formula: &impl Formula) -> Result<Vec<Ordering>> {
        let side = |value: &Truth| value.compare(&self.target);
        let values = Prover::Balls.refine(formula, BITS, |_, value| side(value).is_some())?.complete()?;
        Ok(values.iter().filter_map(side).collect())
    }

    /// The same for the quantity at one value of the parameter, unless the model refuses that.
    fn proven_side_at(&self, value: &Rational) -> Result<Option<Ordering>> {
        self.at(value, BITS).ok().map(|problem| Ok(self.proven_sides(&problem)?[0])).transpose()
    }

    /// The side of the target on which the quantity has to be at an end, for the target to lie in between.
    fn needed_side(&self, end: End) -> Ordering {
        if self.rises == (end == End::High) { Ordering::Greater } else { Ordering::Less }
    }

    pub(super) fn limit(&self, end: End) -> Option<Asymptote> {
        self.sample.limit(self.sought(), end).filter(|_| self.has_limits).and_then(Asymptote::new)
    }

    /// True if the target is proven to be at the limit of an end, or beyond it.
    pub(super) fn is_past(&self, limit: &Asymptote, end: End) -> Result<bool> {
        Ok(self.proven_sides(limit)?[0] != self.needed_side(end))
    }

    /// True if the target is strictly between 0 and, for a probability, 1.
    fn is_in_open_range(&self) -> bool {
        self.target.is_positive() && (self.target < 1 || !self.quantity.probability)
    }

    /// True if it takes no computing to see that the target may be out of reach.
    pub(super) fn is_plainly_in_doubt(&self) -> bool {
        let is_past = |end: End| {
            let side = self.limit(end).and_then(|limit| Some(limit.as_fraction()?.cmp(&self.target)));
            side.is_some_and(|side| side != self.needed_side(end))
        };
        !self.is_in_open_range() || is_past(End::Low) || is_past(End::High)
    }

    /// Refuses a target that no real value reaches. Gives a value, if it happens on one that meets the target exactly.
    pub(super) fn require_in_reach(&self) -> Result<Option<Rational>> {
        let out_of_reach = || Err(self.out_of_reach(self.end_text(End::Low), self.end_text(End::High)));
        for (end, value) in [(End::Low, Some(&self.low)), (End::High, self.high.as_ref())] {
            let Some(value) = value else { continue };
            match self.proven_side_at(value)? {
                Some(Ordering::Equal) => return Ok(Some(value.clone())),
                Some(side) if self.is_monotone && side != self.needed_side(end) => return out_of_reach(),
                _ => {}
            }
        }
        let inside = self.step_out(0);
        if let Some(constant) = self.constant_value(&inside) {
            return if constant == self.target { Ok(Some(inside)) } else { out_of_reach() };
        }
        for end in [End::Low, End::High] {
            if self.limit(end).map(|limit| self.is_past(&limit, end)).transpose()? == Some(true) {
                return if self.proven_side_at(&inside)? == Some(Ordering::Equal) {
                    Ok(Some(inside))
                } else {
                    out_of_reach()
                };
            }
        }
        if self.is_in_open_range() { Ok(None) } else { out_of_reach() }
    }

    /// What is exactly 0 at one value inside the range is so at all of them; likewise a probability of 1.
    fn constant_value(&self, inside: &Rational) -> Option<Rational> {
        let value =
            &Prover::Balls.refine(&self.at(inside, BITS).ok()?, BITS, |_, _| true).ok()?.values.into_iter().next()?;
        let mut extremes = (0..=u8::from(self.quantity.probability)).map(Rational::from);
        extremes.find(|extreme| value.compare(extreme) == Some(Ordering::Equal))
    }

    pub(super) fn out_of_reach(&self, from: impl Display, to: impl Display) -> Error {
        let aim = self.aim();
        let key = self.key;
        let name = self.sought();
        Error::Input(format!("{aim} cannot be reached: as {name} grows, {key} goes from {from} towards {to}"))
    }

    /// The error of a search that got as far as `last`, and then met a limit.
    pub(super) fn stopped(&self, last: &Rational, limit: impl Display) -> Error {
        let last = rough_text(Wide::from_rational(last)).unwrap_or_default();
        Error::Limit(format!("the search for {} got as far as {}={last}, and then: {limit}", self.aim(), self.sought()))
    }

    fn rough_value_at(&self, value: &Rational) -> Option<Wide> {
        self.value_at(&Rescaled, value).ok().filter(|value| value.is_finite())
    }

    /// The quantity at one value of the parameter, for a message.
    pub(super) fn text_at(&self, value: &Rational) -> String {
        self.rough_value_at(value).and_then(rough_text).unwrap_or("?".into())
    }

    pub(super) fn limit_text(limit: &Asymptote) -> String {
        let rough = || rough_text(*limit.evaluate(&Rescaled).ok()?.first()?);
        limit.as_fraction().map(fraction_text).or_else(rough).unwrap_or("?".into())
    }

    /// The quantity at or near an end of a real range, for a message.
    fn end_text(&self, end: End) -> String {
        let outwards = if end == End::Low { -1 } else { 1 };
        let nearby = [40, 16, 4, 0].map(|exponent| self.step_out(outwards * exponent));
        let mut places = (end == End::Low).then_some(&self.low).into_iter().chain(&nearby);
        let value = places.find_map(|place| self.rough_value_at(place));
        let limit = self.limit(end).and_then(|limit| limit.evaluate(&Rescaled).ok()?.pop());
        let is_near = |value: &Wide| limit.is_none_or(|limit| (limit - value).abs() < limit.max(Wide::ONE).times(NEAR));
        value.filter(is_near).or(limit).and_then(rough_text).unwrap_or("?".into())
    }
}
