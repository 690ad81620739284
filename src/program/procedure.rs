//! Procedures as the user writes them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Type;
use crate::algebra::{Condition, Expr, Place};
use crate::source::{SharedMap, Span};
use crate::term::Term;

/// By the place of the name in the declaration, as in `Name::declared`.
#[derive(Clone, Debug, Default)]
pub struct Procedures(SharedMap<Span, Arc<CheckedProcedure>>);

#[derive(Clone, Debug, Default)]
pub struct Procedure {
    pub name: String,
    /// `Expr::Var` and the commands number these: the parameters, and then the others. Each of those
    /// is declared by one statement, or is one of the contract's `old` values.
    pub variables: Vec<String>,
    /// One for each variable.
    pub types: Vec<Type>,
    /// How many of the variables are parameters.
    pub parameters: usize,
    pub contract: Contract,
    pub body: Vec<Command>,
}

/// A procedure that has passed its static checks.
#[derive(Clone, Debug)]
pub struct CheckedProcedure {
    pub source: Procedure,
    /// For each parameter, whether a call may change it.
    pub changes: Vec<bool>,
    /// Whether all its statements are [plain](Command::is_plain), and its variables integers.
    pub is_plain: bool,
}

/// A run evaluates none of this.
#[derive(Clone, Debug, Default)]
pub struct Contract {
    pub requires: Vec<Test>,
    pub ensures: Vec<Test>,
    pub decreases: Option<Operand>,
    /// Each parameter that a clause or a hint has under `old`, and the variable that stands for it.
    pub old: Vec<(usize, usize)>,
}

/// What a loop tells the prover about its run forwards.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub invariants: Vec<Test>,
    pub decreases: Option<Operand>,
}

/// One statement of a procedure.
#[derive(Clone, Debug)]
pub struct Command {
    pub span: Span,
    pub action: Action,
}

