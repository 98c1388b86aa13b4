//! The weights file: every weight and reading, as TOML.

mod m20_table;

use std::fmt;
use std::str::FromStr;

use m20_table::M20Table;
use serde::de::{self, DeserializeOwned, IntoDeserializer, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::dials::{DialOverrides, Dials, OutOfRange};
use super::readings::Readings;
use super::techniques::{RETIRED, Technique, Techniques};
use crate::eval::extended::{Term, TermOverrides, TermWeights};
use crate::eval::{Material, Positional, Possibilities, Weights};
use crate::support::named::Named;
use crate::support::with_nearest_name;

/// The weights and readings. The default is the report's, and for `m-20` the sheets'.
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
    /// The extended evaluation's weights, unless they are the engine's own.
    pub(crate) extended: Option<TermWeights>,
    /// The extended search's dials, unless they are the engine's own.
    pub(crate) dials: Option<Dials>,
    pub(crate) techniques: Techniques,
    pub(crate) m20: M20Table,
}

impl Parameters {
    /// The format that is written. Each has more terms than the last. The second adds techniques, the
    /// third dials, and the fourth the `[m-20]` table.
    pub(crate) const FORMAT: u32 = 4;

    /// These parameters, with `m-20` as it was revived and as release 0.3.0 played it.
    pub(crate) fn with_revival(self) -> Self {
        Self { m20: M20Table::revival(), ..self }
    }

    /// Whether anything outside the `[m-20]` table differs from the default.
    pub(crate) fn changes_other_than_m20(&self) -> bool {
        *self != Self { m20: self.m20, ..Self::default() }
    }

    #[inline]
    pub(crate) fn term_weights(&self) -> &TermWeights {
        self.extended.as_ref().unwrap_or_else(|| TermWeights::tuned())
    }

    /// Whether this is the name of a technique that only stored files may still have.
    pub(crate) fn is_retired_technique(name: &str) -> bool {
        RETIRED.iter().any(|retired| retired.eq_ignore_ascii_case(name))
    }

    /// The tables of a weights file that `tune` sets.
    pub(crate) fn tuned_tables(&self) -> String {
        let mut tables = String::new();
        if let Some(weights) = &self.extended {
            tables += &format!("\n{weights}");
        }
        if let Some(dials) = &self.dials {
            tables += &format!("\n{dials}");
        }
        tables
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

impl ParametersError {
    fn at_offset(text: &str, offset: usize, cause: String) -> Self {
        let line_breaks = text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Self { line: Some(1 + line_breaks as u64), cause }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WeightsFile {
    version: u32,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    without: Vec<StoredTechnique>,
    material: Material,
    positional: Positional,
    possibilities: Possibilities,
    readings: Readings,
    #[serde(skip_serializing)]
    extended: TermOverrides,
    #[serde(skip_serializing)]
    search: DialOverrides,
    #[serde(rename = "m-20", skip_serializing)]
    m20: M20Table,
}

/// A technique as a file names it: `None` if it is retired.
#[derive(Serialize)]
#[serde(transparent)]
struct StoredTechnique(Option<Technique>);

impl<'de> Deserialize<'de> for StoredTechnique {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(TechniqueVisitor)
    }
}

/// An error that a visitor makes gets the line of the name, and not that of its list.
struct TechniqueVisitor;

impl Visitor<'_> for TechniqueVisitor {
    type Value = StoredTechnique;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a technique")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<StoredTechnique, E> {
        if Parameters::is_retired_technique(name) {
            return Ok(StoredTechnique(None));
        }
        let technique = Technique::deserialize(name.into_deserializer())?;
        Ok(StoredTechnique(Some(technique)))
    }
}

/// Read first, so that a later format is named as such rather than faulted key by key.
#[derive(Deserialize)]
struct Versioned {
    version: Option<u32>,
}

impl FromStr for Parameters {
    type Err = ParametersError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let Versioned { version } = read_toml(text)?;
        let format = version.unwrap_or(1);
        let latest = Self::FORMAT;
        if !(1..=latest).contains(&format) {
            let cause = format!(
                "the weights are in format {format}, and this release reads formats 1 to {latest}"
            );
            return Err(ParametersError { line: None, cause });
        }
        let file: WeightsFile = read_toml(text)?;
        let mut techniques = Techniques::default();
        for technique in file.without.iter().filter_map(|stored| stored.0) {
            techniques.remove(technique);
        }
        Ok(Self {
            weights: Weights {
                material: file.material,
                positional: file.positional,
                possibilities: file.possibilities,
            },
            readings: file.readings,
            extended: read_term_weights(&file.extended, format)?,
            dials: read_dials(&file.search, text)?,
            techniques,
            m20: file.m20,
        })
    }
}

