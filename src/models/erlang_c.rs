//! Erlang's delay formula.

use super::classical::servers::Servers;
use super::classical::{cost, odds, power_over_factorial};
use super::contract::*;
use super::queue::{by_rising_state, traffic};
use crate::error::{Result, refuse};
use crate::input::Domain::{Any, NonNegative, Positive};
use crate::limits;
use crate::num::{Arithmetic, Cost, Math, Rational, Real};
use std::cell::LazyCell;

parameters! {
    /// the number of servers; any real number above the load
    servers: Servers;
    /// the offered load in erlangs: arrival rate times mean holding time
    load: Option<Rational>, in NonNegative, unless rate;
    /// the mean holding time
    holding: Rational, in Positive, or "1";
    /// the longest wait that counts as good service
    within: Rational, in NonNegative, or "0";
    /// the arrival rate, in place of `load`
    rate: Option<Rational>, in NonNegative;
    /// the last index shown
    upto: usize, in 0..=limits::LINEAR, or "10";
}

quantities! {
    /// the share of customers who wait
    WaitProbability: probability, rises(Load, Rate), falls(Servers);
    /// the mean number waiting
    MeanQueue: amount, rises(Load, Rate), falls(Servers);
    /// the mean wait of all customers
    MeanWait: amount, rises(Load, Rate, Holding), falls(Servers);
    /// the share of customers who wait no longer than `within`
    ServiceLevel: probability, rises(Servers, Within), falls(Load, Rate, Holding), desirable: true;
    /// the share who wait longer
    WaitTail: probability, rises(Load, Rate, Holding), falls(Servers, Within);
    /// the variance of the wait
    WaitVariance: amount, rises(Load, Rate, Holding), falls(Servers);
    /// the mean time that an admitted customer stays
    MeanSojourn: amount, rises(Load, Rate, Holding), falls(Servers);
    /// the mean number present
    MeanNumber: amount, rises(Load, Rate), falls(Servers);
    /// the rate of customers served
    Throughput: amount, rises(Load, Rate), falls(Holding), desirable: true;
    /// the mean share of the servers that are busy
    Utilisation: probability, rises(Load, Rate), falls(Servers);
    /// the share of time with n present, for whole servers
    Occupancy[n]: probability;
}

methods! {
    /// from the recursion of Erlang B
    Stable: Careful;
    /// powers over factorials
    Printed: Literal;
}

pub(crate) struct ErlangC {
    servers: Servers,
    load: Rational,
    holding: Rational,
    within: Rational,
    upto: usize,
}

impl Model for ErlangC {
    type Parameter = Parameter;
    type Quantity = Quantity;
    type Method = Method;

    const NAME: &'static str = "erlang-c";
    const GROUP: Group = Group::ManyServers;
    const KENDALL: &'static [&'static str] = &["M/M/c", "M/M/1"];
    const ABOUT: &'static str = "M/M/c: Poisson arrivals that wait when all servers are busy";
    const EXAMPLE: &'static str = "servers=12 load=10 holding=180 within=20";

    fn new(given: Given<Parameter>) -> Result<Self> {
        let servers = match given.read::<Rational>(Parameter::Servers, Any) {
            Ok(number) if !number.is_integer() => given.servers()?,
            _ => Servers { whole: given.read(Parameter::Servers, 1..=limits::LINEAR)?, fraction: Rational::new() },
        };
        let load = traffic::load(given.load()?, given.rate()?, given.holding())?;
        if load >= servers.exact() {
            return Err(traffic::unstable::<Self>(given, [Parameter::Load, Parameter::Rate], &servers.exact()));
        }
        Ok(Self { servers, load, holding: given.holding()?, within: given.within()?, upto: given.upto()? })
    }

    fn indices(&self, _: Quantity) -> Indices {
        Indices { shown: 0..=self.upto, last: limits::LINEAR }
    }

    fn lacks(&self, quantity: Quantity) -> Option<&'static str> {
        (quantity.state().is_some() && !self.servers.is_whole()).then_some("needs a whole number of servers")
    }

    fn is_default(&self, quantity: Quantity) -> bool {
        use Quantity::*;
        matches!(quantity, WaitProbability | MeanQueue | MeanWait | ServiceLevel)
    }
}

