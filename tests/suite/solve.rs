use crate::support::{fraction, fractions, qref, query, seeded};
use proptest::prelude::*;
use qref::num::Rational;

fn least(line: &str, name: &str) -> usize {
    query(line).solve_for(name).eval().unwrap().value(name).unwrap().parse().unwrap()
}

fn erlang_b(servers: usize, load: &Rational) -> Rational {
    (1..=servers).fold(Rational::from(1), |b, n| b.clone() * load / (b * load + n))
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn a_target_that_is_met_exactly_is_decided_exactly(servers in 1usize..40, top in 1u32..200) {
        let load = Rational::from((top, 7));
        let blocking = erlang_b(servers, &load);
        prop_assert_eq!(least(&format!("erlang-b load={load} blocking={blocking}"), "servers"), servers);
        prop_assert_eq!(least(&format!("erlang-b load={load} blocking={blocking}*(1-1e-200)"), "servers"), servers + 1);
        prop_assert_eq!(fractions(query(&format!("erlang-b servers={servers} blocking={blocking}")).solve_for("load")), [load]);
    }

    #[test]
    fn the_bounds_on_a_load_lie_on_both_sides_of_the_target(servers in 1usize..60, exponent in 1u32..40) {
        let answer = query(&format!("erlang-b servers={servers} blocking=3e-{exponent}")).solve_for("load").arith(qref::Arith::Exact(qref::Rationals::Rug)).eval().unwrap();
        let (entry, target) = (&answer.results["load"], Rational::from(3) / format!("1{}", "0".repeat(exponent as usize)).parse::<Rational>().unwrap());
        let [low, high] = [&entry.lower, &entry.upper].map(|end| end.as_ref().or(entry.exact.as_ref()).unwrap().parse::<Rational>().unwrap());
        prop_assert!(erlang_b(servers, &low) <= target && target <= erlang_b(servers, &high) && (high / low - 1u8) < 1e-29);
    }
}

#[test]
fn a_load_at_a_tie_is_rounded_to_even() {
    assert_eq!(
        query("erlang-b servers=1 blocking=1/9").solve_for("load").digits(2).eval().unwrap().value("load"),
        Some("1.2e-1")
    );
}

#[test]
fn where_blocking_turns_back_the_least_capacity_is_still_found() {
    let line = "batch-loss demand=1,6 rate=1/10,3";
    let blocking: Vec<Rational> =
        (0..30).map(|capacity| fraction(&format!("{line} capacity={capacity}"), "blocking[1]")).collect();
    let first = blocking.iter().position(|blocking| *blocking <= 0.01).unwrap();
    assert!(blocking[first..].iter().any(|later| *later > 0.01));
    assert_eq!(least(&format!("{line} blocking[1]=1%"), "capacity"), first);
}

#[test]
fn closed_forms_are_inverted() {
    assert_eq!(least("mg1k rate=1/2 service=exp(mean=1) blocking=1/31", "capacity"), 4);
    assert_eq!(least("displacement arrivals=exp(mean=2) holding=1 all_busy=1/13", "servers"), 2);
    assert_eq!(fractions(query("erlang-c servers=1 mean_queue=1/2").solve_for("load")), [0.5]);
    assert_eq!(
        fractions(query("bulk-queue arrivals=exp(mean=1) group=1 capacity=1 idle=1/3").solve_for("holding")),
        [Rational::from((2, 3))]
    );
}

#[test]
fn an_unreachable_target_is_refused_with_the_range() {
    qref("solve erlang-b servers=10 carried=12 --for load").exits(2).says("from 0 towards 10");
    qref("solve mmck servers=2 load=3 blocking=0.1 --for capacity").exits(2).says("towards 1/3");
    qref("solve erlang-b load=5 blocking=0 --for servers").exits(2).says("cannot be reached");
    qref("solve erlang-b load=5 blocking=2 --for servers").exits(2).says("2%");
    qref("solve mmck servers=2 capacity=5 occupancy[2]=0.1 --for load").exits(2).says("monotone");
}
