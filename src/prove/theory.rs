//! The theories under the certificates, `theories/` and `lean/`, and the projects that hold both.

use std::fmt;

use rustc_hash::FxHashMap;

/// A file's path in its folder, and its text.
pub type Text<'a> = (&'a str, &'a str);

const COQ: &[Text] = include!(concat!(env!("OUT_DIR"), "/theories.rs"));
const LEAN: &[Text] = include!(concat!(env!("OUT_DIR"), "/lean.rs"));
const LEAN_ROOT: Text = ("RPP.lean", include_str!("../../lean/RPP.lean"));
const LAKEFILE: &str = include_str!("../../lean/lakefile.toml");
const LAKE_MANIFEST: &str = include_str!("../../lean/lake-manifest.json");
const TOOLCHAIN: &str = include_str!("../../lean/lean-toolchain");

const PROJECT_LAKEFILE: &str = r#"name = "certificates"
defaultTargets = ["Certificates"]

[leanOptions]
autoImplicit = false

[[require]]
name = "rpp"
path = "rpp"

[[lean_lib]]
name = "Certificates"
weakLeanArgs = ["--tstack=4000000"]
"#;

/// A proof assistant that checks certificates. It displays as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Assistant {
    /// Coq, or Rocq as it is called from version 9 on.
    Coq,
    /// Lean 4.
    Lean,
}

/// A file for an [`Assistant`] to compile.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProofFile<'a> {
    /// Its path. The theory has one folder, and the certificates another. In Coq these have the
    /// logical names `RPP` and `Certified`.
    pub name: &'a str,
    /// What it holds.
    pub text: &'a str,
    /// Whether it is the same for every program, and so is worth caching.
    pub is_theory: bool,
    /// The earlier files of its list that it imports.
    pub imports: Vec<usize>,
}

impl Assistant {
    /// All of them.
    pub const ALL: [Assistant; 2] = [Assistant::Coq, Assistant::Lean];

    /// The text of `lean-toolchain`, by which `elan` picks the version that the theory is for.
    pub const LEAN_TOOLCHAIN: &'static str = TOOLCHAIN;

    /// Its name in flags and in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Assistant::Coq => "coq",
            Assistant::Lean => "lean",
        }
    }

    /// The file that describes a project. A line of it that starts with `#` is a comment.
    pub fn project_file(self) -> &'static str {
        match self {
            Assistant::Coq => "_CoqProject",
            Assistant::Lean => "lakefile.toml",
        }
    }

    pub(crate) fn theory(self) -> Vec<Text<'static>> {
        match self {
            Assistant::Coq => COQ.to_vec(),
            Assistant::Lean => [LEAN, &[LEAN_ROOT]].concat(),
        }
    }

    /// The paths that a file's imports would have, those of the standard library included.
    fn imported(self, text: &str) -> Vec<String> {
        let path = |module: &str, extension| module.replace('.', "/") + extension;
        match self {
            Assistant::Coq => {
                let sentences = text.split("Require").skip(1).map(|rest| {
                    rest.split_whitespace().scan(false, |ended, word| {
                        let module = word.trim_end_matches('.');
                        (!std::mem::replace(ended, module != word)).then(|| path(module, ".v"))
                    })
                });
                sentences.flatten().collect()
            }
            Assistant::Lean => {
                let modules = text.lines().filter_map(|line| line.strip_prefix("import "));
                modules.map(|module| path(module.trim(), ".lean")).collect()
            }
        }
    }

    /// These files and all of the theory that they import, each after its imports.
    pub(crate) fn with_theory<'a>(self, own: &[Text<'a>]) -> Vec<ProofFile<'a>> {
        let theory = self.theory().into_iter().map(|(name, text)| (name, (text, true)));
        let known = theory.chain(own.iter().map(|&(name, text)| (name, (text, false)))).collect();
        let mut order = Order { assistant: self, known, files: Vec::new() };
        for (name, _) in own {
            order.add(name);
        }
        order.files
    }

    /// A self-contained project with these certificates: each file's path and text.
    pub(crate) fn project(self, own: &[Text]) -> Vec<(String, String)> {
        let file = |path: &str, text: &str| (path.to_owned(), text.to_owned());
        match self {
            Assistant::Coq => {
                let mut files = self.with_theory(own);
                files.sort_by_key(|it| !it.is_theory);
                let folder =
                    |it: &ProofFile| if it.is_theory { "theories" } else { "certificates" };
                let placed = |it| file(&format!("{}/{}", folder(it), it.name), it.text);
                let files: Vec<_> = files.iter().map(placed).collect();
                let paths: String = files.iter().map(|(path, _)| format!("{path}\n")).collect();
                let listing = format!("-Q theories RPP\n-Q certificates Certified\n{paths}");
                [file(self.project_file(), &listing)].into_iter().chain(files).collect()
            }
            Assistant::Lean => {
                let module = |name: &str| name.trim_end_matches(".lean").replace('/', ".");
                let imports = own.iter().map(|(name, _)| format!("import {}\n", module(name)));
                let root = format!("import RPP\n{}", imports.collect::<String>());
                let skeleton = [
                    (self.project_file(), PROJECT_LAKEFILE),
                    ("lean-toolchain", TOOLCHAIN),
                    ("Certificates.lean", &root),
                    ("rpp/lakefile.toml", LAKEFILE),
                    ("rpp/lake-manifest.json", LAKE_MANIFEST),
                    ("rpp/lean-toolchain", TOOLCHAIN),
                ];
                let theory = self.theory().into_iter();
                let theory = theory.map(|(name, text)| file(&format!("rpp/{name}"), text));
                skeleton.iter().chain(own).map(|it| file(it.0, it.1)).chain(theory).collect()
            }
        }
    }
}

impl fmt::Display for Assistant {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Assistant::Coq => "Coq",
            Assistant::Lean => "Lean",
        })
    }
}

struct Order<'a> {
    assistant: Assistant,
    /// Each file's text, and whether it is of the theory.
    known: FxHashMap<&'a str, (&'a str, bool)>,
    files: Vec<ProofFile<'a>>,
}

impl Order<'_> {
    /// The place of a file in the list, unless it is none of ours.
    fn add(&mut self, name: &str) -> Option<usize> {
        let Some((name, (text, is_theory))) = self.known.remove_entry(name) else {
            return self.files.iter().position(|file| file.name == name);
        };
        let imports = self.assistant.imported(text).iter().filter_map(|it| self.add(it)).collect();
        self.files.push(ProofFile { name, text, is_theory, imports });
        Some(self.files.len() - 1)
    }
}
