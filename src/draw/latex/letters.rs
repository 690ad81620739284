//! Any text as LaTeX that prints it and does nothing else, with the base fonts alone.

use unicode_normalization::char::decompose_canonical;

use crate::draw::scene::Face;
use crate::draw::typeset::{self, SUBSCRIPTS, SUPERSCRIPTS, Token};

/// Pairs of a character and its command in math mode.
const SYMBOLS: &str = r"‖\| ⌊\lfloor ⌉\rceil ·{\cdot} −- …{\ldots} ≤\le ≥\ge ≠\ne ∧\wedge ∨\vee ¬\neg
    →\to ∈\in √\surd ℕ\mathbb{N} ℤ\mathbb{Z} ‹\langle ›\rangle
    ⊕\oplus ∑\Sigma ∏\Pi ∀\forall ∃\exists
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu
    ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
    ⁻^{-} ₊_{+} ₋_{-} ₐ_a ₑ_e ₕ_h ᵢ_i ⱼ_j ₖ_k ₗ_l ₘ_m ₙ_n ₒ_o ₚ_p ᵣ_r ₛ_s ₜ_t ᵤ_u ᵥ_v ₓ_x";

/// Pairs of a character and its command in text mode.
const LETTERS: &str = r"ß\ss æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O";

/// The combining accents that the typewriter font has.
const ACCENTS: &str = "\u{300}\\` \u{301}\\' \u{302}\\^ \u{303}\\~ \u{304}\\= \u{306}\\u \u{308}\\\" \
                       \u{30a}\\r \u{30c}\\v \u{327}\\c";

fn look_up(table: &'static str, letter: char) -> Option<&'static str> {
    table.split_ascii_whitespace().find_map(|entry| entry.strip_prefix(letter))
}

/// For use inside `\texttt`.
pub fn code(text: &str) -> String {
    let pieces = text.chars().map(|letter| spell(letter).unwrap_or_else(|| code_point(letter)));
    pieces.collect::<String>().replace("${}^{-}$${}^{1}$", "${}^{-1}$")
}

fn spell(letter: char) -> Option<String> {
    if letter.is_ascii_alphanumeric() || " ()[],.+*/=".contains(letter) {
        return Some(letter.to_string());
    }
    if letter.is_ascii_graphic() {
        // By number, since a paper's packages may have made any of these active.
        return Some(format!(r"\symbol{{{}}}", letter as u32));
    }
    if let Some(command) = symbol(letter) {
        let base = if command.starts_with(['_', '^']) { "{}" } else { "" };
        return Some(format!("${base}{command}$"));
    }
    if let Some(command) = look_up(LETTERS, letter) {
        return Some(format!("{{{command}}}"));
    }
    let mut pieces = vec![];
    decompose_canonical(letter, |piece| pieces.push(piece));
    let (base, accents) = pieces.split_first().filter(|(base, _)| base.is_ascii_alphabetic())?;
    accents.iter().try_fold(base.to_string(), |inner, &accent| {
        Some(format!("{}{{{inner}}}", look_up(ACCENTS, accent)?))
    })
}

/// pdfLaTeX has no glyph for most scripts, and a name must not stop the paper from compiling.
fn code_point(letter: char) -> String {
    format!("[U+{:04X}]", letter as u32)
}

fn symbol(letter: char) -> Option<String> {
    let digit = |alphabet: &str| alphabet.chars().position(|digit| digit == letter);
    let script = digit(SUBSCRIPTS).map(|digit| format!("_{{{digit}}}"));
    let script = script.or_else(|| digit(SUPERSCRIPTS).map(|digit| format!("^{{{digit}}}")));
    script.or_else(|| look_up(SYMBOLS, letter).map(str::to_owned))
}

/// For use between dollar signs.
pub fn math(text: &str) -> String {
    let tokens = typeset::tokens(text);
    let mut out = String::new();
    // For each open bracket, whether it is the argument of a root.
    let mut brackets = vec![];
    let mut index = 0;
    while let Some(&token) = tokens.get(index) {
        let (before, after) =
            (index.checked_sub(1).map(|i| tokens[i]), tokens.get(index + 1).copied());
        index += 1;
        match (token, after) {
            (Token::Symbol('√'), Some(Token::Symbol('('))) => {
                out += r"\lfloor\sqrt{";
                brackets.push(true);
                index += 1;
            }
            (Token::Symbol('√'), Some(Token::Variable(name))) => {
                out += &format!(r"\lfloor\sqrt{{{}}}\rfloor ", math_letters(name));
                index += 1;
            }
            (Token::Symbol('('), _) => {
                brackets.push(false);
                out.push('(');
            }
            (Token::Symbol(')'), _) => {
                out += if brackets.pop() == Some(true) { r"}\rfloor " } else { ")" }
            }
            // TeX spaces operators by itself.
            (Token::Symbol(' '), _) if [before, after].into_iter().flatten().any(is_operator) => {}
            (Token::Symbol(' '), _) => out += r"\ ",
            // Not `\bmod`, which makes `n − m % k` read as a congruence.
            (Token::Symbol('%'), _) => out += r"\mathbin{\%}",
            (Token::Symbol(symbol), _) => out += &math_letter(symbol),
            (Token::Variable(name), _) => out += &math_letters(name),
            (Token::Word(word), _) => out += &format!(r"\mathrm{{{}}}", math_letters(word)),
        }
    }
    // A line of the legend may end inside a root.
    out + &"}".repeat(brackets.iter().filter(|&&is_root| is_root).count())
}

fn is_operator(token: Token) -> bool {
    matches!(token, Token::Symbol(symbol) if "+−%=<>≤≥≠∧∨→∈".contains(symbol))
}

fn math_letters(name: &str) -> String {
    name.chars().map(math_letter).collect()
}

fn math_letter(letter: char) -> String {
    match symbol(letter) {
        _ if letter.is_ascii_alphanumeric() || "+/=<>,.[]".contains(letter) => letter.to_string(),
        _ if letter == '\'' => "{}'".to_owned(),
        _ if letter == ':' => "{:}".to_owned(),
        Some(command) if command.starts_with(['_', '^']) => format!("{{}}{command}"),
        Some(command) => format!("{command} "),
        None => format!(r"\mbox{{\texttt{{{}}}}}", code(letter.encode_utf8(&mut [0; 4]))),
    }
}

/// As in SVG, with room for the code points that stand in for letters, and for wide symbols.
pub fn measure(text: &str, face: Face) -> f64 {
    let widened = text.chars().map(|letter| match letter {
        '√' => "(√)".to_owned(),
        '≤' | '≥' | '≠' | '∧' | '∨' | '¬' | '→' | '…' | '⊕' | '∑' | '∏' | '∀' | '∃'
            if face == Face::Code =>
        {
            "  ".to_owned()
        }
        _ if letter.is_ascii() || spell(letter).is_some() => letter.to_string(),
        _ => code_point(letter),
    });
    typeset::measure(&widened.collect::<String>(), face)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_becomes_a_command() {
        assert_eq!(code(r"a_\x{"), r"a\symbol{95}\symbol{92}x\symbol{123}");
        assert_eq!(code("é⁻¹ λ 数"), r"\'{e}${}^{-1}$ $\lambda$ [U+6570]");
    }

    #[test]
    fn roots_cover_their_argument() {
        assert_eq!(math("√(a + (b))·x"), r"\lfloor\sqrt{a+(b)}\rfloor {\cdot} x");
        assert_eq!(math("√(a + (b"), r"\lfloor\sqrt{a+(b}");
    }
}
