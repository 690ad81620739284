//! `primrec` declarations, and what a program knows of its functions beyond their equations.

use std::sync::Arc;

use crate::algebra::Function;
use crate::source::{SharedMap, Span};
use crate::term::Term;

#[derive(Debug)]
pub struct FunctionDefinition {
    /// What a call in an expression means.
    pub function: Arc<Function>,
    /// A `const` is a function of no arguments whose body is a number, which each use becomes.
    pub is_constant: bool,
    pub doc: Option<String>,
    /// The name in its declaration.
    pub declared: Span,
    /// The whole declaration.
    pub span: Span,
}

/// Every function that can be encoded, the nameless parts of forms too.
#[derive(Clone, Debug, Default)]
pub struct Primrecs {
    pub functions: SharedMap<Arc<Function>, Primrec>,
    /// A form that is written twice is one function, so that the lemmas about its term agree.
    pub by_form: SharedMap<Combinator, Arc<Function>>,
    /// The terms built so far. Their lemmas are among the program's theorems.
    pub encodings: Encodings,
}

pub type Encodings = SharedMap<(Arc<Function>, Encoding), Term>;

#[derive(Clone, Debug)]
pub struct Primrec {
    pub written: Written,
    /// Where it was first written.
    pub span: Span,
    /// How deep a recursive walk goes, through its expressions and the functions that they call.
    pub depth: usize,
}

#[derive(Clone, Debug)]
pub enum Written {
    Equations,
    Form(Combinator, Role),
    /// `primrec F := …` gives a name to a function that has a form or equations of its own.
    Alias(Arc<Function>),
}

/// Figure 11. The parts are functions of one argument, and never aliases.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Combinator {
    Zero,
    Succ,
    Left,
    Right,
    Pair(Arc<Function>, Arc<Function>),
    Comp(Arc<Function>, Arc<Function>),
    Prec(Arc<Function>, Arc<Function>),
}

/// What a form is known to do with `r` when its argument is `⟨a, ⟨n, r⟩⟩`, as in a step of `prec`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Its value does not depend on `r`.
    Ignores,
    /// Its value is `r` plus something that does not depend on `r`.
    Adds,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    Compact,
    Paper,
}

impl Primrecs {
    /// The function behind a name.
    pub fn resolve<'a>(&'a self, function: &'a Arc<Function>) -> &'a Arc<Function> {
        match &self.functions[function].written {
            Written::Alias(target) => target,
            _ => function,
        }
    }

    pub fn form(&self, function: &Function) -> Option<&Combinator> {
        match &self.functions[function].written {
            Written::Form(form, _) => Some(form),
            _ => None,
        }
    }

    pub fn role(&self, function: &Function) -> Role {
        match self.functions[function].written {
            Written::Form(_, role) => role,
            _ => Role::Unknown,
        }
    }
}

impl Combinator {
    pub fn parts(&self) -> Vec<&Arc<Function>> {
        match self {
            Combinator::Zero | Combinator::Succ | Combinator::Left | Combinator::Right => {
                Vec::new()
            }
            Combinator::Pair(f, g) | Combinator::Comp(f, g) | Combinator::Prec(f, g) => vec![f, g],
        }
    }
}

impl Encoding {
    pub fn keyword(self) -> &'static str {
        match self {
            Encoding::Compact => "encode",
            Encoding::Paper => "encode_paper",
        }
    }
}
