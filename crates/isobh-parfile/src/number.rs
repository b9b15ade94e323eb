//! Numbers and fractions in text.

/// Dashes that word processors and PDF files put in place of the minus sign.
pub(crate) const DASHES: [char; 6] = ['−', '–', '—', '‐', '‑', '﹣'];

/// Reads a decimal number or a fraction of two, such as `-2/3`, `.5` or `1d-3`.
///
/// The result is finite, and zero only if the text is.
pub(crate) fn parse(text: &str) -> Result<f64, String> {
    let text = text.replace(DASHES, "-");
    let Some((numerator, denominator)) = text.split_once('/') else {
        return decimal(&text);
    };
    let (numerator, denominator) = (decimal(numerator)?, decimal(denominator)?);
    if denominator == 0.0 {
        return Err("the fraction divides by zero; give a finite number".into());
    }
    representable(numerator / denominator, numerator == 0.0)
}

fn decimal(text: &str) -> Result<f64, String> {
    let text = text.trim().to_ascii_lowercase().replace('d', "e");
    match text.parse::<f64>() {
        Ok(_) if text.contains('n') => {
            Err("nan and inf are not allowed; give a finite number".into())
        }
        Ok(value) => {
            let mut mantissa = text.chars().take_while(|&character| character != 'e');
            representable(value, !mantissa.any(|digit| matches!(digit, '1'..='9')))
        }
        Err(_) if text.replace(',', ".").parse::<f64>().is_ok() => Err(format!(
            "a decimal comma is not read; write a point, as in {}",
            crate::error::excerpt(&text.replace(',', "."))
        )),
        Err(_) => {
            Err("expected a number such as 0.5 or 1e-3, or a fraction such as \"-2/3\"".into())
        }
    }
}

fn representable(value: f64, is_zero: bool) -> Result<f64, String> {
    if is_zero {
        // A negative zero would make equal runs record different parameters.
        Ok(0.0)
    } else if value.is_normal() {
        Ok(value)
    } else {
        Err("this is beyond double precision; give 0 or a size from 1e-307 to 1e308".into())
    }
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn numbers_are_read_as_people_write_them() {
        for (text, value) in [
            ("-2/3", -2.0 / 3.0),
            (" −17 / 30 ", -17.0 / 30.0),
            ("1/-4", -0.25),
            (".5", 0.5),
            ("5.", 5.0),
            ("+1D-3", 0.001),
            ("0e999", 0.0),
            ("0/7", 0.0),
        ] {
            assert_eq!(parse(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn a_refusal_names_its_cause() {
        for (text, cause) in [
            ("1/0", "divides by zero"),
            ("0/0", "divides by zero"),
            ("NaN", "finite"),
            ("1/inf", "finite"),
            ("1e400", "double precision"),
            ("1e-400", "double precision"),
            ("1e-200/1e200", "double precision"),
            ("0,5", "0.5"),
            ("1/2/3", "expected a number"),
            ("", "expected a number"),
        ] {
            assert!(parse(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
