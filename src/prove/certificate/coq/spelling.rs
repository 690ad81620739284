//! How Coq spells definitions and statements.

use std::ops::RangeInclusive;

use super::{Coq, sentence};
use crate::algebra::{self, Condition, Fold, Int, ListRelation, Operator, Quantifier, Relation};
use crate::prove::certificate::written::phrase::{Phrase, level};
use crate::prove::certificate::written::{
    Apply, Choices, Connectives, Definitions, Dialect, Language, Name, Ranging, Signs, Word,
    relation_name,
};

/// Coq's keywords, and the names that printed terms and statements rely on.
const RESERVED: &str = "_ Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline Parameter \
    Prop SProp Set Theorem Type Variable as at by cofix else end exists exists2 fix for forall fun \
    if in lazymatch let match mod multimatch return then using where with \
    Id Ne Su Pr Sw It If rpp arity inv ev rewire Z list fst snd negb implb ediv emod monus recurse";

/// Letters that Coq's lexer knows. Its Unicode tables are older than Rust's.
pub const LETTERS: [RangeInclusive<char>; 20] = [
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

/// Coq reads a numeral on its stack, so a longer one is written in halves.
const MAX_NUMERAL_BITS: usize = 4_000;

/// A larger `nat` is written as a conversion from binary, which nothing evaluates.
const MAX_UNARY: usize = 200;

const SIGNS: Signs = Signs {
    integers: "Z",
    between_items: ";",
    before_cons: level::SUM,
    minus: "- ",
    for_all: "forall",
    exists: "exists",
    logic: Connectives {
        and: "/\\",
        or: "\\/",
        implies: "->",
        not: "~",
        unequal: "<>",
        at_most: "<=",
        at_least: ">=",
    },
    after_let: " in",
    up_to: " … ",
    has_terms_in_procedures: false,
    names_theorems_first: false,
};

impl Dialect for Coq {
    fn signs(&self) -> &'static Signs {
        &SIGNS
    }

    fn knows_letter(&self, letter: char) -> bool {
        LETTERS.iter().any(|letters| letters.contains(&letter))
    }

    fn identifier(&self, name: &str) -> Option<String> {
        RESERVED.split(' ').all(|word| word != name).then(|| name.to_string())
    }

    fn quoted(&self, _: &str) -> Option<String> {
        None
    }

    fn name(&self, word: Word) -> Name {
        match word {
            Word::Term => fixed("rpp"),
            Word::List => fixed("list"),
            Word::Value => fixed("Values.value"),
            Word::Procedure(Language::Plain) => fixed("Exec.procedure"),
            Word::Procedure(Language::Whole) => fixed("Forms.procedure"),
            Word::Rewire => fixed("rewire"),
            Word::Recurse => fixed("recurse"),
            Word::Recurrence => of_claims("recurrence"),
            Word::Exec => fixed("Exec.exec"),
            Word::Unexec => fixed("Exec.unexec"),
            Word::Some => Name("Datatypes.", "Some"),
            Word::Agrees => fixed("Exec.agrees"),
            Word::Runs => of_claims("runs"),
            Word::RunsBack => of_claims("runs_back"),
            Word::Together => fixed("Spelling.together"),
            Word::Number => of_claims("number"),
            Word::Numbers => of_claims("numbers"),
            Word::Table => of_claims("table"),
            Word::Rows => of_claims("rows"),
            Word::Items => fixed("Values.Items"),
            Word::Cell => of_claims("cell"),
            Word::Row => of_claims("row"),
            Word::Len => of_claims("len"),
            Word::True => fixed("Logic.True"),
            Word::False => fixed("Logic.False"),
            Word::Permutation => of_claims("permutation"),
            Word::Is => of_claims("is"),
            Word::Integer => of_claims("integer"),
            Word::Bits => of_claims("word"),
            Word::OfLength => of_claims("of_length"),
            Word::AnyLength => of_claims("any_length"),
        }
    }

    fn name_of_lists(&self, depth: usize) -> Option<Name> {
        ["array", "matrix"].get(depth - 1).map(|name| of_claims(name))
    }

    fn decimal(&self, value: &Int) -> Phrase {
        numeral(value, MAX_NUMERAL_BITS)
    }

    fn natural(&self, value: usize) -> Phrase {
        let digits = Phrase::atom(value.to_string());
        if value <= MAX_UNARY { digits } else { Phrase::apply("N.to_nat", [digits]) }
    }

    fn in_integers(&self, numerals: Phrase) -> Phrase {
        numerals
    }

    fn arity(&self, term: Phrase, _: &mut Apply) -> Phrase {
        Phrase::apply("Z.of_nat", [Phrase::apply("arity", [term])])
    }

    fn operator(&self, operator: &Operator, arguments: Vec<Phrase>, apply: &mut Apply) -> Phrase {
        let head = match operator {
            Operator::Div => "ediv",
            Operator::Mod => "emod",
            Operator::Sqrt => "Z.sqrt",
            Operator::Abs => "Z.abs",
            Operator::Min => "Z.min",
            Operator::Max => "Z.max",
            Operator::Monus => "monus",
            Operator::Mkpair => "Pair.mkpair",
            Operator::First | Operator::Second => {
                let both = vec![apply(fixed("Pair.unpair"), arguments)];
                return apply(
                    fixed(if *operator == Operator::First { "fst" } else { "snd" }),
                    both,
                );
            }
            Operator::Power => "Claims.power",
            Operator::ShiftLeft => "Claims.shift_left",
            Operator::ShiftRight => "Claims.shift_right",
            Operator::BitAnd => "Z.land",
            Operator::BitXor => "Z.lxor",
            Operator::BitOr => "Z.lor",
            Operator::Call(_) => unreachable!("a function has its own name"),
        };
        apply(fixed(head), arguments)
    }

    fn fold(&self, fold: Fold, ranging: Ranging, apply: &mut Apply) -> Phrase {
        apply(of_claims(if fold == Fold::Sum { "sum" } else { "product" }), arguments(ranging))
    }

    fn quantified(&self, quantifier: Quantifier, ranging: Ranging) -> Phrase {
        let Ranging { index, from, to, body } = ranging;
        let [from, to] = [from, to].map(|end| end.below(level::COMPARISON));
        let (word, body) = match quantifier {
            Quantifier::All => ("forall", format!("-> {}", body.at_most(level::ARROW))),
            Quantifier::Exists => ("exists", format!("/\\ {}", body.at_most(level::AND))),
        };
        Phrase::new(level::BINDER, format!("{word} {index}, {from} <= {index} < {to} {body}"))
    }

    fn promised(&self, relation: Relation) -> String {
        format!("Forms.{}", relation_name(relation))
    }

    fn definition(&self, identifier: &str, rest: &str) -> String {
        sentence(&format!("\nDefinition {identifier} {rest}"))
    }

    fn notation(&self, language: Language, abbreviations: &[(String, String)]) -> [String; 2] {
        let abbreviate =
            |(name, text): &_| sentence(&format!("Notation {name} := ({text}) (only parsing)"));
        let abbreviations: String = abbreviations.iter().map(abbreviate).collect();
        let module = if language == Language::Plain { "Notation" } else { "Spelling" };
        [
            format!("\nSection Procedure.\n{abbreviations}Import {module}.Written."),
            "End Procedure.\n".to_string(),
        ]
    }
}

