//! Sends the quantities to their method.

use super::groups::Groups;
use super::{GroupLoss, Method, Quantity, chain, printed, stable};
use crate::kernels::enumerate::Sums;
use crate::models::contract::{Evaluate, Values, each};
use crate::num::{Arithmetic, Math};

impl Evaluate for GroupLoss {
    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        let groups = &Groups::new(math.arithmetic(), self)?;
        let (Sums { occupancy, customers }, state_weight) = &match method {
            Method::Stable => (stable::sums(groups)?, printed::state_weight(groups)),
            Method::Printed => (printed::sums(groups)?, printed::state_weight(groups)),
            Method::Chain => chain::law(groups).map(|(sums, of_state)| (sums, math.real(of_state)))?,
        };
        let total = &math.total(occupancy);
        each(wanted, |quantity| match quantity {
            Quantity::Blocking => math.real(groups.lost(occupancy)) / total,
            Quantity::MeanBusy => math.first_moment(occupancy) / total,
            Quantity::Occupancy(n) => math.listed(occupancy)(n) / total,
            Quantity::Groups(j) => math.listed(customers)(j - 1) / total,
            Quantity::StateProbability => state_weight / total,
        })
    }
}
