//! A development defines the paper's words for itself. Such a definition is taken for our built-in
//! unless it is seen to differ.
//!
//! `inv`, `arity` and `ev` go by cases. We run the cases on sample terms, with our own functions for
//! the recursive calls, and compare. A case that we cannot run is trusted, since there are many ways
//! to spell the same function.

use super::notation;
use super::scope::{InForce, without_our_namespace};
use crate::algebra::Int;
use crate::program::{Definition, Meaning};
use crate::syntax::check::call::unqualified;
use crate::syntax::check::term_name::subscripted_identity;
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::tree::lean::Case;
use crate::syntax::tree::{self, Atom, Formula, FormulaKind, TermKind};
use crate::term::{Term, ev};

/// Figure 1's constructors, each with how many parts it has.
const CONSTRUCTORS: [(&str, usize); 9] = [
    ("Id", 1),
    ("Ne", 0),
    ("Su", 0),
    ("Pr", 0),
    ("Sw", 0),
    ("Co", 2),
    ("Pa", 2),
    ("It", 1),
    ("If", 3),
];

pub fn is_constructor(name: &str) -> bool {
    CONSTRUCTORS.iter().any(|(known, _)| *known == name)
}

/// Whether it is `def Id₁ := Id 1`, or the like.
pub fn is_identity(definition: &Definition) -> bool {
    let identity = subscripted_identity(&definition.name);
    matches!(&definition.meaning, Meaning::Term(term) if identity == Some(term.arity()) && *term == Term::id(term.arity()))
}

/// Of a definition that is called `word`.
pub fn is_papers(
    scope: &InForce,
    word: &str,
    signature: &[Token],
    value: &[Token],
    cases: &[Case],
) -> bool {
    match word {
        // We cannot run it. But no rewiring is built from just terms and the list itself.
        "rewire" => value.iter().filter(|token| token.kind == Kind::Name).any(|token| {
            let is_parameter = signature.iter().take(100).any(|known| known.text == token.text);
            token.is("rewire")
                || !is_parameter
                    && !token.is_any(&["λ", "_", "length"])
                    && scope.term(token.text).is_err()
        }),
        "ev" if !scope.means("arity", "arity") => false,
        "ev" if notation::has_other_down_arrow(scope)
            && value.iter().any(|token| token.is("↓")) =>
        {
            false
        }
        "inv" | "arity" | "ev" => {
            !cases.is_empty() && samples().all(|sample| agrees(word, cases, &sample) != Some(false))
        }
        _ => false,
    }
}

#[derive(Clone, PartialEq)]
enum Value {
    Number(i64),
    List(Vec<i64>),
    Term(Term),
}

/// A constructor with its parts, and a list to run it on.
struct Sample {
    constructor: &'static str,
    parts: Vec<Value>,
    wires: Vec<i64>,
}

fn samples() -> impl Iterator<Item = Sample> {
    let terms = [
        Term::su(),
        Term::co([Term::sw(), Term::ne()]),
        Term::it(Term::pa([Term::pr(), Term::ne()])),
    ];
    let each = CONSTRUCTORS.into_iter().flat_map(|known| [-2, 0, 3].map(|first| (known, first)));
    each.enumerate().map(move |(turn, ((constructor, count), first))| {
        let part = |at: usize| match constructor {
            "Id" => Value::Number(turn as i64),
            _ => Value::Term(terms[(turn + at) % terms.len()].clone()),
        };
        Sample {
            constructor,
            parts: (0..count).map(part).collect(),
            wires: vec![first, 2, 5, -7, 11],
        }
    })
}

/// `None` if the case that applies cannot be run.
fn agrees(word: &str, cases: &[Case], sample: &Sample) -> Option<bool> {
    let term = Value::Term(term_of(apply(sample.constructor, &sample.parts)?)?);
    let wires = Value::List(sample.wires.clone());
    for case in cases {
        let mut bound = Bindings(Vec::new());
        let is_met = bound.term_pattern(case.subject.as_ref()?, sample, &term)?
            && (word != "ev" || bound.pattern(case.wires.as_ref()?, &wires)?);
        if is_met {
            let found = if word == "inv" {
                bound.term(case.term.as_ref()?)
            } else {
                bound.value(case.formula.as_ref()?)
            };
            let arguments = if word == "ev" { vec![term, wires] } else { vec![term] };
            return Some(found? == apply(word, &arguments)?);
        }
    }
    None
}

fn term_of(value: Value) -> Option<Term> {
    if let Value::Term(term) = value { Some(term) } else { None }
}

