//! Proofs by running, as the steps of `theories/Programs/Tables.v`.

use super::spelling::integer;
use crate::algebra::Int;
use crate::program::{Exec, Item};
use crate::prove::certificate::written::phrase::Phrase;
use crate::prove::certificate::written::{Definitions, Locals};
use crate::prove::kernel::{Claim, Statement};
use crate::prove::programs::{Domain, Table};

impl Definitions<'_> {
    /// The tactics that prove the statement as [`Definitions::statement`] prints it.
    pub(super) fn by_table(&mut self, statement: &Statement, table: &Table) -> String {
        let count = statement.parameters();
        let (locals, spare) =
            self.with_spare_names(statement, 3 * count + statement.hypotheses.len() + 2);
        let premises = self.premises(statement, &locals).len();
        let ([fuel, run], spare) = (spare.first_chunk().expect("there are enough"), &spare[2..]);
        let (within, premises) = (&spare[..count], spare[count..count + premises].join(" "));
        let introduced =
            [&locals.binders[..count], &locals.lists].concat().join(" ") + " " + &premises;
        let mut script =
            String::from_iter((introduced != " ").then(|| format!("intros {introduced}.\n")));
        for ((name, domain), within) in locals.binders.iter().zip(&table.domains).zip(within) {
            let span = |from: &Int, to: Int| Phrase::apply("Claims.span", [from, &to].map(integer));
            let values = match domain {
                Domain::Numbers(least, greatest) => span(least, greatest + Int::ONE).to_string(),
                Domain::Lists { width, longest } => {
                    format!("Tables.lists_of (Claims.span 0 (2 ^ {width})) (Z.to_nat {longest})")
                }
            };
            script +=
                &format!("assert ({within} : List.In {name} ({values})) by Tables.in_domain.\n");
        }
        let reverted =
            locals.binders.iter().zip(within).map(|(name, within)| format!("{name} {within} "));
        let reverted = reverted.collect::<String>() + &premises;
        script.extend((!reverted.is_empty()).then(|| format!("revert {reverted}.\n")));
        // Without `ident:`, Ltac takes a name for the constant that has it, if there is one.
        let mut steps = vec![format!("Tables.share (Z.to_nat {}) ident:({fuel})", table.fuel)];
        steps.extend(
            locals.binders[..count].iter().map(|name| format!("Tables.tabulate ident:({name})")),
        );
        let mut writer =
            Steps { definitions: self, statement, locals: &locals, fuel, run, named: Vec::new() };
        let claim = writer.claim(&statement.claim);
        let premise = format!("eapply Tables.implication; [Tables.compute_with {fuel} | ");
        let count = premises.split_whitespace().count();
        steps.push(format!("{}{claim}{}", premise.repeat(count), "]".repeat(count)));
        format!("{script}eapply Tables.settled; [{} | Tables.by_running]", steps.join("; "))
    }
}

struct Steps<'d, 'a> {
    definitions: &'d mut Definitions<'a>,
    statement: &'d Statement,
    locals: &'d Locals,
    fuel: &'d str,
    /// A name for the results of a run, to which a number is added.
    run: &'d str,
    /// The variables of `∃` that have their values.
    named: Vec<usize>,
}

impl Steps<'_, '_> {
    /// Only an `∃` needs to be told how: its witnesses are the results of runs.
    fn claim(&mut self, claim: &Claim) -> String {
        let mut has_witness = false;
        claim.walk(&mut |part| has_witness |= matches!(part, Claim::Exists(..)));
        let mut both =
            |rule, a, b| format!("eapply Tables.{rule}; [{} | {}]", self.claim(a), self.claim(b));
        match claim {
            Claim::And(a, b) if has_witness => both("both", a, b),
            Claim::Or(a, b) if has_witness => both("either", a, b),
            Claim::Implies(a, b) if has_witness => both("implication", a, b),
            Claim::Not(a) if has_witness => format!("eapply Tables.negation; {}", self.claim(a)),
            Claim::Exists(bound, body) => {
                let mut steps = Vec::new();
                self.witnesses(claim, &mut Vec::new(), &mut steps);
                steps.extend(
                    bound.iter().map(|&it| format!("Tables.choose {}", self.locals.binders[it])),
                );
                format!("{}; {}", steps.join("; "), self.claim(body))
            }
            _ => format!("Tables.compute_with {}", self.fuel),
        }
    }

    fn witnesses(&mut self, claim: &Claim, wanted: &mut Vec<usize>, steps: &mut Vec<String>) {
        let (outputs, results): (Vec<Item>, _) = match claim {
            Claim::Exists(bound, body) => {
                wanted.extend(bound.iter().filter(|it| !self.named.contains(it)));
                return self.witnesses(body, wanted, steps);
            }
            Claim::And(a, b) => {
                return [a, b].into_iter().for_each(|it| self.witnesses(it, wanted, steps));
            }
            _ if wanted.is_empty() => return,
            Claim::Exec(run @ Exec { term, inputs, outputs }) => {
                let (procedure, count) = self.definitions.called(run);
                let [inputs, passed] = [&inputs[..count], &inputs[count..]]
                    .map(|it| self.definitions.items(it, self.locals));
                let backwards = term.is_inverted();
                let results = format!(
                    "Tables.results {} Datatypes.{backwards} {procedure} {inputs} ++ {passed}",
                    self.fuel
                );
                (outputs.clone(), results)
            }
            Claim::Run(run) => {
                let wires = self.definitions.wires(&run.inputs, None, &self.locals.variables);
                let term = self
                    .definitions
                    .term(run.term.as_term().expect("a procedure's run is an `Exec`"));
                (
                    run.outputs.iter().cloned().map(Item::Number).collect(),
                    format!("List.map Claims.number (‹{term}› {wires})"),
                )
            }
            _ => return,
        };
        let run = format!("{}_{}", self.run, self.named.len());
        let mut shared = Some(format!("Tables.share ({results}) ident:({run})"));
        for (at, variable) in
            outputs.iter().enumerate().filter_map(|(at, it)| Some((at, it.variable()?)))
        {
            let Some(place) = wanted.iter().position(|&it| it == variable) else { continue };
            self.named.push(wanted.swap_remove(place));
            let depth = self.statement.variables[variable].holds.dimensions();
            let read = (0..depth)
                .fold("Claims.as_number".to_string(), |it, _| format!("(Tables.as_list {it})"));
            let (name, sort) =
                (&self.locals.binders[variable], self.definitions.sorts_in_full(depth).0);
            steps.extend(shared.take());
            steps.push(format!(
                "Tables.share ({read} (Tables.result {run} {at}) : {sort}) ident:({name})"
            ));
        }
    }
}
