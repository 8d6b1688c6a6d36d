//! Which values an audit judged, in a form that is short enough for a report.
//!
//! Each value has a 32-bit fingerprint of its inputs and its quantity. The smallest are kept, so
//! two audits of any size keep the same sample of the values that they share.

use super::Finding;
use std::collections::BTreeSet;

const KEPT: usize = 1 << 16;
const HEX_DIGITS: usize = 8;

#[derive(Default)]
pub(super) struct Coverage(BTreeSet<u32>);

/// The high half of FNV-1a, summed over the parameters so that their order does not matter. Baselines store it.
fn fingerprint(finding: &Finding) -> u32 {
    const OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(PRIME);
    let hash = |name: &str, value: &str| name.bytes().chain([b'=']).chain(value.bytes()).fold(OFFSET, step);
    let inputs =
        finding.params.iter().map(|(name, value)| hash(name, value).to_le_bytes().into_iter().fold(OFFSET, step));
    let sum = inputs.fold(hash("", &finding.quantity), u64::wrapping_add);
    (sum.to_le_bytes().into_iter().fold(OFFSET, step) >> 32) as u32
}

impl Coverage {
    pub fn add(&mut self, finding: &Finding) {
        let own = fingerprint(finding);
        if own < self.reach() && self.0.insert(own) && self.0.len() > KEPT {
            self.0.pop_last();
        }
    }

    /// Every fingerprint below this one is kept.
    fn reach(&self) -> u32 {
        self.0.last().copied().filter(|_| self.0.len() >= KEPT).unwrap_or(u32::MAX)
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|fingerprint| format!("{fingerprint:0HEX_DIGITS$x}")).collect()
    }

    pub fn parse(text: &str) -> Self {
        let parse = |digits: &[u8]| u32::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok();
        Self(text.as_bytes().chunks(HEX_DIGITS).filter_map(parse).collect())
    }

    /// How many of `earlier`'s values are seen to be missing from these.
    pub fn lacks_of(&self, earlier: &Self) -> usize {
        earlier.0.range(..self.reach()).filter(|fingerprint| !self.0.contains(fingerprint)).count()
    }
}
