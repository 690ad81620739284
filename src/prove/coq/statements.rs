//! Statements and `primrec` functions as a person reads them.
//!
//! Each must be what `theories/Checker/Language.v` computes from the same thing as data.

use std::sync::Arc;

use super::definitions::{Definitions, Key, Kind};
use super::phrase::{Phrase, level};
use crate::algebra::{Body, Condition, Expr, Function, Operator, Relation};
use crate::program::{Sort, not_plain};
use crate::prove::kernel::{Claim, Code, Run, Statement};

/// The identifiers of a statement's variables and lists.
struct Locals<'a> {
    variables: &'a [String],
    lists: &'a [String],
}

/// The bounds of the natural parameters, and then the hypotheses.
pub fn premises(statement: &Statement) -> Vec<Claim> {
    let naturals = statement.variables.iter().enumerate().filter(|(_, v)| v.sort == Sort::Nat);
    let bound = |(index, _)| Claim::Compare(Expr::constant(0), Relation::Le, Expr::Var(index));
    naturals.map(bound).chain(statement.hypotheses.iter().cloned()).collect()
}

impl Definitions<'_> {
    /// What follows a theorem's name: a colon and the proposition.
    pub fn statement(&mut self, statement: &Statement) -> String {
        let premises = premises(statement);
        let names = statement.variables.iter().map(|variable| &variable.name);
        let names: Vec<&str> = names.chain(&statement.lists).map(String::as_str).collect();
        let print = |definitions: &mut Self| {
            let identifiers = definitions.locals(names.iter().copied());
            let (variables, lists) = identifiers.split_at(statement.variables.len());
            let locals = Locals { variables, lists };
            let mut claim = definitions.claim(&statement.claim, &locals);
            for premise in premises.iter().rev() {
                claim = definitions.claim(premise, &locals).right(level::ARROW, "->", &claim);
            }
            let integers = binder(&variables[..statement.parameters()], "Z");
            match (integers + &binder(lists, "list Z")).trim_end() {
                "" => format!(":\n  {claim}"),
                parameters => format!(": forall {parameters},\n  {claim}"),
            }
        };
        // The variables must not hide what the statement names, so that is defined first.
        print(self);
        print(self)
    }

    fn claim(&mut self, claim: &Claim, locals: &Locals) -> Phrase {
        let mut connect = |a: &Claim, level, operator, b: &Claim| {
            self.claim(a, locals).right(level, operator, &self.claim(b, locals))
        };
        match claim {
            Claim::And(a, b) => connect(a, level::AND, "/\\", b),
            Claim::Or(a, b) => connect(a, level::OR, "\\/", b),
            Claim::Implies(a, b) => connect(a, level::ARROW, "->", b),
            Claim::Not(a) => {
                let negated = self.claim(a, locals).below(level::COMPARISON);
                Phrase::new(level::NOT, format!("~ {negated}"))
            }
            Claim::Compare(a, relation, b) => {
                let (a, b) = (self.expr(a, locals.variables), self.expr(b, locals.variables));
                a.left(level::COMPARISON, symbol(*relation), &b)
            }
            Claim::Arity(term, relation, number) => {
                let arity = Phrase::apply("Z.of_nat", [Phrase::apply("arity", [self.term(term)])]);
                arity.left(level::COMPARISON, symbol(*relation), &Phrase::decimal(number))
            }
            Claim::Run(run @ Run { term: Code::Term(term), .. }) => {
                let tail = run.tail.map(|list| locals.lists[list].as_str());
                let inputs = self.wires(&run.inputs, tail, locals.variables);
                let outputs = self.wires(&run.outputs, tail, locals.variables);
                let before = Phrase::apply(&format!("‹{}›", self.term(term)), [inputs]);
                before.left(level::COMPARISON, "=", &outputs)
            }
            Claim::Holds(_) | Claim::Exec(_) => not_plain(),
            Claim::Run(run) => self.procedure_run(run, locals),
            Claim::Exists(bound, body) => {
                let bound: Vec<&str> =
                    bound.iter().map(|&v| locals.variables[v].as_str()).collect();
                let body = self.claim(body, locals);
                Phrase::new(level::BINDER, format!("exists {} : Z, {body}", bound.join(" ")))
            }
        }
    }

    /// Values past the parameters pass through, so they are only compared. A tail says nothing.
    fn procedure_run(&mut self, run: &Run, locals: &Locals) -> Phrase {
        let (declared, backwards) = run.term.procedure().expect("a theorem has no other block");
        let [(inputs, passed), (outputs, kept)] =
            [&run.inputs, &run.outputs].map(|list| list.split_at(run.term.arity()));
        let [inputs, outputs, passed_list, kept] =
            [inputs, outputs, passed, kept].map(|list| self.wires(list, None, locals.variables));
        let hidden = self.own.contains("Some")
            || locals.variables.iter().chain(locals.lists).any(|name| name == "Some");
        let result = Phrase::apply(if hidden { "Datatypes.Some" } else { "Some" }, [outputs]);
        let head = if backwards { "Exec.unexec" } else { "Exec.exec" };
        let call = Phrase::apply(head, [Phrase::atom(self.procedure(declared)), inputs]);
        let succeeds = call.left(level::COMPARISON, "=", &result);
        if passed.is_empty() {
            return succeeds;
        }
        succeeds.right(level::AND, "/\\", &passed_list.left(level::COMPARISON, "=", &kept))
    }

    fn wires(&mut self, wires: &[Expr], tail: Option<&str>, variables: &[String]) -> Phrase {
        let wires = wires.iter().map(|wire| self.expr(wire, variables));
        let Some(tail) = tail else { return Phrase::list(wires) };
        let heads: String = wires.map(|wire| wire.at_most(level::SUM) + " :: ").collect();
        Phrase::new(level::COMPARISON - 1, heads + tail)
    }

    fn expr(&mut self, expr: &Expr, variables: &[String]) -> Phrase {
        let mut inner = |expr: &Expr| self.expr(expr, variables);
        match expr {
            Expr::Const(value) => Phrase::decimal(value),
            Expr::Var(index) => Phrase::atom(variables[*index].as_str()),
            Expr::Neg(a) => Phrase::new(level::SUM, format!("- {}", inner(a).below(level::POWER))),
            Expr::Add(a, b) => inner(a).left(level::SUM, "+", &inner(b)),
            Expr::Sub(a, b) => inner(a).left(level::SUM, "-", &inner(b)),
            Expr::Mul(a, b) => inner(a).left(level::PRODUCT, "*", &inner(b)),
            Expr::Pow(base, exponent) => {
                inner(base).right(level::POWER, "^", &Phrase::atom(exponent.to_string()))
            }
            Expr::Apply(operator, arguments) => {
                let arguments = arguments.iter().map(inner).collect();
                self.operator(operator, arguments)
            }
            Expr::If(test, a, b) => {
                let (a, b, test) = (inner(a), inner(b), self.condition(test, variables));
                Phrase::new(level::BINDER, format!("if {test} then {a} else {b}"))
            }
            _ => not_plain(),
        }
    }

    pub fn operator(&mut self, operator: &Operator, arguments: Vec<Phrase>) -> Phrase {
        let (head, part) = self.operator_name(operator);
        let call = Phrase::apply(&head, arguments);
        part.map_or(call.clone(), |part| Phrase::apply(part, [call]))
    }

    /// Coq's function, and if that gives a pair, the part of it that is meant.
    pub fn operator_name(&mut self, operator: &Operator) -> (String, Option<&'static str>) {
        let head = match operator {
            Operator::Div => "ediv",
            Operator::Mod => "emod",
            Operator::Sqrt => "Z.sqrt",
            Operator::Abs => "Z.abs",
            Operator::Min => "Z.min",
            Operator::Max => "Z.max",
            Operator::Monus => "monus",
            Operator::Mkpair => "Pair.mkpair",
            Operator::First | Operator::Second => {
                let part = if *operator == Operator::First { "fst" } else { "snd" };
                return ("Pair.unpair".to_string(), Some(part));
            }
            Operator::Call(function) => &self.function(function),
            _ => not_plain(),
        };
        (head.to_string(), None)
    }

    fn condition(&mut self, test: &Condition, variables: &[String]) -> Phrase {
        let mut inner = |test: &Condition| self.condition(test, variables);
        match test {
            Condition::Not(a) => Phrase::apply("negb", [inner(a)]),
            Condition::And(a, b) => inner(a).left(level::PRODUCT, "&&", &inner(b)),
            Condition::Or(a, b) => inner(a).left(level::SUM, "||", &inner(b)),
            Condition::Implies(a, b) => Phrase::apply("implb", [inner(a), inner(b)]),
            Condition::Compare(a, relation, b) => {
                let (a, b) = (self.expr(a, variables), self.expr(b, variables));
                match relation {
                    Relation::Ne => Phrase::apply("negb", [a.left(level::COMPARISON, "=?", &b)]),
                    _ => a.left(level::COMPARISON, &format!("{}?", symbol(*relation)), &b),
                }
            }
            _ => not_plain(),
        }
    }

    /// The identifier of a function, which is defined on first use.
    pub fn function(&mut self, function: &Arc<Function>) -> String {
        if let Some(identifier) = self.functions.get(function) {
            return identifier.clone();
        }
        for callee in function.body.expressions().into_iter().flat_map(Expr::calls) {
            self.function(&callee);
        }
        let identifier = self.identifier(Key::Function(function.clone()), &function.name);
        let names = function.parameters.iter().map(String::as_str);
        let mut variables = self.locals(names.chain(["previous"]));
        let parameters = variables[..function.parameters.len()].to_vec();
        let value = match &function.body {
            Body::Direct(body) => self.expr(body, &variables),
            Body::Recursive { on, base, step } => {
                let (count, previous) = (&parameters[*on], &variables[parameters.len()]);
                let step = format!("fun {count} {previous} => {}", self.expr(step, &variables));
                variables[*on] = "0".to_string();
                let (base, count) = (self.expr(base, &variables), Phrase::atom(count.as_str()));
                Phrase::apply("recurse", [base, Phrase::new(level::BINDER, step), count])
            }
            _ => not_plain(),
        };
        let clamp = |parameter| format!("let {parameter} := Z.max {parameter} 0 in\n  ");
        let body = parameters.iter().map(clamp).collect::<String>() + &value.text;
        let signature = format!("{}: Z", binder(&parameters, "Z"));
        self.emit(Kind::Parametric, &identifier, &signature, &body);
        self.functions.insert(function.clone(), identifier.clone());
        identifier
    }
}

fn binder(names: &[String], sort: &str) -> String {
    if names.is_empty() { String::new() } else { format!("({} : {sort}) ", names.join(" ")) }
}

fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Eq => "=",
        Relation::Ne => "<>",
        Relation::Lt => "<",
        Relation::Le => "<=",
        Relation::Gt => ">",
        Relation::Ge => ">=",
    }
}
