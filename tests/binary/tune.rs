//! `chessbyte tune`

use crate::common::{Scratch, binary, json, refused, text};

/// What a command wrote to standard output and to standard error.
struct Printed {
    weights: String,
    notes: String,
}

fn on_cores(cores: &str, command: &str, more: &[&str]) -> Printed {
    let mut tune = binary();
    tune.args(command.split(' ')).args(more).env("RAYON_NUM_THREADS", cores);
    let output = tune.output().unwrap();
    Printed {
        weights: String::from_utf8(output.stdout).unwrap(),
        notes: String::from_utf8(output.stderr).unwrap(),
    }
}

#[test]
fn tuning_is_repeatable_and_its_kept_positions_give_the_same_weights() {
    let scratch = Scratch::new();
    let kept = scratch.path("kept");
    let command = "tune --weights untuned --games 400 --nodes 100 --seed 3";
    let Printed { weights, notes } = on_cores("1", command, &["--build", "my\nbuild"]);
    // The fit shares out its positions 1,024 at a time.
    let positions: u32 = notes.split(' ').nth(2).unwrap().replace(',', "").parse().unwrap();
    assert!(positions > 8 * 1_024, "{notes}");
    assert_eq!(weights, on_cores("3", command, &["--build", "my build", "--keep", &kept]).weights);

    let again = text(&["tune", "--weights", "untuned", "--positions", &kept]);
    assert!(again.lines().skip(2).eq(weights.lines().skip(2)));
    assert!(again.contains("\n# Games played by: my build: tune --weights untuned --games 400 "));
    let value = |weights: &str| {
        json(&["eval", "--scheme", "extended", "--moves", "e4", "--weights", weights])["cp"].clone()
    };
    assert_ne!(value(&scratch.file("weights", again)), value("untuned"));
    refused(&["tune", "--games", "1", "--keep", &kept], "give --overwrite");
    refused(&["tune", "--positions", &kept, "--overwrite", "--output", &kept], "being read");
}

#[test]
fn the_dials_are_tuned_alike_on_any_number_of_cores_and_then_change_the_search() {
    let command = "tune --search --games 40 --nodes 100 --seed 3";
    let dials = on_cores("1", command, &[]).weights;
    let scratch = Scratch::new();
    let kept = scratch.path("kept");
    assert_eq!(dials, on_cores("3", command, &["--keep", &kept]).weights);
    let fit = json(&["tune", "--positions", &kept, "--output", &scratch.path("weights")]);
    assert_eq!(fit["rounds"][0]["games"], 40);
    assert!(!dials.contains("[extended]"), "{dials}");
    let nodes = |weights: &str| {
        json(&["analyse", "--scheme", "extended", "--depth", "8", "--weights", weights])["nodes"]
            .clone()
    };
    assert_ne!(nodes(&scratch.file("dials", dials)), nodes("report"));
}

#[test]
fn a_fit_is_judged_only_once_a_tenth_game_has_been_kept_from_it() {
    let notes = |games| on_cores("1", "tune --nodes 100 --games", &[games]).notes;
    assert!(notes("9").contains("too few to judge the fit by"));
    assert!(notes("10").contains("error on unseen games 0."));
}
