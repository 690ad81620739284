//! Lean 3 developments. A term or a lemma is read only if we know that we read it as Lean does, and
//! is otherwise passed over with the reason.

mod built_in;
mod notation;
mod scope;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};
use scope::{Found, InForce, Read, SectionVariable, without_our_namespace};

use super::checker::{Checker, Header, LeanReading};
use super::declaration;
use super::term_name::is_built_in;
use super::theorem::{self, Bound};
use crate::limits::MAX_LEAN_SCOPE;
use crate::program::lean::{Denotation, Environment};
use crate::program::{Diagnostic, Severity, Statement};
use crate::source::{FileId, Span};
use crate::syntax::lexer::{Kind, Token};
use crate::syntax::tree::lean::{Command, Declared, Variables};
use crate::syntax::tree::{self, Declaration, File, Formula, FormulaKind, Name, Proposition};

pub struct Development<'t, 'p, 'a> {
    pub checker: Checker<'p>,
    file: &'t File<'a, Command<'a>>,
    scope: InForce<'a>,
    /// The names for which there has been a warning that they come from our library.
    borrowed: FxHashSet<&'a str>,
}

impl<'t, 'p, 'a> Development<'t, 'p, 'a> {
    pub fn new(checker: Checker<'p>, file: &'t File<'a, Command<'a>>, id: FileId) -> Self {
        let scope = InForce::new(checker.program.scope.clone(), id);
        Development { checker, file, scope, borrowed: FxHashSet::default() }
    }

    pub fn environment(&mut self) -> &mut Environment {
        &mut self.scope.environment
    }

    /// Checks any command but an import.
    pub fn declare(&mut self, declaration: &Declaration<Command<'a>>) {
        let (file, span) = (self.file, declaration.span);
        let (tokens, doc) = (file.tokens_in(span), file.doc(declaration));
        match &declaration.kind {
            Command::Import(_) => {}
            Command::Begin(namespace) => self.scope.begin(namespace.map(|name| name.text)),
            Command::End => self.scope.end(),
            Command::Open { opened, lasts } => {
                opened.iter().for_each(|opened| self.scope.open(opened, *lasts))
            }
            Command::Variables(brackets) => {
                brackets.iter().take(MAX_LEAN_SCOPE).for_each(|bracket| self.variables(bracket))
            }
            Command::Include { names, include } => {
                self.scope.included.extend(names.iter().map(|name| (name.text, *include)))
            }
            Command::Notation(tree) => notation::declare(&mut self.scope, tree, span),
            Command::Definition { name, term, signature, cases } => {
                let signature = file.tokens_in(span.to(*signature));
                notation::note_instance(&mut self.scope, signature, tokens, span);
                let short = name.name.text.rsplit('.').next().unwrap_or_default();
                let value = &tokens[signature.len()..];
                if built_in::is_papers(&self.scope, short, signature, value, cases) {
                    return self.scope.declare(*name, Denotation::BuiltIn(short.to_string()));
                }
                let text = without_our_namespace(name.name.text);
                self.definition(
                    *name,
                    Header { name: Name { text, ..name.name }, doc, span },
                    term,
                );
            }
            Command::Lemma { name, proposition, signature } => {
                let proof = &tokens[file.tokens_in(*signature).len()..];
                let statement = proposition.as_ref().map_err(String::clone).and_then(|tree| {
                    self.statement(tree, Span { start: name.span.end, ..*signature }, proof)
                });
                let name = Name { text: without_our_namespace(name.text), ..*name };
                self.checker.state(Header { name, doc, span: *signature }, statement, Vec::new());
            }
            Command::Type { name, members } => self.inductive(*name, members),
            Command::Other { names, signature } => {
                if tokens.first().is_some_and(|keyword| keyword.is("instance")) {
                    notation::note_instance(
                        &mut self.scope,
                        file.tokens_in(*signature),
                        tokens,
                        span,
                    );
                }
                names.iter().for_each(|name| self.pass_over(*name, "it is not a `def` of a term"));
            }
        }
        if self.scope.size() >= MAX_LEAN_SCOPE {
            let message = format!(
                "this is past the limit of {MAX_LEAN_SCOPE} sections, variables, notations and opened namespaces"
            );
            self.checker.report(Diagnostic::limit(span, message));
        }
    }

