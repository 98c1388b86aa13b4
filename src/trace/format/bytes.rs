//! The parts that both formats are made of: numbers, values, windows, moves and positions.

use crate::eval::Value;
use crate::rules::{Chessbyte, Move, Position};
use crate::search::vocabulary::{Arrival, Purpose, Skip};
use crate::search::{Roles, SkippedSet, Window};
use crate::support::named::Named;
use crate::trace::block::DecodeError;

const MATERIAL_BITS: u32 = 5;
const MATERIAL_FOLLOWS: u64 = (1 << MATERIAL_BITS) - 1;

const fn positional_base(base: Value) -> i32 {
    if base.is_edge() { 0 } else { base.positional() }
}

/// Zigzag coding sends 0, −1, 1, −2, … to 0, 1, 2, 3, …
#[inline]
pub fn zigzag(difference: i32) -> u64 {
    u64::from((difference << 1 ^ difference >> 31) as u32)
}

#[inline]
pub const fn unzigzag(code: u64) -> i64 {
    (code >> 1) as i64 ^ -(code as i64 & 1)
}

/// The variant of an enum that has this place in its list.
#[inline]
pub fn variant<T: Named>(code: u64) -> Result<T, DecodeError> {
    T::ALL.get(code as usize).copied().ok_or("a code is unknown")
}

/// Packed bits as a value, if a search could have had it.
#[inline]
pub fn checked_value(bits: i64) -> Result<Value, DecodeError> {
    // A test's bounds lie just outside those it starts from, even when they are infinite.
    if bits.abs() > Value::INFINITE.ceiling().plus(1).bits().into() {
        return Err("a value is out of range");
    }
    Ok(Value::from_bits(bits as i32))
}

/// The number before a run of moves that were skipped for one reason: 16 × length + 2 × reason,
/// plus 1 if another run follows. A set of moves is a run of length 0, with its rule for a reason.
#[derive(Clone, Copy)]
pub struct SkipRun(pub u64);

impl SkipRun {
    pub const fn last(length: usize, reason: Skip) -> Self {
        Self((length as u64) << 4 | (reason as u64) << 1)
    }

    /// The run that stands for a set, and the byte that follows it.
    pub const fn of_set(set: SkippedSet) -> (Self, u8) {
        let (rule, byte) = match set {
            SkippedSet::HopelessCaptures { victims } => (0, victims.0),
            SkippedSet::HopelessMoves { victims } => (1, victims.0),
            SkippedSet::NotForcing { least } => (2, least),
            SkippedSet::NotForcingGains { least } => (3, least),
            SkippedSet::PoorAnswers { least } => (4, least),
        };
        (Self(rule << 1), byte)
    }

    /// The reverse of [`Self::of_set`].
    #[inline]
    pub const fn set(self, byte: u8) -> Result<SkippedSet, DecodeError> {
        match self.0 >> 1 {
            0 => Ok(SkippedSet::HopelessCaptures { victims: Roles(byte) }),
            1 => Ok(SkippedSet::HopelessMoves { victims: Roles(byte) }),
            2 => Ok(SkippedSet::NotForcing { least: byte }),
            3 => Ok(SkippedSet::NotForcingGains { least: byte }),
            4 => Ok(SkippedSet::PoorAnswers { least: byte }),
            _ => Err("a code is unknown"),
        }
    }

    pub const fn followed_by_another(self) -> Self {
        Self(self.0 | 1)
    }

    pub const fn length(self) -> u64 {
        self.0 >> 4
    }

    #[inline]
    pub fn reason(self) -> Result<Skip, DecodeError> {
        variant(self.0 >> 1 & 7)
    }

    pub const fn is_last(self) -> bool {
        self.0 & 1 == 0
    }
}

/// Bytes being written.
#[derive(Default)]
pub struct ByteWriter(pub Vec<u8>);