/// A `head` is the part of a statement before its first block.
#[derive(Clone, Debug)]
pub enum Action {
    Update {
        target: Place,
        operation: Operation,
        value: Expr,
    },
    Negate(Place),
    /// Two numbers, arrays or stacks.
    Swap(Place, Place),
    /// `push`, or `pop` if it runs `backwards`.
    Push {
        backwards: bool,
        place: Place,
        stack: usize,
    },
    /// With the program's own words for a failure, if it has any.
    Assert(Test, Option<String>),
    /// One line of a Janus program's output, the same either way.
    Print(Vec<Piece>),
    /// `repeat`, or `for` if it is `signed`.
    Loop {
        signed: bool,
        count: Expr,
        head: Span,
        hints: Hints,
        body: Vec<Command>,
    },
    /// `for index in from..to`, or in `rev from..to` if it goes `downwards`.
    Range {
        index: usize,
        downwards: bool,
        from: Expr,
        to: Expr,
        head: Span,
        hints: Hints,
        body: Vec<Command>,
    },
    /// `from entry { first } loop { second } until exit`
    From {
        entry: Test,
        hints: Hints,
        first: Vec<Command>,
        second: Vec<Command>,
        exit: Test,
    },
    If {
        entry: Test,
        then: Vec<Command>,
        otherwise: Vec<Command>,
        exit: Option<Test>,
    },
    /// Locals that start and end as zeros, or empty. They are made in order.
    Local {
        variables: Vec<usize>,
        head: Span,
        body: Vec<Command>,
    },
    /// `local variable = start { body } delocal end`, of an integer or a word.
    Bind {
        variable: usize,
        start: Operand,
        body: Vec<Command>,
        end: Operand,
    },
    With {
        setup: Vec<Command>,
        body: Vec<Command>,
    },
    /// `call`, or `uncall` if it runs `backwards`.
    Call {
        backwards: bool,
        callee: Callee,
        arguments: Vec<Place>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    AddModulo(Expr),
    SubtractModulo(Expr),
    Xor,
    Multiply,
    Divide,
    RotateLeft,
    RotateRight,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Text(String),
    /// The value of a variable.
    Value(usize),
    /// The lengths of an array, each in brackets.
    Lengths(usize),
}

/// A condition, and the place to name if a promise about it is broken.
#[derive(Clone, Debug)]
pub struct Test {
    pub condition: Condition,
    pub span: Span,
}

/// Likewise for an expression.
#[derive(Clone, Debug)]
pub struct Operand {
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Callee {
    pub target: Target,
    /// As it was written.
    pub text: String,
}

#[derive(Clone, Debug)]
pub enum Target {
    /// Any term, which may be an earlier procedure or the inverse of one.
    Term(Term),
    /// A procedure that has no term yet, such as the caller itself, by its key in [`Procedures`].
    Declared(Span),
}

/// What a call runs.
#[derive(Clone, Copy)]
pub enum Called<'a> {
    /// With whether it is inverted.
    Procedure(&'a Arc<CheckedProcedure>, bool),
    /// Its wires past the arguments start at 0, and must end so.
    Term(&'a Term),
}

impl std::ops::Deref for Procedures {
    type Target = SharedMap<Span, Arc<CheckedProcedure>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Procedures {
    pub fn insert(&mut self, declared: Span, procedure: Arc<CheckedProcedure>) {
        self.0.insert(declared, procedure);
    }

    pub fn all(&self) -> impl Iterator<Item = &Arc<CheckedProcedure>> {
        self.0.values()
    }

    /// The procedure that this term is, or is the inverse of.
    pub fn of(&self, term: &Term) -> Option<&Arc<CheckedProcedure>> {
        self.0.get(&term.procedure()?.declared)
    }

    pub fn called<'a>(&'a self, callee: &'a Callee) -> Called<'a> {
        match &callee.target {
            Target::Declared(key) => Called::Procedure(&self.0[key], false),
            Target::Term(term) => match self.of(term) {
                Some(procedure) => Called::Procedure(procedure, term.is_inverted()),
                None => Called::Term(term),
            },
        }
    }
}

impl CheckedProcedure {
    /// `known` holds the earlier procedures that it calls.
    pub fn new(source: Procedure, changes: Vec<bool>, known: &Procedures) -> CheckedProcedure {
        let Procedure { types, body, .. } = &source;
        let is_plain = types.iter().all(|ty| *ty == Type::INTEGER)
            && body.iter().all(|command| command.is_plain(types, known));
        CheckedProcedure { source, changes, is_plain }
    }
}

impl Callee {
    /// The callee of a plain statement is a term.
    pub fn plain(&self) -> &Term {
        let Target::Term(term) = &self.target else { not_plain() };
        term
    }
}

/// For a pass that is given only [plain](Command::is_plain) statements, where it meets any other.
#[track_caller]
pub fn not_plain() -> ! {
    unreachable!("only plain statements and expressions come here")
}

impl Operation {
    pub fn inverse(&self) -> Operation {
        match self {
            Operation::Add => Operation::Subtract,
            Operation::Subtract => Operation::Add,
            Operation::AddModulo(modulus) => Operation::SubtractModulo(modulus.clone()),
            Operation::SubtractModulo(modulus) => Operation::AddModulo(modulus.clone()),
            Operation::Xor => Operation::Xor,
            Operation::Multiply => Operation::Divide,
            Operation::Divide => Operation::Multiply,
            Operation::RotateLeft => Operation::RotateRight,
            Operation::RotateRight => Operation::RotateLeft,
        }
    }

    pub fn modulus(&self) -> Option<&Expr> {
        match self {
            Operation::AddModulo(modulus) | Operation::SubtractModulo(modulus) => Some(modulus),
            _ => None,
        }
    }

    /// Which of the two plain operations it is.
    pub fn subtracts(&self) -> bool {
        *self == Operation::Subtract
    }
}

impl Command {
    /// The blocks directly inside this statement.
    pub fn blocks(&self) -> impl Iterator<Item = &[Command]> {
        let blocks = match &self.action {
            Action::Loop { body, .. }
            | Action::Range { body, .. }
            | Action::Local { body, .. }
            | Action::Bind { body, .. } => [Some(body), None],
            Action::If { then: first, otherwise: second, .. }
            | Action::From { first, second, .. }
            | Action::With { setup: first, body: second } => [Some(first), Some(second)],
            _ => [None, None],
        };
        blocks.into_iter().flatten().map(Vec::as_slice)
    }

    /// The places that this statement itself changes or passes, a stack aside.
    pub fn places(&self) -> impl Iterator<Item = &Place> {
        let (places, last) = match &self.action {
            Action::Update { target: place, .. }
            | Action::Negate(place)
            | Action::Push { place, .. } => (&[][..], Some(place)),
            Action::Swap(a, b) => (std::slice::from_ref(a), Some(b)),
            Action::Call { arguments, .. } => (&arguments[..], None),
            _ => (&[][..], None),
        };
        places.iter().chain(last)
    }

    /// The variables that it declares for its block.
    pub fn declared(&self) -> &[usize] {
        match &self.action {
            Action::Local { variables, .. } => variables,
            Action::Bind { variable, .. } | Action::Range { index: variable, .. } => {
                std::slice::from_ref(variable)
            }
            _ => &[],
        }
    }

    /// Calls `visit` on the expressions that this statement itself evaluates, and on every one
    /// inside them. The lengths of local arrays are in their types, and are not among them.
    pub fn each_expression(&self, visit: &mut dyn FnMut(&Expr)) {
        self.places().flat_map(|place| &place.indices).for_each(|index| index.walk(visit));
        let (values, tests) = self.operands();
        values.into_iter().flatten().for_each(|value| value.walk(visit));
        tests.into_iter().flatten().for_each(|test| test.condition.walk(visit));
    }

    fn operands(&self) -> ([Option<&Expr>; 2], [Option<&Test>; 2]) {
        match &self.action {
            Action::Update { operation, value, .. } => {
                ([Some(value), operation.modulus()], [None; 2])
            }
            Action::Loop { count, .. } => ([Some(count), None], [None; 2]),
            Action::Range { from, to, .. } => ([Some(from), Some(to)], [None; 2]),
            Action::Bind { start, end, .. } => ([Some(&start.value), Some(&end.value)], [None; 2]),
            Action::Assert(test, _) => ([None; 2], [Some(test), None]),
            Action::If { entry, exit, .. } => ([None; 2], [Some(entry), exit.as_ref()]),
            Action::From { entry, exit, .. } => ([None; 2], [Some(entry), Some(exit)]),
            _ => ([None; 2], [None; 2]),
        }
    }

    /// Whether it is, at every depth, of the part of the language that terms have too: additions to
    /// integer variables, `negate`, `swap`, `repeat`, `for e`, `if`, `local`, `with`, and calls of
    /// terms and of plain procedures. Closed forms and a direct compiler to terms exist for these.
    pub fn is_plain(&self, types: &[Type], known: &Procedures) -> bool {
        let is_integer = |variable: &usize| types[*variable] == Type::INTEGER;
        let form_is_plain = match &self.action {
            Action::Update { operation, .. } => {
                matches!(operation, Operation::Add | Operation::Subtract)
            }
            Action::Call { callee: Callee { target: Target::Term(term), .. }, .. } => {
                known.of(term).is_none_or(|procedure| procedure.is_plain)
            }
            Action::Local { variables, .. } => variables.iter().all(is_integer),
            Action::Negate(_) | Action::Swap(..) => true,
            Action::Loop { .. } | Action::If { .. } | Action::With { .. } => true,
            _ => false,
        };
        let (values, tests) = self.operands();
        form_is_plain
            && self.places().all(|place| is_integer(&place.variable))
            && values.into_iter().flatten().all(Expr::is_plain)
            && tests.into_iter().flatten().all(|test| test.condition.is_plain())
            && self.blocks().flatten().all(|command| command.is_plain(types, known))
    }

    /// The variables from outside that this statement reads or changes, in order of first use.
    pub fn mentioned(&self) -> Vec<usize> {
        let mut found = Vec::new();
        self.mention(&mut FxHashSet::default(), &mut found);
        found
    }

    fn mention(&self, seen: &mut FxHashSet<usize>, found: &mut Vec<usize>) {
        seen.extend(self.declared());
        let mut mention = |variable| found.extend(seen.insert(variable).then_some(variable));
        self.places().for_each(|place| mention(place.variable));
        match &self.action {
            Action::Push { stack, .. } => mention(*stack),
            Action::Print(pieces) => pieces.iter().for_each(|piece| match piece {
                Piece::Value(variable) | Piece::Lengths(variable) => mention(*variable),
                Piece::Text(_) => {}
            }),
            _ => {}
        }
        self.each_expression(&mut |expr| expr.variable().into_iter().for_each(&mut mention));
        self.blocks().flatten().for_each(|command| command.mention(seen, found));
    }
}
