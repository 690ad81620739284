//! Formulas as expressions and conditions.

use super::formula::{Form, Formula};
use super::lexer::Dialect;
use super::parser::{Parsed, Parser, abridged};
use super::variables::Variables;
use crate::algebra::{Condition, Expr, Operator, Relation};
use crate::limits::MAX_EXPONENT;
use crate::program::{Diagnostic, Sort, counted};
use crate::source::Span;

/// What the names in an expression mean, and how it is read.
#[derive(Default)]
pub struct Context<'a> {
    pub variables: Variables<'a>,
    /// Values are natural numbers: `-` stops at 0, and nothing is negated.
    pub natural: bool,
    /// The expression ends at a line end, as a procedure's statements do.
    pub one_line: bool,
    pub recursion: Option<Recursion<'a>>,
    /// The variables of type `ℕ`, from which Lean decides what `-` means.
    pub naturals: Vec<usize>,
    /// Filled in while parsing: each use of a variable.
    pub uses: Vec<(usize, Span)>,
}

/// The one call that a `primrec` equation may make to its own function.
pub struct Recursion<'a> {
    pub name: &'a str,
    /// With `None`, no call is allowed.
    pub arguments: Option<Vec<Expr>>,
    /// What the call stands for.
    pub value: Expr,
    /// What to say of any other call.
    pub help: String,
}

const BUILT_IN: [&str; 6] = ["sqrt", "abs", "min", "max", "mkpair", "unpair"];

impl Context<'_> {
    pub fn variable(&self, name: &str) -> Option<usize> {
        self.variables.get(name)
    }
}

