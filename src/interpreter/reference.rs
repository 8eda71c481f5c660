//! Keeps `docs/reference.md` in step with the help that the predicates carry.

use std::fmt::Write;
use std::path::Path;

use crate::program::Record;

const INTRODUCTION: &str = "\
# Reference

Every built-in and library predicate, with the text that `:help NAME` shows. None needs importing. A
program may define its own version of any that is not in the ISO standard, and the library goes on using
its own. An argument marked `+` must be given, `-` is a result, `?` is either, `@` is only looked at, and
`:` is called. A closing `//` marks a grammar rule.

This page is made from the source: `SNAPSHOTS=overwrite cargo test --lib reference` writes it again.
";

fn page(entries: &[&Record]) -> Result<String, std::fmt::Error> {
    let mut topics = Vec::new();
    for entry in entries {
        if !topics.contains(&entry.topic) {
            topics.push(entry.topic);
        }
    }
    let links: Vec<String> = topics
        .iter()
        .map(|topic| format!("[{topic}](#{topic})"))
        .collect();
    let mut page = format!("{INTRODUCTION}\n{}\n", links.join(" · "));
    for topic in topics {
        writeln!(
            page,
            "\n## {topic}\n\n| Predicate | Meaning |\n| --- | --- |"
        )?;
        let members: Vec<_> = entries
            .iter()
            .filter(|entry| entry.topic == topic)
            .collect();
        for group in members.chunk_by(|a, b| a.help() == b.help()) {
            let heads: Vec<_> = group
                .iter()
                .map(|entry| format!("`{}`", entry.signature))
                .collect();
            let escape = |c: char| ["\\".repeat("\\|*<".contains(c).into()), c.to_string()];
            let help: String = group[0].help().chars().flat_map(escape).collect();
            writeln!(page, "| {} | {help} |", heads.join("<br>"))?;
        }
    }
    Ok(page)
}

#[test]
fn the_page_is_up_to_date() {
    let entries: Vec<_> = Record::public().collect();
    for (position, entry) in entries.iter().enumerate() {
        let is_repeated = entries[..position]
            .iter()
            .any(|earlier| earlier.indicator == entry.indicator);
        assert!(
            !entry.help().is_empty() && !is_repeated,
            "{} needs one help",
            entry.indicator
        );
    }
    let (path, page) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/reference.md"),
        page(&entries).unwrap(),
    );
    if std::env::var("SNAPSHOTS").is_ok_and(|mode| mode == "overwrite") {
        std::fs::write(&path, &page).unwrap();
    }
    let saved = std::fs::read_to_string(path).unwrap();
    assert!(
        saved.lines().eq(page.lines()),
        "run `SNAPSHOTS=overwrite cargo test --lib reference`"
    );
}

/// The text of the tests in a folder and under it.
fn tests_in(folder: &Path, is_all_tests: bool) -> String {
    let paths = folder.read_dir().unwrap().map(|it| it.unwrap().path());
    let texts = paths.map(|path| {
        let is_test = is_all_tests || path.file_name().unwrap().to_string_lossy().contains("test");
        match path.is_dir() {
            true => tests_in(&path, is_test),
            false if is_test => String::from_utf8_lossy(&std::fs::read(path).unwrap()).into(),
            false => String::new(),
        }
    });
    texts.collect()
}

#[test]
fn every_predicate_appears_in_a_test() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let text = tests_in(&root.join("tests"), true) + &tests_in(&root.join("src"), false);
    let is_letter = |it: char| it.is_alphanumeric() || it == '_';
    let words: rustc_hash::FxHashSet<_> = text.split(|it| !is_letter(it)).collect();
    let appears =
        |name: &str| words.contains(name) || !name.starts_with(is_letter) && text.contains(name);
    let names = Record::public().map(|it| it.indicator.name.as_str());
    assert_eq!(
        names.filter(|name| !appears(name)).collect::<Vec<_>>(),
        [""; 0]
    );
}
