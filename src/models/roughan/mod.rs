//! What Roughan's two queues share: M/G/1/K, and M/G/1 that changes its service above a threshold.
//!
//! Both follow from one busy period, watched while at most N customers are left behind.

pub(super) mod chain;
pub(super) mod cost;
pub(super) mod period;
pub(super) mod printed;
pub(super) mod stable;

use super::contract::methods;

methods! {
    /// level crossing with tail sums
    Stable: Careful;
    /// rows 1 and N of the Toeplitz inverse (I − P_N)⁻¹
    Printed: Literal;
    /// the Markov chain at departures
    Chain: Independent;
}
