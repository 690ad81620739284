//! The form as text, for tests and for reading.

use std::fmt::{self, Display, Formatter};

use super::code::{
    Cell, Comparison, Exit, Flow, Foreign, Function, ListId, Op, Operand, Statement, Test, Value,
    Var,
};

impl Display for Flow {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (number, function) in self.functions.iter().enumerate() {
            let Function { name, backwards, parameters, body, results, .. } = function;
            let inverse = if *backwards { "⁻¹" } else { "" };
            writeln!(out, "f{number} = {name}{inverse}({})", listed(parameters))?;
            function.write(out, body, 1)?;
            writeln!(out, "  return {}", listed(results.iter().map(|(_, result)| result)))?;
        }
        Ok(())
    }
}

impl Function {
    fn write(&self, out: &mut Formatter<'_>, block: &[Statement], depth: usize) -> fmt::Result {
        let indent = "  ".repeat(depth);
        for statement in block {
            writeln!(out, "{indent}{}", self.head(statement))?;
            for (at, inner) in statement.blocks().enumerate() {
                if at > 0 && !inner.is_empty() {
                    writeln!(out, "{indent}else")?;
                }
                self.write(out, inner, depth + 1)?;
            }
        }
        Ok(())
    }

    fn head(&self, statement: &Statement) -> String {
        let sized = |var: &Var| format!("{var}:{}", self.variables[var.0].size.bits());
        let text = match statement {
            Statement::Let(var, op) => format!("{} = {op}", sized(var)),
            Statement::Checked(var, how, a, b, _) => format!("{} = {how:?} {a}, {b}", sized(var)),
            Statement::Assign(var, value) => format!("{} := {value}", sized(var)),
            Statement::Store(cell, value) => format!("{cell} := {value}"),
            Statement::Check(test, _) => format!("check {test}"),
            Statement::Exit(_) => "fail".to_owned(),
            Statement::If(test, ..) => format!("if {test}"),
            Statement::For(it) => {
                let rev = if it.downwards { "rev " } else { "" };
                let independent = if it.is_independent { " independent" } else { "" };
                format!("for {} in {rev}{}..{}{independent}", it.counter, it.from, it.to)
            }
            Statement::Loop(_) => "loop".to_owned(),
            Statement::Break => "break".to_owned(),
            Statement::Make(list, cells, _) => format!("make {list}, {cells}"),
            Statement::Free(list) => format!("free {list}"),
            Statement::Reserve(list, length, _) => format!("reserve {list}, {length}"),
            Statement::Swap(a, b, _) => format!("swap {a}, {b}"),
            Statement::Call(call) => {
                format!(
                    "{} = f{}({})",
                    listed(&call.results),
                    call.function,
                    listed(&call.arguments)
                )
            }
            Statement::Foreign(code, inputs, results, _) => {
                let kind = if matches!(code, Foreign::Term(_)) { "term" } else { "statement" };
                format!("{} = {kind}({})", listed(results), listed(inputs))
            }
        };
        match statement.exit() {
            Some(Exit { cause, .. }) => format!("{text} or {cause:?}"),
            None => text,
        }
    }
}

fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Display for Var {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "v{}", self.0)
    }
}

impl Display for ListId {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "m{}", self.0)
    }
}

impl Display for Operand {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Operand::Var(var) => var.fmt(out),
            Operand::Const(number) => number.fmt(out),
        }
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Number(number) => number.fmt(out),
            Value::List(list, lengths) => write!(out, "{list}<{}>", listed(lengths)),
        }
    }
}

impl Display for Cell {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}[{}", self.list, self.index)?;
        if self.plus != 0 {
            write!(out, "{:+}", self.plus)?;
        }
        self.stride.iter().try_for_each(|stride| write!(out, " by {stride}"))?;
        out.write_str("]")
    }
}

impl Display for Test {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let sign = match self.0 {
            Comparison::Equal => "=",
            Comparison::Unequal => "≠",
            Comparison::Less => "<",
            Comparison::LessOrEqual => "≤",
            Comparison::Below => "<u",
            Comparison::BelowOrEqual => "≤u",
        };
        write!(out, "{} {sign} {}", self.1, self.2)
    }
}

impl Display for Op {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Op::Copy(a) => a.fmt(out),
            Op::Binary(how, a, b) => write!(out, "{how:?} {a}, {b}"),
            Op::Select(test, a, b) => write!(out, "{test} ? {a} : {b}"),
            Op::Load(cell) => cell.fmt(out),
            Op::Sqrt(a) => write!(out, "Sqrt {a}"),
            Op::MulMod(a, b, m) => write!(out, "MulMod {a}, {b}, {m}"),
        }
    }
}
