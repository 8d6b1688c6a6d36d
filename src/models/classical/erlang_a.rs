//! Palm's M/M/c+M queue, whose waiting customers lose patience.

use super::{ErlangB, ErlangC, LOAD, SERVERS, linear_cost, odds, textbook_terms};
use crate::error::{Error, Result};
use crate::input::{Domain, Params};
use crate::kernels::{gamma, series};
use crate::limits;
use crate::models::info::{amount, method, parameter, probability};
use crate::models::{End, Key, Kind, Limit, Model, ModelInfo, Sheet};
use crate::num::{Algebra, Arithmetic, Cost, Rational, Wide};

pub(crate) struct ErlangA {
    servers: usize,
    load: Rational,
    holding: Rational,
    patience: Rational,
}

impl Model for ErlangA {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "erlang-a",
        about: "M/M/c+M: waiting customers leave after an exponential patience",
        parameters: &[
            SERVERS,
            LOAD,
            parameter("holding", Kind::Real, "the mean holding time"),
            parameter("patience", Kind::Real, "the mean time that a customer will wait"),
        ],
        quantities: &[
            probability("wait_probability", "the share of customers who find all servers busy")
                .rising(&["load", "patience"])
                .falling(&["servers", "holding"]),
            probability("abandonment", "the share of customers who leave unserved")
                .rising(&["load", "holding"])
                .falling(&["servers", "patience"]),
            amount("mean_wait", "the mean wait of all customers, served or not")
                .rising(&["load", "patience", "holding"])
                .falling(&["servers"]),
        ],
        methods: &[
            method("stable", "positive sums over the queue's length"),
            method("printed", "Palm's formula, with Erlang B from powers and factorials"),
        ],
        example: "servers=50 load=48 holding=1 patience=2",
    };

    fn new(params: &Params) -> Result<Self> {
        Ok(Self {
            servers: params.whole("servers", 1..=limits::LINEAR)?,
            load: params.real("load", Domain::NonNegative)?,
            holding: params.real("holding", Domain::Positive)?,
            patience: params.real("patience", Domain::Positive)?,
        })
    }

    fn cost(&self, method: &str, _: &[Key], goal: u32) -> Result<Cost> {
        let (load, servers) = (Wide::from_rational(&self.load).to_f64(), self.servers as f64);
        let (patience, decay) =
            (Wide::from_rational(&(self.patience.clone() / &self.holding)).to_f64(), f64::from(goal));
        let spread = (2.0 * decay * load * patience).sqrt() + decay;
        let terms = if load < servers {
            spread.min(decay / (servers / load).ln())
        } else {
            (load - servers) * patience + spread
        };
        if !(terms <= limits::TERMS as f64) {
            let limit = limits::TERMS;
            return Err(Error::Limit(format!(
                "the queue at this load and patience is past the limit of {limit} terms"
            )));
        }
        Ok(Cost::of(linear_cost(method, self.servers, &self.load).steps + 8.0 * terms))
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let (load, patience) = (ar.relax(ar.rational(&self.load)), ar.rational(&self.patience));
        let relative_patience = patience.clone() / &ar.rational(&self.holding);
        let (x, y) = (ar.times(relative_patience.clone(), self.servers), relative_patience * &load);
        let (waits, leaves) = if self.load.is_zero() {
            (ar.zero(), ar.zero())
        } else if method == "printed" {
            let (last, below) = textbook_terms(ar, &load, self.servers)?;
            let (blocking, a) = (last.clone() / &(below + &last), gamma::lower(ar, &x, &y)? * &x);
            let waits = a.clone() * &blocking / &((a.clone() - &ar.one()) * &blocking + &ar.one());
            let per_load = ar.int(self.servers) / &load;
            (waits.clone(), ar.site("1/(ρA) + 1 − 1/ρ", per_load.clone() / &a + &ar.one() - &per_load) * &waits)
        } else {
            // The weight of k waiting is yᵏ/((x + 1)…(x + k)); `queued` is Σ k·weight / y.
            let waiting = gamma::lower(ar, &x, &y)? * &x;
            let queued = series::sum(ar, ar.one() / &(ar.one() + &x), |k, term| {
                let ratio = ar.over(ar.times(y.clone(), k + 1), k) / &(ar.int(k + 1) + &x);
                *term *= &ratio;
                ar.magnitude(&ratio)
            })?;
            let total = odds(ar, &load, self.servers)? + &waiting;
            (waiting / &total, queued / &total)
        };
        sheet.put("wait_probability", || waits.clone());
        sheet.put("abandonment", || leaves.clone());
        sheet.put("mean_wait", || leaves.clone() * &patience);
        Ok(())
    }

    fn span(_: &Params, _: &str, parameter: &str) -> Result<(Rational, Option<Rational>)> {
        Ok((u8::from(parameter == "servers").into(), None))
    }

    fn limit(&self, key: Key, parameter: &str, end: End) -> Option<Limit> {
        let given = [("servers", self.servers.into()), ("load", self.load.clone())];
        // Only patience over holding matters to the shares: from Erlang's loss system to his delay system.
        let impatient = || Limit::like(ErlangB::INFO, &given, "blocking");
        let excess = || Limit::at(1 - Rational::from(self.servers) / self.load.clone().max(self.servers.into()));
        match (key.name, parameter, end) {
            ("wait_probability" | "abandonment", "patience", End::Low) => impatient(),
            ("wait_probability" | "abandonment", "holding", End::High) => impatient(),
            ("wait_probability", "patience", End::High) | ("wait_probability", "holding", End::Low) => {
                Limit::like(ErlangC::INFO, &given, "wait_probability")
            }
            ("abandonment", "patience", End::High) | ("abandonment", "holding", End::Low) => Some(excess()),
            ("mean_wait", "patience", End::High) => {
                Some(Limit::like(ErlangC::INFO, &given, "mean_wait")?.times(&self.holding))
            }
            ("mean_wait", "holding", End::Low) => Some(excess().times(&self.patience)),
            ("mean_wait", "holding", End::High) => Some(impatient()?.times(&self.patience)),
            ("mean_wait", "load", End::High) => Some(Limit::at(self.patience.clone())),
            _ => None,
        }
    }
}
