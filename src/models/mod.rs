//! The models, and the catalogue that describes them.

mod contract;
mod problem;
mod system;

// What several models share.
mod classical;
mod roughan;
mod shanbhag;

pub use crate::input::{Kind, Parameter};
pub use contract::info::{Method, ModelInfo, Quantity};

pub(crate) use contract::{End, Key, Limit, Span};
pub(crate) use problem::{Problem, SharedRecursion};
pub(crate) use system::{recursion_parameter, span};

use crate::error::{Result, unknown};

system::catalogue! {
    erlang_b::ErlangB,
    erlang_c::ErlangC,
    erlang_a::ErlangA,
    engset::Engset,
    mmck::Mmck,
    displacement::Displacement,
    infinite_server::InfiniteServer,
    batch_loss::BatchLoss,
    group_loss::GroupLoss,
    mg1k::Mg1k,
    threshold::Threshold,
    bulk_queue::BulkQueue,
}

/// The model with this name, in any letter case.
///
/// # Errors
/// If there is none. The message suggests the nearest name.
pub fn find(name: &str) -> Result<&'static ModelInfo> {
    let found = catalogue().iter().find(|info| info.name.eq_ignore_ascii_case(name));
    found.copied().ok_or_else(|| unknown("model", name, catalogue().iter().map(|info| info.name)))
}
