//! The form of the table of settings, from which the UCI options, the flags and a player's keys are made.

use super::Settings;
use crate::support::named::{Named, UnknownName};
use crate::support::{excerpt, whole_number};

/// An entry of [`Settings::ALL`]. Its value is read and written as a number: for a name, its index
/// in the list of names.
pub struct Setting {
    pub(super) field: &'static str,
    pub(super) doc: &'static str,
    pub range: Range,
    pub affects: Affects,
    pub get: fn(&Settings) -> u64,
    /// Sets the field from a number, which must be in range.
    pub set: fn(&mut Settings, u64),
}

/// The values that a user may give.
#[derive(Clone, Copy)]
pub enum Range {
    Names {
        list: fn() -> Vec<&'static str>,
        find: fn(&str) -> Result<u64, UnknownName>,
    },
    Numbers {
        unit: &'static str,
        least: u64,
        most: u64,
    },
    /// `true` or `false`.
    Switch,
}

/// What a setting can change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Affects {
    /// What a position is worth at a given depth, so a change makes the table's contents untrue.
    Values,
    /// Only how the search goes about finding it.
    Search,
}

impl Range {
    pub(super) const fn names<T: Named>() -> Self {
        Self::Names {
            list: || T::names().collect(),
            find: |text| T::from_name(text).map(T::number),
        }
    }

    pub(super) const fn count(least: u64, most: u64) -> Self {
        Self::Numbers { unit: "N", least, most }
    }

    pub(super) const fn megabytes(most: u64) -> Self {
        Self::Numbers { unit: "MB", least: 0, most }
    }
}

impl Setting {
    /// The name as a flag and a player's key spell it: `line-limit`.
    pub fn name(&self) -> String {
        self.field.replace('_', "-")
    }

    /// The name as a UCI option spells it: `LineLimit`.
    pub fn option_name(&self) -> String {
        self.field.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
    }

    pub fn help(&self) -> &'static str {
        self.doc.trim().trim_end_matches('.')
    }

    /// The first sentence of the help.
    pub fn summary(&self) -> &'static str {
        self.help().split(". ").next().unwrap_or_default()
    }

    /// The number for what a user has typed, or what is wrong with it.
    pub fn parse(&self, text: &str) -> Result<u64, String> {
        match self.range {
            Range::Names { find, .. } => find(text).map_err(|error| error.to_string()),
            Range::Numbers { least, most, .. } => whole_number(text, least..=most),
            Range::Switch => match text.to_lowercase().as_str() {
                "true" | "on" => Ok(1),
                "false" | "off" => Ok(0),
                _ => Err(format!("`{}` is neither true nor false", excerpt(text))),
            },
        }
    }

    /// Sets the setting from what a user has typed. Changes nothing if the text is not a value of it.
    pub fn read(&self, text: &str, settings: &mut Settings) -> Result<(), String> {
        let number = self.parse(text)?;
        (self.set)(settings, number);
        Ok(())
    }

    /// The setting's value as a user would type it.
    pub fn text(&self, settings: &Settings) -> String {
        let number = (self.get)(settings);
        match self.range {
            Range::Names { list, .. } => list()[number as usize].to_owned(),
            Range::Numbers { .. } => number.to_string(),
            Range::Switch => bool::from_number(number).to_string(),
        }
    }

    pub fn differs(&self, one: &Settings, other: &Settings) -> bool {
        (self.get)(one) != (self.get)(other)
    }
}

/// A type that a setting may have.
pub(super) trait Numbered {
    fn number(self) -> u64;

    fn from_number(number: u64) -> Self;
}

impl<T: Named> Numbered for T {
    fn number(self) -> u64 {
        T::names().take_while(|&name| name != self.name()).count() as u64
    }

    fn from_number(number: u64) -> Self {
        T::ALL[number as usize]
    }
}

impl Numbered for bool {
    fn number(self) -> u64 {
        self.into()
    }

    fn from_number(number: u64) -> Self {
        number != 0
    }
}

/// A limit, which 0 lifts.
impl Numbered for Option<u8> {
    fn number(self) -> u64 {
        self.map_or(0, u64::from)
    }

