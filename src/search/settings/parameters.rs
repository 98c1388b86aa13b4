//! The weights file: every weight and reading, as TOML.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::readings::Readings;
use super::techniques::{Technique, Techniques};
use crate::eval::extended::{Overrides, Term, TermWeights};
use crate::eval::{Material, Positional, Possibilities, Weights};
use crate::support::with_nearest_name;

/// Of the format. The second has more terms and techniques.
pub const VERSION: u32 = 2;

/// The weights and readings. The default is the report's.
///
/// It parses from TOML, in which whatever is left out keeps its default, and prints as TOML.
///
/// ```
/// use chessbyte::Parameters;
///
/// let timid: Parameters = "[possibilities]\nqueen = 0".parse()?;
/// assert_ne!(timid, Parameters::default());
/// assert_eq!(timid.to_string().parse(), Ok(timid));
/// # Ok::<(), chessbyte::ParametersError>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Parameters {
    pub(crate) weights: Weights,
    pub(crate) readings: Readings,
    /// Unless they are the engine's own.
    pub(crate) extended: Option<TermWeights>,
    pub(crate) techniques: Techniques,
}

impl Parameters {
    #[inline]
    pub(crate) fn term_weights(&self) -> &TermWeights {
        self.extended.as_ref().unwrap_or_else(|| TermWeights::tuned())
    }
}

/// A fault in a weights file.
///
/// ```
/// let error = "[material]\npawn = -1".parse::<chessbyte::Parameters>().unwrap_err();
/// assert_eq!(error.to_string(), "line 2: -1 is not between 0 and 1000");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct ParametersError {
    pub(crate) line: Option<u64>,
    pub(crate) cause: String,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    version: u32,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    without: Vec<Technique>,
    material: Material,
    positional: Positional,
    possibilities: Possibilities,
    readings: Readings,
    #[serde(skip_serializing)]
    extended: Overrides,
}

/// Read first, so that a later format is named as such rather than faulted key by key.
#[derive(Deserialize)]
struct Versioned {
    version: Option<u32>,
}

impl FromStr for Parameters {
    type Err = ParametersError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let located = |error: toml::de::Error| ParametersError {
            line: error.span().map(|span| {
                1 + text.bytes().take(span.start).filter(|&it| it == b'\n').count() as u64
            }),
            cause: with_nearest_name(&error.message().trim().replace('\n', "; ")),
        };
        let Versioned { version } = toml::from_str(text).map_err(located)?;
        if let Some(version) = version.filter(|version| !(1..=VERSION).contains(version)) {
            let cause = format!(
                "the weights are in format {version}, and this release reads formats 1 to {VERSION}"
            );
            return Err(ParametersError { line: None, cause });
        }
        let File { material, positional, possibilities, readings, without, extended, .. } =
            toml::from_str(text).map_err(located)?;
        // A whole evaluation in format 1 is not to be mixed with the terms that came later.
        let is_whole = version != Some(VERSION)
            && Term::in_format_1().all(|term| extended.contains_key(&term));
        let rest = || if is_whole { TermWeights::zero() } else { TermWeights::tuned().clone() };
        let extended = (!extended.is_empty()).then(|| rest().overridden(&extended));
        let extended =
            extended.transpose().map_err(|cause| ParametersError { line: None, cause })?;
        let mut techniques = Techniques::default();
        without.into_iter().for_each(|technique| techniques.remove(technique));
        Ok(Self {
            weights: Weights { material, positional, possibilities },
            readings,
            extended,
            techniques,
        })
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Weights { material, positional, possibilities } = self.weights;
        let (without, readings) = (self.techniques.removed(), self.readings);
        let file = File {
            version: VERSION,
            without,
            material,
            positional,
            possibilities,
            readings,
            extended: Overrides::new(),
        };
        f.write_str(&toml::to_string(&file).map_err(|_| fmt::Error)?)?;
        self.extended.iter().try_for_each(|weights| write!(f, "\n{weights}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::extended::evaluate;
    use crate::rules::testing::position;

    #[test]
    fn the_documented_defaults_are_the_defaults() {
        assert_eq!(include_str!("../../../weights/report.toml").parse(), Ok(Parameters::default()));
    }

    #[test]
    fn the_shipped_weights_read_and_print_alike() {
        let tuned: Parameters =
            format!("without = ['history']\n{}", include_str!("../../../weights/extended.toml"))
                .parse()
                .unwrap();
        assert_eq!(tuned.term_weights(), Parameters::default().term_weights());
        assert_eq!(tuned.to_string().parse(), Ok(tuned));
    }

    #[test]
    fn a_format_1_file_still_opens() {
        assert_eq!(
            include_str!("../../../tests/data/weights-format-1.toml").parse(),
            Ok(Parameters::default())
        );
    }

    /// The values are those of the release that wrote the file.
    #[test]
    fn a_format_2_file_still_opens() {
        let parameters: Parameters =
            include_str!("../../../tests/data/weights-format-2.toml").parse().unwrap();
        assert_eq!(parameters.weights.material.queen.0, 19);
        assert_eq!(parameters.techniques.removed(), [Technique::LateMoves, Technique::Singular]);
        let last = |term: Term| parameters.term_weights().0[term.weights().end - 1].parts();
        assert_eq!(
            [Term::Tempo, Term::DangerSafeCheck, Term::WinningBothWings].map(last),
            [[21, 7], [50, 60], [0, 12]]
        );
    }

    #[test]
    fn a_whole_evaluation_in_format_1_gives_the_values_that_it_gave() {
        let old: Parameters =
            include_str!("../../../tests/data/weights-format-1-tuned.toml").parse().unwrap();
        for (fen, centipawns) in [
            ("r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq -", 21),
            ("4r1k1/R4pp1/2p3bp/1pPp1q1n/3P2P1/5P2/3B3P/Q4BK1 b - -", -54),
            ("8/3R3K/8/1p5P/1P3k2/P2p4/8/6r1 b - -", -46),
            ("8/5k2/3b4/1p5P/1P6/3B4/8/4K3 w - -", 105),
        ] {
            assert_eq!(evaluate(position(fen).board(), old.term_weights()), centipawns, "{fen}");
        }
    }

    #[test]
    fn terms_that_a_file_leaves_out_keep_their_tuned_values() {
        for version in [1, 2] {
            let text = format!("version = {version}\n[extended]\ntempo = [[1, 2]]");
            let (read, tuned) = (text.parse::<Parameters>().unwrap(), TermWeights::tuned());
            let pairs = read.term_weights().0.iter().zip(tuned.0.iter());
            assert_eq!(pairs.filter(|(read, tuned)| read != tuned).count(), 1);
        }
    }

    #[test]
    fn errors_name_the_line_and_the_cause() {
        for (text, message) in [
            ("[material]\n\npown = 3", "line 3: unknown field `pown`"),
            ("[material]\npawn = 1001", "line 2: 1001 is not between 0 and 1000"),
            ("[readings]\ntie_order = \"best\"", "line 2: unknown variant `best`"),
            ("version = 3\n[future]", "format 3"),
            ("[material", "line 1"),
            ("[extended]\ntempo = []", "`tempo` needs 1 pairs"),
        ] {
            let error = text.parse::<Parameters>().unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
