//! Lean 3's typing of `ℕ` and `ℤ`, on which it depends whether `-` stops at 0.
//!
//! Lean goes from left to right and hands the expected type down, through the operators to their
//! operands. The first operand with a type of its own settles a type that is still open. After
//! that a `ℕ` is coerced where a `ℤ` is expected, and never the other way. Numerals and `↑` take
//! any type, and one that only numerals have is `ℕ`.

use rustc_hash::FxHashSet;

use super::notation;
use super::scope::{InForce, Read};
use crate::algebra::Int;
use crate::limits::MAX_VARIABLES;
use crate::program::{Sort, abridged};
use crate::source::Span;
use crate::syntax::check::expression::{MONUS, relation, sort_named};
use crate::syntax::check::natural::subtracts;
use crate::syntax::check::theorem::Bound;
use crate::syntax::tree::{Binder, Formula, FormulaKind, Name, Proposition};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Nat,
    Int,
    List,
    /// A place in `Typing::solved`.
    Open(usize),
}

/// The same proposition in our own language: every variable has its type, every function its full
/// name, and a subtraction over `ℕ` is `MONUS`. `bounds` are those of the annotated binders.
pub fn elaborate<'a>(
    scope: &InForce<'a>,
    text: &str,
    proposition: &Proposition<'a>,
    bounds: &[Option<Bound>],
) -> Read<Proposition<'a>> {
    let pass = |solved, is_settled| {
        let (locals, borrowed, numerals, tolerant) = Default::default();
        let mut typing = Typing {
            scope,
            text,
            locals,
            borrowed,
            solved,
            next: 0,
            numerals,
            tolerant,
            is_settled,
        };
        typing.proposition(proposition, bounds).map(|typed| (typed, typing))
    };
    // A type may be settled after its uses, so a second pass writes the result.
    let (_, mut first) = pass(Vec::new(), false)?;
    for numeral in std::mem::take(&mut first.numerals) {
        if let Type::Open(place) = first.resolve(numeral) {
            first.solved[place] = Type::Nat;
        }
    }
    pass(first.solved, true).map(|(typed, _)| typed)
}

struct Typing<'s, 'a> {
    scope: &'s InForce<'a>,
    text: &'s str,
    /// A hypothesis has no type.
    locals: Vec<(&'a str, Option<Type>)>,
    /// The section's variables that the lemma uses.
    borrowed: Vec<(Name<'a>, Type)>,
    /// What each open type has been found to be, or else itself.
    solved: Vec<Type>,
    next: usize,
    numerals: Vec<Type>,
    /// The open types of comparisons that subtract nowhere, and so mean the same in either type.
    tolerant: FxHashSet<usize>,
    is_settled: bool,
}

impl From<Bound> for Option<Type> {
    fn from(bound: Bound) -> Option<Type> {
        match bound {
            Bound::Numbers(Sort::Nat) => Some(Type::Nat),
            Bound::Numbers(_) => Some(Type::Int),
            Bound::Lists => Some(Type::List),
            Bound::Hypotheses => None,
        }
    }
}

impl<'a> Typing<'_, 'a> {
    fn open(&mut self) -> Type {
        let open = Type::Open(self.next);
        self.next += 1;
        self.solved.extend((self.solved.len() < self.next).then_some(open));
        open
    }

    fn resolve(&self, mut known: Type) -> Type {
        while let Type::Open(place) = known
            && self.solved[place] != known
        {
            known = self.solved[place];
        }
        known
    }

    /// Puts something of type `found` where Lean expects `expected`.
    fn fit(&mut self, found: Type, expected: Type, at: Span) -> Read<()> {
        let is_tolerant = matches!(expected, Type::Open(place) if self.tolerant.contains(&place));
        match (self.resolve(found), self.resolve(expected)) {
            (other, Type::Open(place)) | (Type::Open(place), other) => self.solved[place] = other,
            (Type::Nat, Type::Int) => {}
            (Type::Int, Type::Nat) if is_tolerant => {}
            (Type::Int, Type::Nat) => {
                return Err(format!(
                    "Lean expects a `ℕ` where the integer `{}` stands",
                    self.quote(at)
                ));
            }
            (found, expected) if found == expected => {}
            (Type::List, _) => return Err("expected a number, found a list".into()),
            _ => return Err("this is not a list of wires".into()),
        }
        Ok(())
    }

    fn quote(&self, span: Span) -> String {
        abridged(&self.text[span.start as usize..span.end as usize])
    }

    fn proposition(
        &mut self,
        tree: &Proposition<'a>,
        bounds: &[Option<Bound>],
    ) -> Read<Proposition<'a>> {
        let (mut variables, mut hypotheses) = (Vec::new(), Vec::new());
        for (Binder { names, annotation }, bound) in tree.binders.iter().zip(bounds) {
            if let (Some(Bound::Hypotheses), Some(claim)) = (bound, annotation) {
                hypotheses
                    .push(Binder { names: names.clone(), annotation: Some(self.claim(claim)?) });
            }
            for &name in names {
                let known = bound.map_or_else(|| Some(self.open()), Into::into);
                self.locals.push((name.text, known));
                variables.extend(known.map(|known| (name, known)));
            }
        }
        let claim = self.claim(&tree.claim)?;
        let variables = self.borrowed.iter().chain(&variables).map(|&(name, known)| {
            let named = |text, parts| Formula::new(FormulaKind::Name(text), parts, name.span);
            let annotation = match self.resolve(known) {
                Type::List => named("list", vec![named("ℤ", vec![])]),
                _ => named(self.sort_of(name, known)?.text, vec![]),
            };
            Ok(Binder { names: vec![name], annotation: Some(annotation) })
        });
        Ok(Proposition {
            binders: variables.chain(hypotheses.into_iter().map(Ok)).collect::<Read<_>>()?,
            claim,
        })
    }

