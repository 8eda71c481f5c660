//! The clauses that finished subproofs applied. Between two calls of the record, each is needed once.

use super::Invocation;

/// The size of the table by which repeats are noticed. A repeat that it misses only takes room.
const RECENT: usize = 256;

#[derive(Default)]
pub(super) struct Applied {
    /// The birth of a call, and its clause. For any call in the record, and for any choice point,
    /// the entries born before it come first.
    entries: Vec<(u64, u64)>,
    recent: Vec<u32>,
    tidy_at: usize,
}

impl Applied {
    /// Takes the clauses of all but the first calls, which are about to be forgotten.
    pub fn take_over(&mut self, calls: &[Invocation], count: usize) {
        let (kept, finished) = calls.split_at(count);
        if self.entries.len() >= self.tidy_at {
            self.tidy(kept);
        }
        let since = kept.last().map_or(0, |call| call.born);
        for call in finished {
            if let Some(clause) = call.users_clause() {
                self.add((call.born, clause), since);
            }
        }
    }

    #[inline]
    fn add(&mut self, entry: (u64, u64), since: u64) {
        let recent = &mut self.recent[entry.1 as usize % RECENT];
        let known = self.entries.get(*recent as usize);
        if known.is_none_or(|&(born, clause)| clause != entry.1 || born <= since) {
            *recent = self.entries.len() as u32;
            self.entries.push(entry);
        }
    }

    /// Drops the repeats that only a forgotten call kept apart.
    #[cold]
    fn tidy(&mut self, calls: &[Invocation]) {
        self.recent.resize(RECENT, 0);
        let (mut births, mut since) = (calls.iter().map(|call| call.born).peekable(), 0);
        for entry in std::mem::take(&mut self.entries) {
            while let Some(born) = births.next_if(|&born| born < entry.0) {
                since = born;
            }
            self.add(entry, since);
        }
        self.tidy_at = 2 * self.entries.len() + calls.len() + RECENT;
    }

    #[inline]
    pub fn go_back(&mut self, clock: u64) {
        while self.entries.pop_if(|entry| entry.0 > clock).is_some() {}
    }

    pub fn between(&self, from: u64, to: u64) -> impl Iterator<Item = u64> {
        let [from, to] = [from, to].map(|born| self.entries.partition_point(|it| it.0 < born));
        self.entries[from..to].iter().map(|entry| entry.1)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
    }
}
