//! The binary as its users meet it: transcripts, and a real terminal.
//!
//! A transcript is a Markdown file. In its `console` blocks, a line `$ COMMAND` runs in a shell, the
//! lines `?- ENTRY` after it are its input, and the others are its output and error, in which `[..]`
//! matches any text and a line `...` any lines. A `prolog` block that begins `% NAME.pl` is saved as
//! that file first. All this happens in a scratch folder that holds a copy of `examples/`.

#![cfg(all(unix, feature = "cli"))]

use std::fs;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};

use rexpect::process::Signal;
use rexpect::session::{PtySession, spawn_command};
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_lariat");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn scratch() -> TempDir {
    let folder = TempDir::new().unwrap();
    let copied = Command::new("cp")
        .arg("-R")
        .arg(Path::new(ROOT).join("examples"))
        .arg(folder.path())
        .status();
    assert!(copied.unwrap().success());
    folder
}

fn shell(command: &str, input: &str, folder: &Path) -> String {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("exec 2>&1; {command}")])
        .env("PATH", path)
        .env("XDG_CONFIG_HOME", folder)
        .current_dir(folder);
    let mut child = shell
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

fn replay(page: &str) {
    let (text, folder) = (
        fs::read_to_string(Path::new(ROOT).join(page)).unwrap(),
        scratch(),
    );
    let filled = |text: &str| {
        text.lines()
            .filter(|line| !line.is_empty())
            .map(|line| format!("{line}\n"))
            .collect::<String>()
    };
    let mut commands = 0;
    for block in text.split("```").skip(1).step_by(2) {
        if let Some(program) = block.strip_prefix("prolog\n") {
            let name = program
                .lines()
                .next()
                .and_then(|line| line.strip_prefix("% "))
                .filter(|name| name.ends_with(".pl"));
            name.into_iter()
                .for_each(|name| fs::write(folder.path().join(name), program).unwrap());
        }
        for session in block
            .strip_prefix("console")
            .unwrap_or_default()
            .split("\n$ ")
            .skip(1)
        {
            let (command, rest) = session.split_once('\n').unwrap_or((session, ""));
            let (input, output): (Vec<_>, Vec<_>) =
                rest.lines().partition(|line| line.starts_with("?- "));
            let input: String = input
                .iter()
                .map(|line| format!("{}\n", &line[3..]))
                .collect();
            let check = snapbox::Assert::new().normalize_paths(false);
            check.eq(
                filled(&shell(command, &input, folder.path())),
                filled(&output.join("\n")),
            );
            commands += 1;
        }
    }
    assert!(commands > 0, "{page} has no transcript");
}

