//! Finds the weights that a user names.

use std::path::Path;

use crate::notation::text::{InputError, Lines};
use crate::search::{Parameters, ParametersError};

/// The files that ship in the binary, by name. A stored match knows its weights by the checksum of
/// their text, so not even a comment in these may change.
const BUILT_IN: [(&str, &str); 4] = [
    ("report", include_str!("../../weights/report.toml")),
    ("fitted", include_str!("../../weights/fitted.toml")),
    ("untuned", include_str!("../../weights/untuned.toml")),
    ("revival", include_str!("../../weights/revival.toml")),
];

/// Reads a TOML file, or failing that a built-in one of this name.
pub fn load(path: &Path) -> Result<Parameters, InputError> {
    parse(&read_text(path)?, path)
}

/// As [`load`], with the checksum of the file's text.
pub fn load_with_checksum(path: &Path) -> Result<(Parameters, u32), InputError> {
    let text = read_text(path)?;
    Ok((parse(&text, path)?, crc32fast::hash(text.as_bytes())))
}

/// The built-in name under which [`load`] finds the weights that have this checksum.
pub fn built_in_name(checksum: u32) -> Option<&'static str> {
    BUILT_IN.into_iter().map(|(name, _)| name).find(|name| {
        read_text(Path::new(name)).is_ok_and(|text| crc32fast::hash(text.as_bytes()) == checksum)
    })
}

fn read_text(path: &Path) -> Result<String, InputError> {
    for (name, text) in BUILT_IN {
        if path == Path::new(name) && !path.is_file() {
            return Ok(text.to_owned());
        }
    }
    if path.extension().is_none() && !path.exists() {
        let names = BUILT_IN.map(|(name, _)| name).join(", ");
        let cause = format!("there is no such file, and the built-in weights are {names}");
        return Err(InputError::whole(path.display(), cause));
    }
    Lines::open(path)?.into_string()
}

fn parse(text: &str, path: &Path) -> Result<Parameters, InputError> {
    if text.trim().is_empty() {
        return Err(InputError::whole(path.display(), "the file is empty"));
    }
    text.parse().map_err(|ParametersError { line, cause }| InputError {
        line,
        ..InputError::whole(path.display(), cause)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The checksums are zlib's, of the files as they were released.
    #[test]
    fn the_built_in_files_have_the_checksums_that_stored_matches_give() {
        for (name, released) in [
            ("report", 0x0cb0_8af0),
            ("fitted", 0xb996_528c),
            ("untuned", 0x0018_8a24),
            ("revival", 0x1574_61dc),
        ] {
            assert_eq!(load_with_checksum(Path::new(name)).unwrap().1, released, "{name}");
        }
    }

    #[test]
    fn a_misspelt_name_is_answered_with_the_built_in_ones() {
        let error = load(Path::new("revivl")).unwrap_err().to_string();
        assert!(error.starts_with("revivl: ") && error.ends_with("untuned, revival"), "{error}");
    }
}