    /// Checks something that may lie outside our language. Only a stated limit is still an error.
    fn attempt<T>(
        &mut self,
        names: FxHashMap<Span, Denotation>,
        check: impl FnOnce(&mut Checker) -> Option<T>,
    ) -> Read<T> {
        let inverts_application = notation::inverts_application(&self.scope);
        self.checker.lean = Some(LeanReading { names, inverts_application });
        self.checker.start_declaration();
        let checked = check(&mut self.checker).filter(|_| !self.checker.is_spoilt);
        let why = self.checker.errors.first().map(|error| error.message.clone());
        self.checker.errors.retain(|error| error.severity == Severity::Limit);
        checked.ok_or_else(|| why.unwrap_or_else(|| "an import has an error".into()))
    }

    /// What the names in a term mean. `holes` are the parameters of a scheme.
    fn resolve(
        &mut self,
        term: &tree::Term<'a>,
        holes: &[Name],
        names: &mut FxHashMap<Span, Denotation>,
    ) -> Read<()> {
        let (mut used, holes) =
            (Vec::new(), FxHashSet::from_iter(holes.iter().map(|hole| hole.text)));
        term.each_name(&mut |name| used.extend((!holes.contains(name.text)).then_some(name)));
        for name in used {
            if self.scope.variable(name.text).is_some() {
                return Err(format!("`{}` is a variable of the section", name.text));
            }
            let meaning = match self.scope.term(name.text)? {
                Found::Declared(meaning) => meaning,
                Found::InLibrary(meaning) => {
                    self.warn_of_missing_import(name);
                    meaning
                }
            };
            names.insert(name.span, meaning);
        }
        Ok(())
    }

    fn warn_of_missing_import(&mut self, name: Name<'a>) {
        let missing = self.scope.environment.missing_import;
        if let Some(import) = missing.filter(|_| self.borrowed.insert(name.text)) {
            let module = self.checker.program.sources.text(import);
            let message = format!(
                "`{}` is taken from rpp's library, although the missing import `{module}` may define it",
                name.text
            );
            let help = "put the imported file where Lean would find it";
            self.checker.report(
                Diagnostic::warning(name.span, message).related(import, "not found").help(help),
            );
        }
    }

    fn definition(
        &mut self,
        declared: Declared,
        header: Header,
        tree: &Read<tree::Definition<'a>>,
    ) {
        let meaning = tree.as_ref().map_err(String::clone).and_then(|tree| {
            let mut names = FxHashMap::default();
            notation::require_ours(
                &self.scope,
                self.file.tokens_in(tree.body.span),
                self.file.text,
            )?;
            self.resolve(&tree.body, &tree.parameters, &mut names)?;
            self.attempt(names, |checker| declaration::meaning(checker, &header, tree))
        });
        let definition = match meaning {
            Ok(meaning) => header.define(meaning),
            Err(why) => return self.pass_over(declared, &why),
        };
        if built_in::is_identity(&definition) {
            return self.scope.declare(declared, Denotation::BuiltIn(definition.name.clone()));
        }
        if let Some(first) = self.checker.own.terms.get(&definition.name) {
            let message = format!("outside Lean files, this `{}` hides another", definition.name);
            let warning = Diagnostic::warning(definition.declared, message)
                .related(first.declared, "this one");
            self.checker.report(warning.help("write a namespace before the name, to choose one"));
        }
        for spelling in self.spellings(declared) {
            self.checker.each_scope(|scope| scope.define(&spelling, definition.clone()));
        }
        self.scope.declare(declared, Denotation::Term(definition));
    }

    /// Whatever the name meant before, a claim about it must not be taken for one about that.
    fn pass_over(&mut self, declared: Declared, why: &str) {
        for spelling in self.spellings(declared) {
            self.checker.each_scope(|scope| scope.pass_over(&spelling, declared.name.span, why));
        }
        self.scope.declare(declared, Denotation::Unread);
    }

    /// What the command line and `.rpp` files call a name: as it is written, or in full.
    fn spellings(&self, declared: Declared) -> Vec<String> {
        let (written, full) = (declared.name.text, self.scope.full_name(declared.name.text));
        let spellings = [written, &full].map(without_our_namespace);
        spellings.into_iter().filter(|name| !is_built_in(name)).map(String::from).collect()
    }

    fn inductive(&mut self, declared: Declared, members: &[Name]) {
        let papers = members.iter().filter(|member| built_in::is_constructor(member.text));
        let is_rpp = ["rpp", "RPP"].contains(&declared.name.text) || papers.count() == 9;
        self.scope.declare(declared, Denotation::Unread);
        self.scope.begin(Some(declared.name.text));
        for &name in members {
            let meaning = match is_rpp && built_in::is_constructor(name.text) {
                true => Denotation::BuiltIn(name.text.to_string()),
                false => Denotation::Unread,
            };
            self.scope.declare(Declared { name, ..declared }, meaning);
        }
        self.scope.end();
    }

