//! From a parent and a name to their entry.
//!
//! A `HashMap` would need to own or borrow its keys, and these live in the layer's own buffers.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

/// Random, so that a file cannot be written to make its names collide.
static SEEDS: LazyLock<[u64; 2]> = LazyLock::new(|| [0_u8, 1].map(|lane| RandomState::new().hash_one(lane)));

/// Open addressing, at most half full.
#[derive(Clone, Default)]
pub(super) struct Index {
    slots: Vec<Slot>,
    used: usize,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u32,
    /// The entry plus one, or 0 in a free slot.
    entry: u32,
}

impl Slot {
    #[inline]
    fn get(self) -> Option<u32> {
        self.entry.checked_sub(1)
    }
}

/// Where a name is, or would go.
#[derive(Clone, Copy)]
pub(super) struct Position {
    at: usize,
    hash: u32,
}

impl Index {
    pub(super) fn len(&self) -> usize {
        self.used
    }

    #[inline]
    pub(super) fn get(&self, parent: u32, name: &[u8], has_name: impl FnMut(u32) -> bool) -> Option<u32> {
        if self.used == 0 { None } else { self.slots[self.position(parent, name, has_name).at].get() }
    }

    /// There must be room for the name.
    #[inline]
    pub(super) fn position(&self, parent: u32, name: &[u8], has_name: impl FnMut(u32) -> bool) -> Position {
        let hash = hash(parent, name);
        Position { at: self.probe(hash, has_name), hash }
    }

    /// Gives the name to `entry`, and returns the entry that had it.
    #[inline]
    pub(super) fn set(&mut self, Position { at, hash }: Position, entry: u32) -> Option<u32> {
        let earlier = std::mem::replace(&mut self.slots[at], Slot { hash, entry: entry + 1 }).get();
        self.used += usize::from(earlier.is_none());
        earlier
    }

    #[inline]
    fn probe(&self, hash: u32, mut has_name: impl FnMut(u32) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        while self.slots[at].get().is_some_and(|entry| self.slots[at].hash != hash || !has_name(entry)) {
            at = (at + 1) & mask;
        }
        at
    }

    #[inline]
    pub(super) fn reserve(&mut self, additional: usize) {
        if (self.used + additional) * 2 > self.slots.len() {
            self.grow(((self.used + additional) * 2).next_power_of_two().max(16));
        }
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        let old = std::mem::replace(&mut self.slots, vec![Slot::default(); len]);
        for slot in old.into_iter().filter(|slot| slot.get().is_some()) {
            let at = self.probe(slot.hash, |_| false);
            self.slots[at] = slot;
        }
    }
}

/// The same for any letter case, so that one table serves both ways of comparing.
#[inline]
fn hash(parent: u32, name: &[u8]) -> u32 {
    const CASE_BITS: u64 = u64::from_ne_bytes([0x20; 8]);
    let [seed, multiplier] = *SEEDS;
    let mix = |state: u64, word: u64| {
        let product = u128::from(state ^ (word | CASE_BITS)) * u128::from(multiplier | 1);
        product as u64 ^ (product >> 64) as u64
    };
    let last = match name.last_chunk::<8>() {
        Some(overlapping) => u64::from_le_bytes(*overlapping),
        None => name.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    let words = name.chunks_exact(8).filter_map(<[u8]>::first_chunk);
    let state = words
        .fold(seed ^ name.len() as u64 ^ u64::from(parent).wrapping_mul(multiplier | 1), |state, word| {
            mix(state, u64::from_le_bytes(*word))
        });
    mix(mix(state, last), 0) as u32
}
