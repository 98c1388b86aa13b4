//! The weights file: every weight and reading, as TOML.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::readings::Readings;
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
}

/// A fault in a weights file.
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
    material: Material,
    positional: Positional,
    possibilities: Possibilities,
    readings: Readings,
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
        let File { material, positional, possibilities, readings, .. } =
            toml::from_str(text).map_err(located)?;
        Ok(Self { weights: Weights { material, positional, possibilities }, readings })
    }
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Weights { material, positional, possibilities } = self.weights;
        let file =
            File { version: VERSION, material, positional, possibilities, readings: self.readings };
        f.write_str(&toml::to_string(&file).map_err(|_| fmt::Error)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_documented_defaults_are_the_defaults() {
        assert_eq!(include_str!("../../weights/report.toml").parse(), Ok(Parameters::default()));
    }

    #[test]
    fn errors_name_the_line_and_the_cause() {
        for (text, message) in [
            ("[material]\n\npown = 3", "line 3: unknown field `pown`"),
            ("[material]\npawn = 1001", "line 2: 1001 is not between 0 and 1000"),
            ("[readings]\ntie_order = \"best\"", "line 2: unknown variant `best`"),
            ("version = 2\n[future]", "format 2"),
            ("[material", "line 1"),
        ] {
            let error = text.parse::<Parameters>().unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
