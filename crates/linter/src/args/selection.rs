//! The flags that choose rules and their levels.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use linter_config::LevelSetting;

#[derive(Args)]
pub(super) struct SelectionArgs {
    /// Run these rules in place of the configured ones: codes, prefixes, names or ALL
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = selector)]
    pub(super) select: Option<Vec<String>>,
    /// Run these rules too
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = selector)]
    pub(super) extend_select: Vec<String>,
    #[command(flatten)]
    pub(super) levels: Levels,
    #[arg(long, hide = true, value_delimiter = ',', value_parser = selector)]
    pub(super) extend_ignore: Vec<String>,
    /// Turn rules off in some files, in place of the setting
    #[arg(long, value_name = "PATTERN:RULE", value_delimiter = ',', value_parser = pattern_and_rule)]
    pub(super) per_file_ignores: Option<Vec<(String, String)>>,
    /// Turn rules off in some files, on top of the setting
    #[arg(long, value_name = "PATTERN:RULE", value_delimiter = ',', value_parser = pattern_and_rule)]
    pub(super) extend_per_file_ignores: Vec<(String, String)>,
    /// Fix these rules only
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = selector)]
    pub(super) fixable: Option<Vec<String>>,
    /// Fix these rules too
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = selector)]
    pub(super) extend_fixable: Vec<String>,
    /// Never fix these rules
    #[arg(long, value_name = "RULES", value_delimiter = ',', value_parser = selector)]
    pub(super) unfixable: Vec<String>,
    #[arg(long, hide = true, value_delimiter = ',', value_parser = selector)]
    pub(super) extend_unfixable: Vec<String>,
}

fn selector(text: &str) -> Result<String, &'static str> {
    match text.trim() {
        "" => Err("expected a rule's code, prefix or name"),
        selector => Ok(selector.to_owned()),
    }
}

fn pattern_and_rule(text: &str) -> Result<(String, String), &'static str> {
    let (pattern, rule) = text
        .rsplit_once(':')
        .ok_or("expected a file pattern and a rule, as in `tests/*:S101`")?;
    Ok((pattern.trim().to_owned(), selector(rule)?))
}

/// `--error`, `--warn` and `--ignore` in the order given, which a derived parser would lose.
pub(super) struct Levels(pub(super) Vec<(LevelSetting, String)>);

const LEVEL_FLAGS: [(&str, LevelSetting, &str); 3] = [
    ("ignore", LevelSetting::Ignore, "Do not run these rules"),
    (
        "warn",
        LevelSetting::Warn,
        "Report these rules as warnings, which do not fail the run",
    ),
    (
        "error",
        LevelSetting::Error,
        "Report these rules as errors. Of --ignore, --warn and --error, the later wins",
    ),
];

impl Args for Levels {
    fn augment_args(command: Command) -> Command {
        command.args(LEVEL_FLAGS.map(|(name, _, help)| {
            Arg::new(name)
                .long(name)
                .help(help)
                .value_name("RULES")
                .value_delimiter(',')
                .value_parser(selector)
                .action(ArgAction::Append)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Levels {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for (name, level, _) in LEVEL_FLAGS {
            let positions = matches.indices_of(name).into_iter().flatten();
            let selectors = matches.get_many::<String>(name).into_iter().flatten();
            given.extend(positions.zip(selectors.map(|selector| (level, selector.clone()))));
        }
        given.sort_by_key(|&(position, _)| position);
        Ok(Self(given.into_iter().map(|(_, level)| level).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}
