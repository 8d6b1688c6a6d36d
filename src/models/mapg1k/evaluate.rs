//! Sends the quantities to their method.

use super::arrivals::Arrivals;
use super::service::Service;
use super::{Averages, Mapg1k, Method, Quantity, phases, printed, short, stable, uniformized};
use crate::error::Error;
use crate::laws::PhaseForm;
use crate::models::contract::{Evaluate, Values, each};
use crate::num::{Arithmetic, Math};

impl Mapg1k {
    /// The phases of the service, if it has few enough to follow.
    pub(super) fn phase_form<A: Arithmetic>(&self, ar: &A) -> Option<PhaseForm<A::Num>> {
        self.service.prepare(ar).phases(ar).filter(|form| form.exits.len() * self.phases() <= phases::MOST_PAIRS)
    }
}

impl Evaluate for Mapg1k {
    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        let ar = math.arithmetic();
        let arrivals = Arrivals::new(ar, self);
        let room = self.capacity - 1;
        let by_stable = |service: Service<A::Num>| stable::averages(math, &arrivals, &service);
        let whole_service = || match self.phase_form(ar) {
            Some(form) => phases::service(ar, &arrivals, &form, room),
            None => uniformized::service(ar, self, &arrivals, room),
        };
        let Averages { occupancy, throughput, blocking } = &match method {
            Method::Printed => printed::averages(math, self, &arrivals, &whole_service()?)?,
            Method::Stable => match short::service(ar, self, &arrivals, room)?.map(by_stable) {
                None | Some(Err(Error::Undecided(_))) => by_stable(whole_service()?)?,
                Some(averages) => averages?,
            },
        };
        each(wanted, |quantity| match quantity {
            Quantity::Blocking => blocking.clone(),
            Quantity::Occupancy(n) => math.listed(occupancy)(n),
            Quantity::MeanNumber => math.first_moment(occupancy),
            Quantity::Throughput => throughput.clone(),
            Quantity::MeanSojourn => math.first_moment(occupancy) / throughput,
        })
    }
}