fn read_toml<T: DeserializeOwned>(text: &str) -> Result<T, ParametersError> {
    toml::from_str(text).map_err(|error| {
        let cause = with_nearest_name(&error.message().trim().replace('\n', "; "));
        match error.span() {
            Some(span) => ParametersError::at_offset(text, span.start, cause),
            None => ParametersError { line: None, cause },
        }
    })
}

fn read_term_weights(
    given: &TermOverrides,
    format: u32,
) -> Result<Option<TermWeights>, ParametersError> {
    if given.is_empty() {
        return Ok(None);
    }
    // A whole evaluation in an old format is not to be mixed with the terms that came later.
    let mut terms_of_format = Term::ALL.iter().filter(|term| term.first_format() <= format);
    let is_whole = terms_of_format.all(|term| given.contains_key(term));
    let base = if is_whole { &TermWeights::zero() } else { TermWeights::tuned() };
    match base.overridden(given) {
        Ok(weights) => Ok(Some(weights)),
        Err(cause) => Err(ParametersError { line: None, cause }),
    }
}

fn read_dials(given: &DialOverrides, text: &str) -> Result<Option<Dials>, ParametersError> {
    if given.is_empty() {
        return Ok(None);
    }
    match Dials::default().overridden(given) {
        Ok(dials) => Ok(Some(dials)),
        Err(OutOfRange { offset, cause }) => Err(ParametersError::at_offset(text, offset, cause)),
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Weights { material, positional, possibilities } = self.weights;
        let removed = self.techniques.removed().into_iter();
        let file = WeightsFile {
            version: Self::FORMAT,
            without: removed.map(|technique| StoredTechnique(Some(technique))).collect(),
            material,
            positional,
            possibilities,
            readings: self.readings,
            extended: TermOverrides::new(),
            search: DialOverrides::new(),
            m20: self.m20,
        };
        f.write_str(&toml::to_string(&file).map_err(|_| fmt::Error)?)?;
        if self.m20 != M20Table::default() {
            write!(f, "\n{}", self.m20)?;
        }
        f.write_str(&self.tuned_tables())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::extended::evaluate;
    use crate::eval::m20::Index;
    use crate::rules::testing::position;
    use crate::search::Dial;

    #[test]
    fn the_documented_defaults_are_the_defaults() {
        assert_eq!(
            include_str!("../../../../weights/report.toml").parse(),
            Ok(Parameters::default())
        );
    }

    #[test]
    fn the_documented_m20_table_has_every_key_at_its_default() {
        let text = include_str!("../../../../weights/m-20.toml");
        assert_eq!(text.parse(), Ok(Parameters::default()));
        for line in M20Table::default().to_string().lines() {
            assert!(text.contains(line), "{line}");
        }
    }

    #[test]
    fn the_shipped_revival_is_the_one_that_old_files_are_read_with() {
        let text = include_str!("../../../../weights/revival.toml");
        assert_eq!(text.parse(), Ok(Parameters::default().with_revival()));
    }

    #[test]
    fn the_shipped_weights_read_and_print_alike() {
        let tuned: Parameters =
            format!("without = ['history']\n{}", include_str!("../../../../weights/extended.toml"))
                .parse()
                .unwrap();
        assert_eq!(tuned.term_weights(), Parameters::default().term_weights());
        assert_eq!(tuned.to_string().parse(), Ok(tuned));
    }

    #[test]
    fn a_format_1_file_still_opens() {
        assert_eq!(
            include_str!("../../../../tests/data/weights-format-1.toml").parse(),
            Ok(Parameters::default())
        );
    }

    /// The values are those of the release that wrote the file.
    #[test]
    fn a_format_2_file_still_opens() {
        let parameters: Parameters =
            include_str!("../../../../tests/data/weights-format-2.toml").parse().unwrap();
        assert_eq!(parameters.weights.material.queen.0, 19);
        assert_eq!(parameters.techniques.removed(), [Technique::LateMoves, Technique::Singular]);
        let last = |term: Term| parameters.term_weights().0[term.weights().end - 1].phases();
        assert_eq!(
            [Term::Tempo, Term::DangerSafeCheck, Term::WinningBothWings].map(last),
            [[21, 7], [50, 60], [0, 12]]
        );
    }

    #[test]
    fn a_format_3_file_opens_and_prints_alike() {
        let parameters: Parameters =
            include_str!("../../../../tests/data/weights-format-3.toml").parse().unwrap();
        let expected = Dials::nearest_to(|dial| match dial {
            Dial::FutilityMargin => 123,
            Dial::Reduction => -4,
            _ => Dials::default()[dial],
        });
        assert_eq!(parameters.dials, Some(expected));
        assert_eq!(parameters.to_string().parse(), Ok(parameters));
    }

    #[test]
    fn a_format_4_file_opens_and_prints_alike() {
        let parameters: Parameters =
            include_str!("../../../../tests/data/weights-format-4.toml").parse().unwrap();
        let mut expected = M20Table {
            counts_moves: false,
            line_limit: 10,
            knows_repetition: true,
            ..M20Table::default()
        };
        expected.weights[Index::PassedRank] = 20;
        expected.weights[Index::CastlingLost] = -30;
        assert_eq!(parameters.m20, expected);
        assert_eq!(parameters.to_string().parse(), Ok(parameters));
    }

    #[test]
    fn a_file_that_names_retired_techniques_still_opens() {
        let old = "without = ['probcut', 'razoring', 'history', 'falling-value', 'effort']";
        let parameters: Parameters = old.parse().unwrap();
        assert_eq!(parameters.techniques.removed(), [Technique::History]);
    }

    /// Each of these files has every term of its format.
    #[test]
    fn each_term_declares_the_first_format_that_has_it() {
        let files: [_; Parameters::FORMAT as usize] = [
            include_str!("../../../../tests/data/weights-format-1-tuned.toml"),
            include_str!("../../../../tests/data/weights-format-2-tuned.toml"),
            include_str!("../../../../tests/data/weights-format-3-tuned.toml"),
            include_str!("../../../../weights/extended.toml"),
        ];
        let files = files.map(|text| toml::from_str::<WeightsFile>(text).unwrap());
        for term in Term::ALL {
            let first = files.iter().find(|file| file.extended.contains_key(term));
            assert_eq!(first.map(|file| file.version), Some(term.first_format()), "{term}");
        }
    }

    /// The values are those of the release that wrote each file.
    #[test]
    fn a_whole_evaluation_in_an_old_format_gives_the_values_that_it_gave() {
        let files = [
            include_str!("../../../../tests/data/weights-format-1-tuned.toml"),
            include_str!("../../../../tests/data/weights-format-2-tuned.toml"),
            include_str!("../../../../tests/data/weights-format-3-tuned.toml"),
        ];
        let old = files.map(|text| text.parse::<Parameters>().unwrap());
        for (fen, centipawns) in [
            ("r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq -", [21, 41, -16]),
            ("4r1k1/R4pp1/2p3bp/1pPp1q1n/3P2P1/5P2/3B3P/Q4BK1 b - -", [-54, 47, 111]),
            ("8/3R3K/8/1p5P/1P3k2/P2p4/8/6r1 b - -", [-46, -15, -13]),
            ("8/5k2/3b4/1p5P/1P6/3B4/8/4K3 w - -", [105, 41, 28]),
        ] {
            let value = |old: &Parameters| evaluate(position(fen).board(), old.term_weights());
            assert_eq!(old.each_ref().map(value), centipawns, "{fen}");
        }
    }

    #[test]
    fn terms_that_a_file_leaves_out_keep_their_tuned_values() {
        for version in 1..=Parameters::FORMAT {
            let text = format!("version = {version}\n[extended]\ntempo = [[1, 2]]");
            let read = text.parse::<Parameters>().unwrap();
            let tuned = TermWeights::tuned();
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
            ("version = 5\n[future]", "format 5"),
            ("[m-20]\n\nhole = 1", "line 3: unknown field `hole`: the nearest is `holes`"),
            ("[m-20]\n\ntargets = 1001", "line 3: 1001 is not between -1000 and 1000"),
            ("[m-20]\n\nline_limit = 0", "line 3: 0 is not between 1 and 64"),
            ("[m-20]\n\ncounts_moves = 1", "line 3: invalid type: integer `1`"),
            ("[search]\n\nnull_move_surplus = 0", "line 3: 0 is not between 60 and 500"),
            (
                "[search]\nfutility = 1",
                "line 2: unknown name `futility`: the nearest is `futility_margin`",
            ),
            ("without = [\n'table',\n'histroy']", "line 3: unknown name `histroy`"),
            ("[material", "line 1"),
            ("[extended]\ntempo = []", "`tempo` needs 1 pairs"),
        ] {
            let error = text.parse::<Parameters>().unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
