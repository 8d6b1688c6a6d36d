//! qref
#![allow(dead_code, unused_imports)]
mod answer;
pub mod audit;
mod budget;
pub mod certify;
pub mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
pub mod identities;
mod input;
pub mod kernels;
mod laws;
mod limits;
pub mod models;
pub mod num;
mod query;
mod solve;
pub mod table;
pub use answer::{Answer, Entry, RootEntry};
pub use budget::Budget;
pub use certify::Rationals;
pub use error::{Error, Result};
pub use query::{Arith, Query};
