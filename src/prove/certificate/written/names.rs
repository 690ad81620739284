//! Identifiers for the user's names. No other text of a source file reaches a certificate.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::Dialect;

/// The longest name that is made up from a longer description.
const MAX_HINT: usize = 48;

/// The identifiers of one scope.
pub struct Names {
    dialect: &'static dyn Dialect,
    taken: FxHashSet<String>,
    /// How many suffixes have been tried on a name.
    tried: FxHashMap<String, usize>,
}

impl Names {
    pub fn new(dialect: &'static dyn Dialect) -> Names {
        Names { dialect, taken: FxHashSet::default(), tried: FxHashMap::default() }
    }

    pub fn contains(&self, identifier: &str) -> bool {
        self.taken.contains(identifier)
    }

    /// The name itself if it is valid and free. If not, `name_`, `name_2` and so on.
    pub fn claim(&mut self, name: &str, outer: &[&Names]) -> String {
        let stem = spell(self.dialect, name);
        let tried = self.tried.entry(stem.clone()).or_default();
        loop {
            let candidate = match *tried {
                0 => stem.clone(),
                1 => format!("{stem}_"),
                number => format!("{stem}_{number}"),
            };
            *tried += 1;
            let Some(identifier) = self.dialect.identifier(&candidate) else { continue };
            let hides = outer.iter().any(|names| names.contains(&identifier));
            if !hides && self.taken.insert(identifier.clone()) {
                return identifier;
            }
        }
    }
}

/// The start of a description such as `comp succ (comp right right)`, to be claimed as a name.
pub fn hint(description: &str) -> String {
    description.chars().take(MAX_HINT).collect()
}

/// Punctuation becomes `_`, and a letter that the assistant may not know becomes its code, as in
/// `u0E01`. A name may be made of an identifier, whose quotes are dropped.
fn spell(dialect: &dyn Dialect, name: &str) -> String {
    let is_punctuation = |c: char| c.is_ascii() && !c.is_alphanumeric() && !"_'".contains(c);
    let words: Vec<&str> = name.split(is_punctuation).filter(|word| !word.is_empty()).collect();
    let mut identifier = String::new();
    for c in words.join("_").chars().filter(|c| !"«»".contains(*c)) {
        let starts = c == '_' || dialect.knows_letter(c);
        let continues = matches!(c, '0'..='9' | '\'' | '₀'..='₉');
        if starts || continues && !identifier.is_empty() {
            identifier.push(c);
        } else {
            identifier.push_str(&format!("u{:04X}", u32::from(c)));
        }
    }
    if identifier.is_empty() { "unnamed".to_string() } else { identifier }
}

/// A place such as `file.rpp:3`, with nothing that could end the comment that shows it.
pub fn harmless(place: &str) -> String {
    let kept = |c: char| if c.is_alphanumeric() || "._-/:".contains(c) { c } else { '?' };
    place.chars().map(kept).collect()
}
