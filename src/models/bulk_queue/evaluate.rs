//! Sends the quantities to their method.

use super::characteristic::{Cut, Decay, Factored};
use super::{BulkQueue, Method, Quantity, chain, cost, printed, sandwich, stable};
use crate::laws::SizeLaw;
use crate::models::contract::{Evaluate, Values, each};
use crate::num::{Algebra, Arithmetic, Math, Rational};

impl Evaluate for BulkQueue {
    fn evaluate<A: Arithmetic>(&self, math: Math<A>, method: Method, wanted: &[Quantity]) -> Values<A> {
        let ar = math.arithmetic();
        let last = self.last(wanted);
        let decay = Decay::of(ar, self)?;
        let root = decay.root.clone();
        let per_customer = || math.real(ar.power(&root, &Rational::from((1, self.unit))));
        if wanted.iter().all(|quantity| *quantity == Quantity::Decay) {
            return each(wanted, |_| per_customer());
        }
        let mut roots = Vec::new();
        let law = match (method, &self.group) {
            (Method::Chain, _) => chain::law(ar, self, &decay, last)?,
            (_, SizeLaw::Irrational(_)) => {
                let plan = |roots| cost::newton_if_faster(ar, self, &decay, (last, roots), ar.goal());
                sandwich::law(ar, self, &decay, last, plan)?
            }
            (Method::Stable | Method::Printed, SizeLaw::Rational(_)) => {
                let factored = Factored::new(ar, self, Cut::Whole, decay)?;
                roots.extend(
                    factored
                        .roots
                        .iter()
                        .flat_map(|root| [root.at.re.clone(), root.at.im.clone(), ar.int(root.multiplicity)]),
                );
                if method == Method::Printed {
                    printed::law(math, self, &factored, last)?
                } else {
                    stable::law(ar, self, &factored, last)?
                }
            }
        };
        let mut values = each(wanted, |quantity| match quantity {
            Quantity::Idle => math.real(law.idle.clone()),
            Quantity::Queue(j) if j % self.unit == 0 => math.listed(&law.queue)(j / self.unit),
            Quantity::Queue(_) => math.whole(0),
            Quantity::MeanQueue => math.real(law.mean.clone()) * self.unit,
            Quantity::Decay => per_customer(),
            Quantity::Pgf => math.real(law.pgf.clone().unwrap_or_else(|| ar.undefined())),
        })?;
        values.append(&mut roots);
        Ok(values)
    }
}
