//! Uniformization, cut off early, against the exact fractions of a service of phase type.

use super::arrivals::Arrivals;
use super::{Mapg1k, phases, uniformized};
use crate::Query;
use crate::input::Given;
use crate::models::Problem;
use crate::models::contract::Model;
use crate::num::tests::{holds, seeded};
use crate::num::{Balls, Exact, Rug};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_coarse_expansion_encloses_the_exact_service(
        rates in prop::array::uniform5(0u8..6),
        service in prop::sample::select(vec!["exp(mean=2)", "erlang(k=3,mean=5)", "hyperexp(p=[0.9,0.1],mean=[0.1,9])"]),
        room in 0usize..5,
        goal in prop::sample::select(vec![2, 6, 20, 100]),
    ) {
        let [a, b, c, d, e] = rates;
        let line = format!("mapg1k capacity={} d0=[[0,1/9+{a}],[{b},0]] d1=[[{c},{d}],[1/7,{e}]] service={service}", room + 1);
        let query = Query::parse(&line).unwrap();
        let params = Problem::complete(Mapg1k::INFO, &query.params(&query.task().unwrap()).unwrap()).unwrap();
        let queue = Mapg1k::new(Given::new(&params)).unwrap();

        let exact = Exact::<Rug>::new(64);
        let truth = phases::service(&exact, &Arrivals::new(&exact, &queue), &queue.phase_form(&exact).unwrap(), room).unwrap();
        let balls = Balls::new(192).aiming_at(goal);
        let found = uniformized::service(&balls, &queue, &Arrivals::new(&balls, &queue), room).unwrap();
        for (found, truth) in found.exactly.iter().zip(&truth.exactly).chain(found.at_least.iter().zip(&truth.at_least)) {
            for (ball, truth) in found.entries.iter().zip(&truth.entries) {
                prop_assert!(holds(ball, &truth.fraction().unwrap()), "{ball:?}");
                prop_assert!(ball.accuracy() >= f64::from(goal) - 4.0, "{ball:?}");
            }
        }
    }
}