    fn sort_of(&self, variable: Name, known: Type) -> Read<Name<'a>> {
        let text = match self.resolve(known) {
            Type::Nat => "ℕ",
            Type::List => return Err(format!("`{}` is a list that `∃` names", variable.text)),
            Type::Open(_) if self.is_settled => {
                return Err(format!("the type of `{}` is not written", variable.text));
            }
            _ => "ℤ",
        };
        Ok(Name { text, span: variable.span })
    }

    fn written(&self, sort: Name) -> Read<Type> {
        self.require_standard(sort.text)?;
        let known = sort_named(sort.text).and_then(|sort| Bound::Numbers(sort).into());
        known.ok_or_else(|| format!("expected `ℕ` or `ℤ`, found `{}`", abridged(sort.text)))
    }

    fn is_variable(&self, name: &str) -> bool {
        self.locals.iter().any(|(local, _)| *local == name) || self.scope.variable(name).is_some()
    }

    fn require_no_variable(&self, name: &str) -> Read<()> {
        let first = name.split('.').next().unwrap_or(name);
        if self.is_variable(first) { Err(format!("`{first}` is a variable here")) } else { Ok(()) }
    }

    fn require_standard(&self, name: &str) -> Read<()> {
        self.require_no_variable(name).and_then(|()| self.scope.require_standard(name))
    }

    /// The type of a formula that is a variable.
    fn variable(&mut self, formula: &Formula<'a>) -> Read<Option<Type>> {
        let Some(text) = formula.bare_name() else { return Ok(None) };
        let known = match (
            self.locals.iter().rfind(|(local, _)| *local == text),
            self.scope.variable(text),
        ) {
            (Some((_, known)), _) => *known,
            (None, Some(variable)) => {
                let known: Option<Type> = variable.bound.clone()?.into();
                if self.borrowed.iter().all(|(name, _)| name.text != text) {
                    self.borrowed
                        .extend(known.map(|known| (Name { text, span: formula.span }, known)));
                }
                known
            }
            (None, None) => return Ok(None),
        };
        known.map(Some).ok_or_else(|| format!("`{text}` is a hypothesis"))
    }

    fn each(
        &mut self,
        formula: &Formula<'a>,
        mut read: impl FnMut(&mut Self, &Formula<'a>) -> Read<Formula<'a>>,
    ) -> Read<Formula<'a>> {
        if let FormulaKind::Run(term) | FormulaKind::Arity(term) = &formula.kind {
            let mut result = Ok(());
            term.each_name(&mut |name| {
                result = result.clone().and(self.require_no_variable(name.text))
            });
            result?;
        }
        let parts = formula.parts.iter().map(|part| read(self, part)).collect::<Read<_>>()?;
        Ok(Formula::new(formula.kind.clone(), parts, formula.span))
    }

    /// Whether a formula starts with this word, which may have been given another meaning.
    fn is_spelt(&self, formula: &Formula, word: &str) -> bool {
        self.text[formula.span.start as usize..].trim_start_matches(['(', ' ']).starts_with(word)
    }

    fn claim(&mut self, formula: &Formula<'a>) -> Read<Formula<'a>> {
        let is_run = |side: &Formula| matches!(side.kind, FormulaKind::Run(_));
        match &formula.kind {
            FormulaKind::Symbol("¬") if self.is_spelt(formula, "not") => {
                self.require_standard("not").and_then(|()| self.each(formula, Self::claim))
            }
            FormulaKind::Symbol("¬" | "∧" | "∨" | "→") => self.each(formula, Self::claim),
            FormulaKind::Symbol(symbol) if relation(symbol).is_some() => {
                if formula.parts.iter().any(is_run) {
                    return self.each(formula, Self::list);
                }
                self.tolerant.extend((!subtracts(formula)).then_some(self.next));
                let shared = self.open();
                self.each(formula, |typing, side| typing.number(side, shared))
            }
            FormulaKind::Exists(bound) => {
                let outer = self.locals.len();
                if outer + bound.len() > MAX_VARIABLES {
                    return Err(format!("it is past the limit of {MAX_VARIABLES} variables"));
                }
                for (name, sort) in bound {
                    let written = sort.map(|sort| self.written(sort)).transpose()?;
                    let known = written.unwrap_or_else(|| self.open());
                    self.locals.push((name.text, Some(known)));
                }
                let body = self.claim(&formula.parts[0])?;
                let types = self.locals.split_off(outer).into_iter().filter_map(|(_, known)| known);
                let bound = bound
                    .iter()
                    .zip(types)
                    .map(|(&(name, _), known)| Ok((name, Some(self.sort_of(name, known)?))));
                Ok(Formula::new(
                    FormulaKind::Exists(bound.collect::<Read<_>>()?),
                    vec![body],
                    formula.span,
                ))
            }
            _ => Err("this is neither a run nor a comparison".into()),
        }
    }

    /// A list that is run or compared with a run, and so is one of `ℤ`.
    fn list(&mut self, formula: &Formula<'a>) -> Read<Formula<'a>> {
        if let Some(known) = self.variable(formula)? {
            return self.fit(known, Type::List, formula.span).map(|()| formula.clone());
        }
        let rebuilt = |name, parts| Ok(Formula::new(FormulaKind::Name(name), parts, formula.span));
        match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::Run(_), _) if self.is_spelt(formula, "ev") => {
                self.require_no_variable("ev").and(self.scope.require_papers("ev"))?;
                self.each(formula, Self::list)
            }
            (FormulaKind::Run(_) | FormulaKind::Symbol("++"), _) => self.each(formula, Self::list),
            (FormulaKind::List, _) => {
                self.each(formula, |typing, item| typing.number(item, Type::Int))
            }
            (FormulaKind::Cons, [.., tail]) => self.each(formula, |typing, part| {
                if std::ptr::eq(part, tail) {
                    typing.list(part)
                } else {
                    typing.number(part, Type::Int)
                }
            }),
            (FormulaKind::Name(name @ ("nil" | "list.nil")), []) => {
                self.require_standard(name).and_then(|()| rebuilt("list.nil", vec![]))
            }
            // A tail only passes through a run, so it does not matter that we see no declaration.
            (FormulaKind::Name(text), []) if self.scope.require_standard(text).is_ok() => {
                if self.borrowed.iter().all(|(name, _)| name.text != *text) {
                    self.borrowed.push((Name { text, span: formula.span }, Type::List));
                }
                Ok(formula.clone())
            }
            (FormulaKind::Name(name), [item, count])
                if self.function(name) == Ok("list.repeat") =>
            {
                rebuilt(
                    "list.repeat",
                    vec![self.number(item, Type::Int)?, self.number(count, Type::Nat)?],
                )
            }
            _ => Err("this is not a list of wires".into()),
        }
    }

    fn function(&self, name: &str) -> Read<&'static str> {
        self.require_no_variable(name).and_then(|()| self.scope.function(name))
    }

    fn number(&mut self, formula: &Formula<'a>, expected: Type) -> Read<Formula<'a>> {
        let span = formula.span;
        if let Some(known) = self.variable(formula)? {
            return self.fit(known, expected, span).map(|()| formula.clone());
        }
        let operands =
            |typing: &mut Self| typing.each(formula, |typing, part| typing.number(part, expected));
        match (&formula.kind, &formula.parts[..]) {
            (FormulaKind::Number(_), _) => {
                self.numerals.push(expected);
                Ok(formula.clone())
            }
            (FormulaKind::Arity(_), _) => {
                self.scope.require_papers("arity").and(self.fit(Type::Nat, expected, span))?;
                operands(self)
            }
            (FormulaKind::Typed(sort), [inner]) => {
                let written = self.written(*sort)?;
                let inner = self.number(inner, written)?;
                self.fit(written, expected, span).map(|()| inner)
            }
            (FormulaKind::Symbol("↑"), [inner]) => {
                let own = self.open();
                let inner = self.number(inner, own)?;
                if self.is_settled && self.resolve(own) == Type::Int {
                    self.fit(own, expected, span)?;
                }
                Ok(inner)
            }
            (FormulaKind::Symbol("-"), [_]) if self.is_settled => {
                self.fit(Type::Int, expected, span).and_then(|()| operands(self))
            }
            (FormulaKind::Symbol("-"), [_, _]) => match (operands(self)?, self.resolve(expected)) {
                (typed, Type::Nat) => Ok(Formula { kind: FormulaKind::Symbol(MONUS), ..typed }),
                (_, Type::Open(_)) if self.is_settled => {
                    Err(format!("the type of `{}` is not settled", self.quote(span)))
                }
                (typed, _) => Ok(typed),
            },
            (FormulaKind::Symbol("-" | "+" | "*" | "/" | "%"), _) => operands(self),
            (FormulaKind::Symbol("^"), [base, power]) => {
                let parts = vec![self.number(base, expected)?, power.clone()];
                Ok(Formula::new(formula.kind.clone(), parts, span))
            }
            (FormulaKind::Symbol("√"), _) => {
                self.call(self.root(formula)?, formula, None, expected)
            }
            (FormulaKind::Symbol("↓"), _) => Err("the notation `↓` is not read".into()),
            (FormulaKind::If, _) => self.call("ite", formula, None, expected),
            (FormulaKind::Field(part @ ("1" | "2" | "fst" | "snd")), [pair]) => {
                let pair = self.pair(pair)?;
                self.fit(Type::Nat, expected, span)?;
                Ok(Formula::new(FormulaKind::Field(part), vec![pair], span))
            }
            (FormulaKind::Name(name), []) => {
                self.scope.require_standard(name)?;
                Err(format!("unknown variable `{}`", abridged(name)))
            }
            (FormulaKind::Name(_) | FormulaKind::Field(_), _) => {
                let (function, receiver) = self.head(formula)?;
                self.call(function, formula, receiver, expected)
            }
            (
                FormulaKind::List
                | FormulaKind::Cons
                | FormulaKind::Run(_)
                | FormulaKind::Symbol("++"),
                _,
            ) => Err("expected a number, found a list".into()),
            _ => Err("expected a number, found a condition".into()),
        }
    }

    /// The function that is applied. In `x.f` the type of `x` says which, so `x` is read here.
    fn head(&mut self, call: &Formula<'a>) -> Read<(&'static str, Option<Formula<'a>>)> {
        let field = match call.kind {
            FormulaKind::Name(name) => return Ok((self.function(name)?, None)),
            FormulaKind::Field(field) => field,
            _ => return Err("only `nat.unpair n` has parts".into()),
        };
        let own = self.open();
        let receiver = self.number(&call.parts[0], own)?;
        let namespace = match self.resolve(own) {
            Type::Nat => "nat",
            Type::Int => "int",
            _ => return Err(format!("`.{}` is not read", abridged(field))),
        };
        Ok((self.scope.function(&format!("{namespace}.{field}"))?, Some(receiver)))
    }

    fn pair(&mut self, pair: &Formula<'a>) -> Read<Formula<'a>> {
        let code = match (self.head(pair)?, &pair.parts[..]) {
            (("nat.unpair", Some(receiver)), [_]) => receiver,
            (("nat.unpair", None), [code]) => self.number(code, Type::Nat)?,
            _ => return Err("only `nat.unpair n` has parts".into()),
        };
        Ok(Formula::new(FormulaKind::Name("nat.unpair"), vec![code], pair.span))
    }

    /// `receiver` is the first argument, if that has been read.
    fn call(
        &mut self,
        function: &'static str,
        call: &Formula<'a>,
        receiver: Option<Formula<'a>>,
        expected: Type,
    ) -> Read<Formula<'a>> {
        let (argument, result) = match function {
            "min" | "max" | "abs" | "ite" => (expected, None),
            "int.to_nat" | "int.nat_abs" => (Type::Int, Some(Type::Nat)),
            "int.of_nat" => (Type::Nat, Some(Type::Int)),
            _ if function.starts_with("int.") => (Type::Int, Some(Type::Int)),
            _ => (Type::Nat, Some(Type::Nat)),
        };
        let mut parts = Vec::from_iter(receiver);
        for part in &call.parts[parts.len()..] {
            let is_test = function == "ite" && parts.is_empty();
            parts.push(if is_test { self.claim(part) } else { self.number(part, argument) }?);
        }
        if let Some(result) = result.or((function == "abs" && self.is_settled).then_some(Type::Int))
        {
            self.fit(result, expected, call.span)?;
        }
        let (kind, constant) = match (function, parts.len()) {
            ("ite", 3) => (FormulaKind::If, None),
            ("min", _) => (FormulaKind::Name("int.min"), None),
            ("max", _) => (FormulaKind::Name("int.max"), None),
            ("abs" | "int.nat_abs", _) => (FormulaKind::Name("int.abs"), None),
            ("nat.pred", 1) => (FormulaKind::Symbol(MONUS), Some(1)),
            ("int.pred", 1) => (FormulaKind::Symbol("-"), Some(1)),
            ("int.to_nat", 1) => (FormulaKind::Name("int.max"), Some(0)),
            ("int.of_nat", 1) => return Ok(parts.remove(0)),
            _ => (FormulaKind::Name(function), None),
        };
        parts.extend(
            constant.map(|value| {
                Formula::new(FormulaKind::Number(Int::from(value)), vec![], call.span)
            }),
        );
        Ok(Formula::new(kind, parts, call.span))
    }

    /// What `√` stands for, unless its declared precedence gives it another operand than ours does.
    fn root(&self, root: &Formula) -> Read<&'static str> {
        let ((function, precedence), operand) = (notation::root(self.scope), &root.parts[0]);
        let is_applied = matches!(operand.kind, FormulaKind::Name(_) | FormulaKind::Field(_))
            && self.quote(operand.span).contains(char::is_whitespace);
        let takes_less = match precedence {
            _ if operand.in_parentheses => false,
            ..80 => false,
            80..1024 => operand.symbol() == "^",
            _ => operand.symbol() == "^" || is_applied,
        };
        let next = self.text[root.span.end as usize..].trim_start();
        let takes_more =
            !root.in_parentheses && precedence < 70 && !next.starts_with([')', ']', ',']);
        if takes_less || takes_more { Err(notation::other_precedence("√")) } else { Ok(function) }
    }
}
