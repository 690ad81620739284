//! The equations of `primrec` and `function` declarations.

use std::sync::Arc;

use super::checker::Checker;
use super::expression::{Expressions, Setting};
use super::recursion::Recursion;
use crate::algebra::{Body, Equations, Expr, Function, Recurrence};
use crate::limits::MAX_BASE_CASES;
use crate::program::{Diagnostic, Type, counted};
use crate::syntax::tree::{Equation, Name, Pattern};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Case {
    /// `k`
    Base(usize),
    /// `n + k`
    Step(usize),
}

/// Which argument of an equation is not a plain variable, and what it is instead.
type Split = Option<(usize, Case)>;

/// The equations of one function, which cover each case once.
struct Cases {
    parameters: Vec<String>,
    /// With no recursion there is none, and `step` is the value.
    on: Option<usize>,
    bases: Vec<Expr>,
    step: Expr,
}

pub fn primrec(checker: &mut Checker, name: &str, equations: &[Equation]) -> Option<Function> {
    let mut reader = Reader { checker, setting: Setting::Natural, members: &[name], name };
    let Cases { parameters, on, mut bases, step } = reader.cases(equations)?;
    let body = match on {
        None => Body::Direct(step),
        Some(on) => Body::Recursive { on, base: bases.remove(0), step },
    };
    Some(Function { name: name.to_string(), parameters, body })
}

/// A `function`, or several that are joined by `and`.
pub fn functions(checker: &mut Checker, group: &[(Name, Vec<Equation>)]) -> Option<Vec<Function>> {
    let names: Vec<Name> = group.iter().map(|(name, _)| *name).collect();
    checker.allow_variables(names.len(), names[0].span)?;
    checker.require_distinct(&names);
    let members: &[&str] = &names.iter().map(|name| name.text).collect::<Vec<_>>();
    let read = group.iter().map(|(name, equations)| {
        Reader { checker, setting: Setting::Definition, members, name: name.text }.cases(equations)
    });
    let mut all: Vec<Cases> = read.collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
    if let [Cases { on: None, .. }] = all[..] {
        let Cases { parameters, step, .. } = all.remove(0);
        let name = members[0].to_string();
        return Some(vec![Function { name, parameters, body: Body::Formula(step) }]);
    }
    let shape = |cases: &Cases| Some((cases.parameters.len(), cases.on?));
    let is_odd = |cases: &Cases| shape(cases).is_none() || shape(cases) != shape(&all[0]);
    if let Some(odd) = all.iter().position(is_odd) {
        let message = match all[odd].on {
            None => format!("`{}` does not recurse, so `and` cannot join it", members[odd]),
            _ => format!("`{}` does not take its arguments as `{}` does", members[odd], members[0]),
        };
        let help = "functions joined by `and` take the same arguments, and recurse on the same one";
        return checker.refuse(Diagnostic::error(names[odd].span, message).help(help));
    }
    let (count, on) = shape(&all[0])?;
    let split = |(cases, name): (Cases, &&str)| {
        (
            cases.parameters,
            Equations { name: name.to_string(), bases: cases.bases, step: cases.step },
        )
    };
    let (parameters, equations): (Vec<_>, _) = all.into_iter().zip(members).map(split).unzip();
    let recurrence = Arc::new(Recurrence { parameters: count, on, members: equations });
    let function = |(at, parameters): (usize, _)| {
        let body = Body::Member(recurrence.clone(), at);
        Function { name: members[at].to_string(), parameters, body }
    };
    Some(parameters.into_iter().enumerate().map(function).collect())
}

struct Reader<'c, 'p, 'a> {
    checker: &'c mut Checker<'p>,
    setting: Setting,
    members: &'a [&'a str],
    name: &'a str,
}

