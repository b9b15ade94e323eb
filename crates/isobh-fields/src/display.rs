//! Rounding numbers for people.

/// `value` to `digits` significant digits, of which there is at least one.
pub fn rounded(value: f64, digits: usize) -> f64 {
    let text = format!("{value:.*e}", digits.saturating_sub(1));
    text.parse().unwrap_or(value)
}

/// The shortest decimal within `error` of `value`, such as 9.6 for 9.600000000000001.
pub fn shortest(value: f64, error: f64) -> f64 {
    let decimals = (1..=f64::DIGITS as usize + 1).map(|digits| rounded(value, digits));
    let mut candidates = [0.0].into_iter().chain(decimals);
    (candidates.find(|each| (each - value).abs() <= error)).unwrap_or(value)
}

/// `value` to `digits` significant digits, without trailing zeros or a long run of leading ones.
pub fn number(value: f64, digits: usize) -> String {
    let value = rounded(value, digits);
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) {
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}

/// A point to six digits. A coordinate no larger than `error` is only rounding, and shows as 0.
pub fn point(at: [f64; 3], error: f64) -> String {
    let [x, y, z] = at.map(|x| number(if x.abs() > error { x } else { 0.0 }, 6));
    format!("({x}, {y}, {z})")
}

/// A size both rounded and exact, as in `1.49 GB (1493764184 bytes)`.
pub fn size(bytes: u64) -> String {
    const UNITS: [&str; 6] = ["kB", "MB", "GB", "TB", "PB", "EB"];
    let power = (bytes.max(1000).ilog10() / 3) as usize;
    let rounded = bytes as f64 / 1000_f64.powi(power as i32);
    // Estimates saturate.
    let over = if bytes == u64::MAX { "over " } else { "" };
    format!("{over}{rounded:.2} {} ({bytes} bytes)", UNITS[power - 1])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_digits_within_the_error_are_dropped() {
        assert_eq!(shortest(0.1 + 0.2, 1e-16), 0.3);
        assert_eq!(shortest(0.1 + 0.2, 0.0), 0.1 + 0.2);
        assert_eq!(shortest(1e-17, 1e-16), 0.0);
    }

    #[test]
    fn numbers_and_sizes_read_well() {
        assert_eq!(number(1234.5678, 6), "1234.57");
        assert_eq!(
            point([-1e-17, 2e-5, 1.0 / 3.0], 1e-9),
            "(0, 2e-5, 0.333333)"
        );
        assert_eq!(size(1_493_764_184), "1.49 GB (1493764184 bytes)");
    }
}
