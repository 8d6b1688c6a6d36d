//! The M/M/c/K queue.

use super::{ErlangC, LOAD, SERVERS, linear_cost, textbook_terms};
use crate::budget::tick;
use crate::error::Result;
use crate::input::{Domain, Params};
use crate::limits;
use crate::models::info::{amount, method, parameter, probability};
use crate::models::{End, Indices, Key, Kind, Limit, Model, ModelInfo, Sheet};
use crate::num::{Algebra, Arithmetic, Cost, Rational};

pub(crate) struct Mmck {
    servers: usize,
    capacity: usize,
    load: Rational,
}

impl Model for Mmck {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "mmck",
        about: "M/M/c/K: several servers and a finite waiting room",
        parameters: &[
            SERVERS,
            parameter("capacity", Kind::Whole, "the most customers present, those in service included"),
            LOAD,
        ],
        quantities: &[
            probability("blocking", "the share of customers lost").rising(&["load"]).falling(&["capacity", "servers"]),
            amount("mean_number", "the mean number present").rising(&["load", "capacity"]).falling(&["servers"]),
            probability("occupancy", "the share of time with n present").by("n"),
        ],
        methods: &[
            method("stable", "the birth–death recursion"),
            method("printed", "powers, factorials and the closed geometric sums"),
        ],
        example: "servers=3 capacity=8 load=2.5",
    };

    fn new(params: &Params) -> Result<Self> {
        let servers = params.whole("servers", 1..=limits::LINEAR)?;
        Ok(Self {
            servers,
            capacity: params.whole("capacity", servers..=limits::LINEAR)?,
            load: params.real("load", Domain::NonNegative)?,
        })
    }

    fn indices(&self, _: &str) -> Indices {
        (0..=self.capacity).into()
    }

    fn cost(&self, method: &str, _: &[Key], _: u32) -> Result<Cost> {
        Ok(linear_cost(method, 2 * self.capacity, &self.load))
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let load = ar.rational(&self.load);
        let (total, number) = if method == "printed" { self.printed_sums(ar, &load)? } else { self.sums(ar, &load)? };
        sheet.put("mean_number", || number.clone() / &total);

        let state = |key: &Key| if key.name == "blocking" { Some(self.capacity) } else { key.index };
        let mut wanted: Vec<(usize, usize)> =
            sheet.keys.iter().zip(0..).filter_map(|(key, at)| Some((state(key)?, at))).collect();
        wanted.sort_unstable();
        let (mut power, mut divisor, mut reached) = (ar.one(), ar.one(), 0);
        for (state, position) in wanted {
            for n in reached + 1..=state {
                tick(n)?;
                power *= &load;
                if method == "printed" {
                    ar.mul_int(&mut divisor, n.min(self.servers))
                } else {
                    ar.div_int(&mut power, n.min(self.servers))
                }
            }
            reached = state;
            sheet.set(position, power.clone() / &divisor / &total);
        }
        Ok(())
    }

    fn span(params: &Params, _: &str, parameter: &str) -> Result<(Rational, Option<Rational>)> {
        Ok(match parameter {
            "capacity" => (params.whole("servers", 1..=limits::LINEAR)?.into(), None),
            "servers" => (1.into(), Some(params.whole("capacity", 1..=limits::LINEAR)?.into())),
            _ => (0.into(), None),
        })
    }

    fn limit(&self, key: Key, parameter: &str, end: End) -> Option<Limit> {
        match (key.name, parameter, end) {
            ("blocking", "capacity", End::High) if self.load > self.servers => {
                Some(Limit::at(1 - Rational::from(self.servers) / &self.load))
            }
            ("mean_number", "capacity", End::High) => {
                let given = [("servers", self.servers.into()), ("load", self.load.clone())];
                Some(Limit::like(ErlangC::INFO, &given, "mean_queue")?.plus(&self.load))
            }
            ("mean_number", "load", End::High) => Some(Limit::at(self.capacity)),
            _ => None,
        }
    }
}

impl Mmck {
    /// Σ wₙ and Σ n·wₙ for the weights wₙ of the states, by Horner's rule.
    fn sums<A: Arithmetic>(&self, ar: &A, load: &A::Num) -> Result<(A::Num, A::Num)> {
        let (one, mut total, mut number) = (ar.one(), ar.one(), ar.zero());
        for n in (1..=self.capacity).rev() {
            tick(n)?;
            number = ar.over((number + &total) * load, n.min(self.servers));
            total = ar.over(total * load, n.min(self.servers)) + &one;
        }
        Ok((total, number))
    }

    fn printed_sums<A: Arithmetic>(&self, ar: &A, load: &A::Num) -> Result<(A::Num, A::Num)> {
        let (all_busy, below) = textbook_terms(ar, load, self.servers)?;
        let (rho, room) = (ar.over(load.clone(), self.servers), self.capacity - self.servers);
        let (full, gap) = (ar.powi(&rho, room), ar.one() - &rho);
        let (geometric, queue) = if self.load == self.servers {
            (ar.int(room + 1), ar.over(ar.times(ar.int(room), room + 1), 2))
        } else {
            let top = ar.one() - &(full.clone() * &rho);
            let queue = ar.site("the closed sum for the queue", top.clone() - &ar.times(gap.clone() * &full, room + 1));
            (top / &gap, queue * &rho / &gap / &gap)
        };
        let total = geometric * &all_busy + &below;
        let admitted = ar.site("1 − blocking", total.clone() - &(full * &all_busy));
        Ok((total, queue * &all_busy + &(admitted * load)))
    }
}
