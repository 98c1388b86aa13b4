//! `chessbyte tune`

use std::fs;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use crate::common::{Scratch, binary, json, refused, text};
use crate::outputs::file_names;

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

fn in_folder(folder: &Scratch, command: &str) -> Command {
    let mut tune = binary();
    tune.args(command.split(' ')).current_dir(folder.path(""));
    tune.stdout(Stdio::piped()).stderr(Stdio::piped());
    tune
}

fn notes(output: &Output) -> &str {
    str::from_utf8(&output.stderr).unwrap()
}

/// Starts a run on one core, and waits until it has saved the trial of this number, or has ended.
fn playing(folder: &Scratch, command: &str, trial: u64) -> Child {
    let mut child = in_folder(folder, command).env("RAYON_NUM_THREADS", "1").spawn().unwrap();
    let has_trial = |name: &String| {
        let text = fs::read_to_string(folder.path(name)).unwrap_or_default();
        text.contains(&format!("# trial {trial} "))
    };
    while !file_names(folder).iter().any(has_trial) && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

/// The folder of a run that was killed in its second round, or its second batch of trials.
fn killed(command: &str) -> Scratch {
    // On a busy machine the run may end before the kill arrives.
    for _ in 0..10 {
        let folder = Scratch::new();
        let mut child = playing(&folder, command, 16);
        child.kill().unwrap();
        child.wait().unwrap();
        if matches!(&file_names(&folder)[..], [name] if name.ends_with(".unfinished")) {
            return folder;
        }
    }
    panic!("no run of `{command}` has left its games");
}

#[test]
fn a_killed_run_resumes_to_the_results_of_an_unbroken_one() {
    for command in [
        "tune --games 32 --rounds 2 --nodes 100 --seed 5 --keep kept --output weights",
        "tune --search --games 80 --nodes 100 --seed 5",
    ] {
        let unbroken = Scratch::new();
        let expected = in_folder(&unbroken, command).output().unwrap();
        let broken = killed(command);

        let again = in_folder(&broken, command).output().unwrap();
        assert!(notes(&again).contains("unfinished run: give --resume"), "{}", notes(&again));
        let resumed = in_folder(&broken, command).arg("--resume").output().unwrap();
        assert!(resumed.status.success(), "{}", notes(&resumed));
        let recalled: u64 = notes(&resumed).split(' ').nth(2).unwrap().parse().unwrap();
        assert!(recalled >= 17, "{}", notes(&resumed));

        assert_eq!(resumed.stdout, expected.stdout);
        assert_eq!(file_names(&broken), file_names(&unbroken));
        for name in file_names(&broken) {
            assert!(!name.ends_with(".unfinished"));
            assert!(
                fs::read(broken.path(&name)).unwrap() == fs::read(unbroken.path(&name)).unwrap()
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_says_where_the_games_are_and_only_the_same_run_takes_them_up() {
    let folder = Scratch::new();
    let command = "tune --games 1000000 --nodes 100 --keep kept";
    let child = playing(&folder, command, 0);
    crate::outputs::signals::send("-INT", &child);
    let interrupted = child.wait_with_output().unwrap();
    assert!(notes(&interrupted).contains("saved in kept.unfinished: add --resume"));
    assert_eq!(file_names(&folder), ["kept.unfinished"]);
    let kept = folder.path("kept");
    refused(&["tune", "--games", "2", "--keep", &kept, "--resume"], "games are of another run");
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_that_cannot_be_written_costs_neither_the_other_nor_the_games() {
    for (flags, written) in [
        ("--keep /dev/full --output weights", "weights"),
        ("--keep kept --output /dev/full", "kept"),
    ] {
        let folder = Scratch::new();
        let command = format!("tune --search --games 2 --nodes 100 {flags}");
        let output = in_folder(&folder, &command).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(notes(&output).contains("/dev/full: No space"), "{}", notes(&output));
        assert_eq!(file_names(&folder), [written.to_owned(), format!("{written}.unfinished")]);
    }
}
