//! What is in force at one place of a Lean file, and how Lean 3 resolves a name there.

use crate::limits::MAX_LEAN_SCOPE;
use crate::program::lean::{Denotation, Entry, Environment, Notation, Opened};
use crate::program::{Scope, abridged};
use crate::source::{FileId, Span};
use crate::syntax::check::term_name::is_built_in;
use crate::syntax::check::theorem::Bound;
use crate::syntax::tree::lean;

/// Why we do not know that we read something as Lean does.
pub type Read<T> = Result<T, lean::Unread>;

/// The paper's namespace, which a file may rely on without our seeing it opened.
const OURS: [&str; 2] = ["rpp", "RPP"];

const NUMBERS: [&str; 12] = [
    "nat.sqrt",
    "nat.succ",
    "nat.pred",
    "nat.mkpair",
    "nat.unpair",
    "int.sqrt",
    "int.succ",
    "int.pred",
    "int.to_nat",
    "int.nat_abs",
    "int.of_nat",
    "list.repeat",
];
const ROOT: [&str; 4] = ["min", "max", "abs", "ite"];

pub struct InForce<'a> {
    pub environment: Environment,
    /// What `end` will take away again is in these.
    pub opened: Vec<Opened>,
    pub notations: Vec<Notation>,
    pub variables: Vec<SectionVariable<'a>>,
    /// Each `include` and `omit`.
    pub included: Vec<(&'a str, bool)>,
    sections: Vec<Section>,
    /// For the names that no Lean file declares.
    library: Scope,
    file: FileId,
}

pub struct SectionVariable<'a> {
    pub name: &'a str,
    /// Or why a lemma cannot use it.
    pub bound: Read<Bound>,
    /// For an instance, its bracket. Lean adds it to the lemmas that have its variables.
    pub instance: Option<Span>,
}

struct Section {
    namespace: String,
    lengths: [usize; 4],
}

/// Where the meaning of a term's name comes from.
pub enum Found {
    Declared(Denotation),
    InLibrary(Denotation),
}

impl<'a> InForce<'a> {
    pub fn new(library: Scope, file: FileId) -> Self {
        let (opened, notations, variables, included, sections) = Default::default();
        let environment = Environment::default();
        InForce { environment, opened, notations, variables, included, sections, library, file }
    }

    /// How many things a lookup may have to go through.
    pub fn size(&self) -> usize {
        let Environment { notations, exports, .. } = &self.environment;
        self.lengths().iter().sum::<usize>() + self.sections.len() + notations.len() + exports.len()
    }

    fn lengths(&self) -> [usize; 4] {
        [self.opened.len(), self.notations.len(), self.variables.len(), self.included.len()]
    }

    pub fn begin(&mut self, namespace: Option<&str>) {
        let outer = self.sections.last().map_or("", |section| &section.namespace);
        let namespace = namespace.map_or(outer.to_string(), |name| self.full_name(name));
        self.sections.push(Section { namespace, lengths: self.lengths() });
    }

    pub fn end(&mut self) {
        if let Some(Section { lengths: [opened, notations, variables, included], .. }) =
            self.sections.pop()
        {
            self.opened.truncate(opened);
            self.notations.truncate(notations);
            self.variables.truncate(variables);
            self.included.truncate(included);
        }
    }

    /// The name that a declaration gets here.
    pub fn full_name(&self, name: &str) -> String {
        match (name.strip_prefix("_root_."), self.namespaces().next()) {
            (None, Some(namespace)) => format!("{namespace}.{name}"),
            (root, _) => root.unwrap_or(name).to_string(),
        }
    }

    /// Innermost first.
    fn namespaces(&self) -> impl Iterator<Item = &str> {
        let all = self.sections.iter().rev().map(|section| section.namespace.as_str());
        all.filter(|namespace| !namespace.is_empty())
    }

    fn all_opened(&self) -> impl Iterator<Item = &Opened> {
        self.opened.iter().chain(&self.environment.exports)
    }

    pub fn declare(&mut self, name: lean::Declared, meaning: Denotation) {
        let full = self.full_name(name.name.text);
        if let Some((namespace, _)) = full.rsplit_once('.') {
            self.environment.namespaces.insert(namespace.to_string(), ());
        }
        let lean::Declared { private, protected, .. } = name;
        let declared = Entry { meaning, span: name.name.span, private, protected };
        self.environment.names.insert(full, declared);
    }

    /// A namespace is looked for inside those that are in force, too.
    pub fn open(&mut self, opened: &Opened, lasts: bool) {
        if self.size() >= MAX_LEAN_SCOPE {
            return;
        }

        let inner = self.namespaces().map(|outer| format!("{outer}.{}", opened.namespace));
        let inner =
            inner.chain(self.all_opened().filter_map(|outer| outer.expand(&opened.namespace)));
        let inner = inner.filter(|namespace| self.environment.namespaces.contains_key(namespace));
        let all = inner
            .chain([opened.namespace.clone()])
            .map(|namespace| Opened { namespace, ..opened.clone() });
        let all: Vec<Opened> = all.collect();
        if lasts { &mut self.environment.exports } else { &mut self.opened }.extend(all);
    }

