//! Ladder heights that are known in closed form.

use crate::kernels::wiener_hopf::Steps;
use crate::num::tests::{fraction, holds, seeded};
use crate::num::{Algebra, Balls, Magnitude, Rational, power, rough};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(20))]

    /// If a fall is u with the chance (1 − q)·qᵘ, so is H, and then Gₙ = (1 − q)/q·P(rise ≥ n).
    #[test]
    fn geometric_falls_give_the_tails_of_the_rises(
        weights in prop::collection::vec(1i64..9, 1..4),
        tenths in 8i64..10,
        deepest in prop::sample::select(vec![120, 200, 500]),
    ) {
        let ar = Balls::new(192);
        let (q, radius) = (fraction(tenths, 10), 1.02);
        let rises: Vec<_> = weights.iter().map(|weight| fraction(*weight, weights.iter().sum())).collect();
        let falls: Vec<_> = (0..=deepest).map(|u| (1 - q.clone()) * power(&q, u)).collect();
        let rest = Magnitude::new((rough(&q) / radius).powi(deepest as i32 + 1) * radius.powi(3));
        let steps = Steps { rises: &ar.rationals(&rises), falls: &ar.rationals(&falls), radius, rest, lead: 300 };
        let (heights, error) = steps.ladder_heights(&ar).unwrap();
        prop_assert!(error < rest * Magnitude::new(1e4) + Magnitude::new(1e-45));
        for (at, height) in heights.into_iter().enumerate() {
            let known = (1 - q.clone()) / &q * rises[at..].iter().sum::<Rational>();
            prop_assert!(!holds(&height, &known) && holds(&ar.widened(height, error), &known));
        }
    }
}
