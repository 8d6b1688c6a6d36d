//! The M/M/c/K queue.

use super::classical::{cost, power_over_factorial};
use super::contract::*;
use super::erlang_c::{self, ErlangC};
use super::queue::birth_death::{Weight, by_chain};
use super::queue::room::{Measure, Room, Sums};
use super::queue::{self, by_rising_state, traffic};
use crate::budget::tick;
use crate::error::Result;
use crate::input::Domain::{NonNegative, Positive};
use crate::limits;
use crate::num::{Arithmetic, Cost, Math, Rational, Real, size_in_bits};

parameters! {
    /// the number of servers
    servers: usize, in 1..=limits::LINEAR;
    /// the most customers present, those in service included
    capacity: usize, in 1..=limits::LINEAR;
    /// the offered load in erlangs: arrival rate times mean holding time
    load: Option<Rational>, in NonNegative, unless rate;
    /// the arrival rate, in place of `load`
    rate: Option<Rational>, in NonNegative;
    /// the mean holding time
    holding: Rational, in Positive, or "1";
    /// the longest wait that counts as good service
    within: Rational, in NonNegative, or "0";
}

quantities! {
    /// the share of customers lost
    Blocking: probability, rises(Load, Rate), falls(Capacity, Servers);
    /// the mean number present
    MeanNumber: amount, rises(Load, Rate, Capacity), falls(Servers);
    /// the share of time with n present
    Occupancy[n]: probability;
    /// the mean number waiting
    MeanQueue: amount, rises(Load, Rate, Capacity), falls(Servers);
    /// the rate of customers served
    Throughput: amount, rises(Load, Rate, Capacity, Servers), falls(Holding), desirable: true;
    /// the mean share of the servers that are busy
    Utilisation: probability, rises(Load, Rate, Capacity), falls(Servers);
    /// the share of admitted customers who wait
    WaitProbability: probability, rises(Load, Rate, Capacity), falls(Servers);
    /// the mean wait of admitted customers
    MeanWait: amount, rises(Load, Rate, Capacity, Holding), falls(Servers);
    /// the variance of that wait
    WaitVariance: amount, rises(Holding);
    /// the mean time that an admitted customer stays
    MeanSojourn: amount, rises(Load, Rate, Capacity, Holding), falls(Servers);
    /// the share of admitted customers who wait longer than `within`
    WaitTail: probability, rises(Load, Rate, Capacity, Holding), falls(Servers, Within);
    /// the share who wait no longer
    ServiceLevel: probability, rises(Servers, Within), falls(Load, Rate, Capacity, Holding), desirable: true;
}

methods! {
    /// the birth–death recursion
    Stable: Careful;
    /// powers, factorials and the closed geometric sums
    Printed: Literal;
    /// the balance equations
    Chain: Independent;
}

pub(crate) struct Mmck {
    servers: usize,
    capacity: usize,
    load: Rational,
    holding: Rational,
    within: Rational,
}

impl Model for Mmck {
    type Parameter = Parameter;
    type Quantity = Quantity;
    type Method = Method;

    const NAME: &'static str = "mmck";
    const GROUP: Group = Group::ManyServers;
    const KENDALL: &'static [&'static str] = &["M/M/c/K", "M/M/1/K"];
    const ABOUT: &'static str = "M/M/c/K: several servers and a finite waiting room";
    const EXAMPLE: &'static str = "servers=3 capacity=8 load=2.5";

    fn new(given: Given<Parameter>) -> Result<Self> {
        let servers = given.servers()?;
        Ok(Self {
            servers,
            capacity: given.read(Parameter::Capacity, servers..=limits::LINEAR)?,
            load: traffic::load(given.load()?, given.rate()?, given.holding())?,
            holding: given.holding()?,
            within: given.within()?,
        })
    }

    fn indices(&self, _: Quantity) -> Indices {
        (0..=self.capacity).into()
    }

    fn is_default(&self, quantity: Quantity) -> bool {
        matches!(quantity, Quantity::Blocking | Quantity::MeanNumber | Quantity::Occupancy(_))
    }
}

/// The law of the number present.
struct States<'w, 'a, A: Arithmetic> {
    weight: Weight<'w, 'a, A>,
    total: Real<'a, A>,
    mean_number: Real<'a, A>,
}

/// Printed.
impl Mmck {
    fn printed<'w, 'a, A: Arithmetic>(&'w self, a: &'w Real<'a, A>) -> States<'w, 'a, A> {
        let math = a.math();
        let c = self.servers;
        let room = self.capacity - c;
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
        let total = geometric * all_busy + some_idle;
        let admitted = (&total - full * all_busy).named("1 − blocking");
        let mean_number = (queue * all_busy + admitted * a) / &total;

        // aⁿ/n! up to c, and aⁿ/(c!·c^(n−c)) from there.
        let power = a.powers();
        let divisor = math.sequence(math.whole(1), move |n, divisor| divisor * n.min(c));
        States { weight: Box::new(move |n| power(n) / divisor(n)), total, mean_number }
    }
}

