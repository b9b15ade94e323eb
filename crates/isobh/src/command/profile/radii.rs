//! Lists and ranges of radii on the command line.

use std::str::FromStr;

use isobh_core::{ArealRadius, Real, Slice, Spacetime};

/// The most radii in one list.
const MAX_RADII: usize = 1_000_000;
/// The number of radii in the default range.
const DEFAULT_COUNT: usize = 301;

/// Radii in the order given.
#[derive(Clone, Debug)]
pub struct Radii {
    pub values: Vec<f64>,
    /// Whether any of them were spaced evenly in the logarithm.
    pub logarithmic: bool,
}

impl Radii {
    /// A logarithmic range from well inside the horizon to well outside it, and past a cosmological one that is near.
    pub fn around_horizon(slice: &Slice) -> Self {
        let r_plus = slice.spacetime().r_plus().0;
        let rho_up = slice.rho_up().map_or(f64::INFINITY, |rho| rho.0);
        let far = slice
            .isotropic_radius(ArealRadius(20.0 * r_plus))
            .map_or(rho_up, |rho| rho.0);
        let last = if rho_up < 10.0 * far {
            2.0 * rho_up
        } else {
            far
        }
        .min(1e100);
        let last = slice
            .rho_limit()
            .map_or(last, |limit| last.min(0.95 * limit.0));
        let first = Some(slice.rho_plus().0 / 20.0)
            .filter(|first| *first > 0.0)
            .unwrap_or(last / 1e3);
        Self {
            values: range(first, last, DEFAULT_COUNT, true),
            logarithmic: true,
        }
    }

    /// [`Radii::around_horizon`] of the first slice, widened to hold the halo of each.
    pub fn around_halos(slices: &[Slice]) -> Self {
        let usual = Self::around_horizon(&slices[0]);
        let far = |slice: &Slice| {
            Some(
                slice
                    .isotropic_radius(halo_reach(slice.spacetime())?)
                    .ok()?
                    .0,
            )
        };
        let (first, last) = (usual.values[0], usual.values[DEFAULT_COUNT - 1]);
        match slices.iter().filter_map(far).reduce(f64::max) {
            Some(far) if far > last => Self {
                values: range(first, far, 3 * DEFAULT_COUNT, true),
                ..usual
            },
            _ => usual,
        }
    }

    /// The same list with each radius converted.
    pub fn map<E>(&self, convert: impl Fn(f64) -> Result<f64, E>) -> Result<Self, E> {
        let values = self
            .values
            .iter()
            .copied()
            .map(convert)
            .collect::<Result<_, _>>()?;
        Ok(Self { values, ..*self })
    }
}

/// A radius beyond which a formula's matter has ended, has faded, or follows one power of r.
fn halo_reach(spacetime: &Spacetime) -> Option<ArealRadius> {
    /// The factor between two radii, and the room that is left beyond the last.
    const STEP: f64 = 3.0;
    /// Enough for 10²⁸ r₊.
    const STEPS: i32 = 60;
    /// The change of ε's exponent over a step below which it is one power.
    const STRAIGHT: f64 = 0.05;
    /// The share of the most mass in any step below which matter has faded.
    const FADED: f64 = 1e-3;
    if spacetime.as_kiselev().is_some() {
        return None;
    }
    let end = spacetime
        .r_up()
        .or(spacetime.largest_radius())
        .map_or(f64::INFINITY, |r| 0.99 * r.0);
    let radii = (1..STEPS)
        .map(|step| spacetime.r_plus().0 * STEP.powi(step))
        .take_while(|&r| r < end);
    let shell = |r: f64| {
        Some((
            r,
            spacetime.matter(ArealRadius(r)).ok()?.energy_density.abs() * r.powi(3),
        ))
    };
    let shells: Vec<(f64, f64)> = radii.map_while(shell).collect();
    let (mut most, mut reach) = (0.0_f64, spacetime.edges().last().map(|edge| edge.0));
    for three in shells.windows(3) {
        let [(_, before), (r, here), (_, after)] = [three[0], three[1], three[2]];
        most = most.max(before);
        if here > FADED * most && (after / here * (before / here)).log(STEP).abs() > STRAIGHT {
            reach = Some(r.max(reach.unwrap_or(r)));
        }
    }
    let reach = spacetime
        .largest_radius()
        .map_or(reach, |largest| Some(largest.0));
    reach.map(|r| ArealRadius((STEP * r).min(end)))
}

