//! The tracer's keys, on a pseudo-terminal. Its lines are in `transcripts/tracing.md`.

#![cfg(all(unix, feature = "cli"))]

use std::process::Command;

use rexpect::session::{PtySession, spawn_command};
use tempfile::TempDir;

const PROGRAM: &str = "\
edge(a, b).
edge(b, c).
two(X, Z) :- edge(X, Y), edge(Y, Z).
left(X) :- left(X), edge(X, _).
down(N) :- M is N - 1 - random(1), down(M).
throws :- throw(oops).
";

struct Terminal {
    session: PtySession,
    _folder: TempDir,
}

impl Terminal {
    fn new() -> Terminal {
        let folder = TempDir::new().unwrap();
        std::fs::write(folder.path().join("p.pl"), PROGRAM).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_lariat"));
        command
            .args(["--no-init", "p.pl"])
            .current_dir(folder.path())
            .env("XDG_STATE_HOME", folder.path())
            .envs([("TERM", "xterm"), ("NO_COLOR", "1")]);
        let mut session = spawn_command(command, Some(30_000)).unwrap();
        session.exp_string("?- ").unwrap();
        Terminal {
            session,
            _folder: folder,
        }
    }

    /// Types some keys, and waits for each of the texts in turn. Returns what came between them.
    fn press(&mut self, keys: &str, expected: &[&str]) -> String {
        self.session.send(keys).unwrap();
        self.session.flush().unwrap();
        let wait = |text: &&str| self.session.exp_string(text).unwrap();
        expected.iter().map(wait).collect()
    }
}

#[test]
fn the_keys_steer_a_query() {
    let mut it = Terminal::new();
    it.press("trace.\r", &["true.", "[trace] ?- "]);
    it.press("two(a, Z).\r", &["Call: (1) two(a, Z) ? "]);
    let skipped = it.press("s", &["skip", "Exit: (1) two(a, c) ? "]);
    assert!(!skipped.contains("edge"), "{skipped}");
    it.press("L", &["Solved by p.pl:3", "3 | two(X, Z) :-", " ? "]);
    it.press("r", &["retry", "Call: (1) two(a, Z) ? "]);
    it.press(" ", &["creep", "Call: (2) edge(a, Y) ? "]);
    it.press("g", &["[1] two(a, Z)", "[2] edge(a, Y)  at p.pl:3", " ? "]);
    it.press("h", &["o  one round", " ? "]);
    it.press("f", &["Fail: (2) edge(a, Y) ? "]);
    it.press("r", &["Call: (2) edge(a, Y) ? "]);
    it.press("u", &["Exit: (1) two(a, c) ? "]);
    it.press("a", &["abort", "[trace] ?- "]);
    it.press("throws.\r", &["Call: (1) throws ? "]);
    it.press("s", &["Exception: (1) throws  % oops ? "]);
    it.press("f", &["Fail: (1) throws ? "]);
    it.press("n", &["no debug", "false."]);
    assert!(!it.press("", &["?- "]).contains("[trace]"));
}

#[test]
fn leaps_go_from_one_spy_point_to_the_next() {
    let mut it = Terminal::new();
    it.press("spy(edge/2).\r", &["Spy point on edge/2", "[debug] ?- "]);
    it.press("dif(Z, a), two(a, Z).\r", &["* Call: (2) edge(a, Y) ? "]);
    it.press("l", &["* Exit: (2) edge(a, b) ? "]);
    it.press("l", &["* Call: (2) edge(b, Z) ? "]);
    it.press("&", &["dif(Z, a)", " ? "]);
    it.press("-", &["Spy point removed", " ? "]);
    it.press("l", &["Z = c."]);
}

#[test]
fn a_loop_is_shown_round_by_round_and_a_skip_gives_its_report() {
    let mut it = Terminal::new();
    it.press("left(X).\r", &["loop (proved)", "?- "]);
    it.press(":trace\r", &["Call: (2) left(X)  % repeats (1) ? "]);
    it.press("o", &["Call: (3) left(X)  % repeats (2) ? "]);
    it.press("c", &["Call: (4) left(X)  % repeats (3) ? "]);
    it.press("s", &["loop (proved)", "?- "]);
}

#[test]
fn ctrl_c_traces_from_where_the_query_is() {
    let mut it = Terminal::new();
    it.press("X is 6 * 7, print(X), nl, down(0).\r", &["42"]);
    it.press("\x03", &["(t)race", "? "]);
    it.press("t", &["Call: (1) ", " ? "]);
    it.press("o", &["% embeds (1) ? "]);
    it.press("s", &["loop (suspected)", "Call: ", " ? "]);
    it.press("a", &["?- "]);
    assert!(!it.press("edge(a, X).\r", &["X = b."]).contains("Call"));
}