pub fn relation(symbol: &str) -> Option<Relation> {
    Some(match symbol {
        "=" => Relation::Eq,
        "≠" => Relation::Ne,
        "<" => Relation::Lt,
        "≤" => Relation::Le,
        ">" => Relation::Gt,
        "≥" => Relation::Ge,
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn expression(&mut self, context: &mut Context) -> Parsed<Expr> {
        let formula = self.formula(context.one_line)?;
        self.as_expression(&formula, context)
    }

    pub fn condition(&mut self, context: &mut Context) -> Parsed<Condition> {
        let formula = self.formula(context.one_line)?;
        self.as_condition(&formula, context)
    }

    pub fn as_condition(&mut self, formula: &Formula, context: &mut Context) -> Parsed<Condition> {
        let symbol = if let Form::Symbol(symbol) = formula.form { symbol } else { "" };
        if let (Some(relation), [left, right]) = (relation(symbol), &formula.parts[..]) {
            let (left, right) = self.as_compared(left, right, context)?;
            return Ok(left.compare(relation, right));
        }
        let mut part = |index| self.as_condition(&formula.parts[index], context).map(Box::new);
        match symbol {
            "¬" => Ok(Condition::Not(part(0)?)),
            "∧" => Ok(Condition::And(part(0)?, part(1)?)),
            "∨" => Ok(Condition::Or(part(0)?, part(1)?)),
            "→" => Ok(Condition::Implies(part(0)?, part(1)?)),
            _ => Err(Diagnostic::error(formula.span, "expected a condition")
                .help("compare two numbers, as in `x > 0`")),
        }
    }

    /// The two sides of a comparison.
    pub fn as_compared(
        &mut self,
        left: &Formula,
        right: &Formula,
        context: &mut Context,
    ) -> Parsed<(Expr, Expr)> {
        let sort = self.lean_sort([left, right], context);
        Ok((self.as_sort(left, sort, context)?, self.as_sort(right, sort, context)?))
    }

    /// The type that Lean gives these formulas when nothing around them decides it.
    fn lean_sort<'f>(
        &self,
        formulas: impl IntoIterator<Item = &'f Formula<'f>>,
        context: &Context,
    ) -> Sort {
        let lean = self.dialect == Dialect::Lean;
        let natural = lean && !formulas.into_iter().any(|formula| is_integer(formula, context));
        if natural { Sort::Nat } else { Sort::Int }
    }

    /// In Lean a type decides what `-` means. In our own language nothing but the context does.
    fn as_sort(&mut self, formula: &Formula, sort: Sort, context: &mut Context) -> Parsed<Expr> {
        let outer = context.natural;
        if self.dialect == Dialect::Lean {
            context.natural = sort == Sort::Nat;
        }
        let expression = self.as_expression(formula, context);
        context.natural = outer;
        expression
    }

    pub fn as_expression(&mut self, formula: &Formula, context: &mut Context) -> Parsed<Expr> {
        let refuse = |message: &str| Diagnostic::error(formula.span, message);
        match (&formula.form, &formula.parts[..]) {
            (Form::Number(value), _) => Ok(Expr::Const(value.clone())),
            (Form::Arity(term), _) => Ok(Expr::constant(term.arity())),
            (Form::Typed(sort), [inner]) => self.as_sort(inner, *sort, context),
            (Form::If, parts) | (Form::Name("ite"), parts @ [_, _, _]) => Ok(Expr::choose(
                self.as_condition(&parts[0], context)?,
                self.as_expression(&parts[1], context)?,
                self.as_expression(&parts[2], context)?,
            )),
            (Form::Name(name), _) => self.as_call(name, formula, context),
            (Form::Symbol("↑"), [inner]) => {
                self.as_sort(inner, self.lean_sort([inner], context), context)
            }
            (Form::Symbol("√"), [inner]) => {
                Ok(Operator::Sqrt.of([self.as_sort(inner, Sort::Nat, context)?]))
            }
            (Form::Symbol("-"), [_]) if context.natural => {
                Err(refuse("values here are natural numbers, so none can be negated"))
            }
            (Form::Symbol("-"), [inner]) => Ok(match self.as_expression(inner, context)? {
                Expr::Const(value) => Expr::Const(-value),
                inner => Expr::Neg(Box::new(inner)),
            }),
            (Form::Symbol("^"), [base, power]) => {
                Ok(Expr::Pow(Box::new(self.as_expression(base, context)?), exponent(power)?))
            }
            (Form::Symbol(symbol @ ("+" | "-" | "*" | "/" | "%")), [left, right]) => {
                let left = self.as_expression(left, context)?;
                let right = self.as_expression(right, context)?;
                Ok(match *symbol {
                    "+" => left + right,
                    "-" if context.natural => Operator::Monus.of([left, right]),
                    "-" => left - right,
                    "*" => left * right,
                    "/" => Operator::Div.of([left, right]),
                    _ => Operator::Mod.of([left, right]),
                })
            }
            (Form::List | Form::Cons | Form::Run(_) | Form::Symbol("++"), _) => {
                Err(refuse("expected a number, found a list"))
            }
            _ => Err(refuse("expected a number, found a condition")
                .help("write `a < b ∧ b < c` for a chain, and `if c then 1 else 0` for a number")),
        }
    }

    fn as_call(&mut self, name: &str, call: &Formula, context: &mut Context) -> Parsed<Expr> {
        let mut arguments = &call.parts[..];
        let variable = context.variable(name);
        if let (Some(index), []) = (variable, arguments) {
            context.uses.push((index, call.span));
            return Ok(Expr::Var(index));
        }
        if context.recursion.as_ref().is_some_and(|recursion| recursion.name == name) {
            return self.as_recursion(call, context);
        }
        let bare = self.text(call.span).trim_start_matches('(').starts_with(name);
        if bare
            && self.dialect == Dialect::Lean
            && self.program.scope.passed_over.contains_key(name)
        {
            return Err(Diagnostic::error(
                call.span,
                format!("the definition of `{name}` is not read"),
            ));
        }
        let own = self.program.scope.functions.get(name);
        let operator = match (name, arguments) {
            _ if let Some(own) = own => Operator::Call(own.function.clone()),
            ("1" | "fst" | "2" | "snd", [Formula { form: Form::Name("unpair"), parts, .. }]) => {
                arguments = parts;
                if matches!(name, "1" | "fst") { Operator::First } else { Operator::Second }
            }
            ("succ", [inner]) => {
                return Ok(self.as_sort(inner, Sort::Nat, context)? + Expr::constant(1));
            }
            ("sqrt", _) => Operator::Sqrt,
            ("abs", _) => Operator::Abs,
            ("min", _) => Operator::Min,
            ("max", _) => Operator::Max,
            ("mkpair", _) => Operator::Mkpair,
            _ if self.broken.contains(name) => return Ok(Expr::constant(0)),
            _ => return Err(self.not_a_function(name, call, context)),
        };
        if arguments.len() != operator.arity() {
            let (wanted, given) = (counted(operator.arity(), "argument"), arguments.len());
            let message = format!("`{name}` takes {wanted}, and is given {given}");
            return Err(Diagnostic::error(call.span, message)
                .help("an argument that is not a name or a natural number needs parentheses"));
        }
        let keeps_type = matches!(operator, Operator::Abs | Operator::Min | Operator::Max);
        let sort = if context.natural || !keeps_type { Sort::Nat } else { Sort::Int };
        let arguments = arguments.iter().map(|argument| self.as_sort(argument, sort, context));
        Ok(operator.of(arguments.collect::<Parsed<Vec<_>>>()?))
    }

    fn as_recursion(&mut self, call: &Formula, context: &mut Context) -> Parsed<Expr> {
        let arguments = call.parts.iter().map(|argument| self.as_expression(argument, context));
        let arguments = Some(arguments.collect::<Parsed<Vec<_>>>()?);
        let recursion = context.recursion.as_ref().expect("the caller has checked");
        if recursion.arguments == arguments {
            return Ok(recursion.value.clone());
        }
        let (name, given) = (recursion.name, call.parts.len());
        if let Some(wanted) = recursion.arguments.as_ref().filter(|wanted| wanted.len() != given) {
            let wanted = counted(wanted.len(), "argument");
            let message = format!("`{name}` takes {wanted}, and is given {given}");
            return Err(Diagnostic::error(call.span, message).help(&recursion.help));
        }
        let message = format!("this call of `{name}` is not primitive recursion");
        Err(Diagnostic::error(call.span, message).help(&recursion.help))
    }

    fn not_a_function(&self, name: &str, call: &Formula, context: &Context) -> Diagnostic {
        let refuse = |message: &str| Diagnostic::error(call.span, message);
        let variables = context.variables.names();
        let functions = self.program.scope.functions.keys().map(String::as_str).chain(BUILT_IN);
        if context.variable(name).is_some() {
            refuse(&format!("`{name}` is a variable, not a function"))
                .help("a product is written with `*`")
        } else if name == "unpair" {
            refuse("`unpair` gives two numbers").help("write `(unpair n).1` or `(unpair n).2`")
        } else if name.starts_with(|c: char| c.is_ascii_digit()) {
            refuse("numbers are whole, and only `(unpair n)` has the parts `.1` and `.2`")
        } else if call.parts.is_empty() {
            refuse(&format!("unknown variable `{}`", abridged(name)))
                .help("a variable must be a parameter, a `local` or an output that `∃` names")
                .suggest(name, variables)
        } else {
            refuse(&format!("unknown function `{}`", abridged(name))).suggest(name, functions)
        }
    }
}

fn exponent(formula: &Formula) -> Parsed<u32> {
    let Form::Number(value) = &formula.form else {
        return Err(Diagnostic::error(
            formula.span,
            "an exponent must be a literal natural number",
        ));
    };
    u32::try_from(value).ok().filter(|&value| value <= MAX_EXPONENT).ok_or_else(|| {
        Diagnostic::limit(
            formula.span,
            format!("this is past the exponent limit of {MAX_EXPONENT}"),
        )
    })
}

/// Whether something in the formula makes Lean read it over `ℤ`.
fn is_integer(formula: &Formula, context: &Context) -> bool {
    let any = |parts: &[Formula]| parts.iter().any(|part| is_integer(part, context));
    match (&formula.form, &formula.parts[..]) {
        (Form::Typed(sort), _) => *sort == Sort::Int,
        (Form::Symbol("↑" | "-"), [_]) => true,
        (Form::Symbol("√"), _) => false,
        (Form::Name(name), []) => {
            context.variable(name).is_some_and(|index| !context.naturals.contains(&index))
        }
        (Form::If | Form::Name("ite"), [_, branches @ ..]) => any(branches),
        (Form::Symbol(_) | Form::Name("abs" | "min" | "max"), parts) => any(parts),
        _ => false,
    }
}
