//! Records a search, then reads it back and prints the moves that were selected at the root.

use chessbyte::{Engine, Game, Hooks, Limits, Purpose, Recorder, Scheme, Settings, Trace};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("spanish.cbt");
    let mut game = Game::default();
    game.play_text("1. e4 e5 2. Nf3 Nc6 3. Bb5")?;
    let mut settings = Settings::default();
    settings.scheme = Scheme::Active1;

    let mut engine = Engine::new(settings)?;
    Recorder::create(&path)?.search(&mut engine, &game, &Limits::depth(4), Hooks::default());

    for node in Trace::open(&path)?.nodes() {
        let node = node?;
        let selected = matches!(node.purpose(), Purpose::Active | Purpose::Passive);
        if selected
            && node.ply() == 1
            && node.depth() == 3
            && let Some(mv) = node.last_move()
        {
            let san = game.position().san(mv)?;
            let chessbyte = node.chessbyte().to_short_string();
            println!("#{:<6}{san:<6}{:<9}{chessbyte}", node.id(), node.purpose());
        }
    }
    Ok(())
}
