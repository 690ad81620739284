//! A theorem about procedures as a straight line of premises, runs and claims.

use std::sync::Arc;

use crate::algebra::{Condition, Expr, ListExpr, ListRelation, Place, Relation};
use crate::program::{CheckedProcedure, Claim, Exec, Item, Procedures, Sort, Statement, Type};
use crate::prove::programs::condition;

/// Its variables are the parameters, and then all the results of each run in turn.
#[derive(Clone, Debug)]
pub struct Script {
    pub parameters: Vec<Type>,
    pub steps: Vec<Step>,
    /// The script's number for each variable of the statement.
    pub numbers: Vec<Option<usize>>,
}

#[derive(Clone, Debug)]
pub enum Step {
    /// The later steps are claimed only where this holds.
    Given(Condition),
    /// It ends, and keeps its promises.
    Run {
        procedure: Arc<CheckedProcedure>,
        backwards: bool,
        inputs: Vec<Item>,
    },
    Show(Condition),
}

impl Script {
    /// The statement must be [`certifiable`](crate::prove::programs::certifiable). It has a script
    /// if its runs are of procedures, and are asserted under nothing but `∧`, `∃` and a last `→`.
    pub fn of(statement: &Statement, procedures: &Procedures) -> Option<Script> {
        let parameters = &statement.variables[..statement.parameters()];
        let numbers =
            (0..statement.variables.len()).map(|it| (it < parameters.len()).then_some(it));
        let naturals = (0..parameters.len()).filter(|&at| parameters[at].sort == Sort::Nat);
        let natural = |at| Step::Given(Expr::constant(0).compare(Relation::Le, Expr::Var(at)));
        let mut script = Script {
            parameters: parameters.iter().map(|parameter| parameter.holds.clone()).collect(),
            steps: naturals.map(natural).collect(),
            numbers: numbers.collect(),
        };
        for hypothesis in &statement.hypotheses {
            script.steps.push(Step::Given(script.renumbered(&condition(hypothesis)?)?));
        }
        script.add(&statement.claim, true, procedures).map(|()| script)
    }

    fn add(&mut self, claim: &Claim, is_last: bool, procedures: &Procedures) -> Option<()> {
        match claim {
            Claim::And(a, b) => {
                self.add(a, false, procedures).and_then(|()| self.add(b, is_last, procedures))?
            }
            Claim::Exists(_, body) => self.add(body, is_last, procedures)?,
            Claim::Exec(run) => self.add_run(run, procedures)?,
            _ if let Some(condition) = condition(claim) => {
                self.steps.push(Step::Show(self.renumbered(&condition)?));
            }
            Claim::Implies(premise, conclusion) if is_last => {
                self.steps.push(Step::Given(self.renumbered(&condition(premise)?)?));
                self.add(conclusion, true, procedures)?;
            }
            _ => return None,
        }
        Some(())
    }

    fn add_run(
        &mut self,
        Exec { term, inputs, outputs }: &Exec,
        procedures: &Procedures,
    ) -> Option<()> {
        let procedure =
            procedures.of(term).filter(|it| it.source.parameters == inputs.len())?.clone();
        let inputs = inputs.iter().map(|item| self.item(item)).collect::<Option<_>>()?;
        let results =
            |step: &Step| if let Step::Run { inputs, .. } = step { inputs.len() } else { 0 };
        let first = self.parameters.len() + self.steps.iter().map(results).sum::<usize>();
        self.steps.push(Step::Run { procedure, backwards: term.is_inverted(), inputs });
        let mut compared = Vec::new();
        for (output, result) in outputs.iter().zip(first..) {
            match output.variable().filter(|&it| self.numbers[it].is_none()) {
                Some(named) => self.numbers[named] = Some(result),
                None => compared.push((output, result)),
            }
        }
        for (output, result) in compared {
            self.steps.push(Step::Show(match self.item(output)? {
                Item::Number(number) => Expr::Var(result).equals(number),
                Item::List(list) => {
                    Condition::Lists(ListRelation::Equal, ListExpr::Of(Place::whole(result)), list)
                }
            }));
        }
        Some(())
    }

    /// There is none if it has a variable that no run has given a value yet.
    fn renumbered(&self, condition: &Condition) -> Option<Condition> {
        let mut is_known = true;
        condition.walk(&mut |expr| {
            is_known &= expr.variable().is_none_or(|it| self.numbers[it].is_some())
        });
        is_known.then(|| condition.substitute(&|it| Expr::Var(self.numbers[it].unwrap_or(it))))
    }

    fn item(&self, item: &Item) -> Option<Item> {
        let whole = match item.clone() {
            Item::Number(number) => number.equals(Expr::constant(0)),
            Item::List(list) => {
                Condition::Lists(ListRelation::Equal, list, ListExpr::Numbers(Vec::new()))
            }
        };
        match self.renumbered(&whole)? {
            Condition::Compare(number, ..) => Some(Item::Number(number)),
            Condition::Lists(_, list, _) => Some(Item::List(list)),
            _ => None,
        }
    }
}
