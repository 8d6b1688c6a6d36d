//! Tests of the library and the binary, as their users see them.

mod audit_code;
mod audit_files;
mod budgets;
mod check;
mod cli;
mod docs;
mod field_cases;
mod identities;
mod insensitivity;
mod limits;
mod models;
mod solve;
mod stored;
mod support;
mod table;
mod vectors;
