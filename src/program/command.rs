//! The statements of a procedure, and their parts.

use rustc_hash::FxHashSet;

use crate::algebra::{Condition, Expr, Place};
use crate::source::Span;
use crate::term::Term;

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

/// What a loop tells the prover about its run forwards.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub invariants: Vec<Test>,
    pub decreases: Option<Operand>,
}

impl Callee {
    /// The callee of a plain statement is a term.
    pub fn plain(&self) -> &Term {
        let Target::Term(term) = &self.target else { not_plain() };
        term
    }
}

/// For a pass that is given only plain statements, where it meets any other.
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

    /// As it stands in an update, without its modulus.
    pub fn symbol(&self) -> &'static str {
        match self {
            Operation::Add | Operation::AddModulo(_) => "+=",
            Operation::Subtract | Operation::SubtractModulo(_) => "-=",
            Operation::Xor => "^=",
            Operation::Multiply => "*=",
            Operation::Divide => "/=",
            Operation::RotateLeft => "<<=",
            Operation::RotateRight => ">>=",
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

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut [Command]> {
        let blocks = match &mut self.action {
            Action::Loop { body, .. }
            | Action::Range { body, .. }
            | Action::Local { body, .. }
            | Action::Bind { body, .. } => [Some(body), None],
            Action::If { then: first, otherwise: second, .. }
            | Action::From { first, second, .. }
            | Action::With { setup: first, body: second } => [Some(first), Some(second)],
            _ => [None, None],
        };
        blocks.into_iter().flatten().map(Vec::as_mut_slice)
    }

    /// Those of a loop.
    pub fn hints(&self) -> Option<&Hints> {
        let (Action::Loop { hints, .. } | Action::Range { hints, .. } | Action::From { hints, .. }) =
            &self.action
        else {
            return None;
        };
        Some(hints)
    }

    pub fn hints_mut(&mut self) -> Option<&mut Hints> {
        let (Action::Loop { hints, .. } | Action::Range { hints, .. } | Action::From { hints, .. }) =
            &mut self.action
        else {
            return None;
        };
        Some(hints)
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

    pub(super) fn operands(&self) -> ([Option<&Expr>; 2], [Option<&Test>; 2]) {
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
