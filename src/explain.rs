//! Puts a verdict into words, in the user's own names.

use crate::algebra::{Condition, Expr, Int};
use crate::program::{Claim, Diagnostic, Program, Statement, Theorem};
use crate::prove::{Counterexample, Leftover, Observation, OpenLoop, Unknown, Verdict};
use crate::syntax::print::{self, Style};
use crate::term::Term;

/// Terms are cut to about this many characters.
const TERM_LENGTH: usize = 60;

/// What there is to say beyond the word, as lines.
pub fn details(program: &Program, theorem: &Theorem, verdict: &Verdict) -> Vec<String> {
    let statement = match &theorem.statement {
        Ok(statement) => statement,
        Err(reason) => return vec![reason.clone()],
    };
    let explainer = Explainer { program, statement };
    match verdict {
        Verdict::Proved | Verdict::Skipped => Vec::new(),
        Verdict::Refuted(counterexample) => explainer.counterexample(counterexample),
        Verdict::Unknown(Unknown::Open(leftover, tried)) => explainer.leftover(leftover, tried),
        Verdict::Unknown(Unknown::Stopped(limit)) => vec![limit.to_string()],
        Verdict::Unknown(Unknown::NotPlain) => {
            vec!["the search for proofs takes only integers and plain procedures".to_string()]
        }
        Verdict::Unknown(Unknown::Fault(why)) => {
            vec![format!("internal error: {why}; please report this as a fault in rpp")]
        }
    }
}

/// The warning about what [`Prover::broken_inside_a_term`](crate::prove::Prover) has found.
pub fn broken_inside_a_term(
    program: &Program,
    theorem: &Theorem,
    found: Counterexample,
) -> Diagnostic {
    let lines = details(program, theorem, &Verdict::Refuted(Box::new(found)));
    let lines: Vec<&str> = lines.iter().map(|line| line.trim()).collect();
    let message =
        format!("`{}` covers a run that `rpp run` rejects: {}", theorem.name, lines.join(": "));
    Diagnostic::warning(theorem.span, message)
        .help("inside a larger term a procedure means its term, which makes no promises")
}

/// Each parameter's name and value.
pub fn assignment(statement: &Statement, counterexample: &Counterexample) -> Vec<(String, String)> {
    let numbers = statement.variables.iter().zip(&counterexample.parameters);
    let numbers = numbers.map(|(variable, value)| (variable.name.clone(), value.to_string()));
    let lists = statement.lists.iter().map(|name| (name.clone(), wires(&[])));
    numbers.chain(lists).collect()
}

struct Explainer<'a> {
    program: &'a Program,
    statement: &'a Statement,
}

