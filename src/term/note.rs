//! What a term remembers of its source. None of it changes the term's meaning.

use super::Term;
use crate::source::Span;

#[derive(Clone, Debug)]
pub enum Note {
    /// The term is a definition, or a scheme applied to arguments.
    Name(Name),
    /// The term is a loop that was written here. One in a procedure names the variables on its wires.
    Place(Span, Vec<(String, usize)>),
    /// The term is an identity, at which a procedure promises that some wires are 0.
    Promise(Promise),
    /// The term is one statement of a procedure.
    Step(Step),
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    /// Where it was declared, which tells a library name from a file's own.
    pub declared: Span,
    pub arguments: Vec<Term>,
    /// A procedure's parameters, which are its first wires.
    pub parameters: Option<Vec<String>>,
}

/// Wires are counted from the first wire of the noted term.
#[derive(Clone, Debug)]
pub struct Promise {
    pub zero: Vec<usize>,
    pub span: Span,
    /// What went wrong if one of them is not 0, in the user's names.
    pub broken: String,
    /// The variables whose values the report shows.
    pub shown: Vec<(String, usize)>,
}

/// Lets pictures and the debugger show a procedure as it was written.
#[derive(Clone, Debug)]
pub struct Step {
    pub span: Span,
    /// The variables in scope and their wires, counted from the first wire of the noted term. They
    /// are the same before and after the statement.
    pub variables: Vec<(String, usize)>,
}
