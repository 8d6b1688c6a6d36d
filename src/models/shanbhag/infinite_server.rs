//! GI/M/∞, seen just before an arrival.

use super::{ARRIVALS, HOLDING, METHODS, Measure, Traffic, poisson};
use crate::error::Result;
use crate::input::Params;
use crate::limits;
use crate::models::info::{amount, parameter, probability};
use crate::models::{Indices, Key, Kind, Model, ModelInfo, Sheet, Wanted};
use crate::num::{Algebra, Arithmetic, Cost};

pub(crate) struct InfiniteServer {
    upto: usize,
    traffic: Traffic,
}

impl Model for InfiniteServer {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "infinite-server",
        about: "GI/M/∞, seen just before an arrival (Takács, Shanbhag)",
        parameters: &[
            ARRIVALS,
            HOLDING,
            parameter("upto", Kind::Whole, "the last index shown").or("10"),
            parameter("x", Kind::Real, "the remaining service time that the tails are taken at").or("0"),
        ],
        quantities: &[
            amount("binomial_moment", "C_r, the mean number of sets of r busy servers (2)")
                .by("r")
                .rising(&["holding"]),
            probability("busy", "the chance that k servers are busy (3)").by("k"),
            probability("residual_tail", "the chance that at least r services have more than x left (4)")
                .by("r")
                .counted_from_one()
                .rising(&["holding"])
                .falling(&["x"]),
        ],
        methods: METHODS,
        example: "'arrivals=det(mean=1/5)' holding=1 upto=8",
    };

    fn new(params: &Params) -> Result<Self> {
        Ok(Self { upto: params.whole("upto", 0..=limits::SHANBHAG)?, traffic: Traffic::read(params)? })
    }

    fn indices(&self, quantity: &str) -> Indices {
        Indices { shown: usize::from(quantity == "residual_tail")..=self.upto, last: limits::SHANBHAG }
    }

    fn cost(&self, method: &str, keys: &[Key], goal: u32) -> Result<Cost> {
        let measures: Vec<Measure> = keys.iter().filter_map(series).collect();
        self.traffic.cost(method, keys.last_index("binomial_moment").unwrap_or(0), &measures, goal)
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let last = sheet.keys.last_index("binomial_moment").unwrap_or(0);
        let moments = if method == "poisson" {
            poisson::terms(ar, &poisson::load(ar, &self.traffic)?, last)?
        } else {
            let ratios = std::iter::once(ar.one()).chain(self.traffic.moment_ratios(ar, last)?);
            let times = |moment: &mut A::Num, ratio: A::Num| {
                *moment *= &ratio;
                Some(moment.clone())
            };
            ratios.scan(ar.one(), times).collect()
        };
        sheet.put_each("binomial_moment", |r| moments[r].clone());
        let (places, measures): (Vec<usize>, Vec<Measure>) =
            (0..).zip(sheet.keys).filter_map(|(at, key)| Some((at, series(key)?))).unzip();
        places
            .into_iter()
            .zip(self.traffic.measure(ar, method, &measures)?)
            .for_each(|(at, value)| sheet.set(at, value));
        Ok(())
    }
}

fn series(key: &Key) -> Option<Measure> {
    match key.name {
        "busy" => key.index.map(Measure::Busy),
        "residual_tail" => key.index.map(Measure::Residual),
        _ => None,
    }
}
