//! Erlang's delay formula.

use super::{LOAD, SERVERS, along_odds, linear_cost, odds, textbook_terms};
use crate::error::{Result, refuse};
use crate::input::{Domain, Params};
use crate::limits;
use crate::models::info::{amount, method, parameter, probability};
use crate::models::{End, Key, Kind, Limit, Model, ModelInfo, Sheet};
use crate::num::{Algebra, Arithmetic, Cost, Rational};

pub(crate) struct ErlangC {
    servers: usize,
    load: Rational,
    holding: Rational,
    within: Rational,
}

impl Model for ErlangC {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "erlang-c",
        about: "M/M/c: Poisson arrivals that wait when all servers are busy",
        parameters: &[
            SERVERS,
            LOAD,
            parameter("holding", Kind::Real, "the mean holding time").or("1"),
            parameter("within", Kind::Real, "the longest wait that counts as good service").or("0"),
        ],
        quantities: &[
            probability("wait_probability", "the share of customers who wait").rising(&["load"]).falling(&["servers"]),
            amount("mean_queue", "the mean number waiting").rising(&["load"]).falling(&["servers"]),
            amount("mean_wait", "the mean wait of all customers").rising(&["load", "holding"]).falling(&["servers"]),
            probability("service_level", "the share of customers who wait no longer than `within`")
                .rising(&["servers", "within"])
                .falling(&["load", "holding"]),
        ],
        methods: &[method("stable", "from the recursion of Erlang B"), method("printed", "powers over factorials")],
        example: "servers=12 load=10 holding=180 within=20",
    };
    const LADDER: Option<&'static str> = Some("servers");

    fn new(params: &Params) -> Result<Self> {
        let (servers, load) = (params.whole("servers", 1..=limits::LINEAR)?, params.real("load", Domain::NonNegative)?);
        if load >= servers {
            return Err(params.bad("load", format_args!("unstable. The load must be below servers={servers}")));
        }
        let (holding, within) =
            (params.real("holding", Domain::Positive)?, params.real("within", Domain::NonNegative)?);
        Ok(Self { servers, load, holding, within })
    }

    fn cost(&self, method: &str, _: &[Key], _: u32) -> Result<Cost> {
        Ok(linear_cost(method, self.servers, &self.load))
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let load = ar.rational(&self.load);
        if self.load.is_zero() {
            self.fill(ar, self.servers, ar.zero(), Some(ar.one()), sheet);
        } else if method == "printed" {
            let (last, below) = textbook_terms(ar, &load, self.servers)?;
            let queued = ar.times(last, self.servers) / &(ar.int(self.servers) - &load);
            self.fill(ar, self.servers, queued.clone() / &(below + &queued), None, sheet);
        } else {
            self.fill_from_odds(ar, self.servers, &odds(ar, &load, self.servers)?, sheet);
        }
        Ok(())
    }

    fn climb<A: Arithmetic>(&self, ar: &A, rungs: &[usize], keys: &[Key]) -> Result<Vec<A::Num>> {
        if self.load.is_zero() || rungs.iter().any(|servers| self.load >= *servers) {
            refuse!("the recursion needs a load between 0 and the number of servers");
        }
        along_odds(ar, &ar.rational(&self.load), rungs, keys, |servers, odds, sheet| {
            self.fill_from_odds(ar, servers, odds, sheet)
        })
    }

    fn span(params: &Params, _: &str, parameter: &str) -> Result<(Rational, Option<Rational>)> {
        Ok(match parameter {
            "servers" => (params.real("load", Domain::NonNegative)?.floor() + 1, None),
            "load" => (Rational::new(), Some(params.whole("servers", 1..=limits::LINEAR)?.into())),
            _ => (Rational::new(), None),
        })
    }

    fn limit(&self, key: Key, parameter: &str, end: End) -> Option<Limit> {
        let given = [("servers", self.servers.into()), ("load", self.load.clone())];
        let is_at_once = (key.name, parameter, end) == ("service_level", "holding", End::High);
        is_at_once.then(|| Limit::like(Self::INFO, &given, "service_level"))?
    }
}

impl ErlangC {
    fn spare<A: Arithmetic>(&self, ar: &A, servers: usize) -> A::Num {
        ar.site("servers − load", ar.int(servers) - &ar.rational(&self.load))
    }

    fn fill_from_odds<A: Arithmetic>(&self, ar: &A, servers: usize, odds: &A::Num, sheet: &mut Sheet<A::Num>) {
        let at_once = self.spare(ar, servers) * odds;
        let total = ar.int(servers) + &at_once;
        self.fill(ar, servers, ar.int(servers) / &total, Some(at_once / &total), sheet);
    }

    /// `at_once` is 1 − `waits`, if it was computed for itself.
    fn fill<A: Arithmetic>(
        &self,
        ar: &A,
        servers: usize,
        waits: A::Num,
        at_once: Option<A::Num>,
        sheet: &mut Sheet<A::Num>,
    ) {
        let per_spare = |factor: &Rational| waits.clone() * &ar.rational(factor) / &self.spare(ar, servers);
        sheet.put("wait_probability", || waits.clone());
        sheet.put("mean_queue", || per_spare(&self.load));
        sheet.put("mean_wait", || per_spare(&self.holding));
        sheet.put("service_level", || {
            let drained = self.spare(ar, servers) * &ar.rational(&self.within) / &ar.rational(&self.holding);
            match &at_once {
                Some(at_once) => ar.exp_complement(&drained) * &waits + at_once,
                None => ar.site("1 − C·exp(−(n − a)t/h)", ar.one() - &(ar.exp(&-drained) * &waits)),
            }
        });
    }
}
