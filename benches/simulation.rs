//! How long a whole run takes: `cargo bench --no-default-features --bench simulation`.

use criterion::{Criterion, criterion_group, criterion_main};
use slewlab::Scene;

/// From a changed key to the finished run, as after a slider's move.
fn fly_again(criterion: &mut Criterion) {
    for name in ["retriever", "nine-or-thirty", "station-payload"] {
        let scene = Scene::open(name).expect("it is built in");
        criterion
            .bench_function(name, |bencher| bencher.iter(|| scene.with(&["time.seed=2"]).map(|scene| scene.fly())));
    }
}

criterion_group!(benches, fly_again);
criterion_main!(benches);
