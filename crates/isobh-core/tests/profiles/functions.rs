//! The functions and the named parts of a formula.

use std::collections::BTreeMap;

use isobh_core::*;

#[test]
fn every_function_has_its_series_to_28_digits() {
    let table = include_str!("../../../../tests/data/formulas/functions.csv");
    for line in table.lines() {
        let (text, numbers) = line.split_once(';').unwrap();
        let numbers: Vec<f64> = numbers.split(';').map(|x| x.parse().unwrap()).collect();
        let r = Real::from(numbers[0]);
        let formula = Formula::parse(text, &BTreeMap::new()).unwrap();
        let series = formula.evaluate(&Taylor::linear(r, r, 9));
        for (k, pair) in [0, 1, 2, 9].into_iter().zip(numbers[1..].chunks(2)) {
            let error = (series.coefficients()[k] - pair[0] - pair[1])
                .abs()
                .to_f64();
            // A late coefficient counts only beside the first ones.
            let size = pair[0]
                .abs()
                .max(if k == 9 { numbers[3].abs() } else { 0.0 });
            assert!(error <= 1e-28 * size, "c{k} of {line} is off by {error:e}");
        }
    }
}

fn at_three(text: &str, parts: &[(&str, &str)]) -> Result<f64, FormulaError> {
    let parts = parts.iter().map(|&(name, text)| (name.into(), text.into()));
    let formula = Formula::with_parts(text, &parts.collect())?;
    Ok(formula
        .evaluate(&Taylor::linear(3.0.into(), Real::ONE, 1))
        .value()
        .to_f64())
}

#[test]
fn typeset_forms_and_named_parts_are_read() {
    let parts = [
        ("alpha", "2"),
        ("ρ₀", "1/3"),
        ("m", "α*r²"),
        ("e", "5"),
        ("gamma", "7"),
        ("Λ", "0"),
        ("erf", "2*r"),
        ("r₊", "4"),
    ];
    for (text, expected) in [
        ("r² + r⁻¹*3 - (r - 1)³", 2.0),
        ("-r²", -9.0),
        ("α + rho0*r", 3.0),
        ("m(r) + m/r", 24.0),
        ("e^2 + γ + Gamma(4) + Γ(3)", 40.0),
        ("ArcTan(1)*4/Pi + Sqrt(Lambda*r) + Λ^(3/2)", 1.0),
        ("(3*rho0 - 1) * 1e100", 0.0),
        ("𝛼*𝑟∕r₊ + 𝜌₀*𝑚 + 𝛬", 7.5),
        ("erf(r) + gamma(3)", 8.0),
    ] {
        assert_eq!(at_three(text, &parts), Ok(expected), "{text}");
    }
    let product = at_three("γ(1 + r)", &parts).unwrap_err();
    assert!(product.message.contains("product"), "{product}");
    assert!(at_three("γ(1 + r)", &[]).is_err());
}

#[test]
fn a_mistake_in_a_part_names_the_part() {
    let parts = [("a", "2*b"), ("b", "1 + c"), ("c", "r*a"), ("d", "1 + 2r")];
    let cycle = at_three("1 - a", &parts).unwrap_err();
    assert!(cycle.message.contains("a → b → c → a"), "{cycle}");
    let error = at_three("1 - d", &parts).unwrap_err();
    assert_eq!((error.part.as_deref(), error.column), (Some("d"), 6));
}

#[test]
fn a_part_is_worked_out_once_however_often_it_is_used() {
    let text = |k: usize| (format!("p{k}"), format!("p{0} + p{0}", k + 1));
    let parts = (0..50)
        .map(text)
        .chain([("p50".into(), "r".into())])
        .collect();
    let doubled = Formula::with_parts("p0", &parts).unwrap();
    let value = doubled
        .evaluate(&Taylor::linear(Real::ONE, Real::ONE, 0))
        .value();
    assert_eq!(value.to_f64(), 2_f64.powi(50));
}