    fn variables(&mut self, bracket: &Variables<'a>) {
        let Variables { binder, is_unread, is_instance, span } = bracket;
        let bound = match &binder.annotation {
            Some(annotation) => self.bound(annotation),
            None if *is_unread => {
                Err("it uses a variable of the section whose type is not read".into())
            }
            // It only makes earlier variables explicit or implicit.
            None if binder.names.iter().all(|name| self.scope.variable(name.text).is_some()) => {
                return;
            }
            None => Err("it uses a variable of the section whose type is not written".into()),
        };
        let nameless = (*is_instance && binder.names.is_empty()).then_some("");
        for name in binder.names.iter().map(|name| name.text).chain(nameless) {
            let instance = is_instance.then_some(*span);
            self.scope.variables.push(SectionVariable { name, bound: bound.clone(), instance });
        }
    }

    fn bound(&mut self, annotation: &Formula) -> Read<Bound> {
        let bound =
            self.attempt(FxHashMap::default(), |checker| theorem::bound(checker, annotation))?;
        if !matches!(bound, Bound::Hypotheses) {
            let tokens = self.file.tokens_in(annotation.span);
            notation::require_ours(&self.scope, tokens, self.file.text)?;
            tokens.iter().try_for_each(|token| self.scope.require_standard(token.text))?;
        }
        Ok(bound)
    }

    fn statement(
        &mut self,
        tree: &Proposition<'a>,
        span: Span,
        proof: &[Token],
    ) -> Read<Statement> {
        let tokens = self.file.tokens_in(span);
        let count = tree.binders.iter().map(|binder| binder.names.len()).sum();
        self.attempt(FxHashMap::default(), |checker| checker.allow_variables(count, span))?;
        let annotations = || tree.binders.iter().map(|binder| binder.annotation.as_ref());
        let bounds =
            annotations().map(|annotation| annotation.map(|known| self.bound(known)).transpose());
        let bounds = bounds.collect::<Read<Vec<_>>>()?;
        notation::require_ours(&self.scope, tokens, self.file.text)?;
        self.require_no_hidden_hypothesis(tokens, proof)?;
        if let Some(instance) = self.scope.environment.instance {
            let place = self.checker.program.sources.place(instance);
            return Err(format!("the instance at {place} may change what arithmetic means"));
        }
        let (mut terms, mut names) = (Vec::new(), FxHashMap::default());
        annotations()
            .flatten()
            .chain([&tree.claim])
            .for_each(|part| collect_terms(part, &mut terms));
        terms.into_iter().try_for_each(|term| self.resolve(term, &[], &mut names))?;
        let typed = types::elaborate(&self.scope, self.file.text, tree, &bounds)?;
        self.attempt(names, |checker| theorem::theorem(checker, &typed, &[]))
            .map(|(statement, _)| statement)
    }

    /// Lean adds a section's hypothesis to a lemma after `include`, or if its proof is a term that
    /// uses it. It adds an instance if the lemma has the variables that the instance is about.
    fn require_no_hidden_hypothesis(&self, statement: &[Token], proof: &[Token]) -> Read<()> {
        let has = |tokens: &[Token], name: &str| tokens.iter().any(|token| token.is(name));
        let is_term = !proof.get(1).is_some_and(|first| first.is_any(&["by", "begin"]));
        for SectionVariable { name, bound, instance } in &self.scope.variables {
            let included = self.scope.included.iter().rfind(|(known, _)| known == name);
            let is_absent = |token: &Token| {
                token.kind == Kind::Name
                    && token.text != *name
                    && self.scope.variable(token.text).is_some()
                    && !has(statement, token.text)
            };
            let is_added = included.is_some_and(|(_, include)| *include)
                || is_term && has(proof, name)
                || instance.is_some_and(|span| !self.file.tokens_in(span).iter().any(is_absent));
            if is_added && !matches!(bound, Ok(Bound::Numbers(_) | Bound::Lists)) {
                return Err("it may depend on a hypothesis of its section".into());
            }
        }
        Ok(())
    }
}

fn collect_terms<'t, 'a>(formula: &'t Formula<'a>, terms: &mut Vec<&'t tree::Term<'a>>) {
    if let FormulaKind::Run(term) | FormulaKind::Arity(term) = &formula.kind {
        terms.push(term);
    }
    formula.parts.iter().for_each(|part| collect_terms(part, terms));
}
