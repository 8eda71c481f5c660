//! The settings. Each is defined once, and serves as an option, for `:set` and as a Prolog flag.

mod values;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use crate::builtins::Flag;
use crate::loops::{Action, CHECKS, History, LoopSettings, tree};
use crate::machine::{Cell, Floundering, Machine};
use crate::program::declarations;
use crate::syntax::{
    Dialect, Operators, ReadFlags, WriteOptions, parse_number, write_term, writeq,
};
use crate::term::{Atom, FlatTerm, Indicator};
pub use values::indicators;
use values::{at_least_two, bytes, choose, name_of, seconds, size, suggestion};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub loops: LoopSettings,
    floundering: Floundering,
    /// The predicates that are tabled although the program does not say so.
    pub tabled: Vec<Indicator>,
    pub table_auto: bool,
    pub safe: bool,
    /// Unless the user has chosen one; zero is no limit.
    pub max_answers: Option<u64>,
    pub timeout: Option<Duration>,
    stack_limit: usize,
    memory_limit: Option<usize>,
    dialect: Dialect,
    pub tree: Option<PathBuf>,
    /// Zero is no limit.
    pub tree_rounds: usize,
    pub format: Format,
    pub why: bool,
    pub trace: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            loops: LoopSettings::default(),
            floundering: Floundering::Warn,
            tabled: Vec::new(),
            table_auto: false,
            safe: false,
            max_answers: None,
            timeout: None,
            stack_limit: 1 << 30,
            memory_limit: None,
            dialect: Dialect::Lariat,
            tree: None,
            tree_rounds: 3,
            format: Format::Text,
            why: false,
            trace: false,
        }
    }
}

impl Settings {
    /// How many answers are listed without asking.
    pub fn answer_limit(&self) -> Option<u64> {
        Some(self.max_answers.unwrap_or(1000)).filter(|&limit| limit > 0)
    }
}

pub struct Setting {
    /// The long option.
    pub name: &'static str,
    pub short: Option<char>,
    pub flag: Option<&'static str>,
    /// What stands for its value in help.
    pub value: &'static str,
    pub help: &'static str,
    pub get: fn(&Settings) -> String,
    /// Refuses a value with the reason.
    pub set: fn(&mut Settings, &str) -> Result<(), String>,
}

const FLOUNDERING: [(&str, Floundering); 4] = [
    ("warn", Floundering::Warn),
    ("error", Floundering::Error),
    ("allow", Floundering::Allow),
    ("delay", Floundering::Delay),
];
const FORMATS: [(&str, Format); 2] = [("text", Format::Text), ("json", Format::Json)];
const SWITCH: [(&str, bool); 2] = [("on", true), ("off", false)];

