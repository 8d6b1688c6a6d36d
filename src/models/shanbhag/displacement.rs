//! Servers that are never waited for: when all are busy, someone's service is cut short.

use super::{ARRIVALS, Aspect, HOLDING, METHODS, Measure, Traffic, poisson};
use crate::error::Result;
use crate::input::Params;
use crate::limits;
use crate::models::info::{Quantity, parameter, probability};
use crate::models::{End, Key, Kind, Limit, Model, ModelInfo, Sheet};
use crate::num::{Algebra, Arithmetic, Cost, Rational};

pub(crate) struct Displacement {
    servers: usize,
    traffic: Traffic,
}

const fn efficiency(name: &'static str, about: &'static str) -> Quantity {
    probability(name, about).rising(&["servers"]).falling(&["holding"])
}

const fn loss(name: &'static str, about: &'static str) -> Quantity {
    probability(name, about).rising(&["holding"]).falling(&["servers"])
}

const fn lost_tail(name: &'static str, about: &'static str) -> Quantity {
    loss(name, about).falling(&["servers", "x"])
}

impl Model for Displacement {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "displacement",
        about: "GI/M/m where an arrival to a full system cuts someone's service short (Shanbhag)",
        parameters: &[
            parameter("servers", Kind::Whole, "m, the number of servers"),
            ARRIVALS,
            HOLDING,
            parameter("x", Kind::Real, "the lost service time that the tails are taken at").or("0"),
        ],
        quantities: &[
            loss("all_busy", "the chance that an arrival finds all servers busy (1)"),
            efficiency(
                "efficiency_oldest",
                "the share of desired service given, if the oldest customer is displaced (9)",
            ),
            loss("loss_oldest", "1 less that share"),
            lost_tail("lost_tail_oldest", "the chance that more than x is lost at an arrival (8)"),
            efficiency("efficiency_least", "the same share, if the one with least time left is displaced (14)"),
            loss("loss_least", "1 less that share"),
            lost_tail("lost_tail_least", "the chance that more than x is lost at an arrival (13)"),
            efficiency("efficiency_conditional", "the same share, if the arrival itself may be the one (19)"),
            loss("loss_conditional", "1 less that share"),
            lost_tail("lost_tail_conditional", "the chance that more than x is lost at an arrival (18)"),
        ],
        methods: METHODS,
        example: "servers=30 'arrivals=exp(mean=1/30)' holding=1",
    };

    fn new(params: &Params) -> Result<Self> {
        Ok(Self { servers: params.whole("servers", 1..=limits::SHANBHAG)?, traffic: Traffic::read(params)? })
    }

    fn cost(&self, method: &str, keys: &[Key], goal: u32) -> Result<Cost> {
        let measures: Vec<Measure> = keys.iter().filter_map(|key| self.series(key)).collect();
        self.traffic.cost(method, if measures.len() < keys.len() { self.servers } else { 0 }, &measures, goal)
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let (places, measures): (Vec<usize>, Vec<Measure>) =
            (0..).zip(sheet.keys).filter_map(|(at, key)| Some((at, self.series(key)?))).unzip();
        if measures.len() < sheet.keys.len() {
            let (all_busy, efficiency) = self.all_busy(ar, method)?;
            for (at, key) in sheet.keys.iter().enumerate().filter(|(at, _)| !places.contains(at)) {
                sheet.set(
                    at,
                    match aspect(key) {
                        Aspect::Efficiency => efficiency.clone(),
                        Aspect::Loss => all_busy.clone(),
                        Aspect::Tail => ar.exp(&-self.traffic.prepare(ar).exposure) * &all_busy,
                    },
                );
            }
        }
        places
            .into_iter()
            .zip(self.traffic.measure(ar, method, &measures)?)
            .for_each(|(at, value)| sheet.set(at, value));
        Ok(())
    }

    fn span(_: &Params, _: &str, parameter: &str) -> Result<(Rational, Option<Rational>)> {
        Ok((u8::from(parameter == "servers").into(), None))
    }

    fn limit(&self, key: Key, parameter: &str, end: End) -> Option<Limit> {
        let is_whole_share = (aspect(&key) == Aspect::Efficiency) == (end == End::Low);
        (parameter == "holding").then(|| Limit::at(u8::from(is_whole_share)))
    }
}

fn aspect(key: &Key) -> Aspect {
    match key.name.split('_').next() {
        Some("efficiency") => Aspect::Efficiency,
        Some("lost") => Aspect::Tail,
        _ => Aspect::Loss,
    }
}

impl Displacement {
    /// The key as a series, unless it follows from B_m.
    fn series(&self, key: &Key) -> Option<Measure> {
        match key.name.rsplit('_').next() {
            Some("conditional") => Some(Measure::Conditional(self.servers, aspect(key))),
            Some("least") if self.servers > 1 => Some(Measure::Least(self.servers, aspect(key))),
            _ => None,
        }
    }

    /// B_m and 1 − B_m.
    fn all_busy<A: Arithmetic>(&self, ar: &A, method: &str) -> Result<(A::Num, A::Num)> {
        if method == "poisson" {
            let terms = poisson::terms(ar, &poisson::load(ar, &self.traffic)?, self.servers)?;
            let (last, below) = (&terms[self.servers], ar.sum(&terms[..self.servers]));
            let total = below.clone() + last;
            return Ok((last.clone() / &total, below / &total));
        }
        let odds = self.traffic.odds_of_a_free_server(ar, self.servers)?;
        let all_busy = ar.one() / &(ar.one() + &odds);
        let efficiency =
            if method == "printed" { ar.site("Shanbhag (9)", ar.one() - &all_busy) } else { odds * &all_busy };
        Ok((all_busy, efficiency))
    }
}
