//! Coq identifiers for the user's names. No other text of a source file reaches a certificate.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

/// Coq's keywords, and the names that printed terms and statements rely on.
const RESERVED: &str = "_ Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline Parameter \
    Prop SProp Set Theorem Type Variable as at by cofix else end exists exists2 fix for forall fun \
    if in lazymatch let match mod multimatch return then using where with \
    Id Ne Su Pr Sw It If rpp arity inv ev rewire Z list fst snd negb implb ediv emod monus recurse";

/// Letters that Coq's lexer knows. Its Unicode tables are older than Rust's.
pub(super) const LETTERS: [RangeInclusive<char>; 20] = [
    'A'..='Z',
    'a'..='z',
    'À'..='Ö',
    'Ø'..='ö',
    'ø'..='ſ',
    'Ά'..='Ά',
    'Έ'..='Ί',
    'Ύ'..='Ρ',
    'Σ'..='ώ',
    'Ѐ'..='ҁ',
    '\u{5d0}'..='\u{5ea}',
    '\u{621}'..='\u{63a}',
    '\u{641}'..='\u{64a}',
    'ᵢ'..='ᵪ',
    'Ḁ'..='ẕ',
    'ₐ'..='ₜ',
    'ぁ'..='ん',
    'ァ'..='ヶ',
    '一'..='龥',
    '가'..='힣',
];

/// The longest name that is made up from a longer description.
const MAX_HINT: usize = 48;

/// The identifiers of one scope.
#[derive(Default)]
pub struct Names {
    taken: FxHashSet<String>,
    /// How many suffixes have been tried on a name.
    tried: FxHashMap<String, usize>,
}

impl Names {
    pub fn contains(&self, identifier: &str) -> bool {
        self.taken.contains(identifier)
    }

    /// The name itself if it is valid and free. If not, `name_`, `name_2` and so on.
    pub fn claim(&mut self, name: &str, outer: &[&Names]) -> String {
        let stem = spell(name);
        let tried = self.tried.entry(stem.clone()).or_default();
        loop {
            let identifier = match *tried {
                0 => stem.clone(),
                1 => format!("{stem}_"),
                number => format!("{stem}_{number}"),
            };
            *tried += 1;
            let reserved = RESERVED.split(' ').any(|word| word == identifier);
            let hides = outer.iter().any(|names| names.contains(&identifier));
            if !reserved && !hides && self.taken.insert(identifier.clone()) {
                return identifier;
            }
        }
    }
}

/// The start of a description such as `comp succ (comp right right)`, to be claimed as a name.
pub fn hint(description: &str) -> String {
    description.chars().take(MAX_HINT).collect()
}

/// Punctuation becomes `_`, and a letter that Coq may not know becomes its code, as in `u0E01`.
fn spell(name: &str) -> String {
    let is_punctuation = |c: char| c.is_ascii() && !c.is_alphanumeric() && !"_'".contains(c);
    let words: Vec<&str> = name.split(is_punctuation).filter(|word| !word.is_empty()).collect();
    let mut identifier = String::new();
    for c in words.join("_").chars() {
        let starts = c == '_' || LETTERS.iter().any(|letters| letters.contains(&c));
        let continues = matches!(c, '0'..='9' | '\'' | '₀'..='₉');
        if starts || continues && !identifier.is_empty() {
            identifier.push(c);
        } else {
            identifier.push_str(&format!("u{:04X}", u32::from(c)));
        }
    }
    if identifier.is_empty() { "unnamed".to_string() } else { identifier }
}

/// A comment that shows a place such as `file.rpp:3`, with nothing that could end it.
pub fn comment(place: &str) -> String {
    let harmless = |c: char| if c.is_alphanumeric() || "._-/:".contains(c) { c } else { '?' };
    format!("(* {} *)\n", place.chars().map(harmless).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_kept_unless_coq_would_misread_it() {
        let mut names = Names::default();
        let given =
            ["f'", "σ₁", "for", "for_", "It", "f'", "f'", "ก", "₁", "_", "a. Axiom (* b", "."];
        let claimed = given.map(|name| names.claim(name, &[])).join(" ");
        assert_eq!(claimed, "f' σ₁ for_ for__ It_ f'_ f'_2 u0E01 u2081 __ a_Axiom_b unnamed");
    }

    #[test]
    fn a_file_name_cannot_end_a_comment() {
        assert_eq!(comment("a*) Quit.\n(*\".rpp:3"), "(* a???Quit.????.rpp:3 *)\n");
    }
}
