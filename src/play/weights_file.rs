//! Finds the weights that a user names.

use std::path::Path;

use crate::notation::text::{InputError, Lines};
use crate::search::{Parameters, ParametersError};

/// The files that ship in the binary, by name.
const BUILT_IN: [(&str, &str); 3] = [
    ("report", include_str!("../../weights/report.toml")),
    ("fitted", include_str!("../../weights/fitted.toml")),
    ("untuned", include_str!("../../weights/untuned.toml")),
];

/// Reads a TOML file, or failing that a built-in one of this name.
pub fn load(path: &Path) -> Result<Parameters, InputError> {
    read(path).map(|(parameters, _)| parameters)
}

/// As [`load`], with the file's text.
pub fn read(path: &Path) -> Result<(Parameters, String), InputError> {
    let text = match BUILT_IN.iter().find(|(name, _)| path == Path::new(name) && !path.is_file()) {
        Some((_, text)) => (*text).to_owned(),
        None => Lines::open(path)?.into_string()?,
    };
    if text.trim().is_empty() {
        return Err(InputError::whole(path.display(), "the file is empty"));
    }
    let located = |ParametersError { line, cause }| InputError {
        line,
        ..InputError::whole(path.display(), cause)
    };
    Ok((text.parse().map_err(located)?, text))
}
