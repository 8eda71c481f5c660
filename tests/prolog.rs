//! Runs the tests that are written in Prolog. Each is a directive, which complains if it fails.

#![cfg(feature = "cli")]

use std::path::Path;
use std::process::{Command, Stdio};

fn run(topic: &str) {
    let output = Command::new(env!("CARGO_BIN_EXE_lariat"))
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/prolog"))
        .arg("--no-init")
        .args(["expect.pl", &format!("{topic}.pl"), "-g", "write(done)"])
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(
        complaints.is_empty() && output.status.success(),
        "{complaints}"
    );
    assert_eq!(String::from_utf8_lossy(&output.stdout).trim_end(), "done");
}

macro_rules! topics {
    ($($topic:ident)*) => {
        $(#[test]
        fn $topic() {
            run(stringify!($topic));
        })*
    };
}

topics!(
    arithmetic atoms clpfd clpfd_models collections compatibility control coroutines database dialect everyday extremes
    files formats grammars lists maps modules rules solutions tabling terms
);
