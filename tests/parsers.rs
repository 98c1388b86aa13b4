//! The fuzz targets, on seeded corruptions of good input.

use chessbyte::internals::fuzz::TARGETS;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{RngSeed, TestRunner};

#[test]
fn every_parser_survives_corrupt_input() {
    std::thread::scope(|scope| {
        for &(name, target) in TARGETS {
            scope.spawn(move || corrupt_each_seed(name, target));
        }
    });
}

fn corrupt_each_seed(name: &str, target: fn(&[u8])) {
    let seeds: Vec<_> = std::fs::read_dir(format!("tests/data/seeds/{name}")).unwrap().collect();
    assert!(!seeds.is_empty());
    for seed in seeds {
        let seed = std::fs::read(seed.unwrap().path()).unwrap();
        target(&seed);
        // Each edit puts one byte, new or borrowed from the seed, in place of up to three.
        let edits = prop::collection::vec(
            (any::<Index>(), 0..4usize, any::<Index>(), any::<Option<u8>>()),
            1..4,
        );
        let config = ProptestConfig {
            cases: 500,
            rng_seed: RngSeed::Fixed(1967),
            failure_persistence: None,
            ..Default::default()
        };
        let outcome = TestRunner::new(config).run(&edits, |edits| {
            let mut bytes = seed.clone();
            for (place, removed, borrowed, new) in edits {
                let start = place.index(bytes.len() + 1);
                let end = bytes.len().min(start + removed);
                let byte = new.unwrap_or(*borrowed.get(&seed));
                bytes.splice(start..end, [byte]);
            }
            target(&bytes);
            Ok(())
        });
        outcome.unwrap_or_else(|failure| panic!("{name}: {failure}"));
    }
}
