//! Inverses with several targets. Each is a bound: a least value for a desirable quantity, and a greatest for any other.

use super::Inverse;
use crate::error::{Result, refuse};
use crate::num::{Algebra, Arithmetic};
use std::cmp::Ordering;

impl Inverse {
    pub(super) fn each(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.others)
    }

    /// True if the target is met above the crossing, and false if below.
    fn is_met_above(&self) -> bool {
        self.rises == self.quantity.desirable
    }

    fn bound(&self) -> String {
        format!("{} is {} its target", self.key, if self.quantity.desirable { "at least" } else { "at most" })
    }

    pub(super) fn require_targets_agree(&self) -> Result<()> {
        let name = self.sought();
        if self.others.is_empty() {
            return Ok(());
        }
        if self.has_dependents() {
            refuse!("with several targets, no other parameter may follow {name}");
        }
        if let Some(other) = self.others.iter().find(|other| other.is_met_above() != self.is_met_above()) {
            refuse!("{} and {} bound {name} from opposite sides. Solve for each by itself", self.aim(), other.aim());
        }
        if self.is_whole() && !self.is_met_above() {
            refuse!(
                "these targets bound {name} from above, and a count is solved for from below. Solve for each by itself"
            );
        }
        match self.each().find(|one| !one.is_monotone && !self.is_whole()) {
            Some(one) => refuse!("{} need not be monotone in {name}, so it has to be the only target", one.key),
            None => Ok(()),
        }
    }

    pub(super) fn note_on_several(&self) -> String {
        let end = if self.is_met_above() { "least" } else { "greatest" };
        let bounds: Vec<String> = self.each().map(Self::bound).collect();
        format!("This is the {end} {} for which {}.", self.sought(), bounds.join(", and "))
    }

    /// Raises the count to the next that meets each target in turn, until it meets them all.
    pub(super) fn least_for_all<A: Arithmetic>(&self, ar: &A) -> Result<usize> {
        let mut count = self.least(ar)?;
        let mut met_in_a_row = 1;
        for one in self.others.iter().chain([self]).cycle() {
            if met_in_a_row > self.others.len() {
                break;
            }
            let next = Self { low: count.into(), ..one.clone() }.least(ar)?;
            met_in_a_row = if next == count { met_in_a_row + 1 } else { 1 };
            count = next;
        }
        Ok(count)
    }

    /// The crossing that binds.
    pub(super) fn crossing_for_all<A: Arithmetic>(&self, ar: &A) -> Result<A::Num> {
        let binding_side = if self.is_met_above() { Ordering::Greater } else { Ordering::Less };
        self.others.iter().try_fold(self.crossing(ar)?, |binding, other| {
            let crossing = other.crossing(ar)?;
            Ok(match ar.sign(&(crossing.clone() - &binding)) {
                Some(side) if side == binding_side => crossing,
                Some(_) => binding,
                None => ar.between(binding, &crossing),
            })
        })
    }
}
