//! Proofs as text, so that a test of the kernel is a file. It is no part of what is trusted.
//!
//! A value is written as its constructor and then its fields, `(Cases 3 1 [[] []])`, a list in
//! square brackets, and a polynomial as one word, `2*v0^2*v1-1`. Theorems, procedures and functions
//! go by their names.

use std::iter::Peekable;
use std::sync::Arc;
use std::vec::IntoIter;

use super::code::Source;
use super::*;
use crate::algebra::{Condition, Expr, Function, Monomial, Operator, Relation};
use crate::program::{Program, Sort, Variable};
use crate::source::Span;
use crate::term::{Rewiring, Term, View};

pub fn print(program: &Program, proof: &Proof) -> String {
    proof.write(program)
}

pub fn parse(program: &Program, text: &str) -> Result<Proof, String> {
    let spaced = "()[]".chars().fold(text.to_string(), |all, c| all.replace(c, &format!(" {c} ")));
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let mut reader = Reader { program, words: words.into_iter().peekable() };
    let proof = Proof::read(&mut reader)?;
    reader.words.next().map_or(Ok(proof), |word| Err(format!("`{word}` follows the proof")))
}

struct Reader<'a> {
    program: &'a Program,
    words: Peekable<IntoIter<&'a str>>,
}

impl<'a> Reader<'a> {
    fn word(&mut self) -> Result<&'a str, String> {
        self.words.next().ok_or_else(|| "the proof ends too soon".to_string())
    }

    fn eat(&mut self, word: &str) -> bool {
        self.words.next_if_eq(&word).is_some()
    }

    /// The next word, as `meaning` takes it.
    fn known<T>(&mut self, meaning: impl FnOnce(&str) -> Option<T>) -> Result<T, String> {
        let word = self.word()?;
        meaning(word).ok_or_else(|| format!("`{word}` means nothing here"))
    }

    /// A constructor and its fields, in parentheses if it has any.
    fn node<T>(
        &mut self,
        fields: impl FnOnce(&mut Self, &str) -> Result<T, String>,
    ) -> Result<T, String> {
        let (open, head) = (self.eat("("), self.word()?);
        let value = fields(self, head)?;
        if open && !self.eat(")") {
            Err(format!("`{head}` has too many fields"))
        } else {
            Ok(value)
        }
    }
}

trait Text: Sized {
    fn write(&self, program: &Program) -> String;
    fn read(reader: &mut Reader) -> Result<Self, String>;
}

fn node(head: &str, fields: &[String]) -> String {
    if fields.is_empty() { head.to_string() } else { format!("({head} {})", fields.join(" ")) }
}

/// Both directions, from one list of a type's constructors.
macro_rules! constructors {
    ($type:ty: $($name:ident $(($($item:ident),*))? $({$($field:ident),*})?),*) => {
        impl Text for $type {
            #[allow(unused_variables, reason = "a type may have no fields")]
            fn write(&self, program: &Program) -> String {
                match self {
                    $(Self::$name $(($($item),*))? $({$($field),*})? => node(
                        stringify!($name),
                        &[$($($item.write(program)),*)? $($($field.write(program)),*)?],
                    ),)*
                    #[allow(unreachable_patterns, reason = "most types are listed whole")]
                    _ => crate::program::not_plain(),
                }
            }

            #[allow(unused_variables, reason = "a type may have no fields")]
            fn read(reader: &mut Reader) -> Result<Self, String> {
                reader.node(|reader, head| match head {
                    $(stringify!($name) => {
                        $($(let $item = Text::read(reader)?;)*)?
                        $($(let $field = Text::read(reader)?;)*)?
                        Ok(Self::$name $(($($item),*))? $({$($field),*})?)
                    })*
                    _ => Err(format!("`{head}` is no {}", stringify!($type))),
                })
            }
        }
    };
}

/// The same for a struct. A field after `;` has its default in all that is plain.
macro_rules! fields {
    ($type:ident: $($field:ident),* $(; $unwritten:ident)?) => {
        impl Text for $type {
            fn write(&self, program: &Program) -> String {
                node(stringify!($type), &[$(self.$field.write(program)),*])
            }

            fn read(reader: &mut Reader) -> Result<Self, String> {
                reader.node(|reader, _| {
                    Ok($type { $($field: Text::read(reader)?,)* $($unwritten: Default::default())? })
                })
            }
        }
    };
}