macro_rules! transcripts {
    ($($name:ident: $page:literal,)*) => {
        $(#[test] fn $name() { replay($page) })*
    };
}

transcripts! {
    readme: "README.md",
    tutorial: "docs/tutorial.md",
    fixes: "docs/fixes.md",
    tabling: "docs/tabling.md",
    modules: "docs/modules.md",
    constraints: "docs/constraints.md",
    dialects: "docs/dialects.md",
    testing: "docs/testing.md",
    trees: "docs/trees.md",
    tracing: "docs/tracing.md",
    tracer_lines: "tests/transcripts/tracing.md",
    whole_programs: "docs/whole-programs.md",
    command_line: "tests/transcripts/command_line.md",
    commands: "tests/transcripts/commands.md",
    analysis: "tests/transcripts/analysis.md",
    verdicts: "tests/transcripts/verdicts.md",
    fix_commands: "tests/transcripts/fixes.md",
    tree_files: "tests/transcripts/trees.md",
    pruning: "tests/transcripts/pruning.md",
    loading: "tests/transcripts/loading.md",
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_an_error() {
    let told = shell("lariat -g nl > /dev/full; echo $?", "", scratch().path());
    assert!(
        told.contains("cannot write the output") && told.ends_with("\n2\n"),
        "{told}"
    );
}

/// Runs a query that begins by writing, and sends signals once it has. Gives the signal that ended it,
/// its output, and the file that it wrote.
fn signalled(
    prelude: &str,
    options: &str,
    ending: &str,
    signals: &[&str],
) -> (Option<i32>, String, String) {
    let folder = TempDir::new().unwrap();
    let query =
        format!("open(log, write, S), write(S, kept), write(seen), write(user_error, x), {ending}");
    let mut child = Command::new("sh")
        .args([
            "-c",
            &format!("{prelude} exec \"$0\" --no-init {options} '{query}'"),
            BINARY,
        ])
        .current_dir(folder.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let _open_input = child.stdin.take();
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    for signal in signals {
        shell(&format!("kill -{signal} {}", child.id()), "", folder.path());
    }
    let ended = child.wait_with_output().unwrap();
    let log = fs::read_to_string(folder.path().join("log")).unwrap();
    (
        ended.status.signal(),
        String::from_utf8(ended.stdout).unwrap(),
        log,
    )
}

#[test]
fn a_signal_ends_the_process_after_its_output_is_written() {
    let (term, hup, busy) = (Some(15), Some(1), "repeat, random(_), fail");
    for (prelude, ending, signals, wanted) in [
        ("", busy, &["TERM"][..], term),
        ("", busy, &["HUP"], hup),
        ("", "read(_)", &["TERM"], term),
        ("", "repeat, catch(sleep(100), _, fail)", &["TERM"], term),
        ("trap '' HUP;", busy, &["HUP", "TERM"], term),
    ] {
        let found = signalled(prelude, "-g", ending, signals);
        assert_eq!(found, (wanted, "seen".into(), "kept".into()), "{ending}");
    }
    for options in ["--format json -q", "--format json -q true -g"] {
        let (signal, json, _) = signalled("", options, busy, &["TERM"]);
        assert_eq!(signal, term);
        assert!(
            json.starts_with(r#"{"outcome":"interrupted""#) && json.contains(r#""output":"seen""#),
            "{json}"
        );
    }
    // Nothing opens the other end of this pipe, so the query never notices.
    let (signal, output, _) = signalled("mkfifo pipe;", "-g", "open(pipe, read, _)", &["TERM"]);
    assert_eq!((signal, &*output), (term, "seen"));
}

fn terminal(folder: &TempDir) -> PtySession {
    let mut command = Command::new(BINARY);
    command.arg("examples/graph.pl").current_dir(folder.path());
    command
        .env("XDG_STATE_HOME", folder.path())
        .env("XDG_CONFIG_HOME", folder.path())
        .env("TERM", "xterm")
        .env("NO_COLOR", "1");
    let mut session = spawn_command(command, Some(30_000)).unwrap();
    session.exp_string("?- ").unwrap();
    session
}

/// Types some keys, and waits for each of the texts in turn.
fn press(session: &mut PtySession, keys: &str, expected: &[&str]) {
    session.send(keys).unwrap();
    session.flush().unwrap();
    for text in expected {
        session.exp_string(text).unwrap();
    }
}

#[test]
fn answers_come_one_at_a_time_and_end_in_a_loop_report() {
    let folder = scratch();
    let session = &mut terminal(&folder);
    press(session, "path(a,\r", &["|  "]);
    press(session, "Y).\r", &["Y = b"]);
    press(session, ";", &["Y = c"]);
    press(session, " ", &["loop (proved)", ":table path/2", "?- "]);
    press(session, ":tab\t path/2\r", &["table = path/2", "?- "]);
    press(session, "pat\t(a, Y).\r", &["Y = b"]);
    press(session, "a", &["Y = c.", "?- "]);
    press(session, "\x04", &[]);
    session.exp_eof().unwrap();
    press(&mut terminal(&folder), "\x1b[A", &["path(a, Y)."]);
}

#[test]
fn a_fix_is_written_and_taken_back_and_its_search_can_be_interrupted() {
    let folder = scratch();
    let text = || fs::read_to_string(folder.path().join("examples/graph.pl")).unwrap();
    let (before, session) = (text(), &mut terminal(&folder));
    press(
        session,
        "path(c, Y).\r",
        &["loop (proved)", "`:fix` has an edit", "?- "],
    );
    press(
        session,
        ":fix\r",
        &["keeps the meaning", "`:fix 1` edits the file", "?- "],
    );
    assert_eq!(text(), before);
    press(session, ":fix 1\r", &["Edited", "false.", "?- "]);
    assert!(text().contains("edge(Z, Y), path(X, Z)"));
    press(session, ":undo\r", &["as it was", "?- "]);
    assert_eq!(text(), before);
    press(session, ":set timeout 600\r", &["timeout = 600", "?- "]);
    press(session, "between(1, 1000000000000, X).\r", &["X = 1"]);
    press(session, ".", &["?- "]);
    press(session, ":fix\r", &["\n"]);
    // The search prints nothing by which to tell that it has begun.
    std::thread::sleep(std::time::Duration::from_secs(1));
    press(session, "\x03", &["interrupted", "?- "]);
    press(session, "path(c, Y).\r", &["loop (proved)"]);
}

#[test]
fn a_key_of_several_bytes_is_no_answer_key() {
    let folder = scratch();
    let session = &mut terminal(&folder);
    press(session, "between(1, 3, X).\r", &["X = 1"]);
    // Ctrl-Right, Shift-F5, Alt-a, and rxvt's Ctrl-Up and Alt-Shift-Up. What is typed ahead is kept.
    press(
        session,
        "\x1b[1;5C\x1b[15;2~\x1ba\x1bOa\x1b\x1b[a.Y is 6 * 7.\r",
        &[],
    );
    assert!(!session.exp_string("Y = 42.").unwrap().contains("X = 2"));
}

#[test]
fn an_unfinished_query_gets_a_prompt_of_its_own() {
    let folder = scratch();
    let session = &mut terminal(&folder);
    press(
        session,
        "edge(a, X)\r",
        &["|  ", "end the query with a dot"],
    );
    press(session, ".\r", &["X = b.", "?- "]);
    press(session, "true /* .\r", &["|  ", "a comment is open"]);
    press(session, "\x03", &["?- "]);
    press(session, "\x1b[A*/, edge(b, X).\r", &["X = c.", "?- "]);
    press(session, "edge(\r", &["|  "]);
    press(session, "\x04", &["?- "]);
    press(session, "Y is 6 * 7.\r", &["Y = 42."]);
}

#[test]
fn a_signal_at_a_prompt_loses_nothing() {
    for (ending, prompt) in [("true", "?- "), ("repeat", "")] {
        let folder = scratch();
        let session = &mut terminal(&folder);
        let query = format!("open(log, write, _S), write(_S, kept), X is 6 * 7, {ending}.\r");
        press(session, &query, &["X = 42", prompt]);
        session.process_mut().signal(Signal::SIGTERM).unwrap();
        session.exp_eof().unwrap();
        assert_eq!(
            fs::read_to_string(folder.path().join("log")).unwrap(),
            "kept"
        );
    }
}

#[test]
fn a_program_reads_from_the_terminal() {
    let folder = scratch();
    let session = &mut terminal(&folder);
    press(session, "get_char(C).\r", &["|: "]);
    press(session, "yes\r", &["C = y", "?- "]);
    press(session, "[user].\r", &["|: "]);
    press(session, "typed(1).\r", &["|: "]);
    press(session, "\x04", &["true", "?- "]);
    press(session, "typed(X).\r", &["X = 1."]);
}

#[test]
fn ctrl_c_diagnoses_a_query_and_keeps_the_toplevel() {
    let folder = scratch();
    fs::write(
        folder.path().join("down.pl"),
        "down(N) :- M is N - 1 - random(1), down(M).\n",
    )
    .unwrap();
    let session = &mut terminal(&folder);
    press(session, ":load do\t\r", &["Loaded down.pl", "?- "]);
    press(session, "X is 6 * 7, print(X), nl, down(0).\r", &["42"]);
    press(session, "\x03", &["keeps falling", "(a)bort"]);
    press(session, "c", &["continue\r\n"]);
    press(session, "\x03", &["(a)bort"]);
    press(session, "\x03", &["?- "]);
    press(session, "unfinished(\x03", &["?- "]);
    press(session, "edge(b, X).\r", &["X = c."]);
}
