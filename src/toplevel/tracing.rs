//! The tracer on the terminal, and `:trace`.

use colored::{Color, Colorize};

use super::commands::{Failure, Reply};
use super::console::Console;
use super::session::Session;
use super::{interrupt, study, terminal};
use crate::interpreter::{Host, Notice, Outcome, Rerun, Summary};
use crate::loops::LoopReport;
use crate::machine::{Machine, Port};
use crate::report::{Paint, looping, outcome, plural, visible};
use crate::tracer::{Line, Screen};

const FROM_THE_START: &str = "`trace, QUERY` follows a query from its first call.";

impl Screen for Console {
    fn say(&self, machine: &mut Machine, text: &str) {
        self.fresh_line(machine);
        self.report(|_| visible(text) + "\n");
    }

    fn show(&self, machine: &mut Machine, line: &Line) {
        self.fresh_line(machine);
        self.report(|paint| painted(line, paint) + "\n");
    }

    fn can_ask(&self) -> bool {
        self.is_attended
    }

    fn ask(&self, machine: &mut Machine, line: &Line, reply: fn(char) -> &'static str) -> char {
        self.fresh_line(machine);
        let key = terminal::key(|| self.report(|paint| painted(line, paint) + " ? "));
        self.report(|paint| paint.dim(reply(key)) + "\n");
        key
    }

    fn show_report(&self, machine: &mut Machine, report: &LoopReport) {
        self.notice(machine, Notice::Loop(report));
    }
}

fn painted(line: &Line, paint: Paint) -> String {
    let colour = match line.port {
        Port::Call | Port::Exit => Color::Green,
        Port::Redo => Color::Yellow,
        Port::Fail => Color::Red,
        Port::Exception => Color::Magenta,
    };
    let harmless = Line {
        goal: visible(&line.goal),
        remark: line.remark.as_deref().map(visible),
        ..*line
    };
    harmless.text(
        |port| paint.style(port, |port| port.color(colour).bold()),
        |remark| paint.style(remark, |remark| remark.bright_cyan()),
    )
}

pub fn trace(session: &mut Session, query: &str) -> Reply {
    let goal = study::goal(session, query)?;
    let (console, is_last) = (session.console.clone(), query.is_empty());
    let mut rerun = Rerun {
        machine: &mut session.machine,
        earlier: session.earlier.as_ref().filter(|_| is_last),
        goal: &goal,
        screen: console.clone(),
    };
    // The program may have changed since the query was asked, so its report is only a last resort.
    let summary = rerun.diagnose();
    let known = session
        .last
        .as_ref()
        .map(|last| &last.1)
        .filter(|_| is_last);
    let is_unfinished = matches!(summary.outcome, Outcome::Timeout | Outcome::Memory);
    let found = looping_in(&summary).or(known.filter(|_| is_unfinished).and_then(looping_in));
    let Some(report) = found.filter(|_| !interrupt::is_raised()) else {
        return no_loop(&summary, rerun.machine);
    };
    let heading = looping::summary(report, &rerun.machine.operators);
    console.report(|paint| paint.bold(&heading) + "\n");
    let Some(start) = rerun.scout(report, &summary.outcome) else {
        return Ok(format!("No round of it was found. {FROM_THE_START}\n"));
    };
    let summary = rerun.trace(report, start);
    console.has_diagnosed.set(false);
    Ok(match summary.outcome {
        Outcome::Interrupted => String::new(),
        Outcome::Exhausted => "The query has ended.\n".into(),
        _ => {
            console.report(|paint| outcome::text(&summary, None, rerun.machine, paint));
            String::new()
        }
    })
}

/// The loop in which a query was when it was cut short.
fn looping_in(summary: &Summary) -> Option<&LoopReport> {
    let has_ended = matches!(
        summary.outcome,
        Outcome::Exhausted | Outcome::Enough | Outcome::Error { .. } | Outcome::Halt(_)
    );
    summary.findings.loops.last().filter(|_| !has_ended)
}

fn no_loop(summary: &Summary, machine: &Machine) -> Reply {
    let answers = plural(summary.answers, "answer");
    let verdict = match (&summary.outcome, outcome::reason(summary, machine)) {
        (Outcome::Error { .. }, Some(error)) => {
            let help = format!("the query ends with this error, and has no loop. {FROM_THE_START}");
            return Err(Failure::Wrong(error.with_help(help)));
        }
        (Outcome::Interrupted, _) => return Ok("\n".into()),
        (Outcome::Exhausted | Outcome::Halt(_), _) => {
            format!("The query ends, with {answers}: it has no loop.")
        }
        _ => format!("No loop was found, but the query did not end either. It gave {answers}."),
    };
    Ok(format!("{verdict}\n{FROM_THE_START}\n"))
}
