//! Fast decimal rounding of balls. Its plain twin is [`Decimal::of_ball`]. Argued in `proofs/rounding.md`.

use super::{Algebra, Arithmetic, Ball, Balls, Decimal, Magnitude, limbs};
use std::cell::RefCell;
use std::fmt::Write;

/// The most digits that fit in 126 bits.
const MOST_DIGITS: u32 = 37;
const BITS: u32 = 192;
const POWERS_OF_TEN: [u128; MOST_DIGITS as usize] = {
    let (mut powers, mut at) = ([1; MOST_DIGITS as usize], 1);
    while at < powers.len() {
        powers[at] = 10 * powers[at - 1];
        at += 1;
    }
    powers
};
const CACHED_POWERS: usize = 8192;

/// Powers of ten, each at its exponent modulo their number; and a ball to work in.
struct Scratch {
    powers: Vec<Option<(i64, Ball)>>,
    scaled: Ball,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> =
        RefCell::new(Scratch { powers: vec![None; CACHED_POWERS], scaled: Balls::new(BITS).zero() });
}

impl Scratch {
    /// `ball`·10^exponent
    fn scale(&mut self, ball: &Ball, exponent: i64) -> &Ball {
        let slot = &mut self.powers[exponent.rem_euclid(CACHED_POWERS as i64) as usize];
        slot.take_if(|(cached, _)| *cached != exponent);
        let (_, power) = slot.get_or_insert_with(|| {
            let ar = Balls::new(BITS);
            let size = ar.powi(&ar.int(10), exponent.unsigned_abs() as usize);
            (exponent, if exponent < 0 { ar.one() / &size } else { size })
        });
        self.scaled.clone_from(power);
        self.scaled *= ball;
        &self.scaled
    }
}

/// The whole number nearest to every point of a positive ball, if it has `digits` digits and is
/// not near the ends of that range.
fn nearest_whole(scaled: &Ball, digits: u32) -> Option<u128> {
    let (&[low, middle, high], exponent @ 1..=126) = limbs::significand(&scaled.mid)? else { return None };
    let top = u128::from(high) << 64 | u128::from(middle);
    let whole = top >> (128 - exponent);
    let fraction = (top << exponent >> 64 | u128::from(low) >> (128 - exponent)) as u64;
    let from_tie = fraction.abs_diff(1 << 63).saturating_sub(1) >> 11;
    let clear = scaled.radius < Magnitude::new(from_tie as f64 / (1u64 << 53) as f64);
    let least = POWERS_OF_TEN[digits as usize - 1];
    (clear && whole > least && whole + 1 < 10 * least).then_some(whole + u128::from(fraction >> 63))
}

fn print_quickly(ball: &Ball, digits: u32, out: &mut String) -> Option<()> {
    if digits > MOST_DIGITS || !ball.mid.is_normal() || ball.mid.is_sign_negative() {
        return None;
    }
    let exponent = limbs::size(&ball.mid).log10().floor() as i64;
    let shift = i64::from(digits) - 1 - exponent;
    let whole = SCRATCH.with_borrow_mut(|scratch| nearest_whole(scratch.scale(ball, shift), digits))?;
    let mut buffer = itoa::Buffer::new();
    let (first, rest) = buffer.format(whole).split_at(1);
    out.push_str(first);
    if !rest.is_empty() {
        out.push('.');
        out.push_str(rest);
    }
    out.push('e');
    out.push_str(buffer.format(exponent));
    Some(())
}

/// Appends the rounding to `digits` digits that every point of the ball shares. False if there is none.
pub(crate) fn print_rounded(ball: &Ball, digits: u32, out: &mut String) -> bool {
    print_quickly(ball, digits, out).is_some()
        || Decimal::of_ball(ball, digits).is_some_and(|decimal| write!(out, "{decimal}").is_ok())
}
