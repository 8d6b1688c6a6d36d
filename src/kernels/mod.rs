//! Numerical building blocks, each generic over the arithmetic.

pub(crate) mod affine;
pub(crate) mod convolution;
pub(crate) mod enumerate;
pub(crate) mod gamma;
pub(crate) mod markov;
pub(crate) mod monotone;
pub(crate) mod polynomial;
pub mod roots;
pub(crate) mod series;
mod sparsity;
pub mod toeplitz;

#[cfg(test)]
mod tests;
