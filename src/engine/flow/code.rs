//! Functions, statements and operations.
//!
//! A [`Var`] holds 8, 16, 32 or 64 bits, and has no sign: operations have. Wherever an operand is
//! used at another size than its own, it is **cut or extended with zeros**. So a negative number is
//! always held in 64 bits. Nothing here can trap, and a [`Cell`] is always inside its list.

use std::sync::Arc;

use crate::procedure::Part;
use crate::source::Span;
use crate::term::Term;

/// What every length is taken to be at most, and the cells of a list too.
pub const MAX_LENGTH: i64 = 1 << 40;

/// The first function is the entry. It too may be called.
#[derive(Debug)]
pub struct Flow {
    pub functions: Vec<Function>,
}

/// A procedure in one direction.
#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub backwards: bool,
    /// One for each of the procedure's. Every operand is a variable that the caller sets, except
    /// that a stated length is a constant. Words are in range, and no two lists overlap.
    pub parameters: Vec<Value>,
    pub body: Block,
    /// For each number and each stack that it may change: which parameter that is, and its value or
    /// its length after the body. Cells are changed in place.
    pub results: Vec<(usize, Operand)>,
    /// By [`Var`]. Each is mentioned.
    pub variables: Vec<Variable>,
    /// By [`ListId`].
    pub lists: Vec<List>,
}

/// It is either defined by one statement, and used only later in that block, or it is
/// [assigned](Statement::Assign).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub usize);

#[derive(Clone, Debug)]
pub struct Variable {
    pub size: Size,
    /// It has 64 bits that are best read with a sign. If an `Add`, `Sub` or `Mul` defines it, that
    /// does not overflow on signed operands.
    pub is_signed: bool,
    /// Of a variable of the source whose value it holds. Many may have the same.
    pub name: Option<Arc<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Size {
    Bits8,
    Bits16,
    Bits32,
    Bits64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    Var(Var),
    /// Of 64 bits.
    Const(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ListId(pub usize);

/// The memory of an array or a stack. Lengths are not part of it: they are operands.
#[derive(Clone, Debug)]
pub struct List {
    pub name: Arc<str>,
    /// As in its type. The cells are stored as `Cells::zeros` chooses, which is at [`Size::of`].
    pub width: Option<usize>,
    pub is_stack: bool,
}

/// What a variable of the source holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// Signed if the variable is an integer, and unsigned if it is a word.
    Number(Operand),
    /// With the length of each dimension.
    List(ListId, Vec<Operand>),
}

pub type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub enum Statement {
    Let(Var, Op),
    /// A signed `Add`, `Sub` or `Mul` of 64 bits, which exits if it overflows.
    Checked(Var, Binary, Operand, Operand, Exit),
    /// Sets a variable that no statement defines: one that a loop carries, or that has a value from
    /// each branch. It is set on every path before it is read.
    Assign(Var, Operand),
    Store(Cell, Operand),
    /// Exits unless the test holds.
    Check(Test, Exit),
    /// It is the last of its block.
    Exit(Exit),
    If(Test, Block, Block),
    For(For),
    /// Repeats until a `Break`.
    Loop(Block),
    /// Leaves the innermost loop, which is a `Loop`. It is the last of its block.
    Break,
    /// Gives a local list this many cells of 0, at most `MAX_CELLS`; a stack gets none. It exits if
    /// there is no memory.
    Make(ListId, Operand, Exit),
    /// Ends a list that a `Make` of the same block began. Its cells may hold anything. It is
    /// missing if the block ends in an `Exit`.
    Free(ListId),
    /// Makes room for one more cell in a stack that holds this many, and keeps those. It exits if
    /// it cannot.
    Reserve(ListId, Operand, Exit),
    /// Exchanges the memory of two stacks, or of two arrays that both have this many cells. Either
    /// may be a parameter, and then the caller sees the exchange.
    Swap(ListId, ListId, Operand),
    Call(Call),
    /// Runs other code on these integers, and defines a result for each. It exits if a value does
    /// not fit or a promise is broken.
    Foreign(Foreign, Vec<Operand>, Vec<Var>, Exit),
}

#[derive(Clone, Debug)]
pub enum Foreign {
    /// Its further wires start as 0, and must end so.
    Term(Term),
    /// A plain statement, on the variables that it mentions, by the key that the options gave it.
    Statement { key: usize, backwards: bool },
}

/// It is computed at the size of the variable that it defines, unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Copy(Operand),
    Binary(Binary, Operand, Operand),
    /// The first if the test holds.
    Select(Test, Operand, Operand),
    /// The variable has the size of the list's cells.
    Load(Cell),
    /// Rounded down, of a number from 0 to 2⁶³ − 1.
    Sqrt(Operand),
    /// `a * b % m`, unsigned, with a product of 128 bits. `m` is not 0.
    MulMod(Operand, Operand, Operand),
}

/// Sums and products wrap. The amount of a shift or a rotation is below the size. Division is
/// unsigned, and not by 0. `ShiftRightSigned` and `MulHigh` come only at 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// The upper half of the unsigned product.
    MulHigh,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
    RotateLeft,
    Div,
    Rem,
}

