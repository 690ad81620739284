//! Finds the file that holds a Yarel module, whatever that file is called.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::limits::MAX_SEARCHED_ENTRIES;
use crate::program::{Diagnostic, Program};
use crate::source::Span;
use crate::syntax::check::yarel::Modules;
use crate::syntax::lexer::Dialect;
use crate::syntax::parse::{yarel_module, yarel_module_name};
use crate::syntax::resolver::{Resolver, read_text};
use crate::syntax::tree::yarel::Module;

pub struct Search<'r> {
    resolver: &'r dyn Resolver,
    given: Vec<PathBuf>,
    /// The file with which the search began.
    root: Option<&'r Path>,
    /// The Yarel files under a folder, by how deep they lie.
    trees: FxHashMap<PathBuf, Vec<Vec<PathBuf>>>,
    /// The module in each file that has been looked at.
    modules: FxHashMap<PathBuf, Option<String>>,
}

impl Modules for Search<'_> {
    fn find(
        &mut self,
        program: &mut Program,
        name: &str,
        user: Option<&Path>,
        at: Span,
    ) -> Result<(Module, PathBuf), Diagnostic> {
        let own = [user, self.root].into_iter().filter_map(|file| file?.parent());
        let mut folders: Vec<PathBuf> = own.map(Path::to_path_buf).collect();
        // The folders above hold the neighbours.
        folders.extend(folders.clone().iter().map(|folder| folder.join("..")));
        let files = self.files_of(name, &folders);
        let Some(path) = files.first() else {
            return Err(Diagnostic::error(at, format!("cannot find the module `{name}`"))
                .help("name its file with -f, or put it in or beside this file's folder"));
        };
        if let Some(other) = files.get(1) {
            let (path, other) = (path.display(), other.display());
            let message = format!("the module `{name}` is taken from `{path}`, not `{other}`");
            program.warnings.push(Diagnostic::warning(at, message).help("choose one with -f"));
        }
        let file = program.sources.add(path.display().to_string(), read_text(self.resolver, path)?);
        Ok((yarel_module(&program.sources.get(file).text, file), path.clone()))
    }
}

impl<'r> Search<'r> {
    pub fn new(resolver: &'r dyn Resolver, given: Vec<PathBuf>, root: Option<&'r Path>) -> Self {
        Search { resolver, given, root, trees: FxHashMap::default(), modules: FxHashMap::default() }
    }

    /// Looks among the given files, then under each of `folders`, nearest first. Several files are
    /// an answer only when they are equally near and their texts differ.
    fn files_of(&mut self, module: &str, folders: &[PathBuf]) -> Vec<PathBuf> {
        let Search { resolver, given, trees, modules, .. } = self;
        let mut holding = |files: &[PathBuf]| {
            let mut found = files.to_vec();
            found.retain(|file| {
                let known =
                    modules.entry(file.clone()).or_insert_with(|| module_in(*resolver, file));
                known.as_deref() == Some(module)
            });
            found.dedup_by_key(|file| read_text(*resolver, file).ok());
            Some(found).filter(|found| !found.is_empty())
        };
        let found = holding(given).or_else(|| {
            folders.iter().find_map(|folder| {
                let levels =
                    trees.entry(folder.clone()).or_insert_with(|| files_under(*resolver, folder));
                levels.iter().find_map(|level| holding(level))
            })
        });
        found.unwrap_or_default()
    }
}

fn module_in(resolver: &dyn Resolver, file: &Path) -> Option<String> {
    if Dialect::of(file) != Dialect::Yarel || !resolver.is_file(file) {
        return None;
    }
    yarel_module_name(&read_text(resolver, file).ok()?)
}

/// Hidden folders and links to folders are not entered.
fn files_under(resolver: &dyn Resolver, root: &Path) -> Vec<Vec<PathBuf>> {
    let (mut levels, mut folders, mut room) =
        (Vec::new(), vec![root.to_path_buf()], MAX_SEARCHED_ENTRIES);
    while !folders.is_empty() {
        let mut files = Vec::new();
        for folder in std::mem::take(&mut folders) {
            for (name, is_folder) in resolver.entries(&folder).take(room) {
                room -= 1;
                let path = folder.join(&name);
                if name.as_os_str().as_encoded_bytes().starts_with(b".") {
                    continue;
                } else if is_folder {
                    folders.push(path);
                } else if Dialect::of(&path) == Dialect::Yarel {
                    files.push(path);
                }
            }
        }
        files.sort();
        levels.push(files);
    }
    levels
}
