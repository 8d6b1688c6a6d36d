//! Ladder heights that are known in closed form.

use crate::kernels::wiener_hopf::Steps;
use crate::num::tests::{fraction, holds, seeded};
use crate::num::{Algebra, Arithmetic, Balls, Magnitude, Rational, power, rough};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(20))]

    /// If a fall is u with the chance (1 − q)·qᵘ, so is H, and then Gₙ = (1 − q)/q·P(rise ≥ n).
    #[test]
    fn geometric_falls_give_the_tails_of_the_rises(
        weights in prop::collection::vec(1i64..9, 1..4),
        tenths in 8i64..10,
        places in prop::sample::select(vec![5, 12, 30]),
    ) {
        const DEEPEST: u32 = 800;
        let ar = Balls::new(192);
        let (q, radius) = (fraction(tenths, 10), 1.02);
        let rises: Vec<_> = weights.iter().map(|weight| fraction(*weight, weights.iter().sum())).collect();
        let falls: Vec<_> = (0..=DEEPEST).map(|u| (1 - q.clone()) * power(&q, u)).collect();
        // A little of the last rise is left out, as the deepest falls are.
        let left_out = power(&fraction(1, 10), places);
        let mut listed = ar.rationals(&rises);
        listed[rises.len() - 1] -= &ar.rational(&left_out);
        let rest = Magnitude::new((rough(&left_out) + rough(&q).powi(DEEPEST as i32)) * radius * radius * radius);
        let steps = Steps { rises: &listed, falls: &ar.rationals(&falls), radius, rest, lead: 300 };
        let (heights, error) = steps.ladder_heights(&ar).unwrap();
        prop_assert!(error < rest * Magnitude::new(1e3));
        for (at, height) in heights.into_iter().enumerate() {
            let known = (1 - q.clone()) / &q * rises[at..].iter().sum::<Rational>();
            prop_assert!(!holds(&height, &known) && holds(&ar.widened(height, error), &known));
        }
    }
}
