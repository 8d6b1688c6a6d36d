//! Numbers that are never negative, in a fixed number of limbs, with a count of roundings in place
//! of a radius. Its plain twin is [`Balls`]. Argued in `proofs/ball.md`.

use super::{Arithmetic, Ball, Formula, Function, Magnitude, Rational, by_value_operators, limbs};
use crate::error::Result;
use rug::Float;
use rug::float::Round;
use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

/// From this count on, a number says nothing.
const UNKNOWN: u64 = 1 << 48;
/// The exponents that are allowed: well inside MPFR's.
const REACH: u64 = 1 << 29;

/// v = 0.limbs·2^exponent, where |ln(true value / v)| ≤ roundings·2^(1 − 64N).
///
/// The limbs come lowest first, and the top bit is set unless the number is exactly zero.
#[derive(Debug, Clone, Copy)]
struct Positive<const N: usize> {
    limbs: [u64; N],
    exponent: i64,
    roundings: u64,
}

impl<const N: usize> Positive<N> {
    const ZERO: Self = Self { limbs: [0; N], exponent: 0, roundings: 0 };
    const UNDEFINED: Self = Self { limbs: [u64::MAX; N], exponent: 0, roundings: UNKNOWN };

    #[inline]
    fn is_zero(&self) -> bool {
        self.limbs[N - 1] == 0
    }

    /// The result of one more rounding down.
    #[inline]
    fn rounded(limbs: [u64; N], exponent: i64, inherited: u64) -> Self {
        if inherited >= UNKNOWN || exponent.unsigned_abs() > REACH {
            return Self::UNDEFINED;
        }
        Self { limbs, exponent, roundings: inherited + 1 }
    }

    /// The same for 0.top·limbs·2^exponent, where the extra limb `top` is not zero.
    #[inline]
    fn with_top(top: u64, limbs: [u64; N], exponent: i64, inherited: u64) -> Self {
        let shift = top.leading_zeros();
        let joined = |i: usize| u128::from(if i + 1 < N { limbs[i + 1] } else { top }) << 64 | u128::from(limbs[i]);
        Self::rounded(std::array::from_fn(|i| (joined(i) << shift >> 64) as u64), exponent - i64::from(shift), inherited)
    }

    /// The limbs shifted right, and rounded down.
    #[inline]
    fn shifted(&self, bits: u64) -> [u64; N] {
        let mut limbs = self.limbs;
        for _ in 0..(bits / 64).min(N as u64) {
            limbs = std::array::from_fn(|i| if i + 1 < N { limbs[i + 1] } else { 0 });
        }
        let joined = |i: usize| u128::from(if i + 1 < N { limbs[i + 1] } else { 0 }) << 64 | u128::from(limbs[i]);
        std::array::from_fn(|i| (joined(i) >> (bits % 64)) as u64)
    }

    /// Zero times a number is zero, if that is a number at all.
    fn annihilated(&self, other: &Self) -> Self {
        if self.roundings.max(other.roundings) >= UNKNOWN { Self::UNDEFINED } else { Self::ZERO }
    }

    fn to_ball(self) -> Ball {
        if self.roundings >= UNKNOWN {
            return Ball::from(f64::NAN);
        }
        // eᵗ − 1 ≤ 2t for t ≤ 1, and v < 2^exponent.
        let unit = Magnitude::power_of_two(self.exponent + 2 - 64 * N as i64);
        Ball { mid: limbs::float(&self.limbs, self.exponent), radius: Magnitude::new(self.roundings as f64) * unit }
    }
}

impl<const N: usize> AddAssign<&Self> for Positive<N> {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        if self.is_zero() || other.is_zero() {
            return *self = if self.is_zero() { *other } else { *self };
        }
        let (high, low) = if self.exponent >= other.exponent { (&*self, other) } else { (other, &*self) };
        let (mut sum, mut carry) = (low.shifted(high.exponent.abs_diff(low.exponent)), false);
        for (limb, addend) in sum.iter_mut().zip(high.limbs) {
            (*limb, carry) = limb.carrying_add(addend, carry);
        }
        let inherited = high.roundings.max(low.roundings);
        *self = match carry {
            true => Self::with_top(1, sum, high.exponent + 64, inherited),
            false => Self::rounded(sum, high.exponent, inherited),
        };
    }
}

