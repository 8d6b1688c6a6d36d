//! Fakinos and Sirakoulis's loss system, where groups arrive and leave together.

mod methods;
mod theorem;

use super::info::{amount, method, parameter, probability};
use super::{End, Indices, Key, Kind, Limit, Model, ModelInfo, Sheet};
use crate::answer::Answer;
use crate::error::{Result, refuse};
use crate::input::{Domain, Params};
use crate::kernels::{enumerate, markov};
use crate::laws::SizeLaw;
use crate::limits;
use crate::num::{Algebra, Arithmetic, Cost, Exact, Rational, Rug, size_in_bits};
use methods::Groups;
use theorem::Verdict;

pub(crate) struct GroupLoss {
    servers: usize,
    rate: Rational,
    sizes: SizeLaw,
    /// One mean for all sizes, or one for each.
    holding: Vec<Rational>,
    /// True if a group that does not fit is lost whole.
    whole: bool,
    /// The sizes present, rising, each with its number of groups.
    state: Option<Vec<(usize, usize)>>,
    verdict: Verdict,
}

impl Model for GroupLoss {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "group-loss",
        about: "a loss system where groups arrive and leave together (Fakinos and Sirakoulis)",
        parameters: &[
            parameter("servers", Kind::Whole, "k, the number of servers"),
            parameter("rate", Kind::Real, "λ, the rate of groups"),
            parameter("sizes", Kind::Sizes, "the law of a group's size"),
            parameter("holding", Kind::Reals, "the mean holding time: one, or one for each effective size").or("1"),
            parameter("admission", Kind::Word, "`partial`: as many enter as fit; `whole`: all or none").or("partial"),
            parameter("state", Kind::Wholes, "a number of groups of each size").optional(),
        ],
        quantities: &[
            probability("blocking", "the share of customers lost")
                .rising(&["rate", "holding"])
                .falling(&["servers"])
                .on_the_whole(),
            amount("mean_busy", "the mean number of busy servers")
                .rising(&["rate", "holding", "servers"])
                .on_the_whole(),
            probability("occupancy", "the share of time with n servers busy").by("n"),
            amount("groups", "the mean number of groups of effective size j").by("j").counted_from_one(),
            probability("state_probability", "the share of time in `state`"),
        ],
        methods: &[
            method("stable", "a recursion on the number busy; needs the product form"),
            method("printed", "the product form (16) or (2), state by state"),
            method("chain", "the Markov chain, with exponential holding times"),
        ],
        example: "servers=6 rate=2 'sizes=geometric(r=1/3)' holding=1",
    };

    fn new(params: &Params) -> Result<Self> {
        let (servers, sizes) = (params.whole("servers", 1..=limits::CONVOLVED)?, SizeLaw::read(params, "sizes")?);
        let holding = params.reals("holding", Domain::Positive)?;
        let needed = sizes.largest().map_or(servers, |largest| largest.min(servers));
        if holding.len() != 1 && !(needed..=servers.max(sizes.largest().unwrap_or(0))).contains(&holding.len()) {
            return Err(params.bad("holding", format_args!("{} numbers, where 1 or {servers} belong", holding.len())));
        }
        let counts = params.has("state").then(|| params.wholes("state", 0..=limits::CONVOLVED)).transpose()?;
        let state = counts.map(|counts| (1..).zip(counts).filter(|(_, count)| *count > 0).collect::<Vec<_>>());
        if state.as_ref().is_some_and(|state| busy(state) > servers) {
            return Err(params.bad("state", format_args!("it must fit in servers={servers}")));
        }
        let whole = params.word("admission", &["partial", "whole"])? == "whole";
        let verdict = if whole { Verdict::whole_admission() } else { Verdict::partial_admission(&sizes, servers) };
        Ok(Self { servers, rate: params.real("rate", Domain::NonNegative)?, sizes, holding, whole, state, verdict })
    }

    fn default_method(&self) -> &'static str {
        if self.verdict.holds { "stable" } else { "chain" }
    }

    fn indices(&self, quantity: &str) -> Indices {
        (usize::from(quantity == "groups")..=self.servers).into()
    }

    fn lacks(&self, quantity: &str) -> Option<&'static str> {
        (quantity == "state_probability" && self.state.is_none()).then_some("needs `state`")
    }

    fn annotate(&self, answer: &mut Answer) {
        answer.product_form = Some(self.verdict.holds);
        answer.product_form_reason = Some(self.verdict.reason.clone());
        if !self.verdict.holds {
            answer.notes.push(
                "Without a product form the answer depends on the holding law. This one is for exponential times."
                    .into(),
            );
        }
    }

    fn cost(&self, method: &str, _: &[Key], goal: u32) -> Result<Cost> {
        let possible = (1..=self.servers).filter(|size| self.sizes.can_be(*size));
        if method == "chain" {
            let states = enumerate::count_states(self.servers, possible, limits::CHAIN_STATES);
            return markov::cost(states)
                .map_err(|error| if self.verdict.holds { error } else { error.about("there is no product form") });
        }
        if !self.verdict.holds {
            refuse!("it needs the product form, which fails: {}. Use --method chain", self.verdict.reason);
        }
        if method == "printed" {
            return enumerate::cost(self.servers, possible);
        }
        let k = self.servers as f64;
        let band = match &self.sizes {
            SizeLaw::Rational(law) if self.holding.len() == 1 || law.ratio.is_zero() => law.masses.len() as f64,
            _ => 8.0 * f64::from(goal),
        };
        let (steps, per_size) = (k * (band.min(k) + 16.0), self.sizes.fraction_bits());
        let bits = if per_size == 0.0 { 0.0 } else { k * (k.log2() + per_size + size_in_bits(&self.rate)) };
        Ok(Cost::of(steps).storing(8.0 * k).with_fractions(bits, steps / 2.0))
    }

    fn span(_: &Params, _: &str, parameter: &str) -> Result<(Rational, Option<Rational>)> {
        Ok((u8::from(parameter == "servers").into(), None))
    }

    fn limit(&self, key: Key, parameter: &str, end: End) -> Option<Limit> {
        match (key.name, parameter, end) {
            ("blocking", "servers", End::High) => self.rate.is_positive().then(|| Limit::at(0)),
            ("mean_busy", "servers", End::High) if self.holding.len() == 1 => {
                let mean_size = self.sizes.mean(&Exact::<Rug>::new(64)).ok()?.fraction()?;
                Some(Limit::at(mean_size * &self.rate * &self.holding[0]))
            }
            ("mean_busy", "rate" | "holding", End::High) => Some(Limit::at(self.servers)),
            _ => None,
        }
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let groups = Groups::new(ar, self)?;
        let (sums, state_weight) = match method {
            "chain" => groups.balanced()?,
            "printed" => (groups.enumerated()?, groups.state_weight()),
            _ => (groups.recursion()?, groups.state_weight()),
        };
        let total = ar.sum(&sums.occupancy);
        sheet.put("blocking", || groups.lost(&sums.occupancy) / &total);
        sheet.put("mean_busy", || ar.first_moment(&sums.occupancy) / &total);
        sheet.put_each("occupancy", |n| sums.occupancy[n].clone() / &total);
        sheet.put_each("groups", |j| sums.customers[j - 1].clone() / &total);
        sheet.put("state_probability", || state_weight.clone() / &total);
        Ok(())
    }
}

/// The servers that a state keeps busy.
fn busy(state: &[(usize, usize)]) -> usize {
    state.iter().map(|(size, count)| size * count).sum()
}
