//! The parts that both formats are made of: numbers, values, windows and chessbytes.

use crate::eval::Value;
use crate::rules::{Chessbyte, Position};
use crate::search::Window;
use crate::support::named::Named;
use crate::trace::block::Fault;

const MATERIAL_BITS: u32 = 5;
const MATERIAL_FOLLOWS: u64 = (1 << MATERIAL_BITS) - 1;

const fn positional_base(base: Value) -> i32 {
    if base.is_edge() { 0 } else { base.positional() }
}

/// Sends 0, −1, 1, −2, … to 0, 1, 2, 3, …
#[inline]
pub fn fold(difference: i32) -> u64 {
    u64::from((difference << 1 ^ difference >> 31) as u32)
}

#[inline]
pub const fn unfold(folded: u64) -> i64 {
    (folded >> 1) as i64 ^ -(folded as i64 & 1)
}

#[inline]
pub fn variant<T: Named>(code: u64) -> Result<T, Fault> {
    T::ALL.get(code as usize).copied().ok_or("a code is unknown")
}

/// Packed bits as a value, if a search could have had it.
#[inline]
pub fn checked_value(bits: i64) -> Result<Value, Fault> {
    // A test's bounds lie just outside those it starts from, even when they are infinite.
    let possible = bits.abs() <= Value::INFINITE.ceiling().plus(1).bits().into();
    possible.then(|| Value::from_bits(bits as i32)).ok_or("a value is out of range")
}

/// Bytes being written.
#[derive(Default)]
pub struct Out(pub Vec<u8>);

impl Out {
    /// Seven bits a byte, lowest first.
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
        let material = fold(value.material() - base.material());
        let positional =
            match [value.floor(), value.ceiling()].iter().position(|&edge| edge == value) {
                Some(edge) => edge as u64,
                None => 2 + fold(value.positional() - positional_base(base)),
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
pub struct Bytes<'a>(pub &'a [u8]);

impl Bytes<'_> {
    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let (first, rest) = self.0.split_first_chunk().ok_or("a record is incomplete")?;
        self.0 = rest;
        Ok(*first)
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8, Fault> {
        self.array().map(|[byte]| byte)
    }

    #[inline]
    pub fn number(&mut self) -> Result<u64, Fault> {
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
    pub fn value(&mut self, base: Value) -> Result<Value, Fault> {
        let number = self.number()?;
        let material = if number & MATERIAL_FOLLOWS == MATERIAL_FOLLOWS {
            self.number()?.min(1 << 20)
        } else {
            number & MATERIAL_FOLLOWS
        };
        let positional = match number >> MATERIAL_BITS {
            0 => Value::DRAW.floor().bits().into(),
            1 => Value::DRAW.ceiling().bits().into(),
            code => i64::from(positional_base(base)) + unfold(code - 2),
        };
        checked_value(((i64::from(base.material()) + unfold(material)) << 16) + positional)
    }

    #[inline]
    pub fn window(&mut self, base: Value) -> Result<Window, Fault> {
        let alpha = self.value(base)?;
        Ok(Window { alpha, beta: self.value(alpha)? })
    }

    pub fn chessbyte(&mut self) -> Result<Chessbyte, Fault> {
        let planes = [self.array()?, self.array()?, self.array()?, self.array()?];
        Ok(Chessbyte::from_planes(planes.map(u64::from_le_bytes)))
    }

    pub fn position(&mut self) -> Result<Position, Fault> {
        legal_position(self.chessbyte()?)
    }
}

pub fn legal_position(chessbyte: Chessbyte) -> Result<Position, Fault> {
    let position = chessbyte.decode().ok().and_then(|setup| setup.position().ok());
    position.filter(|it| it.chessbyte() == chessbyte).ok_or("a chessbyte is not a legal position")
}