impl Choices for Coq {
    /// A `bool`.
    fn test(
        &self,
        definitions: &mut Definitions,
        test: &Condition,
        variables: &[String],
    ) -> Phrase {
        let mut inner = |test: &Condition| self.test(definitions, test, variables);
        match test {
            Condition::Not(a) => Phrase::apply("negb", [inner(a)]),
            Condition::And(a, b) => inner(a).left(level::PRODUCT, "&&", &inner(b)),
            Condition::Or(a, b) => inner(a).left(level::SUM, "||", &inner(b)),
            Condition::Implies(a, b) => Phrase::apply("implb", [inner(a), inner(b)]),
            Condition::Compare(a, relation, b) => {
                let [a, b] = [a, b].map(|side| definitions.expr(side, variables));
                let compare =
                    |it| a.left(level::COMPARISON, &format!("{}?", SIGNS.logic.relation(it)), &b);
                match relation {
                    Relation::Ne => Phrase::apply("negb", [compare(Relation::Eq)]),
                    _ => compare(*relation),
                }
            }
            Condition::Const(truth) => Phrase::atom(format!("Datatypes.{truth}")),
            Condition::Quantified(quantifier, range, body) => {
                let head = if *quantifier == Quantifier::All { "all_in" } else { "any_in" };
                let ranging =
                    definitions.ranging(range, variables, |it, inner| self.test(it, body, inner));
                definitions.applying(variables)(of_claims(head), arguments(ranging))
            }
            Condition::Lists(relation, a, b) => {
                let head =
                    if *relation == ListRelation::Equal { "is_same" } else { "is_permutation" };
                let lists = [a, b].map(|list| definitions.list(list, variables));
                definitions.applying(variables)(of_claims(head), lists.into())
            }
        }
    }
}

/// It is reserved, or has its module.
fn fixed(name: &'static str) -> Name {
    Name("", name)
}

fn of_claims(name: &'static str) -> Name {
    Name("Claims.", name)
}

fn arguments(Ranging { index, from, to, body }: Ranging) -> Vec<Phrase> {
    vec![from, to, Phrase::function(&index, body)]
}

/// Not for a reader: Coq reads hexadecimal digits much faster.
pub fn integer(value: &Int) -> Phrase {
    numeral(value, 64)
}

fn numeral(value: &Int, max_decimal_bits: usize) -> Phrase {
    let bits = algebra::integer::bits(value);
    if *value < Int::ZERO {
        let magnitude = numeral(&-value, max_decimal_bits);
        Phrase::new(level::SUM, format!("-{}", magnitude.at_most(level::ATOM)))
    } else if bits <= max_decimal_bits {
        Phrase::atom(value.to_string())
    } else if bits <= MAX_NUMERAL_BITS {
        Phrase::atom(format!("{value:#x}"))
    } else {
        let shift = bits / 2;
        let (high, low) = (value >> shift, value & ((Int::ONE << shift) - 1));
        let shifted = [integer(&high), Phrase::atom(shift.to_string())];
        Phrase::apply("Z.shiftl", shifted).left(level::SUM, "+", &integer(&low))
    }
}