    /// The declarations that a name may mean. One in a namespace around us hides all others, and
    /// those at the root or in opened namespaces overload each other.
    fn candidates(&self, name: &str) -> Vec<&Entry> {
        let get = |full: &str| {
            let declared = self.environment.names.get(full)?;
            (!declared.private || declared.span.file == self.file).then_some(declared)
        };
        if let Some(root) = name.strip_prefix("_root_.") {
            return get(root).into_iter().collect();
        }
        let short =
            |full: String| get(&full).filter(|found| !found.protected || name.contains('.'));
        if let Some(found) = self.namespaces().find_map(|outer| short(format!("{outer}.{name}"))) {
            return vec![found];
        }
        let opened = self.all_opened().filter_map(|opened| short(opened.expand(name)?));
        let mut found: Vec<&Entry> = get(name).into_iter().chain(opened).collect();
        found.sort_by_key(|declared| declared.span);
        found.dedup_by_key(|declared| declared.span);
        found
    }

    /// Whether a name has the meaning that Lean's own libraries give it.
    pub fn require_standard(&self, name: &str) -> Read<()> {
        // A term cannot stand where a number or a type does, so it is not what is meant.
        let is_unread = |found: &&Entry| matches!(found.meaning, Denotation::Unread);
        match self.candidates(name).iter().any(is_unread) {
            true => Err(format!("the definition of `{name}` is not read")),
            false => Ok(()),
        }
    }

    /// The full name of a function on numbers or lists.
    pub fn function(&self, name: &str) -> Read<&'static str> {
        self.require_standard(name)?;
        let known = |full: &str| NUMBERS.into_iter().chain(ROOT).find(|known| *known == full);
        let inside = self.namespaces().find_map(|outer| known(&format!("{outer}.{name}")));
        let opened = self.all_opened().filter_map(|opened| known(&opened.expand(name)?));
        let mut opened: Vec<&str> = known(name).into_iter().chain(opened).collect();
        opened.sort_unstable();
        opened.dedup();
        let full = match (inside, &opened[..]) {
            (Some(full), _) | (None, &[full]) => Some(full),
            (None, []) if self.has_only_our_numbers() => {
                ["nat", "list"].iter().find_map(|outer| known(&format!("{outer}.{name}")))
            }
            (None, []) => None,
            _ => return Err(overloaded(name)),
        };
        let full = full.ok_or_else(|| format!("unknown function `{}`", abridged(name)))?;
        self.require_standard(&format!("_root_.{full}")).map(|()| full)
    }

    /// After `open real`, a `sqrt` need not be the one on `ℕ`.
    fn has_only_our_numbers(&self) -> bool {
        let opened = self.all_opened().map(|opened| opened.namespace.as_str());
        opened.chain(self.namespaces().map(|inner| inner.rsplit('.').next().unwrap_or(inner))).all(
            |name| {
                !["real", "nnreal", "rat", "order", "fin", "pnat", "num", "zmod"].contains(&name)
            },
        )
    }

    pub fn term(&self, name: &str) -> Read<Found> {
        let bare = without_our_namespace(name);
        let names = &self.environment.names;
        let ours = OURS.iter().find_map(|ours| names.get(&format!("{ours}.{bare}")));
        let declared = match self.candidates(name)[..] {
            [declared] => Some(declared),
            [] => ours.or(names.get(bare)),
            _ => return Err(overloaded(name)),
        };
        let unread = || format!("`{name}` is not defined as a term of our language");
        match (declared.map(|declared| &declared.meaning), self.library.terms.get(bare)) {
            (Some(Denotation::Unread), _) => Err(unread()),
            (Some(meaning), _) => Ok(Found::Declared(meaning.clone())),
            (None, Some(definition)) => Ok(Found::InLibrary(Denotation::Term(definition.clone()))),
            (None, None) if is_built_in(bare) || ["Co", "Pa", "arity"].contains(&bare) => {
                Ok(Found::Declared(Denotation::BuiltIn(bare.to_string())))
            }
            (None, None) if self.library.passed_over.contains_key(bare) => Err(unread()),
            (None, None) => Err(format!("unknown name `{}`", abridged(name))),
        }
    }

    /// Whether a name means this one of our built-in words.
    pub fn means(&self, name: &str, word: &str) -> bool {
        matches!(self.term(name), Ok(Found::Declared(Denotation::BuiltIn(found))) if found == word)
    }

    /// Whether a word has the paper's meaning, both by itself and after a dot.
    pub fn require_papers(&self, word: &str) -> Read<()> {
        match self.means(word, word) && self.means(&format!("rpp.{word}"), word) {
            true => Ok(()),
            false => Err(format!("`{word}` is not defined as in the paper")),
        }
    }

    pub fn variable(&self, name: &str) -> Option<&SectionVariable<'a>> {
        self.variables.iter().rfind(|variable| variable.name == name)
    }
}

pub fn without_our_namespace(name: &str) -> &str {
    OURS.iter().find_map(|ours| name.strip_prefix(ours)?.strip_prefix('.')).unwrap_or(name)
}

fn overloaded(name: &str) -> String {
    format!("`{name}` has several meanings here")
}
