//! Colour, and the small conventions of all reports.

use colored::{ColoredString, Colorize};

/// Whether a stream gets colour, and the columns of its window if it has one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Paint {
    coloured: bool,
    columns: Option<usize>,
}

impl Paint {
    pub fn new(coloured: bool) -> Paint {
        // The crate would decide by standard output alone.
        colored::control::set_override(true);
        Paint {
            coloured,
            columns: None,
        }
    }

    pub fn within(self, columns: Option<usize>) -> Paint {
        Paint { columns, ..self }
    }

    pub fn columns(self) -> Option<usize> {
        self.columns
    }

    pub fn is_coloured(self) -> bool {
        self.coloured
    }

    pub fn style(self, text: &str, style: impl FnOnce(&str) -> ColoredString) -> String {
        if self.coloured && !text.is_empty() {
            style(text).to_string()
        } else {
            text.into()
        }
    }

    pub fn bold(self, text: &str) -> String {
        self.style(text, |text| text.bold())
    }

    pub fn dim(self, text: &str) -> String {
        self.style(text, |text| text.dimmed())
    }

    /// For what a report is about.
    pub fn alarm(self, text: &str) -> String {
        self.style(text, |text| text.bright_red().bold())
    }

    /// An indented line such as `help: ...`.
    pub fn footnote(self, label: &str, text: &str) -> String {
        let margin = label.len() + 4;
        let room = self
            .columns
            .map_or(usize::MAX, |columns| columns.saturating_sub(margin));
        let text = wrapped(&visible(text), room).join(&format!("\n{:margin$}", ""));
        format!(
            "  {} {text}\n",
            self.style(&format!("{label}:"), |label| label.bright_cyan().bold())
        )
    }
}

/// The lines of a text, broken at spaces so that they have at most this many characters.
pub fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < columns => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// A text with its control characters and non-characters spelled out, so that they cannot drive a
/// terminal or make XML invalid.
pub fn visible(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        let code = u32::from(character);
        let steers = matches!(code, 0x2028..=0x202e | 0x2066..=0x2069) || character.is_control();
        if steers || matches!(code, 0xfdd0..=0xfdef) || code & 0xfffe == 0xfffe {
            safe += &format!("\\x{code:X}\\");
        } else {
            safe.push(character);
        }
    }
    safe
}

/// `40,000`
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 answer`, `2 answers`
pub fn plural(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}
