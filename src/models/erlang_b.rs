//! Erlang's loss formula.

use super::classical::{cost, odds, power_over_factorial};
use super::contract::*;
use crate::error::{Result, refuse};
use crate::input::Domain::NonNegative;
use crate::input::{Kind, Params, Readable};
use crate::kernels::gamma;
use crate::limits;
use crate::num::{Arithmetic, Cost, Kernel, Math, Rational, Real};

parameters! {
    /// the number of servers; any real number from 0
    servers: Servers;
    /// the offered load in erlangs: arrival rate times mean holding time
    load: Rational, in NonNegative;
}

quantities! {
    /// the share of customers lost
    Blocking: probability, rises(Load), falls(Servers);
    /// the mean number of busy servers
    Carried: amount, rises(Load, Servers);
}

methods! {
    /// the recursion on the odds (1 − B)/B
    Stable: Careful;
    /// aⁿ/n! over Σ aᵏ/k!, or the incomplete gamma function for a fraction of a server
    Printed: Literal;
}

/// n + f, with 0 ≤ f < 1. It is swept and solved for as a count.
struct Servers {
    whole: usize,
    fraction: Rational,
}

impl Readable for Servers {
    type Domain = ();
    const KIND: Kind = Kind::Whole;

    fn read(params: &Params, name: &str, (): ()) -> Result<Self> {
        let (fraction, whole) = params.real(name, NonNegative)?.fract_floor(0.into());
        let whole =
            whole.to_usize().filter(|n| *n <= limits::LINEAR).ok_or_else(|| params.past(name, limits::LINEAR))?;
        Ok(Self { whole, fraction })
    }
}

pub(crate) struct ErlangB {
    servers: Servers,
    load: Rational,
}

impl Model for ErlangB {
    type Parameter = Parameter;
    type Quantity = Quantity;
    type Method = Method;

    const NAME: &'static str = "erlang-b";
    const ABOUT: &'static str = "Poisson arrivals that are lost when all servers are busy";
    const EXAMPLE: &'static str = "servers=10 load=5";

    fn new(given: Given<Parameter>) -> Result<Self> {
        Ok(Self { servers: given.servers()?, load: given.load()? })
    }
}

/// Printed.
impl ErlangB {
    fn printed<A: Arithmetic>(&self, math: Math<A>, wanted: &[Quantity]) -> Values<A> {
        let n = self.servers.whole;
        let a = &math.number(&self.load);

        let blocking = &if self.servers.fraction.is_zero() {
            let term = power_over_factorial(a);
            let total = math.sum(0..=n, &term);
            term(n) / total
        } else {
            // aˣe⁻ᵃ / Γ(x + 1, a) for x = n + f, with both sides over aᶠe⁻ᵃ.
            let f = &math.number(&self.servers.fraction);
            let power = a.powers();
            let gamma = math.iterate(self.fractional_odds(math)? + 1, 1..=n, |k, gamma| gamma * (k + f) + power(k));
            power(n) / gamma
        };
        each(wanted, |quantity| match quantity {
            Quantity::Blocking => blocking.clone(),
            Quantity::Carried => (1 - blocking).named("1 − B") * a,
        })
    }

    /// f·Γ(f, a)/(aᶠe⁻ᵃ), which is (1 − B)/B for f servers.
    fn fractional_odds<'a, A: Arithmetic>(&self, math: Math<'a, A>) -> Result<Real<'a, A>> {
        let fraction = &self.servers.fraction;
        Ok(math.real(gamma::upper(math.arithmetic(), fraction, &self.load)?) * math.number(fraction))
    }
}

/// Stable: all follows from the odds, without a subtraction.
impl ErlangB {
    fn stable<A: Arithmetic>(&self, math: Math<A>, wanted: &[Quantity]) -> Values<A> {
        if self.servers.fraction.is_zero() {
            return self.evaluate_along(math, &[self.servers.whole], wanted);
        }
        let a = &math.number(&self.load);
        let f = &math.number(&self.servers.fraction);
        let odds =
            math.iterate(self.fractional_odds(math)?, 1..=self.servers.whole, |k, odds| (odds + 1) * (k + f) / a);
        each(wanted, |quantity| from_odds(quantity, a, &odds))
    }
}

fn from_odds<'a, A: Arithmetic>(quantity: Quantity, load: &Real<'a, A>, odds: &Real<'a, A>) -> Real<'a, A> {
    match quantity {
        Quantity::Blocking => 1 / (1 + odds),
        Quantity::Carried => odds / (1 + odds) * load,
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

impl Evaluate for ErlangB {
    const RECURSES_ON: Option<Parameter> = Some(Parameter::Servers);

    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        let has_no_server = self.servers.whole == 0 && self.servers.fraction.is_zero();
        match method {
            _ if self.load.is_zero() => {
                each(wanted, |quantity| math.whole(usize::from(quantity == Quantity::Blocking && has_no_server)))
            }
            Method::Stable => self.stable(math, wanted),
            Method::Printed => self.printed(math, wanted),
        }
    }

    fn evaluate_along<A: Arithmetic>(&self, math: Math<A>, sizes: &[usize], wanted: &[Quantity]) -> Values<A> {
        if self.load.is_zero() {
            refuse!("the recursion needs a load");
        }
        math.arithmetic().positive(&Recursion { load: &self.load, sizes, wanted }, &[])
    }
}

/// The series and the continued fraction of Γ(f, a) take about so many steps for each bit.
const GAMMA_STEPS_PER_BIT: f64 = 20.0;
/// Its alternating series at y cancels y·log₂e bits.
const BITS_LOST_PER_ERLANG: f64 = 1.5;

impl Forecast for ErlangB {
    fn cost(&self, method: Method, _: &[Quantity], goal: u32) -> Result<Cost> {
        let whole = match method {
            Method::Stable => cost::of_recursion(self.servers.whole, &self.load),
            Method::Printed => cost::of_printed_sum(self.servers.whole, &self.load),
        };
        if self.servers.fraction.is_zero() {
            return Ok(whole);
        }
        let lost = BITS_LOST_PER_ERLANG * gamma::far_enough(goal + u64::BITS) as f64;
        Ok(Cost::of(whole.steps + GAMMA_STEPS_PER_BIT * f64::from(goal)).losing(lost))
    }
}

impl Solve for ErlangB {
    fn limit(&self, quantity: Quantity, sought: Parameter, end: End) -> Option<Limit> {
        (quantity == Quantity::Carried && end == End::High).then(|| match sought {
            Parameter::Servers => Limit::at(self.load.clone()),
            Parameter::Load => Limit::at(self.servers.fraction.clone() + self.servers.whole),
        })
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
