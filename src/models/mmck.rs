//! The M/M/c/K queue.

use super::classical::{cost, power_over_factorial};
use super::contract::*;
use super::erlang_c::{self, ErlangC};
use crate::budget::tick;
use crate::error::Result;
use crate::input::Domain::NonNegative;
use crate::limits;
use crate::num::{Arithmetic, Cost, Math, Rational, Real};

parameters! {
    /// the number of servers
    servers: usize, in 1..=limits::LINEAR;
    /// the most customers present, those in service included
    capacity: usize, in 1..=limits::LINEAR;
    /// the offered load in erlangs: arrival rate times mean holding time
    load: Rational, in NonNegative;
}

quantities! {
    /// the share of customers lost
    Blocking: probability, rises(Load), falls(Capacity, Servers);
    /// the mean number present
    MeanNumber: amount, rises(Load, Capacity), falls(Servers);
    /// the share of time with n present
    Occupancy[n]: probability;
}

methods! {
    /// the birth–death recursion
    Stable: Careful;
    /// powers, factorials and the closed geometric sums
    Printed: Literal;
}

pub(crate) struct Mmck {
    servers: usize,
    capacity: usize,
    load: Rational,
}

impl Model for Mmck {
    type Parameter = Parameter;
    type Quantity = Quantity;
    type Method = Method;

    const NAME: &'static str = "mmck";
    const ABOUT: &'static str = "M/M/c/K: several servers and a finite waiting room";
    const EXAMPLE: &'static str = "servers=3 capacity=8 load=2.5";

    fn new(given: Given<Parameter>) -> Result<Self> {
        let servers = given.servers()?;
        Ok(Self { servers, capacity: given.read(Parameter::Capacity, servers..=limits::LINEAR)?, load: given.load()? })
    }

    fn indices(&self, _: Quantity) -> Indices {
        (0..=self.capacity).into()
    }
}

/// Printed.
impl Mmck {
    fn printed<A: Arithmetic>(&self, math: Math<A>, wanted: &[Quantity]) -> Values<A> {
        let c = self.servers;
        let room = self.capacity - c;
        let a = &math.number(&self.load);
        let rho = &(a / c);
        let term = power_over_factorial(a);

        let some_idle = math.sum(0..c, &term);
        let all_busy = &term(c);
        let full = &rho.pow(room);
        // Σ ρᵏ and Σ k·ρᵏ, over k up to the room.
        let (geometric, queue) = if self.load == c {
            (math.whole(room + 1), math.whole(room) * (room + 1) / 2)
        } else {
            let top = &(1 - full * rho);
            let queue = (top - (1 - rho) * full * (room + 1)).named("the closed sum for the queue");
            (top / (1 - rho), queue * rho / (1 - rho) / (1 - rho))
        };
        let total = &(geometric * all_busy + some_idle);
        let admitted = (total - full * all_busy).named("1 − blocking");
        let mean_number = (queue * all_busy + admitted * a) / total;

        // aⁿ/n! up to c, and aⁿ/(c!·c^(n−c)) from there.
        let power = a.powers();
        let divisor = math.sequence(math.whole(1), |n, divisor| divisor * n.min(c));
        self.values(wanted, mean_number, |n| power(n) / divisor(n) / total)
    }
}

/// Stable: the weights' sum and first moment by Horner's rule, which subtracts nothing.
impl Mmck {
    fn stable<A: Arithmetic>(&self, math: Math<A>, wanted: &[Quantity]) -> Values<A> {
        let a = &math.number(&self.load);
        let one = &math.whole(1);
        let mut total = math.whole(1);
        let mut number = math.whole(0);
        for n in (1..=self.capacity).rev() {
            tick(n)?;
            number = (number + &total) * a / n.min(self.servers);
            total = total * a / n.min(self.servers) + one;
        }
        let weight = math.sequence(math.whole(1), |n, weight| weight * a / n.min(self.servers));
        self.values(wanted, number / &total, |n| weight(n) / &total)
    }

    /// The wanted values. The states are visited in rising order, as a sequence likes them.
    fn values<'a, A: Arithmetic>(
        &self,
        wanted: &[Quantity],
        mean_number: Real<'a, A>,
        occupancy: impl Fn(usize) -> Real<'a, A>,
    ) -> Values<A> {
        let state = |quantity: &Quantity| match quantity {
            Quantity::Blocking => Some(self.capacity),
            Quantity::MeanNumber => None,
            Quantity::Occupancy(n) => Some(*n),
        };
        let mut places: Vec<_> = wanted.iter().map(state).zip(0..).collect();
        places.sort_unstable();
        let mut values = vec![mean_number.into_number(); wanted.len()];
        for (state, place) in places {
            if let Some(n) = state {
                values[place] = occupancy(n).into_number();
            }
        }
        Ok(values)
    }
}

impl Evaluate for Mmck {
    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        match method {
            Method::Stable => self.stable(math, wanted),
            Method::Printed => self.printed(math, wanted),
        }
    }
}

impl Forecast for Mmck {
    fn cost(&self, method: Method, _: &[Quantity], _: u32) -> Result<Cost> {
        let terms_of_both_sums = 2 * self.capacity;
        Ok(match method {
            Method::Stable => cost::of_recursion(terms_of_both_sums, &self.load),
            Method::Printed => cost::of_printed_sum(terms_of_both_sums, &self.load),
        })
    }
}

impl Solve for Mmck {
    fn span(given: Given<Parameter>, _: Quantity, sought: Parameter) -> Result<Span> {
        Ok(match sought {
            Parameter::Capacity => Span::from(given.servers()?),
            Parameter::Servers => Span::from(1).to(given.capacity()?),
            Parameter::Load => Span::from(0),
        })
    }

    fn limit(&self, quantity: Quantity, sought: Parameter, end: End) -> Option<Limit> {
        Some(match (quantity, sought, end) {
            (Quantity::Blocking, Parameter::Capacity, End::High) if self.load > self.servers => {
                Limit::at(1 - Rational::from(self.servers) / &self.load)
            }
            (Quantity::MeanNumber, Parameter::Capacity, End::High) => {
                ErlangC::as_limit(self.servers, &self.load, erlang_c::Quantity::MeanQueue).plus(&self.load)
            }
            (Quantity::MeanNumber, Parameter::Load, End::High) => Limit::at(self.capacity),
            _ => return None,
        })
    }
}
