//! Searches with no limit, prints each depth, and stops from another thread after a second.

use std::time::Duration;

use chessbyte::{Engine, Game, Hooks, Limits, Report, Scheme, Settings, Stop};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut game = Game::default();
    game.play_text("1. e4 e5 2. Nf3 Nc6 3. Bb5")?;
    let mut settings = Settings::default();
    settings.scheme = Scheme::Active1;

    let stop = Stop::default();
    let print = |report: &Report| {
        let line = &report.lines[0];
        println!("depth {:>2}  {:<10} {:?}", report.depth, line.value, line.moves);
    };
    let hooks = Hooks::default().stopped_by(&stop).on_progress(print);
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs(1));
        stop.stop();
    });

    let report = Engine::new(settings)?.search_with(&game, &Limits::default(), hooks);
    let best = report.best.ok_or("the game is over")?;
    println!("{} after {} nodes", game.position().san(best)?, report.nodes);
    Ok(())
}
