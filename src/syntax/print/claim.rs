//! Claims, and the statements of theorems.

use super::formula::{ATOM, Printed, Printer};
use super::{Style, abridged_term};
use crate::algebra::Expr;
use crate::program::{Claim, Exec, Item, Program, Run, Sort, Statement, Variable};
use crate::syntax::parse::power;
use crate::term::Term;

/// A longer term in a claim is cut short.
const LONGEST_TERM: usize = 10_000;

/// A claim over the variables of `statement`.
pub fn claim(program: &Program, statement: &Statement, claim: &Claim, style: Style) -> String {
    let names: Vec<&str> = statement.variables.iter().map(|known| known.name.as_str()).collect();
    let formulas = Printer::new(&names, style);
    Claims { program, lists: &statement.lists, formulas }.claim(claim).text
}

/// What follows a theorem's name: `(n : ℕ) (h : 0 < n) : claim`.
pub fn statement(program: &Program, statement: &Statement, style: Style) -> String {
    let parameters = &statement.variables[..statement.parameters()];
    let mut binders = Vec::new();
    for group in parameters.chunk_by(|a, b| annotation(a, style) == annotation(b, style)) {
        let names: Vec<&str> = group.iter().map(|variable| variable.name.as_str()).collect();
        binders.push(format!("({} : {}) ", names.join(" "), annotation(&group[0], style)));
    }
    let tails = statement.lists.iter().filter(|list| parameters.iter().all(|it| it.name != **list));
    binders.extend(tails.map(|name| format!("({name} : list {}) ", style.pick("ℤ", "Int"))));
    let print = |inner| claim(program, statement, inner, style);
    binders.extend(statement.hypotheses.iter().map(|inner| format!("(h : {}) ", print(inner))));
    format!("{}: {}", binders.concat(), print(&statement.claim))
}

fn annotation(Variable { sort, holds, .. }: &Variable, style: Style) -> String {
    let number = match holds.width {
        Some(width) => format!("u{width}"),
        None if *sort == Sort::Nat => style.pick("ℕ", "Nat").to_string(),
        None => style.pick("ℤ", "Int").to_string(),
    };
    (0..holds.dimensions()).fold(number, |inner, depth| match depth {
        0 => format!("list {inner}"),
        _ => format!("list ({inner})"),
    })
}

struct Claims<'a> {
    program: &'a Program,
    lists: &'a [String],
    formulas: Printer<'a>,
}

impl Claims<'_> {
    fn claim(&self, claim: &Claim) -> Printed {
        let (formulas, inner) = (&self.formulas, |claim| self.claim(claim));
        match claim {
            Claim::Compare(a, relation, b) => {
                formulas.compare(formulas.expression(a), *relation, formulas.expression(b))
            }
            Claim::Holds(condition) => formulas.condition(condition),
            Claim::Arity(subject, relation, count) => {
                let arity = Printed::new(ATOM, format!("{}.arity", word(self.term(subject))));
                formulas.compare(arity, *relation, Printed::new(ATOM, count.to_string()))
            }
            Claim::Run(Run { term, inputs, outputs, tail }) => {
                self.run(term, [inputs, outputs].map(|wires| self.wires(wires, *tail)))
            }
            Claim::Exec(Exec { term, inputs, outputs }) => {
                self.run(term, [inputs, outputs].map(|items| self.items(items)))
            }
            Claim::Not(a) => formulas.not(inner(a)),
            Claim::And(a, b) => formulas.and(inner(a), inner(b)),
            Claim::Or(a, b) => formulas.or(inner(a), inner(b)),
            Claim::Implies(a, b) => formulas.implies(inner(a), inner(b)),
            Claim::Exists(bound, body) => {
                let bound: Vec<&str> = bound.iter().map(|&index| formulas.names[index]).collect();
                let exists = formulas.style.pick("∃", "exists");
                Printed::new(0, format!("{exists} {}, {}", bound.join(" "), inner(body).text))
            }
        }
    }

    fn term(&self, term: &Term) -> String {
        abridged_term(self.program, term, self.formulas.style, LONGEST_TERM)
    }

    fn run(&self, term: &Term, [inputs, outputs]: [Printed; 2]) -> Printed {
        let run = match self.formulas.style.ascii {
            true => format!("ev {}", word(self.term(term))),
            false => format!("‹{}›", self.term(term)),
        };
        Printed::new(power::COMPARE, format!("{run} {} = {}", inputs.at_least(ATOM), outputs.text))
    }

    fn wires(&self, wires: &[Expr], tail: Option<usize>) -> Printed {
        let Some(tail) = tail else {
            return Printed::new(ATOM, format!("[{}]", self.formulas.items(wires)));
        };
        let wire = |wire| self.formulas.expression(wire).at_least(power::PRODUCT) + " :: ";
        Printed::new(power::CONS, wires.iter().map(wire).collect::<String>() + &self.lists[tail])
    }

    fn items(&self, items: &[Item]) -> Printed {
        let items = items.iter().map(|item| match item {
            Item::Number(number) => self.formulas.expression(number).text,
            Item::List(list) => self.formulas.list(list),
        });
        Printed::new(ATOM, format!("[{}]", items.collect::<Vec<_>>().join(", ")))
    }
}

fn word(term: String) -> String {
    if term.contains([' ', '[', '⌊', '^', '⁻']) { format!("({term})") } else { term }
}