impl<'a> Reader<'_, '_, 'a> {
    fn cases(&mut self, equations: &[Equation<'a>]) -> Option<Cases> {
        let is_step = |pattern: &Pattern| pattern.variable.is_some() && pattern.number.is_some();
        let on = equations.iter().find_map(|equation| equation.patterns.iter().position(is_step));
        let (mut read, mut is_whole) = (Vec::new(), true);
        for equation in equations {
            let split = self.split(equation, on).and_then(|split| {
                self.checker.accept(fits(self.name, equation, split, &read)).map(|()| split)
            });
            is_whole &= split.is_some();
            read.extend(split.map(|split| (equation, split, self.value(equation, split))));
        }
        read.sort_by_key(|(_, split, _)| *split);
        let covered = |&base: &usize| {
            read.iter()
                .any(|(_, split, _)| matches!(split, Some((_, Case::Base(it))) if *it == base))
        };
        let gap = (0..).find(|base| !covered(base))?;
        let (last, split, step) = read.pop().filter(|_| is_whole)?;
        let missing = match split {
            Some((on, Case::Step(order))) if gap < order => Some((on, gap.to_string())),
            Some((on, Case::Base(base))) => Some((on, format!("n + {}", base + 1))),
            _ => None,
        };
        if let Some((on, case)) = missing {
            let missing = call(self.name, last, on, &case);
            let error = Diagnostic::error(last.head, format!("the case `{missing}` is missing"));
            return self.checker.refuse(error.help(format!("add `| {missing} := …`")));
        }
        let parameters =
            last.patterns.iter().enumerate().map(|(at, pattern)| match variable(pattern) {
                "_" => format!("_{at}"),
                name => name.to_string(),
            });
        let bases = read.into_iter().map(|(.., base)| base).collect();
        Some(Cases { parameters: parameters.collect(), on: split.map(|(on, _)| on), bases, step })
    }

    /// Checks a left side by itself. At argument `on`, the name of a constant is its value.
    fn split(&mut self, equation: &Equation, on: Option<usize>) -> Option<Split> {
        let (patterns, mut split): (_, Split) = (&equation.patterns, None);
        for (at, pattern) in patterns.iter().enumerate() {
            match (self.case(pattern, on == Some(at))?, split) {
                (Some(_), Some((first, _))) => {
                    return self.checker.refuse(second_argument(&patterns[first], pattern));
                }
                (case, _) => split = split.or(case.map(|case| (at, case))),
            }
        }
        Some(split)
    }

    fn case(&mut self, pattern: &Pattern, may_be_constant: bool) -> Option<Option<Case>> {
        let constant = pattern.variable.and_then(|name| self.checker.constant_named(name.text));
        let (number, is_step) = match (&pattern.number, constant) {
            (Some(number), _) => (self.checker.constant(number)?, pattern.variable.is_some()),
            (None, Some(value)) if may_be_constant => (value.clone(), false),
            (None, _) => return Some(None),
        };
        let most = if self.setting == Setting::Natural { 1 } else { MAX_BASE_CASES };
        let error = match (usize::try_from(&number), is_step) {
            (Ok(base), false) if base < most => return Some(Some(Case::Base(base))),
            (Ok(order), true) if (1..=most).contains(&order) => {
                return Some(Some(Case::Step(order)));
            }
            _ if most == 1 => {
                Diagnostic::error(pattern.span, "this case is not primitive recursion")
                    .help("the cases are `0` and `n + 1`; a `function` may have more")
            }
            _ => Diagnostic::error(
                pattern.span,
                format!("a function has from 1 to {most} base cases"),
            )
            .help("with `k` of them, the cases are `0` to `k - 1`, and `n + k`"),
        };
        self.checker.refuse(error)
    }

    /// The right side.
    fn value(&mut self, equation: &Equation<'a>, split: Split) -> Expr {
        let (patterns, mut named) = (&equation.patterns, Vec::new());
        let mut numbers = Expressions::new(self.checker, self.setting);
        for (at, pattern) in patterns.iter().enumerate() {
            let is_base = matches!(split, Some((on, Case::Base(_))) if on == at);
            let name = pattern.variable.filter(|name| name.text != "_" && !is_base);
            match name {
                Some(name) => numbers.variables.declare(name.text, Type::INTEGER),
                None => numbers.variables.add(String::new(), Type::INTEGER),
            };
            named.extend(name);
        }
        numbers.checker.require_distinct(&named);
        let (step, help) = match split {
            Some((on, Case::Step(order))) => {
                let (n, allowed) =
                    (variable(&patterns[on]), |at: &str| call(self.name, equation, on, at));
                let help = match (order, self.members.len()) {
                    (1, 1) => format!("the one call allowed here is `{}`", allowed(n)),
                    (1, _) => format!("a call here has the arguments of `{}`", allowed(n)),
                    _ => {
                        let last = allowed(&format!("{n} + {}", order - 1));
                        format!("the calls allowed here go from `{}` to `{last}`", allowed(n))
                    }
                };
                (Some((on, order)), help)
            }
            _ => (None, "only an equation for `n + 1` may call its own function, at `n`".into()),
        };
        let members = self.members.to_vec();
        numbers.recursion = Some(Recursion { members, parameters: patterns.len(), step, help });
        numbers.expression(&equation.value)
    }
}

/// Checks a left side against those above it.
fn fits(
    name: &str,
    equation: &Equation,
    split: Split,
    earlier: &[(&Equation, Split, Expr)],
) -> Result<(), Diagnostic> {
    for (first, first_split, _) in earlier {
        let (wanted, given) = (first.patterns.len(), equation.patterns.len());
        let error = |message: &str| Diagnostic::error(equation.head, message);
        match (*first_split, split) {
            _ if wanted != given => {
                let wanted = counted(wanted, "argument");
                return Err(error(&format!("`{name}` takes {wanted}, and has {given} here"))
                    .related(first.head, "first equation"));
            }
            (Some((a, _)), Some((b, _))) if a != b => {
                return Err(second_argument(&first.patterns[a], &equation.patterns[b]));
            }
            (Some((_, a)), Some((_, b))) if are_apart(a, b) => {}
            (Some((_, Case::Base(_))), None) => {
                return Err(error("this case is already covered")
                    .related(first.head, "by this equation")
                    .help("write `n + 1` for the numbers after 0, or `n + 2` for those after 1"));
            }
            _ => {
                return Err(
                    error("this case is already covered").related(first.head, "by this equation")
                );
            }
        }
    }
    Ok(())
}

fn are_apart(a: Case, b: Case) -> bool {
    match (a.min(b), a.max(b)) {
        (Case::Base(a), Case::Base(b) | Case::Step(b)) => a < b,
        (Case::Step(_), _) => false,
    }
}

fn variable<'a>(pattern: &Pattern<'a>) -> &'a str {
    pattern.variable.map_or("n", |variable| variable.text)
}

/// The left side as text, with something else as argument `on`.
fn call(name: &str, equation: &Equation, on: usize, argument: &str) -> String {
    let mut arguments: Vec<&str> = equation.patterns.iter().map(variable).collect();
    arguments[on] = argument;
    format!("{name}({})", arguments.join(", "))
}

fn second_argument(first: &Pattern, second: &Pattern) -> Diagnostic {
    Diagnostic::error(second.span, "recursion on a second argument is not primitive recursion")
        .related(first.span, "it recurses on this one")
        .help("move the other recursion to a function of its own")
}
