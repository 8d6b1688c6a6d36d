//! Engset's loss formula, for a finite number of sources.

use super::{SERVERS, linear_cost};
use crate::budget::tick;
use crate::error::{Result, refuse};
use crate::input::{Domain, Params};
use crate::kernels::{affine, monotone};
use crate::limits;
use crate::models::info::{method, parameter, probability};
use crate::models::{Key, Kind, Model, ModelInfo, Sheet, Wanted};
use crate::num::{Algebra, Arithmetic, Cost, Rational};

/// Sources are only counted, never stepped through.
const MOST_SOURCES: usize = 1_000_000_000_000_000;

pub(crate) struct Engset {
    servers: usize,
    sources: usize,
    traffic: Rational,
    /// True if the traffic is the total load, false if it is the load per idle source.
    total: bool,
}

impl Model for Engset {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "engset",
        about: "a loss system fed by a finite number of sources",
        parameters: &[
            SERVERS,
            parameter("sources", Kind::Whole, "the number of sources"),
            parameter("alpha", Kind::Real, "the load per idle source; give this or `load`").optional(),
            parameter("load", Kind::Real, "the total load: alpha = load / (sources − load·(1 − blocking))").optional(),
        ],
        quantities: &[
            probability("blocking", "call congestion: the share of calls lost")
                .rising(&["alpha", "load", "sources"])
                .falling(&["servers"]),
            probability("time_congestion", "the share of time with all servers busy")
                .rising(&["alpha", "load", "sources"])
                .falling(&["servers"]),
        ],
        methods: &[
            method("stable", "the recursion on the odds"),
            method("printed", "binomial coefficients and powers"),
        ],
        example: "servers=5 sources=20 alpha=0.2",
    };

    fn new(params: &Params) -> Result<Self> {
        let (servers, sources) =
            (params.whole("servers", 0..=limits::LINEAR)?, params.whole("sources", 1..=MOST_SOURCES)?);
        let total = params.has("load");
        if total == params.has("alpha") {
            refuse!("engset needs exactly one of `alpha` (the load per idle source) and `load` (the total)");
        }
        let traffic = params.real(if total { "load" } else { "alpha" }, Domain::NonNegative)?;
        if total && servers >= sources && traffic >= sources {
            return Err(
                params.bad("load", format_args!("with a server for each source, it must be below sources={sources}"))
            );
        }
        Ok(Self { servers, sources, traffic, total })
    }

    fn cost(&self, method: &str, _: &[Key], _: u32) -> Result<Cost> {
        let once = linear_cost(method, 2 * self.servers, &self.traffic);
        Ok(if self.total { Cost { steps: 12.0 * once.steps + 500.0, ..once } } else { once })
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let idleness = if self.traffic.is_zero() { ar.one() } else { self.idleness(ar, method)? };
        for (name, sources) in [("blocking", self.sources - 1), ("time_congestion", self.sources)] {
            if sheet.keys.wants(name) {
                let (congestion, _) = self.congestion(ar, method, sources, &idleness)?;
                sheet.put(name, || congestion.clone());
            }
        }
        Ok(())
    }

    fn span(params: &Params, _: &str, parameter: &str) -> Result<(Rational, Option<Rational>)> {
        let sources = || params.whole("sources", 1..=MOST_SOURCES);
        let load = params.real("load", Domain::NonNegative).ok();
        Ok(match parameter {
            // At a fixed total load, more sources also means less from each.
            "sources" if load.is_some() => refuse!("engset can be solved for `sources` with `alpha`, not with `load`"),
            "sources" => (1.into(), None),
            "servers" if load.is_some_and(|load| sources().is_ok_and(|n| load >= n)) => {
                (0.into(), Some((sources()? - 1).into()))
            }
            // With a server to spare, they are never all busy.
            "servers" => (0.into(), Some((sources()? + 1).into())),
            "load" if params.whole("servers", 0..=limits::LINEAR)? >= sources()? => (0.into(), Some(sources()?.into())),
            _ => (0.into(), None),
        })
    }
}

impl Engset {
    /// 1/alpha. For a total load, it is where 1/alpha + 1 − blocking = sources/load, which rises.
    fn idleness<A: Arithmetic>(&self, ar: &A, method: &str) -> Result<A::Num> {
        let per_load = |n: usize| ar.int(n) / &ar.rational(&self.traffic);
        if !self.total {
            return Ok(per_load(1));
        }
        let most = per_load(self.sources);
        if self.servers == 0 || self.servers >= self.sources {
            return Ok(most - &ar.int(usize::from(self.servers > 0)));
        }
        let excess = |u: &A::Num| Ok(self.congestion(ar, method, self.sources - 1, u)?.1 + u - &most);
        // 1 − blocking is at most servers·u / (sources − servers).
        monotone::root(ar, excess, per_load(self.sources - self.servers), most.clone())
    }

    /// The share of time that `sources` sources keep all servers busy, and 1 less that share.
    fn congestion<A: Arithmetic>(
        &self,
        ar: &A,
        method: &str,
        sources: usize,
        idleness: &A::Num,
    ) -> Result<(A::Num, A::Num)> {
        if self.servers > sources || (self.traffic.is_zero() && self.servers > 0) {
            return Ok((ar.zero(), ar.one()));
        }
        if method == "printed" {
            let (alpha, mut binomial, mut power, mut total) = (ar.one() / idleness, ar.one(), ar.one(), ar.one());
            for j in 1..=self.servers {
                tick(j)?;
                binomial = ar.over(ar.times(binomial, sources + 1 - j), j);
                power *= &alpha;
                ar.add_mul(&mut total, &binomial, &power);
            }
            let congestion = binomial * &power / &total;
            return Ok((congestion.clone(), ar.one() - &congestion));
        }
        let (one, mut odds) = (ar.one(), ar.zero());
        let step = |x: A::Num, j: usize| ar.over(ar.times(x, j), sources + 1 - j) * idleness;
        if ar.is_fraction(idleness) {
            odds = affine::compose(ar, &odds, 1..self.servers + 1, &|j| step(ar.one(), j))?;
        } else {
            odds = (1..=self.servers).try_fold(odds, |odds, j| tick(j).map(|()| step(odds + &one, j)))?;
        }
        let total = odds.clone() + &one;
        Ok((one / &total, odds / &total))
    }
}