impl Explainer<'_> {
    fn counterexample(&self, counterexample: &Counterexample) -> Vec<String> {
        let equate = |(name, value): (String, String)| format!("{name} = {value}");
        let values: Vec<_> =
            assignment(self.statement, counterexample).into_iter().map(equate).collect();
        let mut lines =
            Vec::from_iter((!values.is_empty()).then(|| format!("at {}", values.join(", "))));
        let witness = |(variable, value): &(usize, Int)| {
            equate((self.statement.variables[*variable].name.clone(), value.to_string()))
        };
        let witnesses: Vec<String> = counterexample.witnesses.iter().map(witness).collect();
        for observation in &counterexample.observations {
            match observation {
                Observation::Run { term, input, expected, actual } => {
                    let run = format!("‹{}› {}", self.term(term), wires(input));
                    if expected == actual {
                        lines.push(format!("{run} = {}", wires(actual)));
                    } else {
                        lines.push(run);
                        lines.push(format!("  expected {}", wires(expected)));
                        lines.push(format!("  actual   {}", wires(actual)));
                    }
                }
                Observation::Broken { term, input, broken } => {
                    let Diagnostic { message, .. } = broken.diagnostic();
                    let place = self.program.sources.place(broken.span);
                    lines.push(format!(
                        "‹{}› {} breaks a promise at {place}",
                        self.term(term),
                        wires(input)
                    ));
                    lines.push(format!("  {message}"));
                }
                Observation::Comparison(claim, left, right) => {
                    let given = if witnesses.is_empty() {
                        String::new()
                    } else {
                        format!("with {}, ", witnesses.join(", "))
                    };
                    lines
                        .push(format!("{given}{} compares {left} with {right}", self.claim(claim)));
                }
            }
        }
        lines
    }

    fn leftover(&self, leftover: &Leftover, inductions: &[usize]) -> Vec<String> {
        let names = self.names(leftover);
        let conjunction = |conditions: &[Condition]| {
            let all =
                conditions.iter().rev().cloned().reduce(|b, a| Condition::And(a.into(), b.into()));
            all.map(|all| print::condition(&names.condition(&all), &names.text, Style::default()))
        };
        let list = |exprs: &[Expr]| {
            let print = |e| print::expression(&names.expression(e), &names.text, Style::default());
            format!("[{}]", exprs.iter().map(print).collect::<Vec<_>>().join(", "))
        };
        let goal = conjunction(&leftover.goals).unwrap_or_else(|| match leftover.promise {
            Some(_) => "every promise in the loop below is kept".to_string(),
            None => self.claim(&self.statement.claim),
        });
        let mut lines = vec![format!("left to prove: {goal}")];
        if let Some(Some(promise)) = &leftover.promise {
            let place = self.program.sources.place(promise.span);
            lines.push(format!("or else:       {}, at {place}", promise.broken));
        }
        lines.extend(conjunction(&leftover.given).map(|case| format!("in the case:   {case}")));
        let run = |open: &OpenLoop| {
            let (term, inputs, outputs) = self.as_written(open);
            format!("‹{term}› {} = {}", list(&inputs), list(&outputs))
        };
        for open in &leftover.loops {
            let at = |(span, _)| format!(" at {}", self.program.sources.place(span));
            let place = open.term.place().map_or(String::new(), at);
            lines.push(format!("where:         {}", run(open)));
            lines.push(format!("no closed form or theorem covers this loop{place}"));
        }
        if !inductions.is_empty() {
            let tried: Vec<_> = inductions.iter().map(|&on| names.text[on].as_str()).collect();
            lines
                .push(format!("induction on {} does not carry the claim over", tried.join(" or ")));
        }
        lines.push("no counterexample was found".to_string());
        lines.push(match leftover.loops.first() {
            Some(open) => {
                let unknown = names.unknown_in(&self.as_written(open).2).join(" ");
                let lemma = format!("∃ {unknown}, {} ∧ …", run(open));
                format!("help: state what every round keeps true, in the claim or an earlier one: {lemma}")
            }
            None => "help: prove a step towards it first, then add `:= by use thatLemma(…)`; \
                     or add `:= by split CONDITION`"
                .to_string(),
        });
        lines
    }

    /// A loop's term, inputs and outputs. One in a procedure has no term that its author would
    /// know, and is shown on its variables alone.
    fn as_written(&self, open: &OpenLoop) -> (String, Vec<Expr>, Vec<Expr>) {
        let variables = open.term.place().map(|found| found.1).unwrap_or_default();
        if let Some(term) = open.term.as_term().filter(|_| variables.is_empty()) {
            return (self.term(term), open.inputs.clone(), open.outputs.clone());
        }
        let named = |all: &[Expr]| variables.iter().map(|(_, wire)| all[*wire].clone()).collect();
        let header: Vec<&str> = variables.iter().map(|(name, _)| &**name).collect();
        (format!("loop({})", header.join(", ")), named(&open.inputs), named(&open.outputs))
    }

    /// The parameters keep their names, and an unknown takes that of an `∃` or of a procedure's
    /// variable. Any other gets `w` and a number.
    fn names(&self, leftover: &Leftover) -> Names {
        let parameters = self.statement.parameters();
        let mut variables: Vec<usize> = (0..parameters).collect();
        let mut note = |expr: &Expr| match expr {
            Expr::Var(variable) if !variables.contains(variable) => variables.push(*variable),
            _ => {}
        };
        let loops = leftover.loops.iter().flat_map(|open| open.inputs.iter().chain(&open.outputs));
        loops.for_each(|expr| expr.walk(&mut note));
        leftover
            .goals
            .iter()
            .chain(&leftover.given)
            .for_each(|condition| condition.walk(&mut note));
        let mut text: Vec<String> =
            self.statement.variables[..parameters].iter().map(|known| known.name.clone()).collect();
        let mut numbers = 1..;
        for &variable in &variables[parameters..] {
            let witness = leftover.witnesses.iter().find(|witness| witness.0 == variable);
            let own = witness.map(|witness| self.statement.variables[witness.1].name.clone());
            let own = own.or_else(|| {
                leftover.loops.iter().find_map(|open| {
                    let holds_it =
                        |named: &&(String, usize)| open.outputs[named.1] == Expr::Var(variable);
                    Some(open.term.place()?.1.iter().find(holds_it)?.0.clone())
                })
            });
            let mut name =
                own.unwrap_or_else(|| format!("w{}", numbers.next().unwrap_or_default()));
            while text.contains(&name) {
                name.push('\'');
            }
            text.push(name);
        }
        Names { variables, text, parameters }
    }

    fn term(&self, term: &Term) -> String {
        print::abridged_term(self.program, term, Style::default(), TERM_LENGTH)
    }

    fn claim(&self, claim: &Claim) -> String {
        print::claim(self.program, self.statement, claim, Style::default())
    }
}

/// Names for the variables of a [`Leftover`], whose numbers have gaps.
struct Names {
    variables: Vec<usize>,
    text: Vec<String>,
    parameters: usize,
}

impl Names {
    fn variable(&self, variable: usize) -> Expr {
        Expr::Var(self.variables.iter().position(|known| *known == variable).unwrap_or(0))
    }

    fn expression(&self, expr: &Expr) -> Expr {
        expr.substitute(&|variable| self.variable(variable))
    }

    fn condition(&self, condition: &Condition) -> Condition {
        condition.substitute(&|variable| self.variable(variable))
    }

    fn unknown_in(&self, exprs: &[Expr]) -> Vec<&str> {
        let named = self.variables.iter().zip(&self.text).skip(self.parameters);
        let mut used: Vec<_> = named
            .filter_map(|(variable, name)| {
                Some((exprs.iter().position(|e| e.mentions(*variable))?, &**name))
            })
            .collect();
        used.sort_unstable();
        used.into_iter().map(|(_, name)| name).collect()
    }
}

fn wires(values: &[Int]) -> String {
    format!("[{}]", values.iter().map(Int::to_string).collect::<Vec<_>>().join(", "))
}
