//! Runs a formula of your own through the checker: two ways to the chance that a Poisson count is 2 or more.

use qref::check::Checker;
use qref::num::{Arithmetic, Formula, Function, Rational};

/// 1 − e⁻ᵃ − a·e⁻ᵃ
struct Textbook(Rational);

impl Formula for Textbook {
    fn evaluate<A: Arithmetic>(&self, ar: &A) -> qref::Result<Vec<A::Num>> {
        let mean = ar.rational(&self.0);
        let none = ar.apply(Function::Exp, &-mean.clone());
        Ok(vec![ar.site("1 − P(0) − P(1)", ar.int(1) - &none - &(mean * &none))])
    }
}

/// e⁻ᵃ·(eᵃ − 1 − a)
struct Rearranged(Rational);

impl Formula for Rearranged {
    fn evaluate<A: Arithmetic>(&self, ar: &A) -> qref::Result<Vec<A::Num>> {
        let mean = ar.rational(&self.0);
        let rest = ar.site("expm1(a) − a", ar.apply(Function::ExpM1, &mean) - &mean);
        Ok(vec![rest * &ar.apply(Function::Exp, &-mean)])
    }
}

fn main() -> qref::Result<()> {
    let mean = Rational::from((1, 2000));
    let (textbook, rearranged) = (Textbook(mean.clone()), Rearranged(mean));
    let report =
        Checker::new(&textbook, &["tail"])?.method("textbook", &textbook)?.method("rearranged", &rearranged)?.report();
    println!("certified: {}", report.results["tail"].reference);
    for (_, run) in report.runs().filter(|(_, run)| run.arith == "f64") {
        println!("{}: {:.1} digits, {}", run.method, run.correct_digits.unwrap_or(0.0), run.verdict);
        run.sites.iter().for_each(|site| println!("  {} loses {} digits", site.name, site.digits_lost));
    }
    Ok(())
}
