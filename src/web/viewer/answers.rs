//! The answers that a saved page carries: one for every legal move at every node that it holds whole.

use std::io::{self, Write};

use base64::Engine;
use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::explain::{Effort, Place, Setting, Tree, Verdict};
use crate::rules::Move;

/// A browser unpacks so many nodes' answers at a time.
const NODES_IN_A_PARCEL: usize = 512;
/// What a whole page may spend on searching roots' moves again.
const NODES_FOR_A_PAGE: u64 = 600_000_000;
/// About how many moves a root has.
const USUAL_MOVES: u64 = 30;

/// The first node's id, and the nodes' groups by id, as JSON in gzip in base 64.
#[derive(Serialize)]
pub struct Parcel(u64, String);

/// Moves with one answer.
#[derive(Serialize)]
struct Group {
    /// With `@` for the move's name.
    text: String,
    /// Each in standard notation and in coordinates, with spaces between.
    moves: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    line: Vec<Move>,
}

/// `deciding` are the roots whose moves are worth searching again. Both lists are in order.
pub fn parcels(tree: &Tree, ids: &[u64], deciding: &[u64]) -> io::Result<Vec<Parcel>> {
    let share = NODES_FOR_A_PAGE / USUAL_MOVES / deciding.len().max(1) as u64;
    let effort =
        |id| if deciding.binary_search(&id).is_ok() { Effort(share) } else { Effort::NONE };
    let parcel = |ids: &[u64]| {
        let (mut setting, mut answers) = (None, FxHashMap::default());
        for &id in ids {
            let Some(path) = tree.path_to(id)? else { continue };
            let known = match &mut setting {
                Some((root, known)) if *root == path[0].id => known,
                other => &mut other.insert((path[0].id, Setting::of(tree.trace, &path[0])?)).1,
            };
            let place = Place::new(tree, known.as_ref(), &path)?;
            if place.is_whole() || !place.children().is_empty() {
                answers.insert(id, groups(&place, effort(id))?);
            }
        }
        let mut packed = GzEncoder::new(Vec::new(), Compression::new(4));
        packed.write_all(&serde_json::to_vec(&answers)?)?;
        Ok(Parcel(ids[0], base64::prelude::BASE64_STANDARD.encode(packed.finish()?)))
    };
    ids.par_chunks(NODES_IN_A_PARCEL).map(parcel).collect()
}

fn groups(place: &Place, effort: Effort) -> io::Result<Vec<Group>> {
    let mut groups = Vec::<(Verdict, String)>::new();
    for mv in place.position().legal_moves() {
        let (verdict, names) =
            (place.verdict(mv, effort)?, format!("{} {mv}", place.position().legal_san(mv)));
        match groups.iter_mut().find(|group| group.0 == verdict) {
            Some((_, moves)) => moves.extend([" ", &names]),
            None => groups.push((verdict, names)),
        }
    }
    let group = |(verdict, moves): (Verdict, String)| Group {
        text: place.words("@", &verdict).join("\n"),
        moves,
        line: verdict.finding().map(|it| it.moves.clone()).unwrap_or_default(),
    };
    Ok(groups.into_iter().map(group).collect())
}
