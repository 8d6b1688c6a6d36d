//! The benchmarks. Each group holds what is to be compared, so that its ratios come from one run.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

use criterion::{Criterion, criterion_group, criterion_main};
use qref::audit::Audit;
use qref::num::{Doubles, Formula};
use qref::table::{Spec, Table};
use qref::{Arith, Query, Rationals};
use std::hint::black_box;
use std::time::Duration;

fn query(line: &str) -> Query {
    Query::parse(line).expect("a benchmark's query is well formed")
}

/// Each model at a usual size and at ten times that. `N` stands for the size.
fn models(criterion: &mut Criterion) {
    for line in include_str!("models.txt").lines() {
        let (size, line) = line.split_once(' ').expect("a size, then a query");
        let mut group = criterion.benchmark_group(format!("models/{}", line.split(' ').next().unwrap_or_default()));
        for size in [size.to_owned(), format!("{size}0")] {
            let query = query(&line.replace('N', &size));
            group.bench_function(size, |bencher| bencher.iter(|| query.eval().expect("an answer")));
        }
    }
}

/// The generic path in doubles, beside the loop that anyone would write.
fn doubles(criterion: &mut Criterion) {
    let servers = 100_000;
    let load = 99_000.0;
    let formula =
        query(&format!("erlang-b servers={servers} load={load}")).only("blocking").formula().expect("a formula");
    let by_hand = |servers: u32, load: f64| {
        let per_load = 1.0 / load;
        1.0 / (1.0 + (1..=servers).fold(0.0, |odds, n| (odds + 1.0) * f64::from(n) * per_load))
    };
    let textbook = |servers: u32, load: f64| (1..=servers).fold(1.0, |b, n| load * b / (f64::from(n) + load * b));
    let mut group = criterion.benchmark_group("doubles");
    group.bench_function("generic", |bencher| bencher.iter(|| formula.evaluate(&Doubles)));
    group.bench_function("by hand", |bencher| bencher.iter(|| by_hand(black_box(servers), black_box(load))));
    group
        .bench_function("textbook recursion", |bencher| bencher.iter(|| textbook(black_box(servers), black_box(load))));
}

fn rationals(criterion: &mut Criterion) {
    for (name, line) in [
        ("whole steps", "batch-loss capacity=2000 demand=1,2,3,5 rate=130 r=1/4"),
        ("fractions", "mg1k capacity=100 rate=0.9 service=erlang(k=3,mean=1)"),
    ] {
        let mut group = criterion.benchmark_group(format!("rationals/{name}"));
        for rationals in [Rationals::Rug, Rationals::Malachite, Rationals::Num] {
            let query = query(line).only("blocking").arith(Arith::Exact(rationals));
            group.bench_function(rationals.to_string(), |bencher| bencher.iter(|| query.eval().expect("an answer")));
        }
    }
}

fn write(query: &Query) {
    Table::new(Spec::new(query)).and_then(|table| table.write(&mut std::io::sink(), |_| {})).expect("a table");
}

fn cores(criterion: &mut Criterion) {
    let forward = query("erlang-b load=10..5000:10 servers=1..2000").only("blocking");
    let inverse = query("erlang-b servers=1..1000 blocking=0.001..0.017:0.001").solve_for("load");
    let audit = Audit::new(query("erlang-b servers=1..500 load=1..100"));
    let jobs: [(&str, &(dyn Fn() + Sync)); 3] = [
        ("table", &|| write(&forward)),
        ("inverse table", &|| write(&inverse)),
        ("audit", &|| drop(audit.own().expect("a report"))),
    ];
    for (name, job) in jobs {
        let mut group = criterion.benchmark_group(format!("cores/{name}"));
        for threads in [1, 2] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads");
            group.bench_function(threads.to_string(), |bencher| bencher.iter(|| pool.install(job)));
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = models, doubles, rationals, cores
}
criterion_main!(benches);
