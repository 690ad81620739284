//! Names in an expression, alone or with arguments: variables, constants and functions.

use super::expression::{Expressions, Setting};
use crate::algebra::{Body, Expr, Int, Operator, Place};
use crate::program::{Diagnostic, Namespace, abridged, counted};
use crate::syntax::parse::BUILT_IN_FUNCTIONS;
use crate::syntax::tree::{Formula, FormulaKind, Name};

/// A name without Lean's `nat.`, `int.` or `list.`.
pub fn unqualified(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

impl Expressions<'_, '_, '_> {
    pub(super) fn call(&mut self, written: &str, call: &Formula) -> Option<Expr> {
        let (name, mut arguments) = (unqualified(written), &call.parts[..]);
        if let (Some(outwards), []) = (self.index_named(name), arguments) {
            return Some(Expr::Bound(outwards));
        } else if let (Some(variable), []) = (self.variables.get(name), arguments) {
            let place = Place::whole(self.as_seen(variable));
            return self.read(place, call.span);
        } else if let Some(member) = self.member_named(name) {
            return self.recursive_call(member, call);
        }
        let is_leans = name != written && (BUILT_IN_FUNCTIONS.contains(&name) || name == "succ");
        let own = self.checker.program.scope.functions.get(name).filter(|_| !is_leans).cloned();
        let operator = match (name, arguments) {
            _ if let Some(own) = own => match &own.function.body {
                Body::Formula(Expr::Const(value)) if own.is_constant => {
                    return self.constant(value, call);
                }
                _ if own.function.is_primrec() => Some(Operator::Call(own.function.clone())),
                _ => {
                    let what = format!("the `function` `{name}`");
                    self.beyond_primrec(&what, call.span)
                        .map(|()| Operator::Call(own.function.clone()))
                }
            },
            _ if self.checker.inherits_error(Namespace::Functions, written) => None,
            ("1" | "fst" | "2" | "snd", [pair]) if is_unpair(pair) => {
                arguments = &pair.parts;
                Some(if matches!(name, "1" | "fst") { Operator::First } else { Operator::Second })
            }
            ("succ", [inner]) => return Some(self.number(inner) + Expr::constant(1)),
            ("len", [list]) => return self.length(list),
            ("top", [stack]) => return self.top(stack),
            ("old", [inner]) => return self.at_entry(call.span, |old| Some(old.number(inner))),
            ("sqrt", _) => Some(Operator::Sqrt),
            ("abs", _) => Some(Operator::Abs),
            ("min", _) => Some(Operator::Min),
            ("max", _) => Some(Operator::Max),
            ("mkpair", _) => Some(Operator::Mkpair),
            _ => return self.not_a_function(name, call),
        };
        let is_prefix = |part: &&Formula| {
            let word = part.bare_name().filter(|word| matches!(*word, "len" | "top" | "old"));
            word.is_some_and(|word| self.is_word(part, word) && self.variables.get(word).is_none())
        };
        if let Some(word) = arguments.iter().rev().skip(1).find(is_prefix) {
            return self
                .checker
                .refuse(self.checker.expected("an argument", word.span).help(PARENTHESES));
        }
        let given: Vec<Expr> = arguments.iter().map(|argument| self.number(argument)).collect();
        let operator = operator?;
        if given.len() == operator.arity() {
            return Some(operator.of(given));
        }
        self.checker
            .refuse(wrong_count(name, call, operator.arity(), given.len()).help(PARENTHESES))
    }

    /// Whether a formula is this word of the grammar, which no function in scope hides.
    pub(super) fn is_word(&self, formula: &Formula, word: &str) -> bool {
        matches!(formula.kind, FormulaKind::Name(name) if name == word)
            && !self.checker.program.scope.functions.contains_key(word)
            && self.member_named(word).is_none()
    }

    fn member_named(&self, name: &str) -> Option<usize> {
        self.recursion.as_ref()?.members.iter().position(|member| *member == name)
    }

    fn constant(&mut self, value: &Int, call: &Formula) -> Option<Expr> {
        if !call.parts.is_empty() {
            let error = Diagnostic::error(call.span, "a constant takes no arguments");
            return self.checker.refuse(error.help("a product is written with `*`"));
        } else if *value < Int::ZERO {
            self.beyond_primrec("a negative constant", call.span)?;
        }
        self.checker.copy_constant(value, call.span).map(Expr::Const)
    }

    fn recursive_call(&mut self, member: usize, call: &Formula) -> Option<Expr> {
        let earlier = self.checker.errors.len();
        let arguments: Vec<Expr> =
            call.parts.iter().map(|argument| self.number(argument)).collect();
        let recursion = self.recursion.as_ref()?;
        let name = recursion.members[member];
        let error = match recursion.value(member, &arguments) {
            Some(value) => return Some(value),
            _ if self.checker.errors.len() > earlier => return None,
            _ if recursion.step.is_some() && recursion.parameters != arguments.len() => {
                wrong_count(name, call, recursion.parameters, arguments.len())
            }
            _ => Diagnostic::error(
                call.span,
                format!("this call of `{name}` is not primitive recursion"),
            ),
        };
        self.checker.refuse(error.help(&recursion.help))
    }

    fn not_a_function(&mut self, name: &str, call: &Formula) -> Option<Expr> {
        let refuse = |message: &str| Diagnostic::error(call.span, message);
        let (variable, given) = (self.variables.get(name), call.parts.len());
        let error = if variable.is_some_and(|list| self.variables.types[list].dimensions() > 0) {
            refuse(&format!("`{name}` is a list, not a function"))
                .help(format!("a cell is written `{name}[i]`"))
        } else if variable.is_some() || self.index_named(name).is_some() {
            let next = call.parts[0].bare_name().filter(|next| self.variables.get(next).is_none());
            refuse(&format!("`{name}` is a variable, not a function"))
                .help("a product is written with `*`")
                .suggest(next.unwrap_or_default(), ["invariant", "decreases"].into_iter())
        } else if name == "unpair" {
            refuse("`unpair` gives two numbers").help("write `(unpair n).1` or `(unpair n).2`")
        } else if name.starts_with(|c: char| c.is_ascii_digit()) {
            refuse("numbers are whole, and only `(unpair n)` has the parts `.1` and `.2`")
        } else if matches!((name, given), ("true" | "false", 0) | ("permutation", 2)) {
            self.checker.expected("a number", call.span).help("write `if c then 1 else 0`")
        } else if matches!(name, "len" | "top" | "old") && given > 0 {
            wrong_count(name, call, 1, given).help(PARENTHESES)
        } else if given == 0 {
            let help = match self.setting {
                Setting::Definition => "a variable must be an argument on the left of `:=`",
                _ => "a variable must be a parameter, a `local` or an output that `∃` names",
            };
            self.unknown_variable(Name { text: name, span: call.span }, help);
            return None;
        } else {
            self.checker.blames_unknown_name().then_some(())?;
            let known = self.checker.program.scope.functions.keys().map(String::as_str);
            let mut error = refuse(&format!("unknown function `{}`", abridged(name)));
            if matches!(name, "size" | "length") {
                error = error.help("the length of `a` is `len a`");
            }
            self.checker.report_once(error.suggest(name, known.chain(BUILT_IN_FUNCTIONS)));
            return None;
        };
        self.checker.refuse(error)
    }

    pub fn unknown_variable(&mut self, name: Name, help: &str) {
        if !self.checker.inherits_error(Namespace::Functions, name.text)
            && self.checker.has_room()
            && self.variables.excuse(name.text)
        {
            let error =
                Diagnostic::error(name.span, format!("unknown variable `{}`", abridged(name.text)));
            self.checker.report(error.help(help).suggest(name.text, self.variables.in_scope()));
        }
        self.checker.is_spoilt = true;
    }
}

const PARENTHESES: &str = "an argument that is not a name or a natural number needs parentheses";

fn is_unpair(formula: &Formula) -> bool {
    matches!(formula.kind, FormulaKind::Name(name) | FormulaKind::Field(name) if unqualified(name) == "unpair")
}

fn wrong_count(name: &str, call: &Formula, wanted: usize, given: usize) -> Diagnostic {
    let wanted = counted(wanted, "argument");
    Diagnostic::error(call.span, format!("`{name}` takes {wanted}, and is given {given}"))
}
