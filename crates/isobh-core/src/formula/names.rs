//! The spellings of typeset mathematics.

#[rustfmt::skip]
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu",
    "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];
/// The letters whose italic forms follow one another from U+1D434 and from U+1D6E2.
const LATIN_ITALICS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const GREEK_ITALICS: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑκϕϱϖ";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";

/// Reads the signs of typeset mathematics as their ASCII forms, and its italics as plain letters.
pub(super) fn plain(character: char) -> char {
    let upright =
        |first: char, letters: &str| letters.chars().nth(character as usize - first as usize);
    match character {
        '−' | '–' => '-',
        '×' | '·' | '⋅' | '∗' => '*',
        '⁄' | '∕' | '÷' => '/',
        '\u{200b}' => ' ',
        'ℎ' => 'h',
        '𝐴'..='𝑧' => upright('𝐴', LATIN_ITALICS).unwrap_or(character),
        '𝛢'..='𝜛' => upright('𝛢', GREEK_ITALICS).unwrap_or(character),
        other => other,
    }
}

/// The digit or sign that `character` is the raised form of.
pub(super) fn lowered(character: char) -> Option<char> {
    let mut pairs = SUPERSCRIPTS.chars().zip("0123456789-+".chars());
    pairs.find(|pair| pair.0 == character).map(|pair| pair.1)
}

pub(super) fn starts_name(character: char) -> bool {
    character.is_alphabetic() || matches!(character, '_' | '∞')
}

pub(super) fn continues_name(character: char) -> bool {
    starts_name(character) || matches!(character, '0'..='9' | '₀'..='₉' | '₊' | '₋' | '☉' | '⊙')
}

/// `name` with Greek letters spelled out and subscripts raised, so that ρ₀ is rho0.
pub(super) fn spelled(name: &str) -> String {
    let from = |first: char, letter: char| letter as usize - first as usize;
    let spell = |letter: char| match letter {
        'α'..='ω' => GREEK[from('α', letter)].into(),
        'Α'..='Ω' => {
            let (first, rest) = GREEK[from('Α', letter)].split_at(1);
            first.to_uppercase() + rest
        }
        '₀'..='₉' => from('₀', letter).to_string(),
        'ϵ' => "epsilon".into(),
        'ϑ' => "theta".into(),
        'ϕ' => "phi".into(),
        'ϱ' => "rho".into(),
        'µ' => "mu".into(),
        'ℓ' => "l".into(),
        '∞' => "inf".into(),
        other => other.to_string(),
    };
    name.chars().map(plain).map(spell).collect()
}

/// What to write in place of `character`, if it belongs to another language.
pub(super) fn translation(character: char) -> Option<&'static str> {
    match character {
        '[' | ']' => Some(
            "only round brackets are read; write Mathematica's Sqrt[x] as sqrt(x), and [a + b] as (a + b)",
        ),
        '\\' | '{' | '}' | '$' => Some(
            "LaTeX is not read; write \\frac{a}{b} as (a)/(b), \\sqrt{x} as sqrt(x), x^{n} as x^(n), \\left( as ( \
             and \\alpha as alpha, with `*` in every product",
        ),
        '|' => Some("write |x| as abs(x)"),
        '√' => Some("write √x as sqrt(x)"),
        ';' => {
            Some("`;` is not read; arguments have commas between them, as in hyp2f1(a, b, c, z)")
        }
        '=' => Some("give only what follows the `=`"),
        _ => None,
    }
}
