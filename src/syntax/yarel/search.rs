//! Finds the file that holds a Yarel module, whatever that file is called.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::limits::MAX_SEARCHED_ENTRIES;
use crate::program::Program;
use crate::source::FileId;
use crate::syntax::lexer::Dialect;
use crate::syntax::load::dialect;
use crate::syntax::parser::Parser;
use crate::syntax::resolver::{Resolver, read_text};

#[derive(Default)]
pub struct Search {
    /// The Yarel files under a folder, by how deep they lie.
    trees: FxHashMap<PathBuf, Vec<Vec<PathBuf>>>,
    /// The module in each file that has been looked at.
    modules: FxHashMap<PathBuf, Option<String>>,
}

impl Search {
    /// Looks among `given`, then under each of `folders`, nearest first. Several files are an
    /// answer only when they are equally near and their texts differ.
    pub fn find(
        &mut self,
        resolver: &dyn Resolver,
        module: &str,
        given: &[PathBuf],
        folders: &[PathBuf],
    ) -> Vec<PathBuf> {
        let Search { trees, modules } = self;
        let mut holding = |files: &[PathBuf]| {
            let mut found = files.to_vec();
            found.retain(|file| {
                let known =
                    modules.entry(file.clone()).or_insert_with(|| module_in(resolver, file));
                known.as_deref() == Some(module)
            });
            found.dedup_by_key(|file| read_text(resolver, file).ok());
            Some(found).filter(|found| !found.is_empty())
        };
        let found = holding(given).or_else(|| {
            folders.iter().find_map(|folder| {
                let levels =
                    trees.entry(folder.clone()).or_insert_with(|| files_under(resolver, folder));
                levels.iter().find_map(|level| holding(level))
            })
        });
        found.unwrap_or_default()
    }
}

fn module_in(resolver: &dyn Resolver, file: &Path) -> Option<String> {
    if dialect(file) != Dialect::Yarel || !resolver.is_file(file) {
        return None;
    }
    let (text, mut program) = (read_text(resolver, file).ok()?, Program::default());
    // Its errors are reported only if it turns out to be wanted.
    let file: FileId = program.sources.add(String::new(), text.clone());
    let mut parser = Parser::new(&mut program, &text, file, Dialect::Yarel);
    while !parser.at("module") && !parser.at_end() {
        parser.advance();
    }
    parser.yarel_module_name().ok()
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
                } else if dialect(&path) == Dialect::Yarel {
                    files.push(path);
                }
            }
        }
        files.sort();
        levels.push(files);
    }
    levels
}
