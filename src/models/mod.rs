//! The models, and the catalogue that describes them.

mod batch_loss;
mod bulk_queue;
mod classical;
mod group_loss;
mod info;
mod limit;
mod model;
mod problem;
mod roughan;
mod shanbhag;
mod sheet;

pub use info::{Kind, Method, ModelInfo, Parameter, Quantity};
pub(crate) use limit::{End, Limit};
pub(crate) use problem::{Ladder, Problem};
pub(crate) use sheet::{Key, Wanted};

use crate::answer::Answer;
use crate::error::{Result, unknown};
use crate::input::Params;
use crate::num::{Arithmetic, Cost, Rational};
use model::{Indices, Model};
use sheet::Sheet;

/// Declares the catalogue, and the enum that dispatches to its models.
macro_rules! catalogue {
    ($($variant:ident: $model:ty,)*) => {
        /// Every model.
        pub fn catalogue() -> &'static [&'static ModelInfo] {
            &[$(<$model>::INFO),*]
        }

        /// Any one model, with its parameters.
        pub(crate) enum System {
            $($variant($model),)*
        }

        impl System {
            fn read(info: &ModelInfo, params: &Params) -> Result<Self> {
                $(if info.name == <$model>::INFO.name {
                    return <$model>::new(params).map(Self::$variant);
                })*
                Err(unknown("model", info.name, []))
            }

            /// See [`Model::LADDER`].
            pub fn ladder(info: &ModelInfo) -> Option<&'static str> {
                [$((<$model>::INFO.name, <$model>::LADDER)),*].into_iter().find(|(name, _)| *name == info.name)?.1
            }

            /// See [`Model::span`].
            pub fn span(info: &ModelInfo, params: &Params, quantity: &str, parameter: &str) -> Result<(Rational, Option<Rational>)> {
                $(if info.name == <$model>::INFO.name {
                    return <$model>::span(params, quantity, parameter);
                })*
                Err(unknown("model", info.name, []))
            }

            fn cost(&self, method: &str, keys: &[Key], goal: u32) -> Result<Cost> {
                match self { $(Self::$variant(model) => model.cost(method, keys, goal),)* }
            }

            fn evaluate<A: Arithmetic>(&self, ar: &A, method: &str, sheet: &mut Sheet<A::Num>) -> Result<()> {
                match self { $(Self::$variant(model) => model.evaluate(ar, method, sheet),)* }
            }

            fn climb<A: Arithmetic>(&self, ar: &A, rungs: &[usize], keys: &[Key]) -> Result<Vec<A::Num>> {
                match self { $(Self::$variant(model) => model.climb(ar, rungs, keys),)* }
            }

            fn default_method(&self) -> &'static str {
                match self { $(Self::$variant(model) => model.default_method(),)* }
            }

            fn indices(&self, quantity: &str) -> Indices {
                match self { $(Self::$variant(model) => model.indices(quantity),)* }
            }

            fn lacks(&self, quantity: &str) -> Option<&'static str> {
                match self { $(Self::$variant(model) => model.lacks(quantity),)* }
            }

            fn annotate(&self, answer: &mut Answer) {
                match self { $(Self::$variant(model) => model.annotate(answer),)* }
            }

            fn limit(&self, key: Key, parameter: &str, end: End) -> Option<Limit> {
                match self { $(Self::$variant(model) => model.limit(key, parameter, end),)* }
            }
        }
    };
}

catalogue! {
    ErlangB: classical::ErlangB,
    ErlangC: classical::ErlangC,
    ErlangA: classical::ErlangA,
    Engset: classical::Engset,
    Mmck: classical::Mmck,
    Displacement: shanbhag::Displacement,
    InfiniteServer: shanbhag::InfiniteServer,
    BatchLoss: batch_loss::BatchLoss,
    GroupLoss: group_loss::GroupLoss,
    Mg1k: roughan::Mg1k,
    Threshold: roughan::Threshold,
    BulkQueue: bulk_queue::BulkQueue,
}

/// The model with this name, in any letter case.
///
/// # Errors
/// If there is none. The message suggests the nearest name.
pub fn find(name: &str) -> Result<&'static ModelInfo> {
    let found = catalogue().iter().find(|info| info.name.eq_ignore_ascii_case(name));
    found.copied().ok_or_else(|| unknown("model", name, catalogue().iter().map(|info| info.name)))
}
