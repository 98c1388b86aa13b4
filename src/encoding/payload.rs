//! The non-canonical form: FEN's clocks, two bits to an empty square.

use super::EncodingError;
use crate::rules::{Bitboard, Chessbit, Chessbyte, Clocks, Square};

const SQUARES: usize = 11;
const FULLMOVE_BITS: u32 = 14;
/// The digits that stand for 0 to 3.
const DIGITS: [Chessbit; 4] =
    [Chessbit::EMPTY, Chessbit::MARK, Chessbit::OTHER_MARK, Chessbit::new(0xF)];

/// The first empty, unspecialised squares after the minimal one.
fn carriers(occupied: Bitboard) -> impl Iterator<Item = Square> + Clone {
    (!(occupied | Chessbyte::SPECIALISED)).skip(1).take(SQUARES)
}

fn check_room(occupied: Bitboard, payload: u32) -> Result<(), EncodingError> {
    let fits = payload == 0 || carriers(occupied).count() == SQUARES;
    if fits { Ok(()) } else { Err(EncodingError::Crowded("the clocks")) }
}

pub fn write(
    mut chessbyte: Chessbyte,
    occupied: Bitboard,
    clocks: Clocks,
) -> Result<Chessbyte, EncodingError> {
    let moves_done = u32::from(clocks.fullmove) - 1;
    let payload = u32::from(clocks.halfmove) << FULLMOVE_BITS | moves_done;
    if moves_done >> FULLMOVE_BITS != 0 || payload >> (2 * SQUARES) != 0 {
        return Err(EncodingError::ClocksTooLarge);
    }
    check_room(occupied, payload)?;
    for (square, place) in carriers(occupied).zip((0..SQUARES).rev()) {
        chessbyte.write(Bitboard::of(square), DIGITS[(payload >> (2 * place) & 3) as usize]);
    }
    Ok(chessbyte)
}

pub fn read(chessbyte: &Chessbyte, occupied: Bitboard) -> Result<Clocks, EncodingError> {
    let pair = |square| DIGITS.iter().position(|&digit| digit == chessbyte.digit(square));
    let payload = carriers(occupied).filter_map(pair).fold(0, |bits, pair| bits << 2 | pair as u32);
    check_room(occupied, payload)?;
    let moves_done = payload & ((1 << FULLMOVE_BITS) - 1);
    Ok(Clocks { halfmove: (payload >> FULLMOVE_BITS) as u16, fullmove: moves_done as u16 + 1 })
}
