//! What a statement promises, in the words in which every part reports that it is broken.

use crate::algebra::{Int, Relation, Value};
use crate::limits::Limit;
use crate::program::{Action, Broken, Command, Procedure, Shape, Target, counted};
use crate::source::Span;
use crate::term::Promise;

/// The most variables whose values the report of a broken promise shows.
const MOST_SHOWN: usize = 12;

/// A variable, or the cell of it at an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot {
    pub variable: usize,
    pub offset: Option<usize>,
}

impl Spot {
    pub fn whole(variable: usize) -> Spot {
        Spot { variable, offset: None }
    }

    pub fn overlaps(self, other: Spot) -> bool {
        self.variable == other.variable && self.offset.zip(other.offset).is_none_or(|(a, b)| a == b)
    }
}

/// Why a statement cannot go on.
#[derive(Debug)]
pub enum Fault {
    Limit(Limit),
    /// In a term that it calls.
    Inside(Box<Broken>),
    /// That of [`promise_of`].
    AtEnd,
    /// The last of these indices is the one.
    OutOfRange {
        variable: usize,
        indices: Vec<Int>,
    },
    ReadsItself(Spot),
    PassedTwice(Spot),
    /// An argument, and the callee's parameter as it is declared.
    WrongLength(usize, String),
    UnequalLengths(usize, usize),
    /// With the modulus.
    NotReduced(Spot, Int),
    ZeroFactor,
    EvenFactor(Int),
    /// The dividend and the divisor.
    Remainder(Int, Int),
    PopsOnto(Spot),
    Empty(usize),
    Asserted,
    NotEntered,
    EnteredAgain,
    /// A local, and the value that is due.
    WrongEnd(usize, Int),
    /// An operand does not stand in this relation to 0.
    Operand(Relation, Int),
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Fault {
        Fault::Limit(limit)
    }
}

impl Fault {
    pub fn wrong_length(argument: usize, callee: &Procedure, parameter: usize) -> Fault {
        let ty = &callee.types[parameter];
        let length = |at| ty.stated_length(at).map(|length| length.to_string()).unwrap_or_default();
        let lengths: String = (0..ty.dimensions()).map(|at| format!("[{}]", length(at))).collect();
        let declared = format!("`{}{lengths}` of `{}`", callee.variables[parameter], callee.name);
        Fault::WrongLength(argument, declared)
    }
}

/// The report of a fault at `span` of a statement, given the variables of its procedure.
pub fn report(
    procedure: &Procedure,
    command: &Command,
    backwards: bool,
    span: Span,
    fault: Fault,
    values: &[Value],
) -> Result<Broken, Limit> {
    let name = |variable: usize| &procedure.variables[variable];
    let spot = |spot| spot_name(procedure, spot, values);
    let way = if backwards { "running backwards, " } else { "" };
    let mut locals: &[usize] = &[];
    let message = match fault {
        Fault::Limit(limit) => return Err(limit),
        Fault::Inside(broken) => return Ok(*broken),
        Fault::AtEnd => {
            let promise = promise_of(procedure, command, backwards).expect("it makes one");
            return Ok(Broken::of(&promise, |variable| values[variable].clone()));
        }
        Fault::Asserted if let Action::Assert(_, Some(words)) = &command.action => {
            return Ok(Broken { span, message: words.clone(), shown: vec![], calls: vec![] });
        }
        Fault::Asserted => "the assertion fails".to_string(),
        Fault::OutOfRange { variable, indices } => {
            out_of_range(procedure, variable, &indices, values)
        }
        Fault::ReadsItself(at) => format!("the statement reads `{}`, which it changes", spot(at)),
        Fault::PassedTwice(at) => format!("`{}` is passed twice", spot(at)),
        Fault::WrongLength(variable, declared) => {
            format!("`{}` is not as long as the parameter {declared}", name(variable))
        }
        Fault::UnequalLengths(a, b) => {
            format!("`{}` and `{}` are swapped, and are not equally long", name(a), name(b))
        }
        Fault::NotReduced(at, modulus) => {
            format!("`{}` must be at least 0 and below the modulus, {modulus}", spot(at))
        }
        Fault::ZeroFactor => format!("{way}a factor of 0 cannot be undone"),
        Fault::EvenFactor(factor) => format!("the factor of a word must be odd, and is {factor}"),
        Fault::Remainder(dividend, divisor) => {
            format!("{way}dividing {dividend} by {divisor} leaves a remainder")
        }
        Fault::PopsOnto(at) => format!("{way}`{}` must be 0 to take the top of a stack", spot(at)),
        Fault::Empty(stack) => format!("{way}`{}` is popped, and is empty", name(stack)),
        Fault::NotEntered => format!("{way}this condition must hold when the loop starts"),
        Fault::EnteredAgain => format!("{way}this condition must fail when the loop comes round"),
        Fault::WrongEnd(variable, due) => {
            locals = command.declared();
            format!("{way}the local `{}` must end as {due}", name(variable))
        }
        Fault::Operand(Relation::Ne, _) => "division by zero".to_string(),
        Fault::Operand(_, value) => format!("an exponent or a shift is {value}, which is negative"),
    };
    let promise =
        Promise { zero: vec![], span, broken: message, shown: shown(procedure, command, locals) };
    Ok(Broken::of(&promise, |variable| values[variable].clone()))
}

