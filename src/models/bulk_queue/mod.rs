//! Dukhovny's GI^X/M^Y/1 queue, seen just before an arrival. Argued in `proofs/bulk-queue.md`.

mod chain;
mod characteristic;
mod ladder;
mod printed;
mod stable;
mod withdrawals;

use super::info::{amount, method, parameter, probability};
use super::{End, Indices, Key, Kind, Limit, Model, ModelInfo, Sheet, Wanted};
use crate::answer::Answer;
use crate::error::{Error, Result, excerpt, refuse};
use crate::input::{Domain, Params, fraction_text};
use crate::kernels::markov;
use crate::laws::{SizeLaw, TimeLaw};
use crate::limits;
use crate::num::{Algebra, Arithmetic, Cost, Decimal, Exact, Rational, Rescaled, Rug};
use characteristic::{Cut, Decay, Factored};

pub(crate) struct BulkQueue {
    arrivals: TimeLaw,
    /// α, in units of `unit` customers.
    group: SizeLaw,
    /// β, likewise.
    capacity: SizeLaw,
    /// The greatest common divisor of the sizes as they were given.
    unit: usize,
    holding: Rational,
    resident: bool,
    upto: usize,
}

/// The stationary law, in reduced units.
struct Law<T> {
    /// p_e; 0 for a visiting server.
    idle: T,
    /// p_j, from j = 0.
    queue: Vec<T>,
    mean: T,
}