impl Quantity {
    fn state(self) -> Option<usize> {
        if let Self::Occupancy(n) = self { Some(n) } else { None }
    }
}

/// The load a, the holding time h, and the time t that counts as good service.
struct Symbols<'a, A: Arithmetic> {
    a: Real<'a, A>,
    h: Real<'a, A>,
    t: Real<'a, A>,
}

/// What a method finds for n servers.
struct Delay<'a, A: Arithmetic> {
    n: Real<'a, A>,
    /// n − a
    spare: Real<'a, A>,
    /// C, the chance to wait.
    waits: Real<'a, A>,
    /// 1 − C, if it was found for itself.
    at_once: Option<Real<'a, A>>,
}

/// Printed.
impl ErlangC {
    fn printed<'a, A: Arithmetic>(&self, a: &Real<'a, A>) -> Result<Delay<'a, A>> {
        let math = a.math();
        let n = &math.number(&self.servers.exact());
        let spare = &(n - a).named("servers − load");
        let waits = if self.servers.is_whole() {
            let n = self.servers.whole;
            let term = power_over_factorial(a);
            let not_queued = math.sum(0..n, &term);
            let queued = &(term(n) * n / spare);
            queued / (not_queued + queued)
        } else {
            let b = &self.servers.printed_blocking(math, &self.load)?;
            n * b / (n - a * (1 - b)).named("n − a(1 − B)")
        };
        Ok(Delay { n: n.clone(), spare: spare.clone(), waits, at_once: None })
    }
}

/// A wait that is not 0 is exponential, with the mean h/(n − a). The occupancy is that of n itself.
fn measure<'a, A: Arithmetic>(
    quantity: Quantity,
    Symbols { a, h, t }: &Symbols<'a, A>,
    delay: &Delay<'a, A>,
) -> Real<'a, A> {
    let Delay { n, spare, waits, at_once } = delay;
    let decay = || -(spare * t / h);
    match quantity {
        Quantity::WaitProbability => waits.clone(),
        Quantity::MeanQueue => waits * a / spare,
        Quantity::MeanWait => waits * h / spare,
        Quantity::ServiceLevel => match at_once {
            Some(at_once) => -decay().exp_m1() * waits + at_once,
            None => (1 - waits * decay().exp()).named("1 − C·exp(−(n − a)t/h)"),
        },
        Quantity::WaitTail => waits * decay().exp(),
        Quantity::WaitVariance => waits * (2 - waits) * (h / spare).pow(2),
        Quantity::MeanSojourn => waits * h / spare + h,
        Quantity::MeanNumber => waits * a / spare + a,
        Quantity::Throughput => a / h,
        Quantity::Utilisation => a / n,
        Quantity::Occupancy(_) => waits * spare / n,
    }
}

/// Stable: C and 1 − C each come from the odds of Erlang B, so the service level is a sum.
fn from_odds<'a, A: Arithmetic>(n: Real<'a, A>, a: &Real<'a, A>, odds: Real<'a, A>) -> Delay<'a, A> {
    let spare = (&n - a).named("servers − load");
    let at_once = odds * &spare;
    let total = &(&n + &at_once);
    Delay { waits: &n / total, at_once: Some(at_once / total), n, spare }
}

impl ErlangC {
    fn symbols<'a, A: Arithmetic>(&self, math: Math<'a, A>) -> Symbols<'a, A> {
        Symbols { a: math.number(&self.load), h: math.number(&self.holding), t: math.number(&self.within) }
    }
}

