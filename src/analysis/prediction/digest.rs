//! Hashing, which also serves for numbers that look random.

use std::hash::Hasher;

/// A hash that is wide enough to stand for what was hashed.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Digest(u64, u64);

impl Hasher for Digest {
    fn write_u64(&mut self, word: u64) {
        const ODD: u128 = 0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645;
        let state = u128::from(self.0) << 64 | u128::from(self.1 ^ word);
        let mixed = state.wrapping_add(1).wrapping_mul(ODD);
        (self.0, self.1) = (mixed as u64, (mixed >> 64) as u64);
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&it| self.write_u64(it.into()));
    }

    fn finish(&self) -> u64 {
        self.1
    }
}
