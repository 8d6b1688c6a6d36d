//! Sends the quantities to their method.

use super::stable::Recursion;
use super::{LossNetwork, Method, Quantity, printed, states};
use crate::models::contract::{Evaluate, Values, each};
use crate::num::{Arithmetic, Math};

/// What every method gives: for each class in turn, these three.
pub(super) enum Measure {
    Blocking,
    TimeCongestion,
    Carried,
}

const MEASURES: usize = 3;

impl Evaluate for LossNetwork {
    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        let measures = match method {
            Method::Stable => math.arithmetic().positive(&Recursion(self), &[])?,
            Method::Printed => printed::measures(math, self)?,
            Method::Enumerate => states::enumerated(math, self)?,
            Method::Chain => states::by_chain(math, self)?,
        };
        let of_class = |class: usize, measure: Measure| math.listed(&measures)(MEASURES * class + measure as usize);
        let busy = |link: usize, class: usize| self.classes[class].route[link] * of_class(class, Measure::Carried);
        each(wanted, |quantity| match quantity {
            Quantity::Blocking(i) => of_class(i - 1, Measure::Blocking),
            Quantity::TimeCongestion(i) => of_class(i - 1, Measure::TimeCongestion),
            Quantity::Carried(i) => of_class(i - 1, Measure::Carried),
            Quantity::MeanBusy(l) => math.sum(0..self.classes.len(), |class| busy(l - 1, class)),
        })
    }
}
