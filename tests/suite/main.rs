//! Tests of the library and the binary, as their users see them.

mod audit_code;
mod audit_files;
mod baselines;
mod budgets;
mod check;
mod cli;
mod docs;
mod edges;
mod field_cases;
mod identities;
mod insensitivity;
mod layouts;
mod limits;
mod models;
mod neighbours;
mod queues;
mod released;
mod solve;
mod stored;
mod support;
mod table;
mod table_files;
mod vectors;
mod writers;
