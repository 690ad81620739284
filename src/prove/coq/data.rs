//! Statements, functions and terms as the data of `theories/Checker/`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use super::graph::{Graph, Shape};
use super::phrase::{Phrase, level, sentence};
use super::spelling::relation_name;
use super::statements::premises;
use crate::algebra::{Body, Condition, Expr, Function, Operator, Relation};
use crate::program::not_plain;
use crate::prove::kernel::{Claim, Code, Statement};
use crate::source::Span;
use crate::term::Term;

/// Longer data gets a definition of its own, so that Coq's parser never goes deep.
const MAX_INLINE_BYTES: usize = 2_000;

/// The most items in the written part of a list.
pub const MAX_INLINE_ITEMS: usize = 100;

pub struct Data<'a> {
    pub definitions: Definitions<'a>,
    pub graph: Graph,
    /// The definitions made since this was last taken.
    pub text: String,
    /// Each calls only earlier ones.
    pub functions: Vec<Arc<Function>>,
    pub procedures: Declarations,
    pub blocks: Blocks,
    function_numbers: FxHashMap<Arc<Function>, usize>,
    shared: FxHashMap<String, Phrase>,
}

/// The procedures so far, each after those that it calls.
#[derive(Default)]
pub struct Declarations {
    /// Where each is declared.
    pub spans: Vec<Span>,
    pub numbers: FxHashMap<Span, usize>,
    pub data: Vec<Phrase>,
}

/// The blocks so far, each after its parts and next to its inverse. Equal blocks have one number.
#[derive(Default)]
pub struct Blocks {
    /// They count from 1.
    pub numbers: FxHashMap<Code, usize>,
    pub data: Vec<Phrase>,
}

pub fn number(value: impl ToString) -> Phrase {
    Phrase::atom(value.to_string())
}

pub fn optional(value: Option<usize>) -> Phrase {
    Phrase::apply(if value.is_some() { "Some" } else { "None" }, value.map(number))
}

