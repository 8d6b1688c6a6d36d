//! Erlang's loss formula.

use super::classical::servers::Servers;
use super::classical::{cost, odds};
use super::contract::*;
use super::queue::traffic;
use crate::error::{Result, refuse};
use crate::input::Domain::{NonNegative, Positive, Share};
use crate::kernels::monotone;
use crate::num::{Algebra, Arithmetic, Cost, Kernel, Math, Rational, Real};

parameters! {
    /// the number of servers; any real number from 0
    servers: Servers;
    /// the offered load in erlangs: arrival rate times mean holding time
    load: Option<Rational>, in NonNegative, unless rate;
    /// the arrival rate, in place of `load`
    rate: Option<Rational>, in NonNegative;
    /// the mean holding time
    holding: Rational, in Positive, or "1";
    /// the share of blocked calls that try again; 0 if absent
    retry: Option<Rational>, in Share;
}

quantities! {
    /// the share of attempts that are blocked
    Blocking: probability, rises(Load, Rate, Retry), falls(Servers);
    /// the mean number of busy servers
    Carried: amount, rises(Load, Rate, Servers, Retry), desirable: true;
    /// the load with the retries: offered = load + retry·blocking·offered
    Offered: amount, rises(Load, Rate, Retry), falls(Servers);
}

methods! {
    /// the recursion on the odds (1 − B)/B
    Stable: Careful;
    /// aⁿ/n! over Σ aᵏ/k!, or the incomplete gamma function for a fraction of a server
    Printed: Literal;
}

pub(crate) struct ErlangB {
    servers: Servers,
    load: Rational,
    retry: Option<Rational>,
}

impl Model for ErlangB {
    type Parameter = Parameter;
    type Quantity = Quantity;
    type Method = Method;

    const NAME: &'static str = "erlang-b";
    const GROUP: Group = Group::Loss;
    const KENDALL: &'static [&'static str] = &["M/G/c/c", "M/M/c/c", "M/D/c/c"];
    const ABOUT: &'static str = "Poisson arrivals that are lost when all servers are busy";
    const EXAMPLE: &'static str = "servers=10 load=5";

    fn new(given: Given<Parameter>) -> Result<Self> {
        let servers = given.servers()?;
        let load = traffic::load(given.load()?, given.rate()?, given.holding())?;
        let retry = given.retry()?;
        if retry.as_ref().is_some_and(|retry| *retry == 1) && load >= servers.exact() {
            return Err(traffic::unstable::<Self>(given, [Parameter::Load, Parameter::Rate], &servers.exact())
                .about("with retry=1"));
        }
        Ok(Self { servers, load, retry })
    }

    fn is_default(&self, quantity: Quantity) -> bool {
        quantity != Quantity::Offered || self.retry.is_some()
    }
}

/// Printed.
impl ErlangB {
    fn printed<A: Arithmetic>(&self, math: Math<A>, wanted: &[Quantity]) -> Values<A> {
        let a = &math.number(&self.load);
        let blocking = &self.servers.printed_blocking(math, &self.load)?;
        each(wanted, |quantity| match quantity {
            Quantity::Blocking => blocking.clone(),
            Quantity::Carried => (1 - blocking).named("1 − B") * a,
            Quantity::Offered => a.clone(),
        })
    }
}

/// Stable: all follows from the odds, without a subtraction.
impl ErlangB {
    fn stable<A: Arithmetic>(&self, math: Math<A>, wanted: &[Quantity]) -> Values<A> {
        if self.servers.is_whole() {
            return self.evaluate_along(math, &[self.servers.whole], wanted);
        }
        let a = &math.number(&self.load);
        let odds = self.servers.fractional_odds(math, &self.load)?;
        each(wanted, |quantity| from_odds(quantity, a, &odds))
    }
}

fn from_odds<'a, A: Arithmetic>(quantity: Quantity, load: &Real<'a, A>, odds: &Real<'a, A>) -> Real<'a, A> {
    match quantity {
        Quantity::Blocking => 1 / (1 + odds),
        Quantity::Carried => odds / (1 + odds) * load,
        Quantity::Offered => load.clone(),
    }
}

/// The wanted values at each of the increasing numbers of servers.
struct Recursion<'a> {
    load: &'a Rational,
    sizes: &'a [usize],
    wanted: &'a [Quantity],
}

impl Kernel for Recursion<'_> {
    fn run<A: Arithmetic>(&self, ar: &A, _: &[A::Num]) -> Values<A> {
        let load = &Math::new(ar).number(self.load);
        let mut values = Vec::with_capacity(self.sizes.len() * self.wanted.len());
        odds::along(load, self.sizes, |_, odds| {
            values.extend(self.wanted.iter().map(|quantity| from_odds(*quantity, load, &odds).into_number()));
        })?;
        Ok(values)
    }
}

/// With retries.
impl ErlangB {
    fn share_retrying(&self) -> Option<&Rational> {
        self.retry.as_ref().filter(|retry| !retry.is_zero() && !self.load.is_zero())
    }

