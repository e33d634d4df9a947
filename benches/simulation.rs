//! How long a whole run takes: `cargo bench --no-default-features --bench simulation`.

use criterion::{Criterion, criterion_group, criterion_main};
use slewlab::Scene;

/// The time from changing a key to the finished run, as when a slider moves.
fn rerun(criterion: &mut Criterion) {
    for name in ["retriever", "nine-or-thirty", "station-payload"] {
        let scene = Scene::open(name).expect("it is built in");
        criterion
            .bench_function(name, |bencher| bencher.iter(|| scene.with(&["time.seed=2"]).map(|scene| scene.fly())));
    }
}

criterion_group!(benches, rerun);
criterion_main!(benches);
