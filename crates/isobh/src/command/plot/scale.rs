//! The range of an axis, its ticks and their labels.

use std::ops::Range;

use isobh_fields::display::rounded;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// The most ticks on an axis.
const TICKS: f64 = 7.0;

/// A range of positions: values on a linear axis, their decimal logarithms on a logarithmic one.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub lower: f64,
    pub upper: f64,
    logarithmic: bool,
}

impl Scale {
    /// The smallest range that holds the positions, widened if they all but coincide.
    pub fn around(positions: impl Iterator<Item = f64>, logarithmic: bool) -> Self {
        let ends = positions
            .map(|x| (x, x))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (mut lower, mut upper) = ends.unwrap_or((0.0, 1.0));
        let size = if logarithmic {
            lower.abs().max(1.0)
        } else {
            lower.abs()
        };
        if upper - lower <= (1e-9 * size).max(1e-290) {
            let reach = if logarithmic || size < 1e-290 {
                1.0
            } else {
                0.1 * size
            };
            (lower, upper) = (lower - reach, upper + reach);
        }
        Self {
            lower,
            upper,
            logarithmic,
        }
    }

    /// The same range with a share of its width added at each end.
    pub fn padded(self, share: f64) -> Self {
        let margin = share * self.width();
        Self {
            lower: self.lower - margin,
            upper: self.upper + margin,
            ..self
        }
    }

    /// The distance between the ends.
    pub fn width(&self) -> f64 {
        self.upper - self.lower
    }

    /// How far along the range a position lies, from 0 to 1.
    pub fn fraction(&self, position: f64) -> f64 {
        ((position - self.lower) / self.width()).clamp(0.0, 1.0)
    }

    /// The most characters in the label of a tick.
    pub fn longest_label(&self) -> usize {
        self.ticks()
            .iter()
            .map(|tick| self.format_ext(tick).len())
            .max()
            .unwrap_or(0)
    }

    fn ticks(&self) -> Vec<f64> {
        if !self.logarithmic {
            return multiples(self.lower, self.upper, round_step(self.width() / TICKS));
        }
        if self.width() > 2.5 {
            return multiples(
                self.lower,
                self.upper,
                round_step(self.width() / TICKS).max(1.0),
            );
        }
        let values = if self.width() > 0.9 {
            let decades = multiples(self.lower - 1.0, self.upper, 1.0).into_iter();
            decades
                .flat_map(|decade| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powf(decade)))
                .collect()
        } else {
            let [lower, upper] = [self.lower, self.upper].map(|end| 10f64.powf(end));
            multiples(lower, upper, round_step((upper - lower) / TICKS))
        };
        values
            .into_iter()
            .map(f64::log10)
            .filter(|tick| (self.lower..=self.upper).contains(tick))
            .collect()
    }
}

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .find(|digit| digit * decade >= least)
        .unwrap_or(10.0)
        * decade
}

fn multiples(lower: f64, upper: f64, step: f64) -> Vec<f64> {
    let first = (lower / step).ceil();
    (0..=TICKS as u32)
        .map(|index| (first + f64::from(index)) * step)
        .take_while(|tick| *tick <= upper)
        .collect()
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, position: &f64, (first, last): (i32, i32)) -> i32 {
        first + (self.fraction(*position) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks()
    }

    fn range(&self) -> Range<f64> {
        self.lower..self.upper
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, position: &f64) -> String {
        let value = if self.logarithmic {
            10f64.powf(*position)
        } else {
            *position
        };
        // Twelve digits drop the rounding of the tick and keep neighbours apart.
        let value = rounded(value, 12);
        if value == 0.0 {
            "0".into()
        } else if (1e-3..1e5).contains(&value.abs()) {
            format!("{value}")
        } else {
            format!("{value:e}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(lower: f64, upper: f64, logarithmic: bool) -> String {
        let scale = Scale::around([lower, upper].into_iter(), logarithmic);
        scale
            .ticks()
            .iter()
            .map(|tick| scale.format_ext(tick))
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn ticks_are_round_numbers() {
        assert_eq!(labels(-0.25, 0.35, false), "-0.2 -0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(-16.5, 0.5, true), "1e-15 1e-10 1e-5 1");
        assert_eq!(labels(-0.1, 1.4, true), "1 2 5 10 20");
        assert_eq!(labels(0.29, 0.71, true), "2 2.5 3 3.5 4 4.5 5");
    }
}
