//! What the engine says to the GUI.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use vampirc_uci::{UciInfoAttribute as Info, UciMessage, UciMove, UciPiece, UciSquare};

use super::options::OptionName;
use crate::rules::{Move, Role, Square};
use crate::search::{Bound, Pulse, Report, per_second};
use crate::support::{Cpu, on_one_line};

/// In centipawns, beyond any lead in material.
const DOUBTFUL_MATE: i32 = 20_000;

/// Prints whole lines. If the GUI has gone, the end of the input will follow.
pub fn say(text: impl Display) {
    let _ = io::stdout().lock().write_all(format!("{text}\n").as_bytes());
}

pub fn identify() {
    say(UciMessage::id_name(concat!("chessbyte ", env!("CARGO_PKG_VERSION"))));
    say(UciMessage::id_author("the chessbyte contributors"));
    for name in OptionName::all() {
        say(UciMessage::Option(name.declaration()));
    }
    note(format!("code path {}", Cpu::detect()));
    say(UciMessage::UciOk);
}

pub fn ready() {
    say(UciMessage::ReadyOk);
}

pub fn note(text: impl Display) {
    say(UciMessage::info_string(on_one_line(&text.to_string())));
}

/// An `info` line for each of the report's lines.
pub fn report(report: &Report) {
    for (line, number) in report.lines.iter().zip(1..) {
        let mate = line.sure_mate().map(|moves| moves as i8);
        let centipawns = if line.is_doubtful {
            DOUBTFUL_MATE * line.centipawns.signum()
        } else {
            line.centipawns
        };
        let score = Info::Score {
            cp: mate.is_none().then_some(centipawns),
            mate,
            lower_bound: (line.bound == Bound::Lower).then_some(true),
            upper_bound: (line.bound == Bound::Upper).then_some(true),
        };
        let mut attributes = vec![
            Info::Depth(report.depth),
            Info::SelDepth(report.longest_line as u8),
            Info::MultiPv(number),
            score,
        ];
        attributes.extend(counters(report.nodes, report.elapsed, report.table_fill));
        if !line.moves.is_empty() {
            attributes.push(Info::Pv(line.moves.iter().copied().map(uci_move).collect()));
        }
        say(UciMessage::Info(attributes));
    }
}

/// What an analysis window shows during a long depth.
pub fn pulse(pulse: &Pulse) {
    let mut attributes = vec![Info::Depth(pulse.depth)];
    if let Some((mv, number)) = pulse.current {
        attributes.extend([Info::CurrMove(uci_move(mv)), Info::CurrMoveNum(number as u16)]);
    }
    attributes.extend(counters(pulse.nodes, pulse.elapsed, pulse.table_fill));
    let info = UciMessage::Info(attributes);
    // The crate writes `currmovenum`, which is not the protocol's word.
    say(info.to_string().replace(" currmovenum ", " currmovenumber "));
    if let Some(warning) = pulse.runaway_warning("LineLimit") {
        note(warning);
    }
}

fn counters(nodes: u64, elapsed: Duration, table_fill: u16) -> [Info; 4] {
    [
        Info::Nodes(nodes),
        Info::Nps(per_second(nodes, elapsed)),
        Info::HashFull(table_fill),
        Info::Time(vampirc_uci::Duration::from_std(elapsed).unwrap_or_default()),
    ]
}

pub fn best_move(report: &Report) {
    let reply = report.lines.first().and_then(|line| line.moves.get(1).copied());
    match report.best {
        Some(best) => {
            say(UciMessage::BestMove { best_move: uci_move(best), ponder: reply.map(uci_move) })
        }
        None => say("bestmove 0000"),
    }
}

fn uci_move(mv: Move) -> UciMove {
    let square = |square: Square| UciSquare::from(square.file_letter(), square.rank() + 1);
    let promotion = mv.promotion().map(|role| match role {
        Role::Knight => UciPiece::Knight,
        Role::Bishop => UciPiece::Bishop,
        Role::Rook => UciPiece::Rook,
        _ => UciPiece::Queen,
    });
    UciMove { from: square(mv.from()), to: square(mv.to()), promotion }
}