fn out_of_range(
    procedure: &Procedure,
    variable: usize,
    indices: &[Int],
    values: &[Value],
) -> String {
    let (name, lengths) = (&procedure.variables[variable], &values[variable].list().lengths);
    if procedure.types[variable].shape == Shape::Stack
        && lengths[0] == 0
        && indices == [Int::NEG_ONE]
    {
        return format!("`{name}` is empty, so its top is out of range");
    }
    let indexed = |count| indices[..count].iter().fold(name.clone(), |at, i| format!("{at}[{i}]"));
    let last = indices.len() - 1;
    let has = counted(lengths[last], if indices.len() < lengths.len() { "row" } else { "cell" });
    format!("`{}` is out of range, since `{}` has {has}", indexed(last + 1), indexed(last))
}

fn spot_name(procedure: &Procedure, Spot { variable, offset }: Spot, values: &[Value]) -> String {
    let indices = offset.map(|offset| values[variable].list().indices(offset));
    format!("{}{}", procedure.variables[variable], indices.unwrap_or_default())
}

/// What an `if`, a `local` of zeros or a call of a term checks last, when it is run this way. The
/// promise's wires are the procedure's variables, and its `zero` is left to whoever gives them places.
pub fn promise_of(procedure: &Procedure, command: &Command, backwards: bool) -> Option<Promise> {
    let (span, broken) = match &command.action {
        Action::If { entry, exit: Some(_), .. } if backwards => {
            let broken = "running backwards, this condition must hold after the first branch is \
                          undone, and fail after the second";
            (entry.span, broken.to_string())
        }
        Action::If { exit: Some(exit), .. } => {
            let broken =
                "the `fi` condition must hold after the first branch, and fail after the second";
            (exit.span, broken.to_string())
        }
        Action::Local { variables, head, .. } => (*head, dirty(procedure, variables)),
        // A procedure makes its own promises, which name a closer line.
        Action::Call { callee, arguments, .. }
            if let Target::Term(term) = &callee.target
                && term.parameters().is_none()
                && term.arity() > arguments.len() =>
        {
            (command.span, format!("`{}` leaves its ancillae dirty", callee.text))
        }
        _ => return None,
    };
    let shown = shown(procedure, command, command.declared());
    Some(Promise { zero: Vec::new(), span, broken, shown })
}

fn dirty(procedure: &Procedure, locals: &[usize]) -> String {
    let is_stack = |local: &usize| procedure.types[*local].shape == Shape::Stack;
    let name = |local: &usize| &procedure.variables[*local];
    match locals {
        [only] if is_stack(only) => format!("the local `{}` does not end empty", name(only)),
        [only] => format!("the local `{}` does not return to 0", name(only)),
        _ if locals.iter().any(is_stack) => "these locals do not all end as 0, or empty".into(),
        _ => "these locals do not all return to 0".into(),
    }
}

pub fn shown(procedure: &Procedure, command: &Command, locals: &[usize]) -> Vec<(String, usize)> {
    let mut shown = [&command.mentioned(), locals].concat();
    shown.sort_unstable();
    // Of too many, the locals in question are the last.
    shown.drain(..shown.len().saturating_sub(MOST_SHOWN.max(locals.len())));
    shown.into_iter().map(|variable| (procedure.variables[variable].clone(), variable)).collect()
}