impl<'a> Data<'a> {
    pub fn new(definitions: Definitions<'a>) -> Data<'a> {
        Data {
            definitions,
            graph: Graph::default(),
            text: String::new(),
            functions: Vec::new(),
            procedures: Declarations::default(),
            blocks: Blocks::default(),
            function_numbers: FxHashMap::default(),
            shared: FxHashMap::default(),
        }
    }

    /// A constant for this data, which is defined on first use.
    pub fn share(&mut self, data: Phrase) -> Phrase {
        let name = format!("d{}", self.shared.len());
        let shared = self.shared.entry(data.to_string()).or_insert_with(|| {
            self.text += &sentence(&format!("Definition {name} := {data}"));
            Phrase::atom(name)
        });
        shared.clone()
    }

    pub fn shorten(&mut self, data: Phrase) -> Phrase {
        if data.text.len() > MAX_INLINE_BYTES { self.share(data) } else { data }
    }

    pub fn node(&mut self, head: &str, arguments: impl IntoIterator<Item = Phrase>) -> Phrase {
        self.shorten(Phrase::apply(head, arguments))
    }

    /// `scope` is that of the numerals among the items, such as `%positive`.
    pub fn scoped_list(&mut self, items: Vec<Phrase>, scope: &str) -> Phrase {
        let mut pieces = items
            .chunks(MAX_INLINE_ITEMS)
            .rev()
            .map(|piece| Phrase::atom(format!("{}{scope}", Phrase::list(piece.iter().cloned()))));
        let last = pieces.next().unwrap_or_else(|| Phrase::list([]));
        pieces.fold(last, |rest, piece| self.share(Phrase::apply("app", [piece, rest])))
    }

    pub fn list(&mut self, items: Vec<Phrase>) -> Phrase {
        self.scoped_list(items, "")
    }

    pub fn term(&mut self, term: &Term) -> Phrase {
        number(self.graph.term(&mut self.definitions, term))
    }

    /// Every term so far.
    pub fn shapes(&mut self) -> Phrase {
        let shapes = self.graph.shapes.clone().iter().map(|shape| self.shape(shape)).collect();
        self.list(shapes)
    }

    fn shape(&mut self, shape: &Shape) -> Phrase {
        let numbers = |numbers: &[usize]| numbers.iter().map(number).collect::<Vec<_>>();
        match shape {
            Shape::Leaf(head, width) => Phrase::apply(head, width.map(number)),
            Shape::Node(head, parts) => Phrase::apply(head, numbers(parts)),
            Shape::Rewire(front) => Phrase::apply("SRewire false", [self.list(numbers(front))]),
            Shape::Chain(head, parts) => {
                Phrase::apply(head, [self.scoped_list(numbers(parts), "%positive")])
            }
        }
    }

    /// Every function so far.
    pub fn function_bodies(&mut self) -> Phrase {
        let functions = self.functions.clone();
        let body = |function: Arc<Function>| match &function.body {
            Body::Direct(body) => Phrase::apply("Direct", [self.expr(body)]),
            Body::Recursive { on, base, step } => {
                let (on, previous) = (number(on), number(function.parameters.len()));
                Phrase::apply("Recursive", [on, previous, self.expr(base), self.expr(step)])
            }
            _ => not_plain(),
        };
        let bodies = functions.into_iter().map(body).collect();
        self.list(bodies)
    }

    pub fn function(&mut self, function: &Arc<Function>) -> usize {
        if let Some(&known) = self.function_numbers.get(function) {
            return known;
        }
        for callee in function.body.expressions().into_iter().flat_map(Expr::calls) {
            self.function(&callee);
        }
        self.function_numbers.insert(function.clone(), self.functions.len());
        self.functions.push(function.clone());
        self.functions.len() - 1
    }

    /// A theorem that is `shown` to people speaks of procedures, and a lemma in a proof of blocks.
    pub fn statement(&mut self, statement: &Statement, shown: bool) -> Phrase {
        let premises =
            premises(statement).iter().map(|premise| self.claim(premise, shown)).collect();
        let counts = [statement.parameters(), statement.lists.len()].map(number);
        let claims = [self.list(premises), self.claim(&statement.claim, shown)];
        Phrase::apply("Statement", counts.into_iter().chain(claims))
    }

    fn claim(&mut self, claim: &Claim, shown: bool) -> Phrase {
        let (head, arguments) = match claim {
            Claim::Holds(_) | Claim::Exec(_) => not_plain(),
            Claim::Compare(a, r, b) => ("Compare", vec![self.expr(a), relation(*r), self.expr(b)]),
            Claim::Run(run) => {
                let (inputs, outputs) = (self.exprs(&run.inputs), self.exprs(&run.outputs));
                ("Run", vec![self.runner(&run.term, shown), inputs, outputs, optional(run.tail)])
            }
            Claim::Arity(term, r, bound) => {
                ("Arity", vec![self.term(term), relation(*r), Phrase::integer(bound)])
            }
            Claim::Not(a) => ("Not", vec![self.claim(a, shown)]),
            Claim::And(a, b) => ("Both", vec![self.claim(a, shown), self.claim(b, shown)]),
            Claim::Or(a, b) => ("Either", vec![self.claim(a, shown), self.claim(b, shown)]),
            Claim::Implies(a, b) => ("Implies", vec![self.claim(a, shown), self.claim(b, shown)]),
            Claim::Exists(bound, body) => {
                let body = self.claim(body, shown);
                return bound.iter().rfold(body, |body, v| self.node("Exists", [number(v), body]));
            }
        };
        self.node(head, arguments)
    }

    fn runner(&mut self, code: &Code, shown: bool) -> Phrase {
        match (code, code.procedure().filter(|_| shown)) {
            (Code::Term(term), _) => Phrase::apply("OfTerm", [self.term(term)]),
            (_, Some((declared, backwards))) => {
                let numbers = [self.procedure(declared), code.arity()].map(number);
                Phrase::apply("OfProcedure", [number(backwards)].into_iter().chain(numbers))
            }
            (_, None) => Phrase::apply("OfBlock", [self.block_number(code)]),
        }
    }

    pub fn exprs(&mut self, exprs: &[Expr]) -> Phrase {
        exprs.iter().rfold(Phrase::atom("End"), |rest, expr| {
            let first = self.expr(expr);
            self.node("More", [first, rest])
        })
    }

    pub fn expr(&mut self, expr: &Expr) -> Phrase {
        let (head, arguments) = match expr {
            Expr::Const(value) => ("Const", vec![Phrase::integer(value)]),
            Expr::Var(index) => ("Var", vec![number(index)]),
            Expr::Neg(a) => ("Neg", vec![self.expr(a)]),
            Expr::Add(a, b) => ("Add", vec![self.expr(a), self.expr(b)]),
            Expr::Sub(a, b) => ("Sub", vec![self.expr(a), self.expr(b)]),
            Expr::Mul(a, b) => ("Mul", vec![self.expr(a), self.expr(b)]),
            Expr::Pow(base, exponent) => ("Pow", vec![self.expr(base), number(exponent)]),
            Expr::Apply(op, arguments) => ("Apply", vec![self.operator(op), self.exprs(arguments)]),
            Expr::If(test, a, b) => ("Choice", vec![self.test(test), self.expr(a), self.expr(b)]),
            _ => not_plain(),
        };
        self.node(head, arguments)
    }

    pub fn test(&mut self, test: &Condition) -> Phrase {
        let (head, arguments) = match test {
            Condition::Compare(a, r, b) => ("Test", vec![self.expr(a), relation(*r), self.expr(b)]),
            Condition::Not(a) => ("TestNot", vec![self.test(a)]),
            Condition::And(a, b) => ("TestAnd", vec![self.test(a), self.test(b)]),
            Condition::Or(a, b) => ("TestOr", vec![self.test(a), self.test(b)]),
            Condition::Implies(a, b) => ("TestImplies", vec![self.test(a), self.test(b)]),
            _ => not_plain(),
        };
        self.node(head, arguments)
    }

    pub fn operator(&mut self, operator: &Operator) -> Phrase {
        Phrase::atom(match operator {
            Operator::Div => "Div",
            Operator::Mod => "Mod",
            Operator::Sqrt => "Sqrt",
            Operator::Abs => "Abs",
            Operator::Min => "Min",
            Operator::Max => "Max",
            Operator::Monus => "Monus",
            Operator::Mkpair => "Mkpair",
            Operator::First => "First",
            Operator::Second => "Second",
            Operator::Call(f) => {
                return Phrase::new(level::APPLICATION, format!("Call {}", self.function(f)));
            }
            _ => not_plain(),
        })
    }
}

fn relation(relation: Relation) -> Phrase {
    Phrase::atom(relation_name(relation))
}