impl Evaluate for ErlangC {
    const RECURSES_ON: Option<Parameter> = Some(Parameter::Servers);

    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        let symbols = &self.symbols(math);
        let a = &symbols.a;
        let n = math.number(&self.servers.exact());
        let delay = &match method {
            _ if self.load.is_zero() => {
                Delay { spare: n.clone(), n, waits: math.whole(0), at_once: Some(math.whole(1)) }
            }
            Method::Printed => self.printed(a)?,
            Method::Stable if self.servers.is_whole() => from_odds(n, a, odds::at(a, self.servers.whole)?),
            Method::Stable => from_odds(n, a, self.servers.fractional_odds(math, &self.load)?),
        };
        let weight = math.sequence(math.whole(1), |k, weight| weight * a / k.min(self.servers.whole));
        let empty = LazyCell::new(|| {
            measure(Quantity::Occupancy(self.servers.whole), symbols, delay) / weight(self.servers.whole)
        });
        Ok(by_rising_state(wanted, Quantity::state, |quantity| match quantity.state() {
            Some(k) if self.load.is_zero() => weight(k),
            Some(k) => &*empty * weight(k),
            None => measure(quantity, symbols, delay),
        }))
    }

    fn evaluate_along<A: Arithmetic>(&self, math: Math<A>, sizes: &[usize], wanted: &[Quantity]) -> Values<A> {
        let wants_states = wanted.iter().any(|quantity| quantity.state().is_some());
        if wants_states || self.load.is_zero() || sizes.iter().any(|servers| self.load >= *servers) {
            refuse!("the recursion gives no states, and needs a load between 0 and the number of servers");
        }
        let symbols = &self.symbols(math);
        let mut values = Vec::with_capacity(sizes.len() * wanted.len());
        odds::along(&symbols.a, sizes, |n, odds| {
            let delay = &from_odds(math.whole(n), &symbols.a, odds);
            values.extend(wanted.iter().map(|quantity| measure(*quantity, symbols, delay).into_number()));
        })?;
        Ok(values)
    }
}

impl Forecast for ErlangC {
    fn cost(&self, method: Method, wanted: &[Quantity], goal: u32) -> Result<Cost> {
        let n = self.servers.whole;
        let states = wanted.iter().filter_map(|quantity| quantity.state()).max();
        let weights = states.map(|last| cost::of_printed_sum(n + last, &self.load)).unwrap_or_default();
        let whole = match method {
            Method::Stable => cost::of_recursion(n, &self.load),
            Method::Printed => cost::of_printed_sum(n, &self.load),
        };
        Ok(self.servers.cost(whole, goal).and(weights))
    }
}

impl Solve for ErlangC {
    fn span(given: Given<Parameter>, _: Quantity, sought: Parameter) -> Result<Span> {
        let load = || traffic::load(given.load()?, given.rate()?, given.holding());
        Ok(match sought {
            Parameter::Servers => Span::from(load()?.floor() + 1),
            Parameter::Holding if !given.has(Parameter::Rate) => Span::from(0),
            Parameter::Load | Parameter::Rate | Parameter::Holding => {
                Span::of_load_below(given.servers()?.exact(), load()?)
            }
            Parameter::Within | Parameter::Upto => Span::from(0),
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
        use {Parameter::*, Quantity::*};
        let given = [(Servers, self.servers.exact()), (Load, self.load.clone())];
        Some(match (quantity, sought, end) {
            // Beside endless holding times, only those who do not wait are served in time.
            (ServiceLevel | WaitTail, Holding, End::High) => Limit::like::<Self>(&given, quantity),
            (MeanSojourn, Servers, End::High) => Limit::at(self.holding.clone()),
            (MeanNumber, Servers, End::High) => Limit::at(self.load.clone()),
            (Throughput, Load | Rate, End::High) => Limit::at(self.servers.exact() / &self.holding),
            _ => return None,
        })
    }
}

impl ErlangC {
    /// One of its quantities, at the default times, as the limit of a model.
    pub(super) fn as_limit(servers: usize, load: &Rational, quantity: Quantity) -> Limit {
        Limit::like::<Self>(&[(Parameter::Servers, servers.into()), (Parameter::Load, load.clone())], quantity)
    }
}
