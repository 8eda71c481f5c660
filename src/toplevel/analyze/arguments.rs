//! The options of `lariat analyze`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::job::Format;
use crate::analysis::{Method, Pruning, Strategy};
use crate::toplevel::options::{one_of, option, path};

const METHODS: &[(&str, Method, &str)] = &[
    ("auto", Method::Auto, "Prove if possible, else predict"),
    ("predict", Method::Predict, "Only predict"),
    (
        "ordered",
        Method::Ordered,
        "Only Stroetmann's test for stable and ordered programs",
    ),
    ("prove", Method::Prove, "Only prove"),
];

const PRUNINGS: &[(&str, Pruning, &str)] = &[
    (
        "variants",
        Pruning::Variants,
        "At those with the same symbol string",
    ),
    ("none", Pruning::None, "At none"),
    (
        "loop-goals",
        Pruning::LoopGoals,
        "At those that loop into the goal",
    ),
];

const FORMATS: &[(&str, Format, &str)] = &[
    ("text", Format::Text, "Sentences"),
    ("json", Format::Json, "One object on a line for each query"),
    (
        "termcomp",
        Format::Termcomp,
        "YES, NO or MAYBE first, as in the termination competition",
    ),
];

pub fn command() -> Command {
    let mode = "A mode such as 'p(i,o)': i is any ground term, o a fresh variable (repeatable)";
    let repetitions = "The repetition number of a prediction [default: climb from 2 to 4]";
    let prune = "At which ancestors a prediction skips a clause that it has already applied";
    let tree = "Write the moded tree of the query as .txt, .dot, .svg or .html";
    Command::new("analyze")
        .about("Tell whether the queries of a mode terminate")
        .args([
            path(
                "paths",
                "FILE|DIR",
                "Programs, or folders to search for them",
            )
            .required(true)
            .num_args(1..)
            .action(ArgAction::Append),
            option("mode", "MODE", mode)
                .allow_hyphen_values(true)
                .action(ArgAction::Append),
            Arg::new("called")
                .long("called")
                .help("Only the modes in which the program calls its predicates; the exit status is theirs")
                .action(ArgAction::SetTrue)
                .conflicts_with("mode"),
            one_of(
                option("method", "METHOD", "How to reach a verdict"),
                METHODS,
            ),
            option("repetitions", "R", repetitions)
                .short('r')
                .value_parser(value_parser!(u32).range(2..)),
            one_of(option("prune", "PRUNE", prune), PRUNINGS),
            option("timeout", "SECONDS", "Seconds for each query [default: 10]")
                .value_parser(seconds),
            option("tree", "FILE", tree).value_parser(value_parser!(PathBuf)),
            one_of(option("format", "FORMAT", "How to print verdicts"), FORMATS),
        ])
}

pub fn strategy(matches: &ArgMatches) -> Strategy {
    Strategy {
        method: matches.get_one("method").copied().unwrap_or_default(),
        repetitions: matches.get_one::<u32>("repetitions").map(|&it| it as usize),
        pruning: matches.get_one("prune").copied().unwrap_or_default(),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("expected a positive number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
