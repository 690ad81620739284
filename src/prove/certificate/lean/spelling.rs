//! How Lean spells definitions and statements.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::{Lean, command};
use crate::algebra::{Condition, Fold, Int, Operator, Quantifier, Relation};
use crate::prove::certificate::written::phrase::{Phrase, level};
use crate::prove::certificate::written::{
    Apply, Choices, Definitions, Dialect, Language, Name, Ranging, Signs, Word, relation_name,
};

/// Every other name can be kept, since the theory's own have a longer form that starts with these.
const RESERVED: &str = "_ _root_ RPP Library Id Ne Su Pr Sw It If";

/// The tokens that look like identifiers, with all that a certificate imports and opens.
pub static KEYWORDS: LazyLock<FxHashSet<&str>> =
    LazyLock::new(|| include_str!("keywords.txt").split_whitespace().collect());

const SIGNS: Signs = Signs {
    integers: "ℤ",
    between_items: ",",
    before_cons: level::PRODUCT,
    minus: "-",
    for_all: "∀",
    exists: "∃",
    logic: Signs::USUAL,
    after_let: ";",
    up_to: "..",
    has_terms_in_procedures: true,
    names_theorems_first: true,
};

impl Dialect for Lean {
    fn signs(&self) -> &'static Signs {
        &SIGNS
    }

    fn knows_letter(&self, letter: char) -> bool {
        letter.is_alphabetic()
    }

    fn identifier(&self, name: &str) -> Option<String> {
        if RESERVED.split(' ').any(|word| word == name) {
            return None;
        }
        let is_greek = |c: char| matches!(c, 'α'..='ω' | 'Α'..='Ω') && !"λΠΣ".contains(c);
        let is_plain = name.chars().all(|c| c.is_ascii() || is_greek(c) || matches!(c, '₀'..='₉'));
        if is_plain && !KEYWORDS.contains(name) {
            Some(name.to_string())
        } else {
            self.quoted(name)
        }
    }

    fn quoted(&self, name: &str) -> Option<String> {
        Some(format!("«{name}»"))
    }

    fn name(&self, word: Word) -> Name {
        match word {
            Word::Term => ours("Term"),
            Word::List => Name("_root_.", "List"),
            Word::Value => of_programs("Value"),
            Word::Procedure(Language::Plain) => ours("Exec.Procedure"),
            Word::Procedure(Language::Whole) => ours("Programs.Procedure"),
            Word::Rewire => ours("rewire"),
            Word::Recurse => ours("recurse"),
            Word::Recurrence => of_programs("recurrence"),
            Word::Exec => ours("Exec.exec"),
            Word::Unexec => ours("Exec.unexec"),
            Word::Some => Name("_root_.Option.", "some"),
            Word::Agrees => ours("Exec.agrees"),
            Word::Runs => of_programs("runs"),
            Word::RunsBack => of_programs("runsBack"),
            Word::Together => ours("Programs.together"),
            Word::Number => of_programs("number"),
            Word::Numbers => of_programs("numbers"),
            Word::Table => of_programs("table"),
            Word::Rows => of_programs("rows"),
            Word::Items => of_programs("Value.items"),
            Word::Cell => of_programs("cell"),
            Word::Row => of_programs("row"),
            Word::Len => of_programs("len"),
            Word::True => Name("_root_.", "True"),
            Word::False => Name("_root_.", "False"),
            Word::Permutation => of_programs("permutation"),
            Word::Is => of_programs("is"),
            Word::Integer => of_programs("integer"),
            Word::Bits => of_programs("word"),
            Word::OfLength => of_programs("ofLength"),
            Word::AnyLength => of_programs("anyLength"),
        }
    }

    fn name_of_lists(&self, _: usize) -> Option<Name> {
        None
    }

    fn decimal(&self, value: &Int) -> Phrase {
        Phrase::new(if *value < Int::ZERO { level::SUM } else { level::ATOM }, value.to_string())
    }

    fn natural(&self, value: usize) -> Phrase {
        Phrase::atom(value.to_string())
    }

    fn in_integers(&self, numerals: Phrase) -> Phrase {
        Phrase::atom(format!("({numerals} : ℤ)"))
    }

    fn arity(&self, term: Phrase, apply: &mut Apply) -> Phrase {
        self.in_integers(apply(ours("arity"), vec![term]))
    }

    fn operator(&self, operator: &Operator, arguments: Vec<Phrase>, apply: &mut Apply) -> Phrase {
        let infix = |level, sign| arguments[0].left(level, sign, &arguments[1]);
        match operator {
            Operator::Div => infix(level::PRODUCT, "/"),
            Operator::Mod => infix(level::PRODUCT, "%"),
            Operator::BitAnd => infix(level::BIT_AND, "&&&"),
            Operator::BitXor => infix(level::BIT_XOR, "^^^"),
            Operator::BitOr => infix(level::BIT_OR, "|||"),
            Operator::Sqrt => {
                Phrase::new(level::APPLICATION, format!("√{}", arguments[0].at_most(level::ATOM)))
            }
            Operator::Abs => self.in_integers(apply(Name("_root_.", "Int.natAbs"), arguments)),
            Operator::Min => apply(Name("_root_.Min.", "min"), arguments),
            Operator::Max => apply(Name("_root_.Max.", "max"), arguments),
            Operator::Monus => apply(ours("monus"), arguments),
            Operator::Mkpair => apply(ours("Pair.mkpair"), arguments),
            Operator::First | Operator::Second => {
                let part = if *operator == Operator::First { 1 } else { 2 };
                Phrase::atom(format!("({}).{part}", apply(ours("Pair.unpair"), arguments)))
            }
            Operator::Power => apply(of_programs("power"), arguments),
            Operator::ShiftLeft => apply(of_programs("shiftLeft"), arguments),
            Operator::ShiftRight => apply(of_programs("shiftRight"), arguments),
            Operator::Call(_) => unreachable!("a function has its own name"),
        }
    }

    fn fold(&self, fold: Fold, ranging: Ranging, _: &mut Apply) -> Phrase {
        let Ranging { index, from, to, body } = ranging;
        let sign = if fold == Fold::Sum { '∑' } else { '∏' };
        let [from, to] = [from, to].map(|end| end.at_most(level::ATOM));
        let body = body.at_most(level::PRODUCT);
        Phrase::new(level::BINDER, format!("{sign} {index} in {from}..{to}, {body}"))
    }

    fn quantified(&self, quantifier: Quantifier, ranging: Ranging) -> Phrase {
        let Ranging { index, from, to, body } = ranging;
        let [from, to] = [from, to].map(|end| end.below(level::COMPARISON));
        let within = format!("{from} ≤ {index} ∧ {index} < {to}");
        let text = match quantifier {
            Quantifier::All => format!("∀ {index} : ℤ, {within} → {}", body.at_most(level::ARROW)),
            Quantifier::Exists => {
                format!("∃ {index} : ℤ, ({within}) ∧ {}", body.at_most(level::AND))
            }
        };
        Phrase::new(level::BINDER, text)
    }

    fn promised(&self, relation: Relation) -> String {
        let (initial, rest) = relation_name(relation).split_at(1);
        initial.to_lowercase() + rest
    }

    fn definition(&self, identifier: &str, rest: &str) -> String {
        command(&format!("\ndef {identifier} {rest}"))
    }

    fn notation(&self, language: Language, _: &[(String, String)]) -> [String; 2] {
        let space = if language == Language::Plain { "Exec" } else { "Programs" };
        [format!("\nopen RPP.{space}.Written in"), String::new()]
    }
}

impl Choices for Lean {
    fn test(
        &self,
        definitions: &mut Definitions,
        test: &Condition,
        variables: &[String],
    ) -> Phrase {
        let proposition = definitions.proposition(test, None, variables);
        // Lean finds no instance for a quantifier while the type of an exponent in it is open.
        let has_quantifier = proposition.text.contains(['∀', '∃']);
        if has_quantifier { Phrase::atom(format!("({proposition} :)")) } else { proposition }
    }
}

fn ours(name: &'static str) -> Name {
    Name("RPP.", name)
}

fn of_programs(name: &'static str) -> Name {
    Name("RPP.Programs.", name)
}