impl<const N: usize> MulAssign<&Self> for Positive<N> {
    #[inline]
    fn mul_assign(&mut self, other: &Self) {
        if self.is_zero() || other.is_zero() {
            return *self = self.annihilated(other);
        }
        // After each row, `below` holds the limb that was just shifted out of `high`.
        let (mut high, mut below) = ([0; N], 0);
        for factor in other.limbs {
            let mut carry;
            (below, carry) = self.limbs[0].carrying_mul_add(factor, high[0], 0);
            for i in 1..N {
                (high[i - 1], carry) = self.limbs[i].carrying_mul_add(factor, high[i], carry);
            }
            high[N - 1] = carry;
        }
        let rest = std::array::from_fn(|i| if i == 0 { below } else { high[i - 1] });
        *self = Self::with_top(high[N - 1], rest, self.exponent + other.exponent, self.roundings + other.roundings);
    }
}

impl<const N: usize> DivAssign<&Self> for Positive<N> {
    fn div_assign(&mut self, other: &Self) {
        if self.is_zero() || other.is_zero() {
            return *self = if other.is_zero() { Self::UNDEFINED } else { self.annihilated(other) };
        }
        let (exponent, inherited) = (self.exponent - other.exponent, self.roundings + other.roundings);
        *self = match limbs::quotient(&self.limbs, &other.limbs) {
            (0, limbs) => Self::rounded(limbs, exponent, inherited),
            (top, limbs) => Self::with_top(top, limbs, exponent + 64, inherited),
        };
    }
}

impl<const N: usize> SubAssign<&Self> for Positive<N> {
    fn sub_assign(&mut self, _: &Self) {
        *self = Self::UNDEFINED;
    }
}

impl<const N: usize> Neg for Positive<N> {
    type Output = Self;
    fn neg(self) -> Self {
        Self::UNDEFINED
    }
}

by_value_operators!([const N: usize] Positive<N>);

/// The arithmetic of [`Positive`]. All that is not a sum, product or quotient is undefined.
struct Counted<const N: usize>;

impl<const N: usize> Arithmetic for Counted<N> {
    type Num = Positive<N>;

    fn bits(&self) -> u32 {
        64 * N as u32
    }

    fn rational(&self, value: &Rational) -> Positive<N> {
        let float = Float::with_val_round(self.bits(), value, Round::Zero).0;
        match limbs::significand(&float).and_then(|(limbs, exponent)| Some((limbs.try_into().ok()?, exponent))) {
            _ if value.is_zero() => Positive::ZERO,
            Some((limbs, exponent)) if value.is_positive() => Positive::rounded(limbs, exponent, 0),
            _ => Positive::UNDEFINED,
        }
    }

    fn apply(&self, _: Function, _: &Positive<N>) -> Positive<N> {
        Positive::UNDEFINED
    }

    fn to_ball(&self, x: &Positive<N>) -> Ball {
        x.to_ball()
    }

    fn encloses(&self) -> bool {
        true
    }

    #[inline]
    fn int(&self, n: usize) -> Positive<N> {
        if n == 0 { Positive::ZERO } else { Positive { roundings: 0, ..Positive::with_top(n as u64, [0; N], 64, 0) } }
    }

    #[inline]
    fn mul_int(&self, x: &mut Positive<N>, n: usize) {
        let (mut product, mut top) = (x.limbs, 0);
        for limb in &mut product {
            (*limb, top) = limb.carrying_mul(n as u64, top);
        }
        if top == 0 { *x *= &self.int(n) } else { *x = Positive::with_top(top, product, x.exponent + 64, x.roundings) }
    }

    fn widen(&self, x: &mut Positive<N>, error: Magnitude) {
        if !error.is_zero() {
            *x = Positive::UNDEFINED;
        }
    }
}

/// The formula's values to at least `bits` bits, unless that takes too many limbs or a step is undefined.
pub(super) fn evaluate(formula: &impl Formula, bits: u32) -> Result<Option<Vec<Ball>>> {
    fn with<const N: usize>(formula: &impl Formula) -> Result<Option<Vec<Ball>>> {
        let values = formula.evaluate(&Counted::<N>)?;
        Ok(values.iter().all(|x| x.roundings < UNKNOWN).then(|| values.into_iter().map(Positive::to_ball).collect()))
    }
    match bits {
        ..=128 => with::<2>(formula),
        129..=192 => with::<3>(formula),
        193..=256 => with::<4>(formula),
        _ => Ok(None),
    }
}