pub const SETTINGS: &[Setting] = &[
    Setting {
        name: "check",
        short: None,
        flag: Some("loop_check"),
        value: "NAMES",
        help: "Loop checks: auto, off, or names such as variant,lp",
        get: |settings| settings.loops.checks.to_string(),
        set: |settings, value| {
            let checks = value.parse().map_err(|error: crate::loops::UnknownCheck| {
                let names = CHECKS.iter().map(|check| check.name).chain(["off"]);
                format!("{error}; {}", suggestion(&error.0, names))
            });
            checks.map(|checks| settings.loops.checks = checks)
        },
    },
    Setting {
        name: "depth-bound",
        short: Some('d'),
        flag: Some("loop_depth_bound"),
        value: "D",
        help: "The depth bound of the checks expanded and size",
        get: |settings| settings.loops.depth_bound.to_string(),
        set: |settings, value| {
            at_least_two(value, "d", "one step of growth shows no pattern")
                .map(|d| settings.loops.depth_bound = d)
        },
    },
    Setting {
        name: "repetitions",
        short: Some('r'),
        flag: Some("loop_repetitions"),
        value: "R",
        help: "The repetition number of the check lp",
        get: |settings| settings.loops.repetitions.to_string(),
        set: |settings, value| {
            at_least_two(value, "r", "a single goal repeats nothing")
                .map(|r| settings.loops.repetitions = r)
        },
    },
    Setting {
        name: "on-loop",
        short: None,
        flag: Some("on_loop"),
        value: "ACTION",
        help: "At a flagged goal: stop, prune, warn or ask",
        get: |settings| settings.loops.action.map_or("unset", Action::name).into(),
        set: |settings, value| {
            let actions = Action::ALL.map(|action| (action.name(), Some(action)));
            choose(value, &[&actions[..], &[("unset", None)]].concat())
                .map(|action| settings.loops.action = action)
        },
    },
    Setting {
        name: "history",
        short: None,
        flag: Some("loop_history"),
        value: "KIND",
        help: "Where variant looks: hash, list, clauses or facts",
        get: |settings| settings.loops.history.name().into(),
        set: |settings, value| {
            choose(
                value,
                &History::ALL.map(|history| (history.name(), history)),
            )
            .map(|history| settings.loops.history = history)
        },
    },
    Setting {
        name: "floundering",
        short: None,
        flag: Some("floundering"),
        value: "ACTION",
        help: "At a floundering negation: warn, error, allow or delay",
        get: |settings| name_of(settings.floundering, &FLOUNDERING),
        set: |settings, value| {
            choose(value, &FLOUNDERING).map(|floundering| settings.floundering = floundering)
        },
    },
    Setting {
        name: "table",
        short: None,
        flag: None,
        value: "SPEC",
        help: "Table NAME/ARITY, or auto for all pure recursion",
        get: |settings| {
            let named = settings
                .tabled
                .iter()
                .map(|&predicate| writeq(FlatTerm::from(predicate).view()));
            let all: Vec<_> = named
                .chain(settings.table_auto.then(|| "auto".into()))
                .collect();
            if all.is_empty() {
                "none".into()
            } else {
                all.join(",")
            }
        },
        set: |settings, value| {
            match value {
                "auto" => settings.table_auto = true,
                "none" => (settings.tabled, settings.table_auto) = (Vec::new(), false),
                _ => {
                    let named = indicators(value)?;
                    settings
                        .tabled
                        .retain(|predicate| !named.contains(predicate));
                    settings.tabled.extend(named);
                }
            }
            Ok(())
        },
    },
    Setting {
        name: "safe",
        short: None,
        flag: None,
        value: "",
        help: "Run the program transformed into safe loops",
        get: |settings| name_of(settings.safe, &SWITCH),
        set: |settings, value| choose(value, &SWITCH).map(|safe| settings.safe = safe),
    },
    Setting {
        name: "max-answers",
        short: None,
        flag: Some("max_answers"),
        value: "N",
        help: "Answers listed without asking; 0 for no limit",
        get: |settings| settings.answer_limit().unwrap_or(0).to_string(),
        set: |settings, value| {
            let limit = value
                .parse()
                .map_err(|_| format!("`{value}` is not a number of answers"));
            limit.map(|limit| settings.max_answers = Some(limit))
        },
    },
    Setting {
        name: "timeout",
        short: None,
        flag: Some("timeout"),
        value: "SECONDS",
        help: "The time limit of each query",
        get: |settings| {
            settings
                .timeout
                .map_or("none".into(), |timeout| timeout.as_secs_f64().to_string())
        },
        set: |settings, value| seconds(value).map(|timeout| settings.timeout = timeout),
    },
    Setting {
        name: "stack-limit",
        short: None,
        flag: Some("stack_limit"),
        value: "SIZE",
        help: "Memory for the stacks, tables and loop history",
        get: |settings| size(settings.stack_limit),
        set: |settings, value| bytes(value).map(|limit| settings.stack_limit = limit),
    },
    Setting {
        name: "memory-limit",
        short: None,
        flag: Some("memory_limit"),
        value: "SIZE",
        help: "Memory for the database and atoms, or auto",
        get: |settings| settings.memory_limit.map_or("auto".into(), size),
        set: |settings, value| {
            let limit = (value != "auto").then(|| bytes(value)).transpose();
            limit.map(|limit| settings.memory_limit = limit)
        },
    },
    Setting {
        name: "dialect",
        short: None,
        flag: Some("dialect"),
        value: "NAME",
        help: "Whose text and conventions: lariat or swi",
        get: |settings| name_of(settings.dialect, &Dialect::NAMES),
        set: |settings, value| {
            choose(value, &Dialect::NAMES).map(|dialect| settings.dialect = dialect)
        },
    },
    Setting {
        name: "tree",
        short: None,
        flag: None,
        value: "FILE",
        help: "Write the query's tree as .txt, .dot, .svg or .html",
        get: |settings| {
            settings
                .tree
                .as_ref()
                .map_or("none".into(), |path| path.display().to_string())
        },
        set: |settings, value| {
            if value != "none" && !tree::is_file_name(value) {
                return Err(format!("`{value}` must end in {}", tree::FILE_KINDS));
            }
            settings.tree = (value != "none").then(|| value.into());
            Ok(())
        },
    },
    Setting {
        name: "tree-rounds",
        short: None,
        flag: None,
        value: "N",
        help: "Rounds of a loop that a tree shows; 0 for all that fit",
        get: |settings| settings.tree_rounds.to_string(),
        set: |settings, value| {
            let rounds = value
                .parse()
                .map_err(|_| format!("`{value}` is not a number of rounds"));
            rounds.map(|rounds| settings.tree_rounds = rounds)
        },
    },
    Setting {
        name: "format",
        short: None,
        flag: None,
        value: "FORMAT",
        help: "How results are printed: text or json",
        get: |settings| name_of(settings.format, &FORMATS),
        set: |settings, value| choose(value, &FORMATS).map(|format| settings.format = format),
    },
    Setting {
        name: "why",
        short: None,
        flag: None,
        value: "",
        help: "Show the failure slice after a loop's report",
        get: |settings| name_of(settings.why, &SWITCH),
        set: |settings, value| choose(value, &SWITCH).map(|why| settings.why = why),
    },
    Setting {
        name: "trace",
        short: None,
        flag: None,
        value: "",
        help: "Print every port of the tracer, without asking",
        get: |settings| name_of(settings.trace, &SWITCH),
        set: |settings, value| choose(value, &SWITCH).map(|trace| settings.trace = trace),
    },
];

