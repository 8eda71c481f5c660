//! The grammar of the command line.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};

use super::{analyze, fix, transform};
use crate::interpreter::{SETTINGS, Setting, Settings};

const EXAMPLES: &str = "\
Examples:
  lariat graph.pl                              consult a file, then ask queries
  lariat graph.pl --query 'path(a, Y)'         print the answers, or why they do not end
  lariat fix graph.pl --query 'path(a, Y)'     find the edits that make it end
  lariat graph.pl --table path/2 -g main       cure the loop, and run a goal
  lariat analyze graph.pl --mode 'path(i,o)'   does it end for every ground first argument?";

pub fn command() -> Command {
    let shell = Arg::new("shell")
        .value_name("SHELL")
        .required(true)
        .value_parser(value_parser!(clap_complete::Shell));
    let completions = Command::new("completions")
        .about("Print the completion script for a shell")
        .arg(shell);
    Command::new("lariat")
        .version(env!("CARGO_PKG_VERSION"))
        .about("A Prolog that tells you why a query does not end")
        .after_help(EXAMPLES)
        .args_conflicts_with_subcommands(true)
        .disable_help_subcommand(true)
        .subcommands([
            analyze::command(),
            fix::command(),
            transform::command(),
            completions,
        ])
        .args([
            path("files", "FILES", "Programs to consult")
                .value_hint(ValueHint::FilePath)
                .num_args(1..)
                .action(ArgAction::Append),
            option("query", "QUERY", "Print the answers of a query, and exit")
                .short('q')
                .allow_hyphen_values(true),
            option(
                "goal",
                "GOAL",
                "Run a goal once, silently, and exit (repeatable)",
            )
            .short('g')
            .allow_hyphen_values(true)
            .action(ArgAction::Append),
            switch("interactive", "Stay in the toplevel after the goals").short('i'),
            switch(
                "no-init",
                "Skip lariat/init.pl in your configuration folder",
            ),
            Arg::new("arguments")
                .value_name("ARGUMENTS")
                .help("Words for the program, in the flag argv")
                .last(true)
                .num_args(1..)
                .action(ArgAction::Append),
        ])
        .next_help_heading("Settings")
        .args(SETTINGS.iter().map(setting))
}

/// The script that completes the options in a shell, and the words that settings take.
pub fn completions(shell: clap_complete::Shell) -> Vec<u8> {
    let offer = |command: Command, setting: &Setting| match setting.words() {
        words if words.is_empty() || setting.value.is_empty() => command,
        words => command.mut_arg(setting.name, |arg| arg.value_parser(words)),
    };
    let (mut command, mut script) = (SETTINGS.iter().fold(command(), offer), Vec::new());
    clap_complete::generate(shell, &mut command, "lariat", &mut script);
    script
}

/// `--name VALUE`
pub fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

/// `--name`
pub fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .long(name)
        .help(help)
        .action(ArgAction::SetTrue)
}

/// A file or a folder that no option introduces.
pub fn path(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    let arg = Arg::new(name).value_name(value).help(help);
    arg.value_parser(value_parser!(PathBuf))
}

/// Makes an option take one of some words, each with its meaning and its help. The first is the default.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    option: Arg,
    choices: &'static [(&'static str, T, &'static str)],
) -> Arg {
    let words = choices
        .iter()
        .map(|&(word, _, help)| PossibleValue::new(word).help(help));
    let meaning = |given: String| {
        let choice = choices.iter().find(|(word, ..)| *word == given);
        choice.unwrap_or(&choices[0]).1
    };
    option
        .value_parser(PossibleValuesParser::new(words).map(meaning))
        .default_value(choices[0].0)
}

/// Every value given for a name.
pub fn values<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Vec<T> {
    matches
        .get_many(name)
        .into_iter()
        .flatten()
        .cloned()
        .collect()
}

pub fn setting(setting: &'static Setting) -> Arg {
    let arg = Arg::new(setting.name)
        .long(setting.name)
        .short(setting.short)
        .action(ArgAction::Append);
    if setting.value.is_empty() {
        return arg
            .help(setting.help)
            .num_args(0)
            .default_missing_value("on");
    }
    let default = Some((setting.get)(&Settings::default()))
        .filter(|value| !["none", "unset"].contains(&value.as_str()));
    let check = move |value: &str| {
        (setting.set)(&mut Settings::default(), value).map(|()| value.to_owned())
    };
    let help = default.map_or(setting.help.into(), |value| {
        format!("{} [{value}]", setting.help)
    });
    arg.help(help)
        .value_name(setting.value)
        .allow_negative_numbers(true)
        .value_parser(check)
}
