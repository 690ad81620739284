//! Handing a state back to `exec`.

use super::code::{ListId, Operand, Resume, Rounds, Value};
use crate::algebra::{self, Int, List};
use crate::procedure::{Frame, Run};
use crate::program::{Action, Called, Command};

impl Resume {
    /// The run's last frame and last cursor must be those of the function, with nothing begun.
    /// After a call's `during`, they are so for the callee. `number` gives an operand, extended with
    /// zeros, and `list` gives up a list, which has these lengths and has had the `stores`.
    pub fn restore(
        &self,
        run: &mut Run,
        number: &dyn Fn(Operand) -> i64,
        list: &mut dyn FnMut(ListId, &[usize]) -> List,
    ) {
        let mut frames = self.frames.iter();
        let mut fill = |run: &mut Run| {
            let Frame { procedure, base } = run.frame();
            for (variable, value) in frames.next().into_iter().flatten() {
                run.values[base + variable] = match value {
                    Value::Number(word) if procedure.types[*variable].width.is_some() => {
                        Int::from(number(*word) as u64).into()
                    }
                    Value::Number(integer) => Int::from(number(*integer)).into(),
                    Value::List(id, lengths) => {
                        let lengths: Vec<_> = lengths.iter().map(|&n| number(n) as usize).collect();
                        list(*id, &lengths).into()
                    }
                };
            }
        };
        fill(run);
        let mut owner: Option<(&Command, bool)> = None;
        for position in &self.positions {
            if let Some((command, backwards)) = owner {
                if let Action::Call { callee, .. } = &command.action
                    && let Called::Procedure(checked, _) = run.procedures.called(callee)
                {
                    let (procedure, base) = (&checked.source, run.values.len());
                    run.values.resize(base + procedure.variables.len(), algebra::Value::ZERO);
                    run.frames.push(Frame { procedure, base });
                    fill(run);
                }
                run.open(command, backwards, position.part);
            }
            if let Some(Rounds { high, low, less }) = position.rounds {
                run.rounds.push(Int::from(number(high)) - number(low) - less);
            }
            for _ in 0..position.begun {
                owner = run.next();
                run.skip();
            }
        }
    }
}