fn apply(function: &str, arguments: &[Value]) -> Option<Value> {
    use Value::{List, Number, Term as Of};
    let count = |number: &i64| usize::try_from(*number).ok().filter(|count| *count <= 100);
    Some(match (function, arguments) {
        ("Id", [Number(width)]) => Of(Term::id(count(width)?)),
        ("Ne", []) => Of(Term::ne()),
        ("Su", []) => Of(Term::su()),
        ("Pr", []) => Of(Term::pr()),
        ("Sw", []) => Of(Term::sw()),
        ("Co", [Of(f), Of(g)]) => Of(Term::co([f.clone(), g.clone()])),
        ("Pa", [Of(f), Of(g)]) => Of(Term::pa([f.clone(), g.clone()])),
        ("It", [Of(f)]) => Of(Term::it(f.clone())),
        ("If", [Of(f), Of(g), Of(h)]) => Of(Term::select(f.clone(), g.clone(), h.clone())),
        ("inv", [Of(f)]) => Of(f.inv()),
        ("arity", [Of(f)]) => Number(f.arity() as i64),
        // The bounds keep a faulty definition from taking long.
        ("ev", [Of(f), List(wires)])
            if *f.size() < Int::from(12) && wires.iter().all(|wire| wire.unsigned_abs() < 20) =>
        {
            let mut wires: Vec<Int> = wires.iter().map(|&wire| wire.into()).collect();
            ev(f, &mut wires);
            List(wires.into_iter().map(|wire| wire.try_into().ok()).collect::<Option<_>>()?)
        }
        ("iterate", [f, Number(rounds), wires]) => (0..count(rounds)?)
            .try_fold(wires.clone(), |wires, _| apply("ev", &[f.clone(), wires]))?,
        ("take", [Number(length), List(wires)]) => {
            List(wires.iter().copied().take(count(length)?).collect())
        }
        ("drop", [Number(length), List(wires)]) => {
            List(wires.iter().copied().skip(count(length)?).collect())
        }
        ("++", [List(front), List(back)]) => List([&front[..], back].concat()),
        ("::", [Number(first), List(rest)]) => List([&[*first], &rest[..]].concat()),
        ("+", [Number(a), Number(b)]) => Number(a.checked_add(*b)?),
        ("-", [Number(a), Number(b)]) => Number(a.checked_sub(*b)?),
        ("*", [Number(a), Number(b)]) => Number(a.checked_mul(*b)?),
        ("max", [Number(a), Number(b)]) => Number(*a.max(b)),
        ("min", [Number(a), Number(b)]) => Number(*a.min(b)),
        ("-", [Number(a)]) => Number(a.checked_neg()?),
        // `-[1+ n]`
        ("-", [List(inside)]) if inside.len() == 1 => Number(inside[0].checked_neg()?),
        ("succ", [Number(a)]) => Number(a.checked_add(1)?),
        ("↓" | "to_nat", [Number(a)]) => Number(*a.max(&0)),
        ("nat_abs", [Number(a)]) => Number(a.checked_abs()?),
        ("↑", [value]) => value.clone(),
        _ => return None,
    })
}

/// The variables of one case. Each method gives `None` for what it does not understand.
struct Bindings<'a>(Vec<(&'a str, Value)>);