/// Stable: the weights' sum and first moment by Horner's rule, which subtracts nothing.
impl Mmck {
    fn stable<'w, 'a, A: Arithmetic>(&'w self, a: &'w Real<'a, A>) -> Result<States<'w, 'a, A>> {
        let math = a.math();
        let one = &math.whole(1);
        let mut total = math.whole(1);
        let mut number = math.whole(0);
        for n in (1..=self.capacity).rev() {
            tick(n)?;
            number = (number + &total) * a / n.min(self.servers);
            total = total * a / n.min(self.servers) + one;
        }
        let weight = math.sequence(math.whole(1), move |n, weight| weight * a / n.min(self.servers));
        Ok(States { weight: Box::new(weight), mean_number: number / &total, total })
    }
}

/// The chain.
impl Mmck {
    fn chain<'a, A: Arithmetic>(&self, a: &Real<'a, A>) -> Result<States<'a, 'a, A>> {
        let math = a.math();
        let weight = by_chain(math, self.capacity, |_| a.clone(), |n| math.whole(n.min(self.servers)))?;
        Ok(States { mean_number: math.sum(0..=self.capacity, |n| n * weight(n)), total: math.whole(1), weight })
    }

    fn measure(&self, quantity: Quantity) -> Measure {
        match quantity {
            Quantity::Blocking => Measure::Occupancy(self.capacity),
            Quantity::Occupancy(n) => Measure::Occupancy(n),
            Quantity::MeanNumber => Measure::MeanNumber,
            Quantity::MeanQueue => Measure::MeanQueue,
            Quantity::Throughput => Measure::Throughput,
            Quantity::Utilisation => Measure::Utilisation,
            Quantity::WaitProbability => Measure::WaitProbability,
            Quantity::MeanWait => Measure::MeanWait,
            Quantity::WaitVariance => Measure::WaitVariance,
            Quantity::MeanSojourn => Measure::MeanSojourn,
            Quantity::WaitTail => Measure::WaitTail,
            Quantity::ServiceLevel => Measure::ServiceLevel,
        }
    }
}

impl Evaluate for Mmck {
    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        let load = &math.number(&self.load);
        let States { weight, total, mean_number } = match method {
            Method::Stable => self.stable(load)?,
            Method::Printed => self.printed(load),
            Method::Chain => self.chain(load)?,
        };
        let room = Room {
            servers: self.servers,
            capacity: self.capacity,
            holding: math.number(&self.holding),
            within: math.number(&self.within),
            weight,
            intensity: &|_| 1,
            sums: Sums::default(),
        };
        let value = |quantity| match self.measure(quantity) {
            Measure::Occupancy(n) => (room.weight)(n) / &total,
            Measure::MeanNumber => mean_number.clone(),
            measure if method == Method::Printed => room.printed(measure),
            measure => room.stable(measure),
        };
        Ok(by_rising_state(wanted, |quantity| self.measure(quantity).state(), value))
    }
}

impl Forecast for Mmck {
    fn cost(&self, method: Method, wanted: &[Quantity], _: u32) -> Result<Cost> {
        let terms_of_both_sums = 2 * self.capacity;
        let measures = match wanted.iter().filter(|quantity| !self.is_default(**quantity)).count() {
            0 => Cost::default(),
            count => queue::cost::of_sums(self.capacity, count, size_in_bits(&self.load)),
        };
        match method {
            Method::Stable => Ok(cost::of_recursion(terms_of_both_sums, &self.load).and(measures)),
            Method::Printed => Ok(cost::of_printed_sum(terms_of_both_sums, &self.load).and(measures)),
            Method::Chain => queue::cost::of_chain(self.capacity, measures),
        }
    }
}

impl Solve for Mmck {
    fn span(given: Given<Parameter>, _: Quantity, sought: Parameter) -> Result<Span> {
        Ok(match sought {
            Parameter::Capacity => Span::from(given.servers()?),
            Parameter::Servers => Span::from(1).to(given.capacity()?),
            _ => Span::from(0),
        })
    }

    fn trend(given: Given<Parameter>, quantity: Quantity, sought: Parameter) -> Trend<Parameter> {
        match sought {
            Parameter::Holding if given.has(Parameter::Rate) && quantity == Quantity::Throughput => Trend::UNKNOWN,
            Parameter::Holding if given.has(Parameter::Rate) => Trend::like(Parameter::Load),
            _ => Trend::like(sought),
        }
    }

    fn limit(&self, quantity: Quantity, sought: Parameter, end: End) -> Option<Limit> {
        Some(match (quantity, sought, end) {
            (Quantity::Blocking, Parameter::Capacity, End::High) if self.load > self.servers => {
                Limit::at(1 - Rational::from(self.servers) / &self.load)
            }
            (Quantity::MeanNumber, Parameter::Capacity, End::High) => {
                ErlangC::as_limit(self.servers, &self.load, erlang_c::Quantity::MeanQueue).plus(&self.load)
            }
            (Quantity::MeanNumber, Parameter::Load | Parameter::Rate, End::High) => Limit::at(self.capacity),
            (Quantity::MeanQueue, Parameter::Load | Parameter::Rate, End::High) => {
                Limit::at(self.capacity - self.servers)
            }
            (Quantity::Throughput, Parameter::Load | Parameter::Rate, End::High) => {
                Limit::at(Rational::from(self.servers) / &self.holding)
            }
            (Quantity::Throughput, Parameter::Capacity, End::High) => {
                Limit::at(self.load.clone().min(self.servers.into()) / &self.holding)
            }
            (Quantity::MeanWait, Parameter::Capacity, End::High) => {
                ErlangC::as_limit(self.servers, &self.load, erlang_c::Quantity::MeanWait).times(&self.holding)
            }
            _ => return None,
        })
    }
}
