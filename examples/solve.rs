//! Solves an ending, and checks the proof without the solver.

use std::time::Duration;

use chessbyte::{Position, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let fen = std::env::args().nth(1).unwrap_or_else(|| "8/k1P5/2K5/8/8/8/8/8 w - -".to_owned());
    let mut position: Position = fen.parse()?;
    let solution = Solver::new(Duration::from_secs(60), 1_000).with_models().solve(&position)?;

    match solution.winner {
        Some(winner) => println!("{winner} wins."),
        None => println!("It is a draw."),
    }
    for &mv in &solution.line {
        print!("{} ", position.san(mv)?);
        position = position.play(mv)?;
    }
    let model = solution.model().ok_or("the strategy is too large")?;
    model.check()?;
    println!("\nA strategy of {} positions proves it.", model.nodes());
    Ok(())
}