impl Model for BulkQueue {
    const INFO: &'static ModelInfo = &ModelInfo {
        name: "bulk-queue",
        about: "GI^X/M^Y/1: groups arrive, and a server takes groups (Dukhovny)",
        parameters: &[
            parameter("arrivals", Kind::Times, "the law of the time between groups"),
            parameter("group", Kind::Sizes, "the law of α, the size of an arriving group"),
            parameter("capacity", Kind::Sizes, "the law of β, the most that one service takes"),
            parameter("holding", Kind::Real, "1/μ, the mean of the exponential service time"),
            parameter("server", Kind::Word, "`resident` waits when idle; `visiting` never does").or("resident"),
            parameter("upto", Kind::Whole, "the last queue length shown").or("10"),
        ],
        quantities: &[
            probability("idle", "p_e, the chance that an arrival finds a resident server idle").falling(&["holding"]),
            probability("queue", "p_j, the chance that it finds the server busy and j waiting").by("j"),
            amount("mean_queue", "the mean number that it finds waiting").rising(&["holding"]),
            probability("decay", "the largest root of (15), at whose rate p_j falls").rising(&["holding"]),
        ],
        methods: &[
            method("stable", "(44), (45) and (53), through the coefficients of the factor R⁺"),
            method("printed", "the closed forms of cases 1 to 5, by partial fractions"),
            method("chain", "the Markov chain of Lemma 2, truncated"),
        ],
        example: "'arrivals=det(mean=2)' group=1/4,1/4,1/4,1/4 capacity=3 holding=1",
    };

    fn new(params: &Params) -> Result<Self> {
        let (group, capacity) = (SizeLaw::read(params, "group")?, SizeLaw::read(params, "capacity")?);
        let unit = capacity.common_divisor(group.common_divisor(0, usize::MAX), usize::MAX);
        let model = Self {
            arrivals: TimeLaw::read_positive(params, "arrivals")?,
            group: group.divided(unit),
            capacity: capacity.divided(unit),
            unit,
            holding: params.real("holding", Domain::Positive)?,
            resident: params.word("server", &["resident", "visiting"])? == "resident",
            upto: params.whole("upto", 0..=limits::CONVOLVED)?,
        };
        if matches!(&model.group, SizeLaw::Rational(law) if law.masses.len() > limits::ROOTS) {
            return Err(params.past("group", format_args!("groups of {}", limits::ROOTS)));
        }
        model.require_stability().map(|()| model)
    }

    fn indices(&self, _: &str) -> Indices {
        Indices { shown: 0..=self.upto, last: limits::CONVOLVED }
    }

    fn lacks(&self, quantity: &str) -> Option<&'static str> {
        (quantity == "idle" && !self.resident).then_some("needs server=resident")
    }

    fn annotate(&self, answer: &mut Answer) {
        if self.unit > 1 {
            let unit = self.unit;
            answer.notes.push(format!("All sizes are multiples of {unit}. Lengths count customers; the roots are those of the sizes over {unit}."));
        }
        if answer.method == "chain" {
            answer.notes.push(
                "The chain is truncated. Certified and exact answers include a proven bound on the effect.".into(),
            );
        } else if !matches!(self.group, SizeLaw::Rational(_)) {
            answer.notes.push(
                "This law of groups is not rational, so it is enclosed between two that are, and no roots are listed."
                    .into(),
            );
        }
    }

    fn cost(&self, method: &str, keys: &[Key], goal: u32) -> Result<Cost> {
        let (entries, decay) = (self.last(keys) as f64, Decay::of(&Rescaled, self)?);
        let search =
            Cost::of(40.0 * (self.arrivals.transform_steps() + self.capacity.pgf_steps())).with_fractions(64.0, 0.0);
        if method == "chain" {
            return Ok(search.and(markov::cost(2.0 * chain::last_level(&Rescaled, &decay, self.last(keys), goal))?));
        }
        let (roots, sides) = match &self.group {
            SizeLaw::Rational(law) => (law.masses.len() as f64, 1.0),
            _ if method == "printed" => refuse!("the closed forms need a rational law of groups"),
            _ => (Cut::size(&Rescaled, self, &decay, self.last(keys), goal)? as f64, 2.0),
        };
        let per_root = 40.0 * (roots + self.arrivals.transform_steps() + self.capacity.pgf_steps());
        // Rectangles grow under repeated products, and the roots of a cut law are ill-conditioned.
        let lost =
            24.0 + 3.0 * roots.sqrt() + (sides - 1.0) * roots * f64::from(matches!(self.group, SizeLaw::Poisson1(_)));
        let heavy = -2.0 * decay.gap.log2().max(-60.0);
        Ok(search.and(
            Cost::of(sides * roots * (per_root + entries))
                .storing(20.0 * roots + 3.0 * entries)
                .losing(lost + heavy)
                .needing(heavy),
        ))
    }

    fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
        let (decay, last) = (Decay::of(ar, self)?, self.last(sheet.keys));
        sheet.put("decay", || ar.power(&decay.root, &Rational::from((1, self.unit))));
        if sheet.keys.iter().all(|key| key.name == "decay") {
            return Ok(());
        }
        let law = match (method, &self.group) {
            ("chain", _) => chain::law(ar, self, &decay, last)?,
            (_, SizeLaw::Rational(_)) => {
                let factored = Factored::new(ar, self, Cut::Whole, decay)?;
                sheet.extra = factored
                    .roots
                    .iter()
                    .flat_map(|root| [root.at.re.clone(), root.at.im.clone(), ar.int(root.multiplicity)])
                    .collect();
                if method == "printed" {
                    printed::law(ar, self, &factored, last)?
                } else {
                    stable::law(ar, self, &factored, last)?
                }
            }
            _ => self.sandwiched(ar, &decay, last)?,
        };
        sheet.put("idle", || law.idle.clone());
        sheet.put_each("queue", |j| if j % self.unit == 0 { law.queue[j / self.unit].clone() } else { ar.zero() });
        sheet.put("mean_queue", || ar.times(law.mean.clone(), self.unit));
        Ok(())
    }

    fn span(params: &Params, _: &str, parameter: &str) -> Result<(Rational, Option<Rational>)> {
        let ar = Exact::<Rug>::new(256);
        let mean = |name: &str| SizeLaw::read(params, name)?.mean(&ar);
        let critical =
            mean("capacity")? / &mean("group")? * &ar.rational(&TimeLaw::read_positive(params, "arrivals")?.mean());
        Ok((
            0.into(),
            critical.fraction().or_else(|| Some(ar.to_ball(&critical).bounds()?.0)).filter(|_| parameter == "holding"),
        ))
    }

    fn limit(&self, key: Key, _: &str, end: End) -> Option<Limit> {
        // Every root lies above the pole of a(1/z), and nears it as services grow short.
        let pole = match &self.group {
            SizeLaw::Rational(law) => law.ratio.clone(),
            SizeLaw::Logarithmic(r) => r.clone(),
            SizeLaw::Poisson1(_) => 0.into(),
        };
        (key.name == "decay" && end == End::Low && !self.arrivals.can_be_zero()).then(|| Limit::at(pole))
    }
}

