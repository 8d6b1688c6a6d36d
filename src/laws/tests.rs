use super::{SizeLaw, Tails, TimeLaw};
use crate::input::{Grid, Params};
use crate::kernels::convolution::renewal;
use crate::num::tests::{fraction, holds};
use crate::num::{Algebra, Arithmetic, Balls, Exact, Rational, Rug};

const TIMES: [&str; 9] = [
    "exp(2)",
    "det(3/2)",
    "erlang(3,2)",
    "gamma(5/2,3/2)",
    "hyperexp([1/4,3/4],[3,1/3])",
    "uniform(0,2)",
    "uniform(1,1.01)",
    "empirical([0,1,4],[1/2,1/4,1/4])",
    "phase([1/2,1/2],[[-3,2],[1,-2]])",
];

fn params(text: &str) -> Params {
    Grid::new(&[("law".into(), text.into())], |_| false).unwrap().single().unwrap()
}

#[test]
fn the_counts_generate_the_transform() {
    let (ar, z) = (Balls::new(256), fraction(1, 4));
    for text in TIMES {
        let law = TimeLaw::read(&params(text), "law").unwrap().prepare(&ar);
        let series = ar.horner(&law.counts(&ar, &ar.int(2), 100, Tails::AtLeast).unwrap().mass, &ar.rational(&z));
        let (value, complement) = law.transform(&ar, &ar.rational(&fraction(3, 2)));
        assert!((series - &value).magnitude().log2() < -190.0, "{text}");
        assert!(holds(&(value + &complement), &1.into()), "{text}");
    }
}

#[test]
fn coarsely_truncated_tails_hold_the_complements_of_the_masses() {
    let (coarse, fine) = (Balls::new(256).aiming_at(20), Balls::new(1500));
    for text in TIMES {
        let law = TimeLaw::read(&params(text), "law").unwrap();
        let counts = law.prepare(&coarse).counts(&coarse, &coarse.int(2), 40, Tails::ExcessPairs).unwrap();
        let mut taken = law.prepare(&fine).counts(&fine, &fine.int(2), 40, Tails::AtLeast).unwrap().mass;
        for (tail, mut rest) in counts.tails.iter().zip(law.prepare(&fine).moments(&fine, &fine.int(2))) {
            let mut expected = vec![rest.clone()];
            for part in &taken {
                rest -= part;
                expected.push(rest.clone());
            }
            assert!(
                tail.iter().zip(&expected).all(|(ball, exact)| ball.meets(exact) && ball.accuracy() > 15.0),
                "{text}"
            );
            taken = expected.split_off(1);
        }
    }
}

#[test]
fn running_sums_of_stages_equal_the_convolution() {
    let ar = Exact::<Rug>::new(64);
    for text in [TIMES[0], TIMES[2], TIMES[4], TIMES[8]] {
        let (law, rate) = (TimeLaw::read(&params(text), "law").unwrap().prepare(&ar), ar.rational(&fraction(2, 3)));
        let counts = law.counts(&ar, &rate, 15, Tails::AtLeast).unwrap();
        let plain = renewal(&ar, &counts.at_least()[1..], &counts.at_least()[2..], &counts.mass[0], 12).unwrap();
        let tuned = law.crossings(&ar, &rate, 12).unwrap().unwrap();
        assert_eq!(tuned[11].fraction().unwrap(), plain[11].fraction().unwrap(), "{text}");
    }
}

#[test]
fn laws_of_sizes_have_their_stated_masses() {
    let ar = Balls::new(128);
    let third = |text: &str| SizeLaw::read(&params(text), "law").unwrap().counts(&ar, 5).unwrap().mass[3].to_f64();
    let stated = [
        ("3", 1.0),
        ("1/2,1/8,3/8", 0.375),
        ("geometric(1/3)", 2.0 / 27.0),
        ("geotail([1/2],1/4)", 3.0 / 32.0),
        ("poisson1(3)", 2.0 / 2f64.exp()),
        ("logarithmic(1/2)", 1.0 / 24.0 / 2f64.ln()),
    ];
    stated.into_iter().for_each(|(text, mass)| approx::assert_relative_eq!(third(text), mass, max_relative = 1e-14));
    let mean: Rational = TimeLaw::read(&params(TIMES[8]), "law").unwrap().mean();
    assert_eq!(mean, 1);
}

/// The rest of a geometric law is exactly the bound on it, so a smaller bound would miss.
#[test]
fn the_bound_on_the_last_tail_is_attained() {
    let (ar, ratio) = (Balls::new(256).aiming_at(10), fraction(1, 3));
    let law = TimeLaw::read(&params("exp(1)"), "law").unwrap().prepare(&ar);
    let counts = law.counts(&ar, &ar.rational(&fraction(1, 2)), 30, Tails::ExcessPairs).unwrap();
    for (tail, odds) in [counts.at_least(), counts.excess(), counts.excess_pairs()].into_iter().zip([1, 2, 4]) {
        assert!(holds(&tail[30], &(crate::num::power(&ratio, 30) / odds)) && tail[30].accuracy() < 60.0);
    }
}

/// With a shape above 1 the ratios of the masses start far above their limit.
#[test]
fn a_tail_is_not_cut_while_its_masses_fall_slowly() {
    let law = TimeLaw::read(&params("erlang(200,20)"), "law").unwrap();
    let (coarse, exact) = (Balls::new(256).aiming_at(2), Exact::<Rug>::new(64));
    let truth = law.prepare(&exact).counts(&exact, &exact.one(), 40, Tails::AtLeast).unwrap().at_least()[40]
        .fraction()
        .unwrap();
    assert!(holds(
        &law.prepare(&coarse).counts(&coarse, &coarse.one(), 40, Tails::AtLeast).unwrap().at_least()[40],
        &truth
    ));
}
