//! The circular functions of a [`Real`], which the double-double crate lacks.

use crate::Real;

impl Real {
    /// (sin x, cos x). Not finite beyond |x| = 1e15, where reducing x would leave too few digits.
    pub fn sin_cos(self) -> (Self, Self) {
        if self.size() > 1e15 {
            return (f64::NAN.into(), f64::NAN.into());
        }
        let quarters = (self.to_f64() / std::f64::consts::FRAC_PI_2).round();
        let x = self - Self::PI * (0.5 * quarters);
        let square = x * x;
        let series = (1..=15).rev().fold(Self::ONE, |rest, k| {
            1.0 - square * rest / f64::from(2 * k * (2 * k + 1))
        });
        let sin = x * series;
        let cos = (1.0 - sin * sin).sqrt();
        match quarters.rem_euclid(4.0) as u8 {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }

    /// arctan x.
    pub fn atan(self) -> Self {
        if self.size() > 1.0 {
            return Self::PI * 0.5_f64.copysign(self.to_f64()) - (1.0 / self).atan();
        }
        // One Newton step doubles the digits of the double's arctangent.
        let guess = Self::from(self.to_f64().atan());
        let (sin, cos) = guess.sin_cos();
        guess + (self * cos - sin) / (cos + self * sin)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_values_hold_to_thirty_digits() {
        for turns in -3..=3 {
            for (sixths, sine) in [(1.0, 0.5), (5.0, 0.5), (7.0, -0.5), (9.0, -1.0)] {
                let angle = Real::PI * (sixths + 12.0 * f64::from(turns)) / 6.0;
                assert!((angle.sin_cos().0 - sine).size() < 1e-30);
            }
        }
        let machin = 16.0 * (Real::ONE / 5.0).atan() - 4.0 * (Real::ONE / 239.0).atan();
        assert!((machin - Real::PI).size() < 1e-30);
        assert!(((-Real::from(3.0).sqrt()).atan() + Real::PI / 3.0).size() < 1e-30);
    }
}
