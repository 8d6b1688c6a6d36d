//! Direct reads of MPFR's representation, for the ball's inner loops.
#![allow(unsafe_code, reason = "rug's safe accessors cost more than the arithmetic at low precision")]

use super::Wide;
use gmp_mpfr_sys::gmp::NUMB_BITS;
use gmp_mpfr_sys::mpfr;
use rug::Float;

/// The limbs of |x| = 0.limbs·2^exponent, lowest first, with the top bit set.
/// `None` for zero, infinity and NaN.
#[inline]
pub(super) fn significand(x: &Float) -> Option<(&[u64], i64)> {
    const { assert!(NUMB_BITS == 64, "qref needs a 64-bit target") };
    if !x.is_normal() {
        return None;
    }
    // SAFETY: a regular MPFR number owns ⌈prec/64⌉ initialized limbs at `d`, and the borrow of
    // `x` keeps them alive and unchanged.
    unsafe {
        let raw = &*x.as_raw();
        Some((std::slice::from_raw_parts(raw.d.as_ptr(), (raw.prec as usize).div_ceil(64)), raw.exp))
    }
}

/// |x|, within two roundings of a double.
#[inline]
pub(super) fn size(x: &Float) -> Wide {
    match significand(x) {
        Some(([.., top], exponent)) => Wide::scaled_by((top >> 1) as i64 as f64, exponent - 63),
        _ if x.is_zero() => Wide::ZERO,
        _ => Wide::INFINITY,
    }
}

/// True if an MPFR operation on this thread overflowed or underflowed since the last call.
pub(crate) fn left_exponent_range() -> bool {
    // SAFETY: these read and clear MPFR's thread-local flags, for which rug has no accessor.
    unsafe {
        let left = mpfr::overflow_p() != 0 || mpfr::underflow_p() != 0;
        mpfr::clear_flags();
        left
    }
}
