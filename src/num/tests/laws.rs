//! One suite of laws for every arithmetic.

use super::{fraction, holds, seeded};
use crate::num::{
    Algebra, Arithmetic, Balls, Doubles, Exact, Function, Malachite, Mpfr, NumRational, Rational, Rescaled, Rug, Shadow,
};
use proptest::prelude::*;

/// `x` is the fraction; or holds it, and is near; or just is near, relative to `scale`.
fn assert_is<A: Arithmetic>(ar: &A, x: A::Num, expected: Rational, scale: &Rational) {
    let ball = ar.to_ball(&x);
    assert!(!ar.encloses() || holds(&ball, &expected), "{ball:?} misses {expected}");
    let error = (ball.midpoint().unwrap() - &expected).abs() + super::value(ball.radius());
    assert!(error <= (expected.abs() + scale) >> (ar.bits() - 8), "{ball:?} is far from what was expected");
}

fn obeys_the_laws<A: Arithmetic>(ar: &A, [x, y, z]: &[Rational; 3], n: usize) {
    let [a, b, c] = [x, y, z].map(|value| ar.rational(value));
    let (none, both) = (Rational::new(), x.clone().abs() + y.clone().abs());
    let products = both.clone() * z.clone().abs();
    assert_is(ar, a.clone() + &b, x.clone() + y, &both);
    assert_is(ar, a.clone() - &b, x.clone() - y, &both);
    assert_is(ar, -a.clone() * &b, -x.clone() * y, &none);
    assert_is(ar, (a.clone() + &b) * &c, x.clone() * z + y.clone() * z, &products);
    assert_is(ar, a.clone() * &c / &c, x.clone(), &none);
    assert_is(ar, ar.times(a.clone(), n), x.clone() * Rational::from(n), &none);
    assert_is(ar, ar.over(a.clone(), n), x.clone() / Rational::from(n), &none);
    assert_is(ar, ar.dot([(&a, &c), (&b, &c)].repeat(3).into_iter()), (x.clone() + y) * z * 3, &(products * 3));
    assert_is(ar, ar.power(&c, &3.into()), z.clone().square() * z, &none);
    assert_is(ar, ar.power(&(c.clone() * &c), &fraction(1, 2)), z.clone(), &none);
    assert_is(ar, ar.apply(Function::Sqrt, &(c.clone() * &c)), z.clone(), &none);
    assert_is(ar, ar.exp(&ar.apply(Function::Ln, &c)), z.clone(), &none);
    assert_is(ar, ar.apply(Function::ExpM1, &ar.apply(Function::Ln1p, &c)), z.clone(), &none);
    let angle = ar.apply(Function::Atan, &c);
    assert_is(ar, ar.apply(Function::Sin, &angle) / &ar.apply(Function::Cos, &angle), z.clone(), &z.clone().square());
    assert_eq!(ar.sign(&a), Some(x.cmp0()));
    assert!(super::value(ar.magnitude(&a)) >= x.clone().abs() * fraction(999_999, 1_000_000));
    assert!(!ar.magnitude(&(a / &ar.zero())).is_finite());
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn every_arithmetic_obeys_them(tops in (-999i64..999, -999i64..999, 1i64..999), bottoms in [1i64..99, 1..99, 1..99], n in 1usize..1000) {
        let values = [fraction(tops.0, bottoms[0]), fraction(tops.1, bottoms[1]), fraction(tops.2, bottoms[2])];
        obeys_the_laws(&Doubles, &values, n);
        obeys_the_laws(&Rescaled, &values, n);
        obeys_the_laws(&Mpfr::new(150), &values, n);
        obeys_the_laws(&Balls::new(192), &values, n);
        obeys_the_laws(&Shadow::new(128), &values, n);
        obeys_the_laws(&Exact::<Rug>::new(150), &values, n);
        obeys_the_laws(&Exact::<NumRational>::new(150), &values, n);
        obeys_the_laws(&Exact::<Malachite>::new(150), &values, n);
    }

    #[test]
    fn exact_arithmetics_give_fractions_and_the_shadow_gives_doubles(x in super::fractions(), whole in -999i64..999, bottom in 1i64..9) {
        fn run<A: Arithmetic>(ar: &A, x: &Rational, whole: i64, bottom: i64) -> A::Num {
            let mut total = ar.rational(&whole.into()) * &ar.rational(&fraction(6, bottom));
            ar.add_mul(&mut total, &ar.rational(&whole.into()), &ar.int(7));
            ar.over(total + &ar.rational(x), 3)
        }
        let expected = Some((fraction(6 * whole, bottom) + 7 * whole + &x) / 3);
        prop_assert_eq!(&run(&Exact::<Rug>::new(64), &x, whole, bottom).fraction(), &expected);
        prop_assert_eq!(&run(&Exact::<NumRational>::new(64), &x, whole, bottom).fraction(), &expected);
        prop_assert_eq!(&run(&Exact::<Malachite>::new(64), &x, whole, bottom).fraction(), &expected);
        prop_assert_eq!(run(&Shadow::new(64), &x, whole, bottom).double(), run(&Doubles, &x, whole, bottom));
    }
}
