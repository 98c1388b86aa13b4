//! Prints how each game of a PGN file ends, and then writes the shortest one out again.

use chessbyte::{PgnGame, PgnReader};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let built_in = concat!(env!("CARGO_MANIFEST_DIR"), "/data/match-1967.pgn");
    let path = std::env::args_os().nth(1).unwrap_or_else(|| built_in.into());
    let mut shortest: Option<PgnGame> = None;
    for record in PgnReader::open(path)?.on_warning(|warning| eprintln!("{warning}")) {
        // A bad game does not spoil those after it.
        let record = match record {
            Ok(record) => record,
            Err(error) => {
                eprintln!("{error}");
                continue;
            }
        };
        let white = record.tag("White").unwrap_or("?");
        let black = record.tag("Black").unwrap_or("?");
        println!("{white} - {black}: {}", record.game.position());
        let plies = record.game.moves().len();
        if shortest.as_ref().is_none_or(|shortest| plies < shortest.game.moves().len()) {
            shortest = Some(record);
        }
    }
    print!("\n{}", shortest.ok_or("the file has no games")?);
    Ok(())
}
