//! The parts of the engine, on the positions of the report's games.

use chessbyte::internals::bench::{self, ExactTable, HashedTable};
use chessbyte::{Engine, Game, Limits, Position, Scheme, Settings, perft};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

fn positions() -> Vec<Position> {
    bench::report_games().iter().flatten().map(|game| *game.position()).collect()
}

fn generation(criterion: &mut Criterion) {
    let positions = positions();
    let moves = positions.iter().map(|position| position.legal_moves().len() as u64).sum();
    let mut group = criterion.benchmark_group("generation");
    group.throughput(Throughput::Elements(moves));
    group.bench_function("generate and make", |bencher| {
        bencher.iter(|| bench::make_moves(&positions))
    });
    group.throughput(Throughput::Elements(4_865_609));
    group.bench_function("perft 5", |bencher| bencher.iter(|| perft(&Position::start(), 5)));
}

fn evaluation(criterion: &mut Criterion) {
    let positions = positions();
    let mut group = criterion.benchmark_group("evaluation");
    group.throughput(Throughput::Elements(positions.len() as u64));
    group.bench_function("historical", |bencher| bencher.iter(|| bench::evaluate(&positions)));
}

fn table(criterion: &mut Criterion) {
    let children =
        |position: Position| position.legal_moves().filter_map(move |mv| position.play(mv).ok());
    let positions: Vec<_> = positions().into_iter().flat_map(children).flat_map(children).collect();
    let mut group = criterion.benchmark_group("table");
    group.throughput(Throughput::Elements(positions.len() as u64));
    let exact = ExactTable::new(64).unwrap();
    let mut hashed = HashedTable::new(64);
    group.bench_function("256-bit keys", |bencher| {
        bencher.iter(|| exact.probe_or_store(&positions))
    });
    group.bench_function("64-bit keys", |bencher| {
        bencher.iter(|| hashed.probe_or_store(&positions))
    });
}

fn search(criterion: &mut Criterion) {
    let games: Vec<Game> = bench::report_games().into_iter().flatten().step_by(50).collect();
    let mut group = criterion.benchmark_group("search");
    for (scheme, depth) in [(Scheme::Absolute, 4), (Scheme::Active3, 4), (Scheme::Extended, 7)] {
        let mut settings = Settings::default();
        settings.scheme = scheme;
        settings.hash = 1;
        let mut engine = Engine::new(settings).unwrap();
        let mut nodes = || {
            engine.new_game();
            games.iter().map(|game| engine.search(game, &Limits::depth(depth)).nodes).sum::<u64>()
        };
        group.throughput(Throughput::Elements(nodes()));
        group.bench_function(format!("{scheme} to depth {depth}"), |bencher| {
            bencher.iter(&mut nodes)
        });
    }
}

criterion_group!(benches, generation, evaluation, table, search);
criterion_main!(benches);
