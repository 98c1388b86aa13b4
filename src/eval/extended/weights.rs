//! A middlegame and an endgame weight for each entry of each term.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, LazyLock};

use super::shape::Shape;
use super::terms::Term;
use crate::eval::weights::Bounded;
use crate::rules::Role;
use crate::support::named::Named;

/// Some terms' weights, as a file gives them.
pub(crate) type TermOverrides = BTreeMap<Term, Vec<[Bounded<-5000, 5000>; 2]>>;

/// Centipawns in the middlegame and in the endgame, packed so that one addition serves both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Tapered(pub(super) i64);

impl Tapered {
    pub const fn new(middlegame: i32, endgame: i32) -> Self {
        Self(((endgame as i64) << 32) + middlegame as i64)
    }

    /// The middlegame's centipawns and the endgame's.
    #[inline]
    pub const fn phases(self) -> [i32; 2] {
        [self.0 as i32, ((self.0 + (1 << 31)) >> 32) as i32]
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct TermWeights(pub Arc<[Tapered; Term::WEIGHTS]>);

impl TermWeights {
    /// What a man other than the king is worth, in the phase of the game when that is most.
    #[inline]
    pub fn most_worth(&self, role: Role) -> i32 {
        let [middlegame, endgame] = self.0[Term::Material.weights().start + role as usize].phases();
        middlegame.max(endgame)
    }

    /// What `chessbyte tune` made. The file is read at first use, since only one scheme needs it.
    pub fn tuned() -> &'static Self {
        static TUNED: LazyLock<TermWeights> = LazyLock::new(|| {
            #[derive(serde::Deserialize)]
            struct File {
                extended: TermOverrides,
            }
            let file: File = toml::from_str(include_str!("../../../weights/extended.toml"))
                .expect("a test reads this file");
            TermWeights::zero().overridden(&file.extended).expect("a test reads this file")
        });
        &TUNED
    }

    pub fn zero() -> Self {
        Self(Arc::new([Tapered::default(); Term::WEIGHTS]))
    }

    /// These weights, with those of some terms replaced.
    pub fn overridden(&self, overrides: &TermOverrides) -> Result<Self, String> {
        let mut weights = *self.0;
        for (term, pairs) in overrides {
            let needed = term.shape().len();
            let given = pairs.len();
            if given != needed {
                return Err(format!("`{term}` needs {needed} pairs of weights, and has {given}"));
            }
            for (weight, [middlegame, endgame]) in weights[term.weights()].iter_mut().zip(pairs) {
                *weight = Tapered::new(middlegame.0, endgame.0);
            }
        }
        Ok(Self(Arc::new(weights)))
    }
}

/// The `[extended]` table of a weights file.
impl fmt::Display for TermWeights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[extended]\n")?;
        for term in Term::ALL {
            let weights = &self.0[term.weights()];
            let pairs: Vec<_> =
                weights.iter().map(|weight| format!("{:?}", weight.phases())).collect();
            if pairs.len() <= 5 {
                writeln!(f, "{term} = [{}]", pairs.join(", "))?;
                continue;
            }
            let per_line = match term.shape() {
                Shape::Grids { width, .. } => width,
                _ => 8,
            };
            writeln!(f, "{term} = [")?;
            for line in pairs.chunks(per_line) {
                writeln!(f, "    {},", line.join(", "))?;
            }
            writeln!(f, "]")?;
        }
        Ok(())
    }
}
