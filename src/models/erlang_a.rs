//! Palm's M/M/c+M queue, whose waiting customers lose patience.

use super::classical::{cost, odds, power_over_factorial};
use super::contract::*;
use super::erlang_b::ErlangB;
use super::erlang_c::{self, ErlangC};
use crate::error::{Error, Result};
use crate::input::Domain::{NonNegative, Positive};
use crate::kernels::{gamma, series};
use crate::limits;
use crate::num::{Arithmetic, Cost, Math, Rational, Real, rough};

parameters! {
    /// the number of servers
    servers: usize, in 1..=limits::LINEAR;
    /// the offered load in erlangs: arrival rate times mean holding time
    load: Rational, in NonNegative;
    /// the mean holding time
    holding: Rational, in Positive;
    /// the mean time that a customer will wait
    patience: Rational, in Positive;
}

quantities! {
    /// the share of customers who find all servers busy
    WaitProbability: probability, rises(Load, Patience), falls(Servers, Holding);
    /// the share of customers who leave unserved
    Abandonment: probability, rises(Load, Holding), falls(Servers, Patience);
    /// the mean wait of all customers, served or not
    MeanWait: amount, rises(Load, Patience, Holding), falls(Servers);
}

methods! {
    /// positive sums over the queue's length
    Stable: Careful;
    /// Palm's formula, with Erlang B from powers and factorials
    Printed: Literal;
}

pub(crate) struct ErlangA {
    servers: usize,
    load: Rational,
    holding: Rational,
    patience: Rational,
}

impl Model for ErlangA {
    type Parameter = Parameter;
    type Quantity = Quantity;
    type Method = Method;

    const NAME: &'static str = "erlang-a";
    const ABOUT: &'static str = "M/M/c+M: waiting customers leave after an exponential patience";
    const EXAMPLE: &'static str = "servers=50 load=48 holding=1 patience=2";

    fn new(given: Given<Parameter>) -> Result<Self> {
        Ok(Self {
            servers: given.servers()?,
            load: given.load()?,
            holding: given.holding()?,
            patience: given.patience()?,
        })
    }
}

/// Palm's symbols.
struct Symbols<'a, A: Arithmetic> {
    servers: usize,
    load: Real<'a, A>,
    /// The services of a full system in one mean patience.
    x: Real<'a, A>,
    /// The arrivals in that time.
    y: Real<'a, A>,
}

/// The shares of customers who wait, and who leave.
type Shares<'a, A> = (Real<'a, A>, Real<'a, A>);

/// Printed.
fn printed<'a, A: Arithmetic>(Symbols { servers, load, x, y }: &Symbols<'a, A>) -> Result<Shares<'a, A>> {
    let n = *servers;
    let term = power_over_factorial(load);
    let total = load.math().sum(0..=n, &term);
    let blocking = &(term(n) / total);
    // A(x, y) = x·eʸ·y⁻ˣ·γ(x, y)
    let a = &(x * gamma::scaled_lower(x, y)?);
    let per_rho = &(n / load);

    let waits = a * blocking / (1 + (a - 1) * blocking);
    let leaves_if_waiting = (per_rho / a + 1 - per_rho).named("1/(ρA) + 1 − 1/ρ");
    Ok((waits.clone(), leaves_if_waiting * waits))
}

/// Stable: the weight of k waiting is yᵏ/((x + 1)…(x + k)), and both shares are sums of those.
fn stable<'a, A: Arithmetic>(Symbols { servers, load, x, y }: &Symbols<'a, A>) -> Result<Shares<'a, A>> {
    let math = load.math();
    let ar = math.arithmetic();
    let waiting = &(x * gamma::scaled_lower(x, y)?);
    // Σ k·weight / y
    let queued = series::sum(ar, (1 / (1 + x)).into_number(), |k, term| {
        let ratio = y * (k + 1) / k / (k + 1 + x);
        *term *= ratio.number();
        ar.magnitude(ratio.number())
    })?;
    let total = &(odds::at(load, *servers)? + waiting);
    Ok((waiting / total, math.real(queued) / total))
}

impl Evaluate for ErlangA {
    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        let load = math.number(&self.load).relaxed();
        let patience = &math.number(&self.patience);
        let relative_patience = &(patience / math.number(&self.holding));
        let symbols =
            Symbols { servers: self.servers, x: relative_patience * self.servers, y: relative_patience * &load, load };
        let (waits, leaves) = &match method {
            _ if self.load.is_zero() => (math.whole(0), math.whole(0)),
            Method::Stable => stable(&symbols)?,
            Method::Printed => printed(&symbols)?,
        };
        each(wanted, |quantity| match quantity {
            Quantity::WaitProbability => waits.clone(),
            Quantity::Abandonment => leaves.clone(),
            Quantity::MeanWait => leaves * patience,
        })
    }
}

/// One term of each of the two series.
const STEPS_OF_A_TERM: f64 = 8.0;

impl Forecast for ErlangA {
    fn cost(&self, method: Method, _: &[Quantity], goal: u32) -> Result<Cost> {
        let load = rough(&self.load);
        let servers = self.servers as f64;
        let patience = rough(&(self.patience.clone() / &self.holding));
        let bits = f64::from(goal);
        // Beyond their peak the weights fall like a normal density of variance load·patience.
        let spread = (2.0 * bits * load * patience).sqrt() + bits;
        let terms = if load < servers {
            spread.min(bits / (servers / load).ln())
        } else {
            (load - servers) * patience + spread
        };
        if !(terms <= limits::TERMS as f64) {
            let limit = limits::TERMS;
            return Err(Error::Limit(format!(
                "the queue at this load and patience is past the limit of {limit} terms"
            )));
        }
        let erlang_b = match method {
            Method::Stable => cost::of_recursion(self.servers, &self.load),
            Method::Printed => cost::of_printed_sum(self.servers, &self.load),
        };
        Ok(Cost::of(erlang_b.steps + STEPS_OF_A_TERM * terms))
    }
}

impl Solve for ErlangA {
    fn span(_: Given<Parameter>, _: Quantity, sought: Parameter) -> Result<Span> {
        Ok(Span::from(u8::from(sought == Parameter::Servers)))
    }

    /// Only patience over holding matters to the shares: from Erlang's loss system to his delay system.
    fn limit(&self, quantity: Quantity, sought: Parameter, end: End) -> Option<Limit> {
        use {End::*, Parameter::*, Quantity::*};
        let loss = || ErlangB::as_limit(self.servers, &self.load);
        let delay = |quantity| ErlangC::as_limit(self.servers, &self.load, quantity);
        let excess = || Limit::at(1 - Rational::from(self.servers) / self.load.clone().max(self.servers.into()));
        Some(match (quantity, (sought, end)) {
            (WaitProbability | Abandonment, (Patience, Low) | (Holding, High)) => loss(),
            (WaitProbability, (Patience, High) | (Holding, Low)) => delay(erlang_c::Quantity::WaitProbability),
            (Abandonment, (Patience, High) | (Holding, Low)) => excess(),
            (MeanWait, (Patience, High)) => delay(erlang_c::Quantity::MeanWait).times(&self.holding),
            (MeanWait, (Holding, Low)) => excess().times(&self.patience),
            (MeanWait, (Holding, High)) => loss().times(&self.patience),
            (MeanWait, (Load, High)) => Limit::at(self.patience.clone()),
            _ => return None,
        })
    }
}