/// A type that is written as another one is.
macro_rules! written_as {
    ($type:ty => $other:ty, $there:expr, $back:expr) => {
        impl Text for $type {
            fn write(&self, program: &Program) -> String {
                let there: fn(&$type) -> $other = $there;
                there(self).write(program)
            }

            fn read(reader: &mut Reader) -> Result<Self, String> {
                let back: fn($other) -> Option<$type> = $back;
                back(Text::read(reader)?).ok_or(format!("this is no {}", stringify!($type)))
            }
        }
    };
}

macro_rules! words {
    ($($type:ty),*) => {$(
        impl Text for $type {
            fn write(&self, _: &Program) -> String {
                self.to_string()
            }

            fn read(reader: &mut Reader) -> Result<Self, String> {
                reader.known(|word| word.parse().ok())
            }
        }
    )*};
}

fields!(Proof: induction, table, refutation);
fields!(Statement: variables, lists, hypotheses, claim; contract);
fields!(Variable: name, sort; holds);
fields!(Run: term, inputs, outputs, tail);
constructors!(Step:
    Derive { fact, factor, sum }, Cases { fact, keep, others }, Have(fact, steps),
    Define(definition), Unfold(a), Clamp(a), Congruent(a, b), Instance(lemma, arguments),
    Establish { statement, fixed, proof }, Invert(run), Agree(a, b), Keep(run, steps), Start(run),
    Finish, Name, Use(run), Advance(count), Evaluate, Leave(steps), Fail(steps), Group(chain),
    Rewrite { wire, fact }, Branch(arm, steps), Skip(steps), Peel(round, steps));
constructors!(Summand: Multiple(p, fact), Product(scale, facts), Square(p));
constructors!(Formula: Ge(p), Eq(p), Ne(p), And(parts), Or(parts));
constructors!(Definition: Apply(operator, arguments), Choose(test, a, b));
constructors!(Lemma: Theorem(citation), Local(lemma));
constructors!(Form: Stated, OfTerms);
constructors!(Round: First, Last);
constructors!(Sort: Nat, Int, Output);
constructors!(Claim: Compare(a, relation, b), Run(run), Arity(term, relation, number), Not(a),
    And(a, b), Or(a, b), Implies(a, b), Exists(bound, body));
constructors!(Expr: Const(value), Var(number), Neg(a), Add(a, b), Sub(a, b), Mul(a, b), Pow(a, n),
    Apply(operator, arguments), If(test, a, b));
constructors!(Condition: Compare(a, relation, b), Not(a), And(a, b), Or(a, b), Implies(a, b));
constructors!(Relation: Eq, Ne, Lt, Le, Gt, Ge);
constructors!(Operator: Div, Mod, Sqrt, Abs, Min, Max, Monus, Mkpair, First, Second, Call(function));
constructors!(Shape: Add { value, subtract }, Series(parts), Placed(code, there),
    Local { enter, body, exit }, Repeat(body), Select(arms));
constructors!(Tree: Id(width), Ne, Su, Pr, Sw, Co(parts), Pa(parts), It(f), If(f, g, h),
    Rewire(front, inverted), Block(arity, shape));
words!(usize, u32, bool, Int, String);
written_as!(FactId => usize, |id| id.index(), |number| Some(number.into()));
written_as!(DefinitionId => usize, |id| id.index(), |number| Some(number.into()));
written_as!(RunId => usize, |id| id.index(), |number| Some(number.into()));
written_as!(LemmaId => usize, |id| id.index(), |number| Some(number.into()));
written_as!([Code; 3] => Vec<Code>, |arms| arms.to_vec(), |arms| arms.try_into().ok());
written_as!((Int, Int) => Vec<Int>, |(a, b)| vec![a.clone(), b.clone()], |both| {
    <[Int; 2]>::try_from(both).ok().map(Into::into)
});
written_as!(Term => Code, |term| term.clone().into(), |code| code.as_term().cloned());
written_as!(Code => Tree, Tree::of, Tree::code);

/// The outermost constructor of some code.
enum Tree {
    Id(usize),
    Ne,
    Su,
    Pr,
    Sw,
    Co(Vec<Term>),
    Pa(Vec<Term>),
    It(Term),
    If(Term, Term, Term),
    Rewire(Vec<usize>, bool),
    Block(usize, Shape),
}

impl Tree {
    fn of(code: &Code) -> Tree {
        match code {
            Code::Block(block) => Tree::Block(block.arity(), block.shape().clone()),
            Code::Term(term) => match term.view() {
                View::Id(width) => Tree::Id(width),
                View::Ne => Tree::Ne,
                View::Su => Tree::Su,
                View::Pr => Tree::Pr,
                View::Sw => Tree::Sw,
                View::Co(parts) => Tree::Co(parts.collect()),
                View::Pa(parts) => Tree::Pa(parts.collect()),
                View::It(f) => Tree::It(f),
                View::If(f, g, h) => Tree::If(f, g, h),
                View::Rewire { rewiring, inverted } => {
                    Tree::Rewire(rewiring.front().into(), inverted)
                }
            },
        }
    }

