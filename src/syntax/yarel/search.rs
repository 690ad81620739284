//! Finds the file that holds a Yarel module, whatever that file is called.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::limits::MAX_SEARCHED_ENTRIES;
use crate::program::Program;
use crate::source::FileId;
use crate::syntax::lexer::Dialect;
use crate::syntax::load::{dialect, read_text};
use crate::syntax::parser::Parser;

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
    pub fn find(&mut self, module: &str, given: &[PathBuf], folders: &[PathBuf]) -> Vec<PathBuf> {
        let Search { trees, modules } = self;
        let mut holding = |files: &[PathBuf]| {
            let mut found = files.to_vec();
            found.retain(|file| {
                let known = modules.entry(file.clone()).or_insert_with(|| module_in(file));
                known.as_deref() == Some(module)
            });
            found.dedup_by_key(|file| read_text(file).ok());
            Some(found).filter(|found| !found.is_empty())
        };
        let found = holding(given).or_else(|| {
            folders.iter().find_map(|folder| {
                let levels = trees.entry(folder.clone()).or_insert_with(|| files_under(folder));
                levels.iter().find_map(|level| holding(level))
            })
        });
        found.unwrap_or_default()
    }
}

fn module_in(file: &Path) -> Option<String> {
    if dialect(file) != Dialect::Yarel || !file.is_file() {
        return None;
    }
    let (text, mut program) = (read_text(file).ok()?, Program::default());
    // Its errors are reported only if it turns out to be wanted.
    let file: FileId = program.sources.add(String::new(), text.clone());
    let mut parser = Parser::new(&mut program, &text, file, Dialect::Yarel);
    while !parser.at("module") && !parser.at_end() {
        parser.advance();
    }
    parser.yarel_module_name().ok()
}

/// Hidden folders and links to folders are not entered.
fn files_under(root: &Path) -> Vec<Vec<PathBuf>> {
    let (mut levels, mut folders, mut room) =
        (Vec::new(), vec![root.to_path_buf()], MAX_SEARCHED_ENTRIES);
    while !folders.is_empty() {
        let mut files = Vec::new();
        for folder in std::mem::take(&mut folders) {
            for entry in folder.join(".").read_dir().into_iter().flatten().flatten().take(room) {
                room -= 1;
                let path = folder.join(entry.file_name());
                if entry.file_name().as_encoded_bytes().starts_with(b".") {
                    continue;
                } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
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
