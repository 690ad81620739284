//! The clauses of a contract, and the hints of a loop.

use super::expression::{Expressions, Setting};
use crate::program::{Contract, Diagnostic, Hints, Operand, Test};
use crate::syntax::tree::Clause;

impl Expressions<'_, '_, '_> {
    /// Without its `old` values, to which the hints of loops may still add.
    pub fn contract(&mut self, parameters: usize, clauses: &[Clause]) -> Contract {
        self.entry.parameters = parameters;
        let mut contract = Contract::default();
        // As a theorem it has two variables for each parameter.
        if let Some(first) = clauses.first() {
            self.checker.allow_variables(2 * parameters, first.span);
        }
        for clause in clauses {
            match clause.keyword {
                "requires" => contract.requires.push(self.stated(true, |it| it.clause(clause))),
                "ensures" => contract.ensures.push(self.stated(false, |it| it.clause(clause))),
                "decreases" => self.measure(&mut contract.decreases, clause, true),
                _ => self.misplaced(clause, "before the first block of a loop"),
            }
        }
        contract
    }

    /// Those of a `for e`.
    pub fn refuse_hints(&mut self, hints: &[Clause]) {
        if let Some(hint) = hints.first() {
            let error = Diagnostic::error(hint.span, "`for e` takes no hints");
            let help = "hints describe a run forwards; `repeat` and `for i in` take them";
            self.checker.report(error.help(help));
        }
    }

    pub fn clause(&mut self, clause: &Clause) -> Test {
        Test { condition: self.condition(&clause.value), span: clause.span }
    }

    pub fn operand(&mut self, clause: &Clause) -> Operand {
        Operand { value: self.expression(&clause.value), span: clause.span }
    }

    /// Reads a clause or a hint.
    fn stated<T>(&mut self, holds_at_entry: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        self.setting = Setting::Clause { holds_at_entry };
        let result = read(self);
        self.setting = Setting::Statement;
        result
    }

    pub fn hints(&mut self, clauses: &[Clause]) -> Hints {
        let mut hints = Hints::default();
        for clause in clauses {
            match clause.keyword {
                "invariant" => hints.invariants.push(self.stated(false, |it| it.clause(clause))),
                "decreases" => self.measure(&mut hints.decreases, clause, false),
                _ => self.misplaced(clause, "before the body of a procedure"),
            }
        }
        hints
    }

    fn measure(&mut self, measure: &mut Option<Operand>, clause: &Clause, at_entry: bool) {
        if let Some(first) = measure.replace(self.stated(at_entry, |it| it.operand(clause))) {
            let error = Diagnostic::error(clause.span, "there is only one `decreases`");
            self.checker.report(error.related(first.span, "this is the first"));
        }
    }

    fn misplaced(&mut self, clause: &Clause, proper: &str) {
        let message = format!("`{}` stands only {proper}", clause.keyword);
        self.checker.report(Diagnostic::error(clause.span, message));
    }
}