    /// The offered load A is where (1 − r)·A + r·carried(A) = load, which rises. Argued in `proofs/queues.md`.
    fn with_retries<A: Arithmetic>(
        &self,
        math: Math<A>,
        method: Method,
        retry: &Rational,
        wanted: &[Quantity],
    ) -> Values<A> {
        let ar = math.arithmetic();
        let without = |load: Rational, wanted: &[Quantity]| {
            Self { servers: self.servers.clone(), load, retry: None }.evaluate(math, method, wanted)
        };
        let r = &math.number(retry);
        let excess = |offered: &A::Num| {
            let Some((point, _)) = ar.to_ball(offered).bounds().filter(|(low, high)| low == high) else {
                return Ok(ar.undefined());
            };
            let carried = math.listed(&without(point, &[Quantity::Carried])?)(0);
            Ok(((1 - r) * math.real(offered.clone()) + r * carried - math.number(&self.load)).into_number())
        };
        let n = self.servers.exact();
        let most = &self.load / if *retry == 1 { (n.clone() - &self.load) / (n + 1u8) } else { 1u8 - retry.clone() };
        let offered = monotone::root(ar, excess, ar.rational(&(self.load.clone() / 2)), ar.rational(&(most * 2)))?;

        // Each quantity rises with the offered load, so it lies between its values at the ends of that.
        let Some((low, high)) = ar.to_ball(&offered).bounds().filter(|(low, _)| low.is_positive()) else {
            return Ok(vec![ar.undefined(); wanted.len()]);
        };
        Ok(without(low, wanted)?
            .into_iter()
            .zip(without(high, wanted)?)
            .map(|(low, high)| ar.between(low, &high))
            .collect())
    }
}

impl Evaluate for ErlangB {
    const RECURSES_ON: Option<Parameter> = Some(Parameter::Servers);

    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        if let Some(retry) = self.share_retrying() {
            return self.with_retries(math, method, retry, wanted);
        }
        let has_no_server = self.servers.whole == 0 && self.servers.is_whole();
        match method {
            _ if self.load.is_zero() => {
                each(wanted, |quantity| math.whole(usize::from(quantity == Quantity::Blocking && has_no_server)))
            }
            Method::Stable => self.stable(math, wanted),
            Method::Printed => self.printed(math, wanted),
        }
    }

    fn evaluate_along<A: Arithmetic>(&self, math: Math<A>, sizes: &[usize], wanted: &[Quantity]) -> Values<A> {
        if self.load.is_zero() || self.share_retrying().is_some() {
            refuse!("the recursion needs one load, above 0");
        }
        math.arithmetic().positive(&Recursion { load: &self.load, sizes, wanted }, &[])
    }
}

impl Forecast for ErlangB {
    fn cost(&self, method: Method, _: &[Quantity], goal: u32) -> Result<Cost> {
        let whole = match method {
            Method::Stable => cost::of_recursion(self.servers.whole, &self.load),
            Method::Printed => cost::of_printed_sum(self.servers.whole, &self.load),
        };
        let once = self.servers.cost(whole, goal);
        Ok(if self.share_retrying().is_some() { cost::of_search(once) } else { once })
    }
}

impl Solve for ErlangB {
    fn span(given: Given<Parameter>, _: Quantity, sought: Parameter) -> Result<Span> {
        let all_retry = given.retry().is_ok_and(|retry| retry.is_some_and(|retry| retry == 1));
        let load = || traffic::load(given.load()?, given.rate()?, given.holding());
        Ok(match sought {
            Parameter::Retry => Span::from(0).to(1),
            Parameter::Servers if all_retry => Span::from(load()?.floor() + 1),
            Parameter::Load | Parameter::Rate | Parameter::Holding if all_retry => {
                Span::of_load_below(given.servers()?.exact(), load()?)
            }
            _ => Span::from(0),
        })
    }

    fn trend(given: Given<Parameter>, _: Quantity, sought: Parameter) -> Trend<Parameter> {
        match sought {
            Parameter::Holding if given.has(Parameter::Rate) => Trend::like(Parameter::Load),
            _ => Trend::like(sought),
        }
    }

    fn limit(&self, quantity: Quantity, sought: Parameter, end: End) -> Option<Limit> {
        use {Parameter::*, Quantity::*};
        match (quantity, sought, end) {
            (Carried | Offered, Servers, End::High) => Some(Limit::at(self.load.clone())),
            (Carried, Load | Rate, End::High) => Some(Limit::at(self.servers.exact())),
            _ => None,
        }
    }
}

impl ErlangB {
    /// Its blocking, as the limit of another model.
    pub(super) fn as_limit(servers: usize, load: &Rational) -> Limit {
        Limit::like::<Self>(
            &[(Parameter::Servers, servers.into()), (Parameter::Load, load.clone())],
            Quantity::Blocking,
        )
    }
}