impl BulkQueue {
    /// The last queue length that has to be found, in reduced units.
    fn last(&self, keys: &[Key]) -> usize {
        keys.last_index("queue").unwrap_or(0) / self.unit
    }

    /// μ
    fn service_rate<A: Arithmetic>(&self, ar: &A) -> A::Num {
        ar.one() / &ar.rational(&self.holding)
    }

    /// Theorem 1: a < μbg.
    fn require_stability(&self) -> Result<()> {
        let services = self.arrivals.mean() / &self.holding;
        // Logarithms can tie only where their arguments are powers of one number. No precision
        // separates those, and past the last one tried the load is 1 for every purpose.
        for bits in [128, 4096, 1 << 17] {
            let ar = Exact::<Rug>::new(bits);
            let (arriving, leaving) = (self.group.mean(&ar)?, self.capacity.mean(&ar)? * &ar.rational(&services));
            let margin = if self.group == self.capacity {
                ar.rational(&(services.clone() - 1))
            } else {
                leaving.clone() - &arriving
            };
            if ar.is_positive(&margin) {
                return Ok(());
            }
            if ar.sign(&margin).is_some() {
                let [a, mu_b_g] =
                    [arriving, leaving].map(|side| ar.times(side, self.unit)).map(|side| match side.fraction() {
                        Some(fraction) => excerpt(&fraction_text(&fraction)),
                        None => format!("about {}", Decimal::of_midpoint(&ar.to_ball(&side), 12).unwrap_or_default()),
                    });
                refuse!(
                    "unstable: the mean `group` a = {a} must be below μbg = {mu_b_g}, the mean `capacity` times the mean of `arrivals` over `holding`"
                );
            }
        }
        Err(Error::Input("critical: the mean `group` a and μbg agree to 39,000 digits".into()))
    }

    /// For a law of groups that is not rational. The queue grows with the groups, so its law lies
    /// between those for a smaller and a larger rational law.
    fn sandwiched<A: Arithmetic>(&self, ar: &A, decay: &Decay<A::Num>, last: usize) -> Result<Law<A::Num>> {
        let size = Cut::size(ar, self, decay, last, ar.goal())?;
        let solve =
            |cut: Cut| stable::law(ar, self, &Factored::new(ar, self, cut, Decay::of_cut(ar, self, cut)?)?, last);
        let lower = solve(Cut::Below(size))?;
        if !ar.encloses() {
            return Ok(lower);
        }
        let upper = solve(Cut::Above(size))?;
        // Count an idle server as −1. Two ordered whole numbers differ with at most the chance of their mean gap.
        let gap = ar.magnitude(&(upper.mean - &upper.idle - &lower.mean + &lower.idle));
        Ok(lower.widened(ar, gap))
    }
}

impl<T: crate::num::Number> Law<T> {
    fn widened<A: Arithmetic<Num = T>>(mut self, ar: &A, error: crate::num::Magnitude) -> Self {
        self.queue.iter_mut().chain([&mut self.idle, &mut self.mean]).for_each(|value| ar.widen(value, error));
        self
    }
}
