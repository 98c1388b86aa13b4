//! `chessbyte eval`

use serde_json::json;

use super::args::PositionArgs;
use super::console::{Console, Status};
use super::setting_args::SchemeArgs;
use crate::notation::diagram;
use crate::rules::{Board, Mask, Piece};
use crate::search::{Engine, Settings};

const MASKS_IN_A_ROW: usize = 4;

/// Show the static value from White's side, index by index
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chessbyte eval --moves \"e4 Nf6\" --masks")]
pub struct Args {
    #[command(flatten)]
    position: PositionArgs,
    #[command(flatten)]
    scheme: SchemeArgs,
    /// Draw the possibility masks
    #[arg(long)]
    masks: bool,
}

impl Args {
    pub fn run(self, console: &mut Console) -> anyhow::Result<Status> {
        let game = self.position.game()?;
        let (position, board) = (game.position(), game.position().board());
        let breakdown =
            Engine::new(Settings { hash: 0, ..self.scheme.settings()? })?.breakdown(position);
        let mut result = json!(breakdown);
        console.text(format!("{}\n\n{position}\n", diagram::board(board)))?;
        if self.masks {
            let masks = position.masks();
            masks.chunks(MASKS_IN_A_ROW).try_for_each(|row| console.text(draw(board, row)))?;
            let describe = |mask: &Mask| json!({ "name": mask.name(), "squares": mask.squares().map(|it| it.to_string()).collect::<Vec<_>>() });
            result["masks"] = masks.iter().map(describe).collect();
        }
        console.text(breakdown)?;
        console.value(result)?;
        Ok(Status::Done)
    }
}

/// Masks side by side: `x` for a square in the mask, and the letters of the men it belongs to.
fn draw(board: &Board, masks: &[Mask]) -> String {
    let panel = |mask: &Mask| {
        let cell = |square| match board.piece_at(square).filter(|_| mask.owners.has(square)) {
            _ if mask.squares.has(square) => 'x',
            owner => owner.map_or('.', Piece::letter),
        };
        [vec![mask.name.clone()], diagram::rows(cell)].concat()
    };
    let panels: Vec<_> = masks.iter().map(panel).collect();
    let line =
        |row: usize| panels.iter().map(|panel| format!("{:<24}", panel[row])).collect::<String>();
    (0..panels[0].len()).map(|row| format!("{}\n", line(row).trim_end())).collect()
}
