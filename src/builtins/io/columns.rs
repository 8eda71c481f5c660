//! The text that `format/2` is making, with its column stops.

use super::stream::column_after;

pub struct Columns {
    pub text: String,
    /// Where the column that is being filled begins: in `text`, and on the line.
    start: usize,
    start_column: usize,
    /// The last stop on this line.
    last_stop: usize,
    /// The places in `text` where padding may go, each with its character.
    fills: Vec<(usize, char)>,
}

impl Columns {
    /// For text that is to follow this many characters on a line.
    pub fn new(column: usize) -> Columns {
        Columns {
            text: String::with_capacity(64),
            start: 0,
            start_column: column,
            last_stop: 0,
            fills: Vec::new(),
        }
    }

    pub fn push(&mut self, text: &str) {
        if let Some(end) = text.bytes().rposition(|byte| byte == b'\n') {
            (self.start, self.start_column, self.last_stop) = (self.text.len() + end + 1, 0, 0);
            self.fills.clear();
        }
        self.text.push_str(text);
    }

    pub fn column(&self) -> usize {
        column_after(self.start_column, &self.text[self.start..])
    }

    pub fn last_stop(&self) -> usize {
        self.last_stop
    }

    pub fn fill(&mut self, padding: char) {
        self.fills.push((self.text.len(), padding));
    }

    /// Pads the text since the last stop so that it ends at `target`, unless it is past it.
    pub fn stop(&mut self, target: usize) {
        let column = self.column();
        let room = target.saturating_sub(column);
        if self.fills.is_empty() {
            self.fill(' ');
        }
        let count = self.fills.len();
        for (from_right, (place, padding)) in self.fills.drain(..).rev().enumerate() {
            let share = room / count + usize::from(from_right < room % count);
            self.text
                .insert_str(place, &padding.to_string().repeat(share));
        }
        (self.start, self.start_column, self.last_stop) =
            (self.text.len(), column + room, column + room);
    }
}
