//! qref
#![allow(dead_code, unused_imports)]
mod answer;
mod budget;
mod error;
mod input;
pub mod kernels;
mod laws;
mod limits;
pub mod models;
pub mod num;
pub use answer::{Answer, Entry, RootEntry};
pub use budget::Budget;
pub use error::{Error, Result};
