//! The flags that make a [`Settings`], one for each entry of its table.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, value_parser};

use super::console::warn;
use crate::play::weights_file;
use crate::search::{Affects, Forced, Range, Setting, SettingGroup, Settings};

/// The settings that decide what a position is worth.
pub type SchemeArgs = SettingArgs<false>;
/// All settings: those of [`SchemeArgs`], and those that decide how a search goes about its work.
pub type SearchArgs = SettingArgs<true>;

const WEIGHTS: &str = "weights";

#[derive(Default)]
pub struct SettingArgs<const ALL: bool> {
    settings: Settings,
    weights: Option<PathBuf>,
    /// The settings that the user has given, even if at their defaults.
    pub given: Vec<&'static Setting>,
}

impl<const ALL: bool> SettingArgs<ALL> {
    fn offered() -> impl Iterator<Item = &'static Setting> {
        Settings::ALL.iter().filter(|setting| ALL || setting.affects == Affects::Values)
    }

    pub const fn has_weights(&self) -> bool {
        self.weights.is_some()
    }

    pub fn settings(&self) -> anyhow::Result<Settings> {
        let (settings, _) = self.settings_with_checksum()?;
        Ok(settings)
    }

    /// The settings, and the checksum of the weights file if one was given.
    pub fn settings_with_checksum(&self) -> anyhow::Result<(Settings, Option<u32>)> {
        let loaded = self.weights.as_deref().map(weights_file::load_with_checksum).transpose()?;
        let (parameters, checksum) = loaded.unzip();
        let parameters = parameters.unwrap_or_default();
        let Settings { scheme, forced, line_limit, .. } = self.settings;
        let rules = scheme.rules();
        let shapes_forced_game = forced != Forced::default() || line_limit.is_some();
        if shapes_forced_game && !rules.heeds(SettingGroup::ForcedGame) {
            warn(format!(
                "{scheme} has its own forced game: --forced and --line-limit do not apply"
            ));
        }
        if parameters.changes_other_than_m20() && !rules.heeds(SettingGroup::Weights) {
            warn(format!(
                "{scheme} has its own weights: only the [{scheme}] table of --weights applies"
            ));
        }
        Ok((Settings { parameters, ..self.settings.clone() }, checksum))
    }
}

fn flag(setting: &'static Setting) -> Arg {
    let default = setting.text(&Settings::default());
    let flag = Arg::new(setting.name()).long(setting.name()).help(setting.help());
    match setting.range {
        Range::Names { list, .. } => flag
            .value_name(setting.name().to_uppercase())
            .value_parser(PossibleValuesParser::new(list()).try_map(|name| setting.parse(&name))),
        Range::Numbers { unit, .. } => {
            flag.value_name(unit).value_parser(|text: &str| setting.parse(text))
        }
        Range::Switch => {
            flag.value_name("true|false").value_parser(|text: &str| setting.parse(text))
        }
    }
    .default_value(default)
}

impl<const ALL: bool> clap::Args for SettingArgs<ALL> {
    fn augment_args(command: Command) -> Command {
        let weights = Arg::new(WEIGHTS)
            .long(WEIGHTS)
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
            .help("A TOML file of weights and readings, or the name of a built-in one");
        command.args(Self::offered().map(flag)).arg(weights)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const ALL: bool> clap::FromArgMatches for SettingArgs<ALL> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut args = Self::default();
        args.update_from_arg_matches(matches)?;
        Ok(args)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for setting in Self::offered() {
            if let Some(&number) = matches.get_one(&setting.name()) {
                (setting.set)(&mut self.settings, number);
            }
            if matches.value_source(&setting.name()) == Some(ValueSource::CommandLine) {
                self.given.push(setting);
            }
        }
        self.weights = matches.get_one(WEIGHTS).cloned();
        Ok(())
    }
}