/// A comparison at 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test(pub Comparison, pub Operand, pub Operand);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Unequal,
    /// Signed.
    Less,
    LessOrEqual,
    /// Unsigned.
    Below,
    BelowOrEqual,
}

/// The cell at `index + plus`, counting row by row. The sum wraps at 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub list: ListId,
    pub index: Operand,
    pub plus: i64,
    /// In an [independent](For::is_independent) loop: by how many cells it moves when the counter
    /// rises by 1, if that is a constant.
    pub stride: Option<i64>,
}

/// The counter, of 64 bits and signed, takes each value from `from` up to `to − 1`, or the same
/// values `downwards`. There is no round if `from ≥ to`. The body changes none of the three.
#[derive(Clone, Debug)]
pub struct For {
    /// The head of the statement that it stands for, or the statement whose expression it is in.
    pub span: Span,
    pub counter: Var,
    pub from: Operand,
    pub to: Operand,
    pub downwards: bool,
    pub body: Block,
    /// No round reads or writes a cell that another writes, and the body has only `Let`, `Checked`,
    /// `Check` and `Store`, with every `Store` after all else. So several rounds can be computed at
    /// once, and if one of them would exit, they can be done again one by one.
    pub is_independent: bool,
}

#[derive(Clone, Debug)]
pub struct Call {
    /// An index into [`Flow::functions`].
    pub function: usize,
    /// One for each parameter. Where a parameter's length is a constant, the argument's is unused.
    pub arguments: Vec<Value>,
    /// It defines one for each of [`Function::results`].
    pub results: Vec<Var>,
    /// For a call that cannot be made, since the recursion is too deep. It stands before the call.
    pub exit: Exit,
    /// The caller's part of the state, if the callee exits. Its last position is that of the
    /// callee's body, and is the callee's first; it has no frame for the callee.
    pub during: Arc<Resume>,
}

/// Machine words can go no further. Whatever the cause, `exec` can go on from `resume`, as it could
/// if the statement had no need to exit.
#[derive(Clone, Debug)]
pub struct Exit {
    pub cause: Cause,
    /// For a broken promise, the place that `exec` names.
    pub span: Span,
    pub resume: Arc<Resume>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// `exec` is sure to stop too. With a few words on what went wrong.
    Broken(&'static str),
    Overflow,
    /// Of cells, of memory or of the depth of calls.
    Limit,
    /// A word of more than 64 bits, or what the options leave to the caller.
    Unsupported,
    /// The statement would make too much code.
    TooLong,
}

/// A state of `procedure::Run`, from the function's own frame inwards. It is between two steps: a
/// statement is about to begin, or a block is about to be left.
#[derive(Clone, Debug, Default)]
pub struct Resume {
    /// One for each of the run's cursors. The first is in the function's body, and each other in a
    /// block of the statement that the one before it began last.
    pub positions: Vec<Position>,
    /// For the function, and then each call among the positions: the variables in scope, by their
    /// numbers. One that has been passed whole to the next frame is left out.
    pub frames: Vec<Vec<(usize, Value)>>,
    /// Stores that have been put off, and must be done first.
    pub stores: Vec<(Cell, Operand)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Position {
    /// For the first of a function it means nothing.
    pub part: Part,
    /// How many statements of the block have been begun, in the order in which it runs.
    pub begun: usize,
    /// In a counted loop.
    pub rounds: Option<Rounds>,
}

/// After the round at hand, `high − low − less` are left. The operands are signed.
#[derive(Clone, Copy, Debug)]
pub struct Rounds {
    pub high: Operand,
    pub low: Operand,
    pub less: i64,
}