impl ByteWriter {
    /// Writes a number as a varint: seven bits a byte, lowest first.
    #[inline]
    pub fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    /// Both parts of the value in one number, each as its difference from that of `base`.
    pub fn value(&mut self, value: Value, base: Value) {
        let material = zigzag(value.material() - base.material());
        let positional = if value == value.floor() {
            0
        } else if value == value.ceiling() {
            1
        } else {
            2 + zigzag(value.positional() - positional_base(base))
        };
        self.number(positional << MATERIAL_BITS | material.min(MATERIAL_FOLLOWS));
        if material >= MATERIAL_FOLLOWS {
            self.number(material);
        }
    }

    pub fn window(&mut self, window: Window, base: Value) {
        self.value(window.alpha, base);
        self.value(window.beta, window.alpha);
    }

    pub fn chessbyte(&mut self, chessbyte: &Chessbyte) {
        self.0.extend(chessbyte.planes().into_iter().flat_map(u64::to_le_bytes));
    }
}

/// Bytes being read.
#[derive(Clone, Copy, Default)]
pub struct ByteReader<'a>(pub &'a [u8]);

impl ByteReader<'_> {
    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], DecodeError> {
        let (first, rest) = self.0.split_first_chunk().ok_or("a record is incomplete")?;
        self.0 = rest;
        Ok(*first)
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8, DecodeError> {
        self.array().map(|[byte]| byte)
    }

    #[inline]
    pub fn number(&mut self) -> Result<u64, DecodeError> {
        let mut number = 0;
        for shift in (0..56).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err("a number is too large")
    }

    #[inline]
    pub fn value(&mut self, base: Value) -> Result<Value, DecodeError> {
        let number = self.number()?;
        let material = if number & MATERIAL_FOLLOWS == MATERIAL_FOLLOWS {
            self.number()?.min(1 << 20)
        } else {
            number & MATERIAL_FOLLOWS
        };
        let positional = match number >> MATERIAL_BITS {
            0 => Value::DRAW.floor().bits().into(),
            1 => Value::DRAW.ceiling().bits().into(),
            code => i64::from(positional_base(base)) + unzigzag(code - 2),
        };
        let material = i64::from(base.material()) + unzigzag(material);
        checked_value((material << 16) + positional)
    }

    #[inline]
    pub fn window(&mut self, base: Value) -> Result<Window, DecodeError> {
        let alpha = self.value(base)?;
        Ok(Window { alpha, beta: self.value(alpha)? })
    }

    pub fn chessbyte(&mut self) -> Result<Chessbyte, DecodeError> {
        let planes = [self.array()?, self.array()?, self.array()?, self.array()?];
        Ok(Chessbyte::from_planes(planes.map(u64::from_le_bytes)))
    }

    pub fn position(&mut self) -> Result<Position, DecodeError> {
        legal_position(self.chessbyte()?)
    }
}

pub fn legal_position(chessbyte: Chessbyte) -> Result<Position, DecodeError> {
    if let Ok(setup) = chessbyte.decode()
        && let Ok(position) = setup.position()
        && position.chessbyte() == chessbyte
    {
        return Ok(position);
    }
    Err("a chessbyte is not a legal position")
}

/// The move with these bits, if it is one of the legal moves.
#[inline]
pub fn legal_move(bits: u16, legal: &[Move]) -> Result<Move, DecodeError> {
    match Move::from_bits(bits) {
        Some(mv) if legal.contains(&mv) => Ok(mv),
        _ => Err("a move is not legal"),
    }
}

/// A child's position: its parent's after its move, if it has one, and then any pass.
#[inline(always)]
pub fn child_position(parent: &Position, arrival: Arrival) -> Result<Position, DecodeError> {
    let position = match arrival.mv {
        Some(mv) => parent.after(mv),
        None => *parent,
    };
    if !matches!(arrival.purpose, Purpose::NullMove | Purpose::ActivityTest) {
        return Ok(position);
    }
    if position.in_check() {
        return Err("a side passes while in check");
    }
    Ok(position.after_pass())
}
