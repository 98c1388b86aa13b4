//! The weights file: every weight and reading, as TOML.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::readings::Readings;
use super::techniques::{Technique, Techniques};
use crate::eval::extended::{Overrides, TermWeights};
use crate::eval::{Material, Positional, Possibilities, Weights};

const VERSION: u32 = 1;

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
    #[inline(always)]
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
            cause: error.message().trim().replace('\n', "; "),
        };
        let Versioned { version } = toml::from_str(text).map_err(located)?;
        if let Some(version) = version.filter(|&version| version != VERSION) {
            let cause = format!(
                "the weights are in format {version}, and this release reads format {VERSION}"
            );
            return Err(ParametersError { line: None, cause });
        }
        let File { material, positional, possibilities, readings, without, extended, .. } =
            toml::from_str(text).map_err(located)?;
        let extended = (!extended.is_empty()).then(|| TermWeights::tuned().overridden(&extended));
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

    #[test]
    fn errors_name_the_line_and_the_cause() {
        for (text, message) in [
            ("[material]\n\npown = 3", "line 3: unknown field `pown`"),
            ("[material]\npawn = 1001", "line 2: 1001 is not between 0 and 1000"),
            ("[readings]\ntie_order = \"best\"", "line 2: unknown variant `best`"),
            ("version = 2\n[future]", "format 2"),
            ("[material", "line 1"),
            ("[extended]\ntempo = []", "`tempo` needs 1 pairs"),
        ] {
            let error = text.parse::<Parameters>().unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