    fn code(self) -> Option<Code> {
        Some(Code::Term(match self {
            Tree::Block(arity, shape) => return Some(Code::block(arity, shape, Source::default())),
            Tree::Id(width) => Term::id(width),
            Tree::Ne => Term::ne(),
            Tree::Su => Term::su(),
            Tree::Pr => Term::pr(),
            Tree::Sw => Term::sw(),
            Tree::Co(parts) => Term::co(parts),
            Tree::Pa(parts) => Term::pa(parts),
            Tree::It(f) => Term::it(f),
            Tree::If(f, g, h) => Term::select(f, g, h),
            Tree::Rewire(front, flip) => Term::rewire(Rewiring::new(front).ok()?).inverted_if(flip),
        }))
    }
}

impl<T: Text> Text for Vec<T> {
    fn write(&self, program: &Program) -> String {
        format!("[{}]", Vec::from_iter(self.iter().map(|item| item.write(program))).join(" "))
    }

    fn read(reader: &mut Reader) -> Result<Self, String> {
        reader.known(|word| (word == "[").then_some(()))?;
        std::iter::from_fn(|| (!reader.eat("]")).then(|| T::read(reader))).collect()
    }
}

/// Nothing is written `_`.
impl<T: Text> Text for Option<T> {
    fn write(&self, program: &Program) -> String {
        self.as_ref().map_or("_".to_string(), |value| value.write(program))
    }

    fn read(reader: &mut Reader) -> Result<Self, String> {
        (!reader.eat("_")).then(|| T::read(reader)).transpose()
    }
}

impl<T: Text> Text for Box<T> {
    fn write(&self, program: &Program) -> String {
        T::write(self, program)
    }

    fn read(reader: &mut Reader) -> Result<Self, String> {
        T::read(reader).map(Box::new)
    }
}

written_as!(Arc<Statement> => Statement, |shared| Statement::clone(shared), |it| Some(it.into()));

impl Text for Arc<Function> {
    fn write(&self, _: &Program) -> String {
        self.name.clone()
    }

    fn read(reader: &mut Reader) -> Result<Self, String> {
        let functions = &reader.program.scope.functions;
        reader.known(|name| Some(functions.get(name)?.function.clone()))
    }
}

/// `(Agreement name backwards)`, or a theorem's name and form.
impl Text for Citation {
    fn write(&self, program: &Program) -> String {
        match self {
            Citation::Agreement { procedure, backwards } => {
                let name = program.procedures[procedure].source.name.clone();
                node("Agreement", &[name, backwards.to_string()])
            }
            Citation::Theorem(number, form) => {
                node(&program.theorems[*number].name.replace(' ', "~"), &[form.write(program)])
            }
        }
    }

    fn read(reader: &mut Reader) -> Result<Self, String> {
        let program = reader.program;
        reader.node(|reader, head| {
            if head == "Agreement" {
                let procedure: Span =
                    reader.known(|it| Some(program.scope.terms.get(it)?.declared))?;
                return Ok(Citation::Agreement { procedure, backwards: Text::read(reader)? });
            }
            let named = program.theorems.iter().rposition(|it| it.name.replace(' ', "~") == head);
            Ok(Citation::Theorem(
                named.ok_or(format!("`{head}` is no theorem"))?,
                Text::read(reader)?,
            ))
        })
    }
}

impl Text for Poly {
    fn write(&self, _: &Program) -> String {
        format!("{self:?}").replace('·', "*").trim_start_matches('+').to_string()
    }

    fn read(reader: &mut Reader) -> Result<Self, String> {
        let factor = |text: &str| match text.strip_prefix('v') {
            None => Some(Poly::constant(text.parse::<Int>().ok()?)),
            Some(power) => {
                let (var, exponent) = power.split_once('^').unwrap_or((power, "1"));
                Some(Poly::term(
                    Monomial::power(var.parse().ok()?, exponent.parse().ok()?),
                    Int::ONE,
                ))
            }
        };
        let term =
            |text: &str| text.split('*').try_fold(Poly::constant(1), |p, f| Some(&p * &factor(f)?));
        reader.known(|word| {
            let sum = word.replace('-', "+-1*");
            sum.split('+')
                .filter(|text| !text.is_empty())
                .try_fold(Poly::ZERO, |p, t| Some(&p + &term(t)?))
        })
    }
}