impl Setting {
    /// The words that it takes as a value, for completion.
    pub fn words(&self) -> Vec<&'static str> {
        let mentioned = self.help.split(|letter: char| !letter.is_ascii_lowercase());
        let words = mentioned
            .chain(CHECKS.iter().map(|check| check.name))
            .chain(["on", "off"]);
        let takes =
            |word: &&str| !word.is_empty() && (self.set)(&mut Settings::default(), word).is_ok();
        words
            .filter(takes)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The setting with this option, letter or flag as its name.
    pub fn named(name: &str) -> Result<&'static Setting, String> {
        let is_called = |setting: &&Setting| {
            setting.name == name.replace('_', "-")
                || setting.flag == Some(name)
                || setting.short.is_some_and(|short| name.parse() == Ok(short))
        };
        SETTINGS.iter().find(is_called).ok_or_else(|| {
            format!(
                "there is no setting called `{name}`; {}",
                suggestion(name, SETTINGS.iter().map(|setting| setting.name))
            )
        })
    }
}

pub fn settings(machine: &mut Machine) -> &mut Settings {
    machine.state()
}

/// Changes a setting, or refuses the value with the reason and changes nothing.
pub fn change_setting(machine: &mut Machine, setting: &Setting, value: &str) -> Result<(), String> {
    let settings = settings(machine);
    (setting.set)(settings, value.trim())?;
    let (floundering, dialect) = (settings.floundering, settings.dialect);
    (machine.limits.memory, machine.limits.lasting) = (settings.stack_limit, settings.memory_limit);
    let delays = |action| action == Floundering::Delay;
    if delays(std::mem::replace(
        &mut machine.flags.floundering,
        floundering,
    )) != delays(floundering)
    {
        machine.forget_code();
    }
    if std::mem::replace(&mut machine.flags.dialect, dialect) != dialect {
        machine.operators.adopt(dialect);
        machine.forget_code();
        machine.state::<ReadFlags>().adopt(dialect);
    }
    Ok(())
}

pub const FLAGS: &[Flag] = &[
    flag::<0>(),
    flag::<1>(),
    flag::<2>(),
    flag::<3>(),
    flag::<4>(),
    flag::<5>(),
    flag::<8>(),
    flag::<9>(),
    flag::<10>(),
    flag::<11>(),
    flag::<12>(),
];

/// The Prolog flag of a row of `SETTINGS`.
const fn flag<const ROW: usize>() -> Flag {
    Flag {
        name: SETTINGS[ROW].flag.unwrap(),
        get: |machine| {
            let text = (SETTINGS[ROW].get)(settings(machine));
            match parse_number(&text) {
                _ if SETTINGS[ROW].name == "stack-limit" => {
                    Cell::small(machine.limits.memory.min(1 << 59) as i64)
                }
                Ok(number) => machine.new_number(&number),
                Err(_) => Atom::new(&text).into(),
            }
        },
        set: Some(|machine, value| {
            let value = machine.terms().snapshot(value, 100).term;
            let members = declarations::members(value.view()).into_iter();
            let words: Vec<_> = members
                .map(|member| write_term(member, Operators::standard(), &WriteOptions::PLAIN))
                .collect();
            change_setting(machine, &SETTINGS[ROW], &words.join(",")).is_ok()
        }),
    }
}
