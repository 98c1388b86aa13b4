//! A board that is asked about one square at a time, with no masks.

use crate::rules::{Color, Position, Role, Square};

/// A file and a rank, which may lie off the board.
pub type Coord = (i32, i32);

/// White is 1 and Black −1, which is also the way that its pawns go.
pub type Sign = i32;

pub fn squares() -> impl Iterator<Item = Coord> + Clone {
    (0..64).map(|index| (index % 8, index / 8))
}

pub fn count_squares(holds: impl Fn(Coord) -> bool) -> i32 {
    squares().filter(|&at| holds(at)).count() as i32
}

pub fn distance(from: Coord, to: Coord) -> i32 {
    (from.0 - to.0).abs().max((from.1 - to.1).abs())
}

pub fn from_edge(file: i32) -> i32 {
    file.min(7 - file)
}

pub fn is_dark(at: Coord) -> bool {
    (at.0 + at.1) % 2 == 0
}

/// The squares between, if a man of this role could go that way on an empty board.
pub fn way(role: Role, from: Coord, to: Coord) -> Option<impl Iterator<Item = Coord>> {
    let files = to.0 - from.0;
    let ranks = to.1 - from.1;
    let straight = (files == 0) != (ranks == 0);
    let diagonal = files != 0 && files.abs() == ranks.abs();
    let goes = match role {
        Role::Pawn => false,
        Role::Knight => (files * ranks).abs() == 2,
        Role::Bishop => diagonal,
        Role::Rook => straight,
        Role::Queen => straight || diagonal,
        Role::King => distance(from, to) == 1,
    };
    let length = if role == Role::Knight { 1 } else { distance(from, to) };
    if !goes {
        return None;
    }
    Some(
        (1..length)
            .map(move |step| (from.0 + step * files.signum(), from.1 + step * ranks.signum())),
    )
}

pub struct Mailbox {
    pub men: Vec<(Sign, Role, Coord)>,
    on: [[Option<(Sign, Role)>; 8]; 8],
    /// By side and square, the roles that bear on it. Two pawns count as two.
    bearing: [[[Vec<Role>; 8]; 8]; 2],
    pub is_white_to_move: bool,
    pub castling_rooks: Vec<Coord>,
}

impl Mailbox {
    pub fn of(position: &Position) -> Self {
        let at = |square: Square| (square.file().into(), square.rank().into());
        let men =
            position.pieces().map(|(square, piece)| (piece.color.sign(), piece.role, at(square)));
        let mut mailbox = Self {
            men: men.collect(),
            on: Default::default(),
            bearing: Default::default(),
            is_white_to_move: position.turn() == Color::White,
            castling_rooks: position.board().castling.rooks().into_iter().map(at).collect(),
        };
        for &(side, role, (file, rank)) in &mailbox.men {
            mailbox.on[file as usize][rank as usize] = Some((side, role));
        }
        for (side, role, from) in mailbox.men.clone() {
            for to in squares() {
                if mailbox.bears(side, role, from, to) {
                    mailbox.bearing[usize::from(side < 0)][to.0 as usize][to.1 as usize].push(role);
                }
            }
        }
        mailbox
    }

    pub fn on(&self, (file, rank): Coord) -> Option<(Sign, Role)> {
        *self.on.get(file as usize)?.get(rank as usize)?
    }

    pub fn is(&self, side: Sign, role: Role, at: Coord) -> bool {
        self.on(at) == Some((side, role))
    }

    pub fn has(&self, side: Sign, at: Coord) -> bool {
        self.on(at).is_some_and(|man| man.0 == side)
    }

    pub fn is_empty(&self, at: Coord) -> bool {
        self.on(at).is_none()
    }

    pub fn all(&self, side: Sign, role: Role) -> impl Iterator<Item = Coord> + Clone {
        self.men.iter().filter(move |man| (man.0, man.1) == (side, role)).map(|man| man.2)
    }

    pub fn count_men(&self, side: Sign, role: Role) -> i32 {
        self.all(side, role).count() as i32
    }

    pub fn king(&self, side: Sign) -> Coord {
        self.all(side, Role::King).next().unwrap()
    }

    /// A bishop bears through its own queen, and a rook through its own queen or rook.
    pub fn bears(&self, side: Sign, role: Role, from: Coord, to: Coord) -> bool {
        let is_clear = |at| match (role, self.on(at)) {
            (Role::Bishop | Role::Rook, Some((owner, Role::Queen))) => owner == side,
            (Role::Rook, Some((owner, Role::Rook))) => owner == side,
            (_, man) => man.is_none(),
        };
        match role {
            Role::Pawn => (to.0 - from.0).abs() == 1 && to.1 == from.1 + side,
            _ => way(role, from, to).is_some_and(|mut way| way.all(is_clear)),
        }
    }

    /// Whether a piece could go from one square to the other, through nobody.
    pub fn sees(&self, role: Role, from: Coord, to: Coord) -> bool {
        way(role, from, to).is_some_and(|mut way| way.all(|at| self.is_empty(at)))
    }

    pub fn attackers(&self, side: Sign, at: Coord) -> &[Role] {
        &self.bearing[usize::from(side < 0)][at.0 as usize][at.1 as usize]
    }

    pub fn attacks(&self, side: Sign, at: Coord) -> bool {
        !self.attackers(side, at).is_empty()
    }

    pub fn twice(&self, side: Sign, at: Coord) -> bool {
        self.attackers(side, at).len() > 1
    }

    pub fn by(&self, side: Sign, role: Role, at: Coord) -> bool {
        self.attackers(side, at).contains(&role)
    }

    pub fn has_pawn_on(&self, side: Sign, file: i32) -> bool {
        self.all(side, Role::Pawn).any(|pawn| pawn.0 == file)
    }

    /// Whether a pawn attacks the square, or could after advancing.
    pub fn is_in_reach(&self, side: Sign, at: Coord) -> bool {
        self.all(side, Role::Pawn)
            .any(|pawn| (pawn.0 - at.0).abs() == 1 && (at.1 - pawn.1) * side > 0)
    }

    pub fn is_weak(&self, side: Sign, at: Coord) -> bool {
        let ranks = if side > 0 { 2..=4 } else { 3..=5 };
        (1..=6).contains(&at.0) && ranks.contains(&at.1) && !self.is_in_reach(side, at)
    }

    pub fn is_passed(&self, side: Sign, at: Coord) -> bool {
        let is_ahead =
            |pawn: Coord, files| (pawn.0 - at.0).abs() <= files && (pawn.1 - at.1) * side > 0;
        self.is(side, Role::Pawn, at)
            && !self.all(-side, Role::Pawn).any(|pawn| is_ahead(pawn, 1))
            && !self.all(side, Role::Pawn).any(|pawn| is_ahead(pawn, 0))
    }

    pub fn is_in_area(&self, side: Sign, at: Coord) -> bool {
        let (file, rank) = self.king(side);
        distance((file.clamp(1, 6), rank.clamp(1, 6)), at) <= 1
    }
}
