//! Laws of sizes, on 1, 2, 3, ….

mod irrational;
mod size_law;
#[cfg(test)]
mod tests;

pub(crate) use geotail::Geotail;
pub(crate) use irrational::Irrational;
pub(crate) use size_law::SizeLaw;

use super::Signature;

irrational::laws! {
    geometric,
    geotail,
    poisson1: Poisson1,
    logarithmic: Logarithmic,
}

/// A generating function. It takes z and 1 − z, and gives its value and 1 less that value.
pub(crate) type Pgf<'a, T> = Box<dyn Fn(&T, &T) -> (T, T) + 'a>;

pub(crate) fn size_laws() -> impl Iterator<Item = Signature> {
    LAWS.iter().map(|law| law.signature)
}