impl<'a> Bindings<'a> {
    fn term_pattern(
        &mut self,
        pattern: &tree::Term<'a>,
        sample: &Sample,
        whole: &Value,
    ) -> Option<bool> {
        let name = |atom: &Atom<'a>| {
            if let Atom::Name(name) = atom { Some(without_our_namespace(name.text)) } else { None }
        };
        let names = |parts: &[tree::Term<'a>]| {
            parts.iter().map(|part| name(part.alone()?)).collect::<Option<Vec<_>>>()
        };
        let (constructor, variables) = match (&pattern.kind, pattern.alone()) {
            (_, Some(Atom::Group("(", inner))) => {
                return self.term_pattern(inner.first()?, sample, whole);
            }
            (TermKind::Series(parts), _) => ("Co", names(parts)?),
            (TermKind::Parallel(parts), _) => ("Pa", names(parts)?),
            (TermKind::Row(items), _) => {
                let mut names =
                    items.iter().map(|item| name(&item.atom)).collect::<Option<Vec<_>>>()?;
                (names.remove(0), names)
            }
            (TermKind::Broken, _) => return None,
        };
        if !is_constructor(constructor) {
            self.0.push((constructor, whole.clone()));
            return variables.is_empty().then_some(true);
        }
        let is_met = constructor == sample.constructor;
        (!is_met || variables.len() == sample.parts.len()).then_some(())?;
        self.0.extend(variables.into_iter().zip(sample.parts.iter().cloned()));
        Some(is_met)
    }

    fn pattern(&mut self, pattern: &Formula<'a>, value: &Value) -> Option<bool> {
        match (&pattern.kind, &pattern.parts[..], value) {
            (FormulaKind::Name(name), [], _) if unqualified(name) != "nil" => {
                self.0.push((name, value.clone()))
            }
            (FormulaKind::Number(_) | FormulaKind::List, [], _) => {
                return Some(self.value(pattern)? == *value);
            }
            (FormulaKind::Cons, [items @ .., rest], Value::List(wires)) => {
                let (front, back) = wires.split_at_checked(items.len())?;
                let front =
                    items.iter().zip(front).map(|(item, &wire)| (item, Value::Number(wire)));
                let mut all = front.chain([(rest, Value::List(back.to_vec()))]);
                return all.try_fold(true, |is_met, (part, value)| {
                    Some(is_met && self.pattern(part, &value)?)
                });
            }
            // These match natural numbers only.
            (FormulaKind::Typed(_), [inner], &Value::Number(number)) => {
                return Some(number >= 0 && self.pattern(inner, value)?);
            }
            (FormulaKind::Symbol("+"), [a, b], &Value::Number(number)) => {
                let (variable, step) =
                    if matches!(a.kind, FormulaKind::Number(_)) { (b, a) } else { (a, b) };
                let Value::Number(step) = self.value(step)? else { return None };
                return Some(
                    number >= step
                        && self.pattern(variable, &Value::Number(number.checked_sub(step)?))?,
                );
            }
            (
                FormulaKind::Symbol("-"),
                [Formula { kind: FormulaKind::List, parts, .. }],
                &Value::Number(number),
            ) => {
                return self.pattern(parts.first()?, &Value::Number(-number));
            }
            _ => return None,
        }
        Some(true)
    }

    fn named(&self, name: &str, arguments: &[Value]) -> Option<Value> {
        let name = without_our_namespace(name);
        match (self.0.iter().find(|(known, _)| *known == name), name.split_once('.')) {
            (Some((_, value)), _) if arguments.is_empty() => Some(value.clone()),
            (None, Some((receiver, "inv"))) => apply("inv", &[self.named(receiver, arguments)?]),
            (None, _) => apply(unqualified(name), arguments),
            _ => None,
        }
    }

    fn term(&self, term: &tree::Term) -> Option<Value> {
        let (constructor, parts) = match &term.kind {
            TermKind::Series(parts) => ("Co", parts),
            TermKind::Parallel(parts) => ("Pa", parts),
            TermKind::Row(items) => {
                let item = |item: &tree::Item| {
                    let value = match &item.atom {
                        Atom::Name(name) => self.named(name.text, &[]),
                        Atom::Number(digits) => digits.parse().ok().map(Value::Number),
                        Atom::Group(_, inner) => self.term(inner.first()?),
                    };
                    if item.inverses % 2 == 1 { apply("inv", &[value?]) } else { value }
                };
                return match (&items[0].atom, &items[1..]) {
                    (_, []) => item(&items[0]),
                    (Atom::Name(head), [.., last]) if last.inverses == 0 => self.named(
                        head.text,
                        &items[1..].iter().map(item).collect::<Option<Vec<_>>>()?,
                    ),
                    _ => None,
                };
            }
            TermKind::Broken => return None,
        };
        let [f, g] = &parts[..] else { return None };
        apply(constructor, &[self.term(f)?, self.term(g)?])
    }

    fn value(&self, formula: &Formula) -> Option<Value> {
        let mut parts =
            formula.parts.iter().map(|part| self.value(part)).collect::<Option<Vec<_>>>()?;
        match &formula.kind {
            FormulaKind::Number(number) => i64::try_from(number).ok().map(Value::Number),
            FormulaKind::Name(name) => self.named(name, &parts),
            FormulaKind::Field(function) | FormulaKind::Symbol(function) => apply(function, &parts),
            FormulaKind::Typed(_) => parts.pop(),
            FormulaKind::Arity(term) => apply("arity", &[self.term(term)?]),
            FormulaKind::Run(term) => apply("ev", &[self.term(term)?, parts.pop()?]),
            FormulaKind::List | FormulaKind::Cons => {
                let is_closed = matches!(formula.kind, FormulaKind::List);
                let tail = if is_closed { Value::List(Vec::new()) } else { parts.pop()? };
                parts.into_iter().rev().try_fold(tail, |rest, first| apply("::", &[first, rest]))
            }
            _ => None,
        }
    }
}
