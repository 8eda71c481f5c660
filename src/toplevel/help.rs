//! `:help`

use super::commands::{COMMANDS, Command, Failure, Reply};
use super::session::Session;
use super::terminal::{Window, columns};
use crate::interpreter::{SETTINGS, Setting};
use crate::loops::CHECKS;
use crate::machine::is_evaluable;
use crate::program::{Diagnostic, Record, nearest};
use crate::report::{Paint, plural, visible, wrapped};
use crate::term::{Atom, Indicator};

const WIDTH: usize = 96;

const OVERVIEW: &str = "\
A query ends with a dot. After an answer, ; gives the next, a gives all and
Enter stops. Ctrl-C shows where a running query is, and what is suspected.
`trace, QUERY` steps through a query, and h then lists the keys.
After a loop, :why shows what has to change, and :fix offers the edit.
";

pub fn topic(session: &mut Session, topic: &str) -> Reply {
    let paint = session.console.paint;
    if topic.is_empty() {
        let commands: String = COMMANDS
            .iter()
            .map(|command| usage(command, paint))
            .collect();
        let topics: std::collections::BTreeSet<_> =
            Record::public().map(|entry| entry.topic).collect();
        return Ok(format!(
            "{OVERVIEW}\n{commands}\nThe predicates are in these topics:\n{}",
            wrap(&Vec::from_iter(topics).join(" "))
        ));
    }
    let (name, arity) = match topic
        .rsplit_once('/')
        .map(|(name, arity)| (name, arity.parse::<u32>()))
    {
        Some((name, Ok(arity))) if name.len() > 1 && name.ends_with('/') => {
            (&name[..name.len() - 1], Some(arity.saturating_add(2)))
        }
        Some((name, Ok(arity))) => (name, Some(arity)),
        _ => (topic, None),
    };
    let name = name
        .strip_prefix('(')
        .and_then(|name| name.strip_suffix(')'))
        .unwrap_or(name)
        .trim_matches('\'');
    let is_meant = |predicate: Indicator| {
        predicate.name.as_str() == name && arity.is_none_or(|arity| arity == predicate.arity)
    };
    let item = |title: &str, text: &str| format!("{}\n{}", paint.bold(&visible(title)), wrap(text));
    let (machine, mut text) = (&session.machine, String::new());

    text.extend(
        COMMANDS
            .iter()
            .filter(|command| command.name == topic.trim_start_matches(':'))
            .map(|command| usage(command, paint)),
    );
    for check in CHECKS.iter().filter(|check| check.name == topic) {
        text += &item(
            &format!("the check {}", check.name),
            &format!("Catches: {}", check.catches),
        );
        text += &(wrap(&format!("May lose: {}", check.may_lose))
            + &wrap(&format!("Costs: {}", check.costs)));
    }
    text.extend(Setting::named(topic).map(|setting| {
        item(
            &format!(":set {} {}", setting.name, setting.value),
            setting.help,
        )
    }));
    for procedure in machine
        .user_procedures()
        .map(|id| machine.procedure(id))
        .filter(|procedure| is_meant(procedure.indicator))
    {
        let place = procedure
            .first_location()
            .map(|first| format!(", from {}", visible(&first.to_string())))
            .unwrap_or_default();
        text += &item(
            &procedure.indicator.to_string(),
            &format!(
                "Yours: {}{place}.",
                plural(procedure.clause_count() as u64, "clause")
            ),
        );
    }
    let provided = Vec::from_iter(Record::public());
    text.extend(
        provided
            .iter()
            .filter(|entry| is_meant(entry.indicator))
            .map(|entry| item(entry.signature, &entry.help())),
    );
    let functions = (0..=2).map(|arity| Indicator::new(Atom::new(name), arity));
    text.extend(
        functions
            .filter(|&function| is_meant(function) && is_evaluable(function))
            .map(|function| {
                item(
                    &function.to_string(),
                    "An arithmetic function, for is/2 and the comparisons.",
                )
            }),
    );
    let mut members: Vec<_> = provided
        .iter()
        .filter(|entry| entry.topic == topic)
        .map(|entry| entry.indicator.to_string())
        .collect();
    members.dedup();
    if !members.is_empty() {
        text += &item(&format!("the topic {topic}"), &members.join(" "));
    }
    if !text.is_empty() {
        return Ok(text);
    }
    let names = COMMANDS
        .iter()
        .map(|command| command.name)
        .chain(CHECKS.iter().map(|check| check.name));
    let names = names
        .chain(SETTINGS.iter().map(|setting| setting.name))
        .chain(provided.iter().map(|entry| entry.indicator.name.as_str()));
    let help = nearest(name, names).map(|near| format!("did you mean `:help {near}`?"));
    Err(Failure::Wrong(Diagnostic {
        help,
        ..Diagnostic::error("command", format!("there is no help on `{topic}`"))
    }))
}

fn usage(command: &Command, paint: Paint) -> String {
    format!(
        "  {} {}\n",
        paint.bold(&format!(
            "{:<29}",
            format!(":{} {}", command.name, command.arguments)
        )),
        command.help
    )
}

/// An indented paragraph.
fn wrap(text: &str) -> String {
    let columns = columns(&Window::stdout()).map_or(WIDTH, |columns| columns.min(WIDTH));
    let lines = wrapped(text, columns.saturating_sub(4));
    lines.iter().map(|line| format!("    {line}\n")).collect()
}
