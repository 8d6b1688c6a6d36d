//! Erlang's delay formula.

use super::classical::{cost, odds, power_over_factorial};
use super::contract::*;
use crate::error::{Result, refuse};
use crate::input::Domain::{NonNegative, Positive};
use crate::limits;
use crate::num::{Arithmetic, Cost, Math, Rational, Real};

parameters! {
    /// the number of servers
    servers: usize, in 1..=limits::LINEAR;
    /// the offered load in erlangs: arrival rate times mean holding time
    load: Rational, in NonNegative;
    /// the mean holding time
    holding: Rational, in Positive, or "1";
    /// the longest wait that counts as good service
    within: Rational, in NonNegative, or "0";
}

quantities! {
    /// the share of customers who wait
    WaitProbability: probability, rises(Load), falls(Servers);
    /// the mean number waiting
    MeanQueue: amount, rises(Load), falls(Servers);
    /// the mean wait of all customers
    MeanWait: amount, rises(Load, Holding), falls(Servers);
    /// the share of customers who wait no longer than `within`
    ServiceLevel: probability, rises(Servers, Within), falls(Load, Holding);
}

methods! {
    /// from the recursion of Erlang B
    Stable: Careful;
    /// powers over factorials
    Printed: Literal;
}

pub(crate) struct ErlangC {
    servers: usize,
    load: Rational,
    holding: Rational,
    within: Rational,
}

impl Model for ErlangC {
    type Parameter = Parameter;
    type Quantity = Quantity;
    type Method = Method;

    const NAME: &'static str = "erlang-c";
    const ABOUT: &'static str = "M/M/c: Poisson arrivals that wait when all servers are busy";
    const EXAMPLE: &'static str = "servers=12 load=10 holding=180 within=20";

    fn new(given: Given<Parameter>) -> Result<Self> {
        let servers = given.servers()?;
        let load = given.load()?;
        if load >= servers {
            return Err(given.bad(Parameter::Load, format_args!("unstable. The load must be below servers={servers}")));
        }
        Ok(Self { servers, load, holding: given.holding()?, within: given.within()? })
    }
}

/// Printed.
impl ErlangC {
    fn printed<A: Arithmetic>(&self, math: Math<A>, wanted: &[Quantity]) -> Values<A> {
        let n = self.servers;
        let a = &math.number(&self.load);
        let h = &math.number(&self.holding);
        let t = &math.number(&self.within);
        let term = power_over_factorial(a);

        let spare = &(n - a).named("servers − load");
        let not_queued = math.sum(0..n, &term);
        let queued = &(term(n) * n / spare);
        let waits = &(queued / (not_queued + queued));
        each(wanted, |quantity| match quantity {
            Quantity::WaitProbability => waits.clone(),
            Quantity::MeanQueue => waits * a / spare,
            Quantity::MeanWait => waits * h / spare,
            Quantity::ServiceLevel => (1 - waits * (-(spare * t / h)).exp()).named("1 − C·exp(−(n − a)t/h)"),
        })
    }
}

/// Stable: C and 1 − C each come from the odds of Erlang B, so the service level is a sum.
impl ErlangC {
    fn stable<'a, A: Arithmetic>(&self, math: Math<'a, A>, sizes: &[usize], wanted: &[Quantity]) -> Values<A> {
        let a = &math.number(&self.load);
        let h = &math.number(&self.holding);
        let t = &math.number(&self.within);

        let mut values = Vec::with_capacity(sizes.len() * wanted.len());
        let mut record = |spare: &Real<'a, A>, waits: &Real<'a, A>, at_once: &Real<'a, A>| {
            let value = |quantity: &Quantity| match quantity {
                Quantity::WaitProbability => waits.clone(),
                Quantity::MeanQueue => waits * a / spare,
                Quantity::MeanWait => waits * h / spare,
                Quantity::ServiceLevel => -(-(spare * t / h)).exp_m1() * waits + at_once,
            };
            values.extend(wanted.iter().map(value).map(Real::into_number));
        };
        if self.load.is_zero() {
            sizes.iter().for_each(|n| record(&math.whole(*n), &math.whole(0), &math.whole(1)));
        } else {
            odds::along(a, sizes, |n, odds| {
                let spare = &(n - a).named("servers − load");
                let at_once = odds * spare;
                let total = &(n + &at_once);
                record(spare, &(n / total), &(at_once / total));
            })?;
        }
        Ok(values)
    }
}

impl Evaluate for ErlangC {
    const RECURSES_ON: Option<Parameter> = Some(Parameter::Servers);

    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        match method {
            Method::Printed if !self.load.is_zero() => self.printed(math, wanted),
            Method::Stable | Method::Printed => self.stable(math, &[self.servers], wanted),
        }
    }

    fn evaluate_along<A: Arithmetic>(&self, math: Math<A>, sizes: &[usize], wanted: &[Quantity]) -> Values<A> {
        if sizes.iter().any(|servers| self.load >= *servers) {
            refuse!("the recursion needs a load below the number of servers");
        }
        self.stable(math, sizes, wanted)
    }
}

impl Forecast for ErlangC {
    fn cost(&self, method: Method, _: &[Quantity], _: u32) -> Result<Cost> {
        Ok(match method {
            Method::Stable => cost::of_recursion(self.servers, &self.load),
            Method::Printed => cost::of_printed_sum(self.servers, &self.load),
        })
    }
}

impl Solve for ErlangC {
    fn span(given: Given<Parameter>, _: Quantity, sought: Parameter) -> Result<Span> {
        Ok(match sought {
            Parameter::Servers => Span::from(given.load()?.floor() + 1),
            Parameter::Load => Span::from(0).to(given.servers()?),
            Parameter::Holding | Parameter::Within => Span::from(0),
        })
    }

    fn limit(&self, quantity: Quantity, sought: Parameter, end: End) -> Option<Limit> {
        // Beside endless holding times, only those who do not wait are served in time.
        let is_at_once = (quantity, sought, end) == (Quantity::ServiceLevel, Parameter::Holding, End::High);
        is_at_once.then(|| Self::as_limit(self.servers, &self.load, Quantity::ServiceLevel))
    }
}

impl ErlangC {
    /// One of its quantities, at the default times, as the limit of a model.
    pub(super) fn as_limit(servers: usize, load: &Rational, quantity: Quantity) -> Limit {
        Limit::like::<Self>(&[(Parameter::Servers, servers.into()), (Parameter::Load, load.clone())], quantity)
    }
}
