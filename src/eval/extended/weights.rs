//! A middlegame and an endgame weight for each entry of each term.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::sync::{Arc, LazyLock};

use super::shape::Shape;
use super::terms::Term;
use crate::eval::weights::Bounded;
use crate::rules::Role;
use crate::support::named::Named;

/// Some terms' weights, as a file gives them.
pub(crate) type Overrides = BTreeMap<Term, Vec<[Bounded<-5000, 5000>; 2]>>;

/// Centipawns in the middlegame and in the endgame, packed so that one addition serves both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Staged(pub(super) i64);

impl Staged {
    pub const fn new(middlegame: i32, endgame: i32) -> Self {
        Self(((endgame as i64) << 32) + middlegame as i64)
    }

    #[inline]
    pub const fn parts(self) -> [i32; 2] {
        [self.0 as i32, ((self.0 + (1 << 31)) >> 32) as i32]
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct TermWeights(pub Arc<[Staged; Term::WEIGHTS]>);

impl TermWeights {
    /// What a man other than the king is worth, at the stage of the game when that is most.
    #[inline]
    pub fn most_worth(&self, role: Role) -> i32 {
        let [early, late] = self.0[Term::Material.weights().start + role as usize].parts();
        early.max(late)
    }

    /// What `chessbyte tune` made. The file is read at first use, since only one scheme needs it.
    pub fn tuned() -> &'static Self {
        static TUNED: LazyLock<TermWeights> = LazyLock::new(|| {
            #[derive(serde::Deserialize)]
            struct File {
                extended: Overrides,
            }
            let file: File = toml::from_str(include_str!("../../../weights/extended.toml"))
                .expect("a test reads this file");
            TermWeights::zero().overridden(&file.extended).expect("a test reads this file")
        });
        &TUNED
    }

    pub fn zero() -> Self {
        Self(Arc::new([Staged::default(); Term::WEIGHTS]))
    }

    pub fn overridden(&self, overrides: &Overrides) -> Result<Self, String> {
        let mut weights = *self.0;
        for (term, pairs) in overrides {
            if pairs.len() != term.shape().len() {
                return Err(format!(
                    "`{term}` needs {} pairs of weights, and has {}",
                    term.shape().len(),
                    pairs.len()
                ));
            }
            let staged =
                pairs.iter().map(|[middlegame, endgame]| Staged::new(middlegame.0, endgame.0));
            weights[term.weights()].iter_mut().zip(staged).for_each(|(weight, new)| *weight = new);
        }
        Ok(Self(Arc::new(weights)))
    }
}

/// The `[extended]` table of a weights file.
impl fmt::Display for TermWeights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[extended]\n")?;
        for term in Term::ALL {
            let pairs = Vec::from_iter(
                self.0[term.weights()].iter().map(|weight| format!("{:?}", weight.parts())),
            );
            let per_line = if let Shape::Grid { width, .. } = term.shape() { width } else { 8 };
            write!(f, "{term} = [")?;
            if pairs.len() <= 5 {
                f.write_str(&pairs.join(", "))?;
            } else {
                pairs
                    .chunks(per_line)
                    .try_for_each(|line| write!(f, "\n    {},", line.join(", ")))?;
                f.write_char('\n')?;
            }
            f.write_str("]\n")?;
        }
        Ok(())
    }
}
