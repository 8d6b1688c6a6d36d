//! Forecasts of work. They choose methods and precisions, and never touch a digit.

use crate::error::{Error, Result};
use crate::limits;
use crate::memory::require_room;

/// What one evaluation is expected to take.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cost {
    /// Multiply-adds.
    pub(crate) steps: f64,
    /// Numbers held at once.
    pub(crate) stored: f64,
    /// Bits that cancel.
    pub(crate) lost_bits: f64,
    /// Those of them that cancel after series were cut off, which must then run that much further.
    pub(crate) late_bits: f64,
    /// The size that exact fractions grow to; 0 if the steps are not rational.
    pub(crate) fraction_bits: f64,
    /// Steps that need the gcd of two such fractions.
    pub(crate) gcds: f64,
}

impl Cost {
    /// So many multiply-adds, and nothing else of note.
    pub(crate) fn of(steps: f64) -> Self {
        Self { steps, ..Self::default() }
    }

    pub(crate) fn storing(self, stored: f64) -> Self {
        Self { stored, ..self }
    }

    pub(crate) fn losing(self, lost_bits: f64) -> Self {
        Self { lost_bits, ..self }
    }

    pub(crate) fn needing(self, late_bits: f64) -> Self {
        Self { late_bits, ..self }
    }

    pub(crate) fn with_fractions(self, fraction_bits: f64, gcds: f64) -> Self {
        Self { fraction_bits, gcds, ..self }
    }

    /// This work and then `other`.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            steps: self.steps + other.steps,
            stored: self.stored + other.stored,
            lost_bits: self.lost_bits.max(other.lost_bits),
            late_bits: self.late_bits.max(other.late_bits),
            fraction_bits: self.fraction_bits.max(other.fraction_bits),
            gcds: self.gcds + other.gcds,
        }
    }

    /// The working precision that leaves `goal` good bits.
    pub(crate) fn bits_for(&self, goal: u32) -> f64 {
        f64::from(goal) + self.lost_bits + (self.steps + 2.0).log2() + 4.0
    }

    /// The order of the running time at a working precision.
    pub(crate) fn seconds(&self, bits: f64) -> f64 {
        self.steps * (60.0 + 2.0 * (bits / 64.0).powf(1.65)) * 1e-9
    }

    /// The same in exact arithmetic on rug.
    pub(crate) fn exact_seconds(&self, bits: f64) -> f64 {
        let limbs = self.fraction_bits / 64.0;
        self.seconds(bits) + (self.steps * (100.0 + limbs) + self.gcds * 50.0 * limbs.powf(1.6)) * 1e-9
    }

    /// Refuses work on numbers of `bits` bits that is forecast to take too much memory or too many `seconds`.
    pub(crate) fn require_within_limits(&self, bits: f64, seconds: f64) -> Result<()> {
        let bytes = (self.stored + 16.0) * (64.0 + bits / 8.0);
        if bytes > limits::MEMORY {
            Err(Error::Limit(format!("it would be past the limit of {} GB of memory", limits::MEMORY / 1e9)))
        } else if seconds > limits::SECONDS {
            Err(Error::Limit(format!("it would be past the limit of {} seconds of work", limits::SECONDS)))
        } else {
            require_room(bytes)
        }
    }
}