/// Both ends are included. With 32 digits, 0:1:11 holds 0.3 and 1:100:3:log holds 10.
fn range(first: f64, last: f64, count: usize, logarithmic: bool) -> Vec<f64> {
    let [first, last] = [first, last]
        .map(Real::from)
        .map(|end| if logarithmic { end.ln() } else { end });
    let at =
        |index: usize| first + (last - first) * (Real::from(index as f64) / (count - 1) as f64);
    (0..count)
        .map(|index| {
            if logarithmic {
                at(index).exp()
            } else {
                at(index)
            }
            .to_f64()
        })
        .collect()
}

fn radius(text: &str) -> Result<f64, String> {
    let value = text
        .parse()
        .ok()
        .filter(|value| (0.0..=1e300).contains(value));
    value.ok_or_else(|| {
        format!("\"{text}\" is not a radius; write a positive number such as 0.5 or 2e3")
    })
}

impl FromStr for Radii {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut radii = Self {
            values: Vec::new(),
            logarithmic: false,
        };
        for item in list.split(',') {
            let parts: Vec<_> = item.split(':').map(str::trim).collect();
            let (first, last, count, logarithmic) = match parts[..] {
                [one] => {
                    radii.values.push(radius(one)?);
                    continue;
                }
                [first, last, count] => (first, last, count, false),
                [first, last, count, log] if log.eq_ignore_ascii_case("log") => {
                    (first, last, count, true)
                }
                _ => {
                    return Err(format!(
                        "\"{item}\" is not a range; write FIRST:LAST:COUNT or FIRST:LAST:COUNT:log"
                    ));
                }
            };
            let (first, last) = (radius(first)?, radius(last)?);
            let room = MAX_RADII.saturating_sub(radii.values.len());
            let count = count.parse().ok().filter(|count| (2..=room).contains(count)).ok_or_else(|| {
                format!("the count in \"{item}\" must be a whole number from 2 on, with at most {MAX_RADII} radii in all")
            })?;
            if logarithmic && first.min(last) < 1e-290 {
                return Err(format!(
                    "the logarithmic range \"{item}\" must stay above 0"
                ));
            }
            radii.values.extend(range(first, last, count, logarithmic));
            radii.logarithmic |= logarithmic;
        }
        Ok(radii)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(list: &str) -> Result<Vec<f64>, String> {
        list.parse().map(|radii: Radii| radii.values)
    }

    #[test]
    fn ranges_hold_their_ends_and_round_numbers() {
        assert_eq!(
            parse("7, 3:1:3,1:1e3:4:LOG").unwrap(),
            [7.0, 3.0, 2.0, 1.0, 1.0, 10.0, 100.0, 1e3]
        );
        assert_eq!(parse("0:1:11").unwrap()[3], 0.3);
    }

    #[test]
    fn mistakes_are_named() {
        let cases = [
            ("1,,2", "\"\" is not a radius"),
            ("-1", "\"-1\" is not a radius"),
            ("nan", "\"nan\" is not a radius"),
            ("1:2", "FIRST:LAST:COUNT"),
            ("1:2:1", "from 2 on"),
            ("1:2:600000,1:2:600000", "at most 1000000"),
            ("0:1:5:log", "above 0"),
        ];
        for (list, phrase) in cases {
            assert!(parse(list).unwrap_err().contains(phrase), "{list}");
        }
    }
}