    fn from_number(number: u64) -> Self {
        match number as u8 {
            0 => None,
            limit => Some(limit),
        }
    }
}

macro_rules! numbered {
    ($($integer:ty),+) => {$(
        impl Numbered for $integer {
            fn number(self) -> u64 {
                self as u64
            }

            fn from_number(number: u64) -> Self {
                number as Self
            }
        }
    )+};
}
numbered!(u8, u64, usize);

/// Declares [`Settings`], its default and [`Settings::ALL`] from entries of the form
/// `name: type = default, range, affects;`. An entry's doc comment is its help.
macro_rules! settings {
    (
        $(#[$meta:meta])*
        pub struct Settings {
            $($(#[doc = $doc:literal])+ $field:ident: $type:ty = $default:expr, $range:expr, $affects:expr;)+
        }
    ) => {
        $(#[$meta])*
        pub struct Settings {
            $($(#[doc = $doc])+ pub $field: $type,)+
            /// The weights and readings.
            pub parameters: Parameters,
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)+ parameters: Parameters::default() }
            }
        }

        impl Settings {
            /// Every setting but the parameters, which come from a file.
            pub(crate) const ALL: &[Setting] = &[$(Setting {
                field: stringify!($field),
                doc: concat!($($doc),+),
                range: $range,
                affects: $affects,
                get: |settings| catalogue::Numbered::number(settings.$field),
                set: |settings, number| settings.$field = catalogue::Numbered::from_number(number),
            }),+];
        }
    };
}
pub(super) use settings;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::{Forced, Scheme};

    fn setting(name: &str) -> &'static Setting {
        Settings::ALL.iter().find(|setting| setting.name() == name).unwrap()
    }

    #[test]
    fn each_entry_sets_its_own_field() {
        let mut settings = Settings::default();
        for (name, text) in [
            ("scheme", "M-20"),
            ("forced", "limited"),
            ("checks", "3"),
            ("line-limit", "14"),
            ("finish", "Off"),
            ("hash", "0"),
            ("threads", "2"),
            ("seed", "18446744073709551615"),
        ] {
            setting(name).read(text, &mut settings).unwrap();
        }
        assert_eq!(settings.scheme, Scheme::M20);
        assert_eq!(settings.forced, Forced::Limited);
        assert_eq!(settings.checks, 3);
        assert_eq!(settings.line_limit, Some(14));
        assert!(!settings.finish);
        assert_eq!(settings.hash, 0);
        assert_eq!(settings.threads, 2);
        assert_eq!(settings.seed, u64::MAX);
        setting("line-limit").read("0", &mut settings).unwrap();
        assert_eq!(settings.line_limit, None);
    }

    #[test]
    fn every_range_holds_its_default_and_fits_its_field() {
        for setting in Settings::ALL {
            let mut settings = Settings::default();
            let mut texts = match setting.range {
                Range::Names { list, .. } => list().into_iter().map(String::from).collect(),
                Range::Numbers { least, most, .. } => vec![least.to_string(), most.to_string()],
                Range::Switch => vec!["true".to_owned(), "false".to_owned()],
            };
            let beyond = match setting.range {
                Range::Names { .. } | Range::Switch => "none".to_owned(),
                Range::Numbers { most, .. } => (u128::from(most) + 1).to_string(),
            };
            texts.push(setting.text(&settings));
            for text in texts {
                setting.read(&text, &mut settings).unwrap();
                assert_eq!(setting.text(&settings), text);
            }
            assert!(setting.read(&beyond, &mut settings).unwrap_err().contains(&beyond));
            assert_eq!(settings, Settings::default());
        }
    }

    #[test]
    fn the_manual_lists_every_option_with_its_default() {
        for setting in Settings::ALL {
            let name = setting.option_name();
            let default = setting.text(&Settings::default());
            let mut rows = include_str!("../../../docs/uci.md").lines();
            let row = rows.find(|row| row.starts_with(&format!("| `{name}`"))).expect(&name);
            assert_eq!(row.split('|').nth(2).unwrap().trim_matches([' ', '`']), default, "{name}");
        }
    }
}
