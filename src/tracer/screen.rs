//! Where the tracer's lines go, and its keys come from.

use crate::builtins::io::Writing;
use crate::loops::LoopReport;
use crate::machine::{Machine, Port};
use crate::term::atom;

/// A port, as it is shown.
pub struct Line {
    pub port: Port,
    pub depth: usize,
    pub goal: String,
    pub is_spied: bool,
    pub remark: Option<String>,
}

impl Line {
    /// The text, with the port's name and the remark styled by the caller.
    pub fn text(&self, port: impl Fn(&str) -> String, remark: impl Fn(&str) -> String) -> String {
        let spy = if self.is_spied { '*' } else { ' ' };
        let port = port(&format!("{:?}:", self.port));
        let remark = (self.remark.as_ref()).map(|text| remark(&format!("  % {text}")));
        let (depth, goal, remark) = (self.depth, &self.goal, remark.unwrap_or_default());
        format!(" {spy} {port} ({depth}) {goal}{remark}")
    }
}

/// The defaults suit a screen that nobody attends.
pub trait Screen {
    /// Writes one line.
    fn say(&self, machine: &mut Machine, text: &str);

    fn show(&self, machine: &mut Machine, line: &Line) {
        self.say(machine, &line.text(str::to_owned, str::to_owned));
    }

    fn can_ask(&self) -> bool {
        false
    }

    /// Shows a port and waits for a key. `reply` gives the words with which to end the line.
    fn ask(&self, _machine: &mut Machine, _line: &Line, _reply: fn(char) -> &'static str) -> char {
        'c'
    }

    fn show_report(&self, _machine: &mut Machine, _report: &LoopReport) {}
}

/// Writes to the program's `user_error`.
pub struct ErrorStream;

impl Screen for ErrorStream {
    fn say(&self, machine: &mut Machine, text: &str) {
        // A trace must not change how the query ends.
        let _ = Writing::text(machine, Some(atom!("user_error").into()))
            .and_then(|stream| stream.write(machine, &format!("{text}\n")));
    }
}
