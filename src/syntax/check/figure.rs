//! `primrec` functions in Figure 11's form, and the terms that encode functions.

use std::sync::Arc;

use super::checker::Checker;
use crate::algebra::Function;
use crate::limits::MAX_FORMULA_DEPTH;
use crate::primrec::{self, NotAForm};
use crate::program::{Combinator, Diagnostic, Encoding, Namespace, abridged, counted};
use crate::source::Span;
use crate::syntax::tree::{self, Atom, Item, Name, TermKind};
use crate::term::Term;

const BASES: [(&str, Combinator); 4] = [
    ("zero", Combinator::Zero),
    ("succ", Combinator::Succ),
    ("left", Combinator::Left),
    ("right", Combinator::Right),
];

type Scheme = fn(Arc<Function>, Arc<Function>) -> Combinator;

const SCHEMES: [(&str, Scheme); 3] =
    [("pair", Combinator::Pair), ("comp", Combinator::Comp), ("prec", Combinator::Prec)];

fn words<'a>() -> impl Iterator<Item = &'a str> {
    BASES.map(|(word, _)| word).into_iter().chain(SCHEMES.map(|(word, _)| word))
}

/// Whether a name is a function, or a word of Figure 11.
pub fn is_known(checker: &Checker, name: &str) -> bool {
    checker.program.scope.functions.contains_key(name) || words().any(|word| word == name)
}

/// The right side of `primrec name := …`.
pub fn form(checker: &mut Checker, tree: &tree::Term) -> Option<Arc<Function>> {
    Forms { checker, depth: 0 }.form(tree)
}

/// `encode F` or `encode_paper F`, which stands at `span`.
pub fn encoding(
    checker: &mut Checker,
    encoding: Encoding,
    item: &Item,
    span: Span,
) -> Option<Term> {
    let function = Forms { checker, depth: 0 }.function(item)?;
    let term = primrec::encode(checker.program, &function, encoding).map_err(|NotAForm(part)| {
        let message = format!(
            "`encode_paper` needs Figure 11's form, and `{}` is defined by equations",
            part.name
        );
        Diagnostic::error(span, message)
            .related(checker.program.primrecs.functions[&part].span, "defined here")
            .help("`encode` takes any function")
    });
    checker.accept(term)
}

struct Forms<'c, 'p> {
    checker: &'c mut Checker<'p>,
    depth: usize,
}

impl Forms<'_, '_> {
    /// A scheme with its two parts, or a part by itself.
    fn form(&mut self, tree: &tree::Term) -> Option<Arc<Function>> {
        let items = match &tree.kind {
            TermKind::Row(items) if items.iter().all(|item| item.inverses == 0) => items,
            _ => return self.checker.refuse(self.checker.expected("a function", tree.span)),
        };
        let scheme = SCHEMES.iter().find(|(word, _)| self.is_word(&items[0].atom, word));
        let (word, scheme, f, g) = match (scheme, &items[..]) {
            (None, [only]) => return self.part(only),
            (Some((word, scheme)), [_, f, g]) => (word, scheme, self.part(f), self.part(g)),
            (Some((word, _)), [_, given @ ..]) if given.len() < 2 => {
                let message = format!("`{word}` takes 2 functions, and is given {}", given.len());
                return self.checker.refuse(Diagnostic::error(tree.span, message));
            }
            _ => {
                let (used, rest) = items.split_at(if scheme.is_some() { 3 } else { 1 });
                let mut parts = used[usize::from(scheme.is_some())..].iter();
                parts.try_for_each(|part| self.part(part).map(drop))?;
                let error = self.checker.expected("the end of the form", rest[0].span);
                return self.checker.refuse(error);
            }
        };
        let (f, g, primrecs) = (f?, g?, &mut self.checker.program.primrecs);
        let form = scheme(Arc::clone(primrecs.resolve(&f)), Arc::clone(primrecs.resolve(&g)));
        let text = format!("({word} {} {})", f.name, g.name);
        let declared = primrec::declare_form(primrecs, form, &text, tree.span);
        self.checker.accept(declared)
    }

    fn part(&mut self, item: &Item) -> Option<Arc<Function>> {
        let function = self.function(item)?;
        if function.parameters.len() == 1 {
            return Some(function);
        }
        let takes = counted(function.parameters.len(), "argument");
        let message = format!("`{}` takes {takes}, and a part of a form takes 1", function.name);
        let help = "define one that takes a pair apart with `(unpair n).1` and `(unpair n).2`";
        self.checker.refuse(Diagnostic::error(item.span, message).help(help))
    }

    /// A function's name, or a form in parentheses.
    fn function(&mut self, item: &Item) -> Option<Arc<Function>> {
        match &item.atom {
            Atom::Name(name) => self.named(*name),
            Atom::Group("(", parts) if let [inner] = &parts[..] => match inner.alone() {
                Some(Atom::Name(name)) => self.named(*name),
                _ if self.depth >= MAX_FORMULA_DEPTH => {
                    self.checker.refuse(Diagnostic::too_deep(item.span, MAX_FORMULA_DEPTH))
                }
                _ => Forms { checker: self.checker, depth: self.depth + 1 }.form(inner),
            },
            _ => self.checker.refuse(self.checker.expected("a function", item.span)),
        }
    }

    fn named(&mut self, name: Name) -> Option<Arc<Function>> {
        let checker = &mut *self.checker;
        if checker.inherits_error(Namespace::Functions, name.text) {
            None
        } else if let Some(definition) = checker.program.scope.functions.get(name.text) {
            if !definition.function.is_primrec() {
                let error = checker.expected("a `primrec` function", name.span);
                let help = "a `function` or a `const` serves in claims and procedures";
                return checker.refuse(error.help(help));
            }
            Some(Arc::clone(&definition.function))
        } else if let Some((word, form)) = BASES.into_iter().find(|(word, _)| *word == name.text) {
            let base = primrec::declare_form(&mut checker.program.primrecs, form, word, name.span);
            checker.accept(base)
        } else if SCHEMES.iter().any(|(word, _)| *word == name.text) {
            let message = format!("`{}` and its parts need parentheses here", name.text);
            checker.refuse(Diagnostic::error(name.span, message))
        } else {
            checker.blames_unknown_name().then_some(())?;
            let declared = checker.program.scope.functions.keys().map(String::as_str);
            let error = Diagnostic::error(
                name.span,
                format!("unknown function `{}`", abridged(name.text)),
            )
            .help("a function may use only those above it, and recurses with `prec` or equations")
            .suggest(name.text, declared.chain(words()));
            checker.refuse(error)
        }
    }

    /// The words of Figure 11 are hidden by functions that have their names.
    fn is_word(&self, atom: &Atom, word: &str) -> bool {
        matches!(atom, Atom::Name(name) if name.text == word)
            && !self.checker.program.scope.functions.contains_key(word)
    }
}
