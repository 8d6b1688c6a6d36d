//! Erlang's loss formula.

use super::{LOAD, along_odds, linear_cost, textbook_terms};
use crate::budget::tick;
use crate::error::{Result, refuse};
use crate::input::{Domain, Params};
use crate::kernels::gamma;
use crate::limits;
use crate::models::info::{amount, method, parameter, probability};
use crate::models::{End, Key, Kind, Limit, Model, ModelInfo, Sheet};
use crate::num::{Algebra, Arithmetic, Cost, Kernel, Rational};

pub(crate) struct ErlangB {
    servers: usize,
    /// The fractional part of the number of servers.
    fraction: Rational,
    load: Rational,
}

impl Model for ErlangB {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "erlang-b",
        about: "Poisson arrivals that are lost when all servers are busy",
        parameters: &[parameter("servers", Kind::Whole, "the number of servers; any real number from 0"), LOAD],
        quantities: &[
            probability("blocking", "the share of customers lost").rising(&["load"]).falling(&["servers"]),
            amount("carried", "the mean number of busy servers").rising(&["load", "servers"]),
        ],
        methods: &[
            method("stable", "the recursion on the odds (1 − B)/B"),
            method("printed", "aⁿ/n! over Σ aᵏ/k!, or the incomplete gamma function for a fraction of a server"),
        ],
        example: "servers=10 load=5",
    };
    const LADDER: Option<&'static str> = Some("servers");

    fn new(params: &Params) -> Result<Self> {
        let (fraction, whole) = params.real("servers", Domain::NonNegative)?.fract_floor(0.into());
        let servers =
            whole.to_usize().filter(|n| *n <= limits::LINEAR).ok_or_else(|| params.past("servers", limits::LINEAR))?;
        Ok(Self { servers, fraction, load: params.real("load", Domain::NonNegative)? })
    }

    fn cost(&self, method: &str, _: &[Key], goal: u32) -> Result<Cost> {
        let whole = linear_cost(method, self.servers, &self.load);
        if self.fraction.is_zero() {
            return Ok(whole);
        }
        Ok(Cost::of(whole.steps + 20.0 * f64::from(goal)).losing(1.5 * gamma::far_enough(goal + 64) as f64))
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let load = ar.rational(&self.load);
        if self.load.is_zero() {
            sheet.put("blocking", || ar.int(usize::from(self.servers == 0 && self.fraction.is_zero())));
            sheet.put("carried", || ar.zero());
        } else if method == "printed" {
            let blocking = self.printed(ar, &load)?;
            sheet.put("carried", || ar.site("1 − B", ar.one() - &blocking) * &load);
            sheet.put("blocking", || blocking.clone());
        } else if self.fraction.is_zero() {
            sheet.set_all(self.climb(ar, &[self.servers], sheet.keys)?);
        } else {
            let fraction = ar.rational(&self.fraction);
            let mut odds = gamma::upper(ar, &self.fraction, &self.load)? * &fraction;
            for n in 1..=self.servers {
                tick(n)?;
                odds = (odds + &ar.one()) * &(ar.int(n) + &fraction) / &load;
            }
            fill(ar, &load, &odds, sheet);
        }
        Ok(())
    }

    fn climb<A: Arithmetic>(&self, ar: &A, rungs: &[usize], keys: &[Key]) -> Result<Vec<A::Num>> {
        if self.load.is_zero() {
            refuse!("the recursion needs a load");
        }
        ar.positive(&Recursion { load: &self.load, rungs, keys }, &[])
    }

    fn limit(&self, key: Key, parameter: &str, end: End) -> Option<Limit> {
        match (key.name, parameter, end) {
            ("carried", "servers", End::High) => Some(Limit::at(self.load.clone())),
            ("carried", "load", End::High) => Some(Limit::at(self.fraction.clone() + self.servers)),
            _ => None,
        }
    }
}

/// The keys' values at each of the increasing numbers of servers in `rungs`.
struct Recursion<'a> {
    load: &'a Rational,
    rungs: &'a [usize],
    keys: &'a [Key],
}

impl Kernel for Recursion<'_> {
    fn run<A: Arithmetic>(&self, ar: &A, _: &[A::Num]) -> Result<Vec<A::Num>> {
        let load = ar.rational(self.load);
        along_odds(ar, &load, self.rungs, self.keys, |_, odds, sheet| fill(ar, &load, odds, sheet))
    }
}

fn fill<A: Arithmetic>(ar: &A, load: &A::Num, odds: &A::Num, sheet: &mut Sheet<A::Num>) {
    sheet.put("blocking", || ar.one() / &(ar.one() + odds));
    sheet.put("carried", || odds.clone() / &(ar.one() + odds) * load);
}

impl ErlangB {
    fn printed<A: Arithmetic>(&self, ar: &A, load: &A::Num) -> Result<A::Num> {
        if self.fraction.is_zero() {
            let (last, below) = textbook_terms(ar, load, self.servers)?;
            return Ok(last.clone() / &(below + &last));
        }
        // aˣe⁻ᵃ / Γ(x + 1, a), with both sides over aᶠe⁻ᵃ for the fractional part f of x.
        let fraction = ar.rational(&self.fraction);
        let (mut power, mut gamma) = (ar.one(), gamma::upper(ar, &self.fraction, &self.load)? * &fraction + &ar.one());
        for n in 1..=self.servers {
            tick(n)?;
            power *= load;
            gamma = gamma * &(ar.int(n) + &fraction) + &power;
        }
        Ok(power / &gamma)
    }
}
