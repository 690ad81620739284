//! Imports go one way, as ARCHITECTURE.md says.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::harness::{ROOT, tree};

/// Each file under `src/` but the tests, with the lines that are neither comments nor tests.
pub fn sources() -> Vec<(String, String)> {
    let source = Path::new(ROOT).join("src");
    let read = |file: PathBuf| {
        let path = file.strip_prefix(&source).unwrap().to_str().unwrap().replace('\\', "/");
        let text = fs::read_to_string(&file).unwrap();
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        (path, lines.filter(|line| !line.trim().starts_with("//")).collect::<Vec<_>>().join("\n"))
    };
    let files = tree(&source).into_iter().map(read);
    files.filter(|(path, _)| path.ends_with(".rs") && !path.contains("tests")).collect()
}

/// For each module, those that it names by a path, but for the ones that it lies in.
fn imports() -> BTreeMap<Vec<String>, BTreeSet<Vec<String>>> {
    let module = |path: &str| -> Vec<String> {
        let parts = path.trim_end_matches(".rs").split('/');
        parts.filter(|part| *part != "mod").map(String::from).collect()
    };
    let code: BTreeMap<_, _> =
        sources().into_iter().map(|(path, code)| (module(&path), code)).collect();
    let used = |(own, text): (&Vec<String>, &String)| {
        let items = text.split("\n\n").filter(|item| !item.trim().starts_with("#[cfg(test)]"));
        let text = items.collect::<Vec<_>>().join("\n");
        // `super::{a, b}` is `super::a` and `super::b`.
        let words = text.split(|c: char| !c.is_alphanumeric() && !"_:{},".contains(c) && c != ' ');
        let lists = words.flat_map(|word| word.split("use ")).map(|word| word.replace(' ', ""));
        let paths = lists.flat_map(|list| match list.split_once("::{") {
            Some((head, rest)) => {
                rest.split([',', '}']).map(|it| format!("{head}::{it}")).collect()
            }
            None => vec![list],
        });
        let resolve = |path: String| {
            let mut found = match path.split("::").next()? {
                "crate" => Vec::new(),
                "super" => own.clone(),
                _ => return None,
            };
            for part in path.split("::").filter(|part| *part != "crate") {
                if part == "super" { drop(found.pop()) } else { found.push(part.to_string()) }
            }
            while !code.contains_key(&found) {
                found.pop()?;
            }
            (!own.starts_with(&found)).then_some(found)
        };
        (own.clone(), paths.filter_map(resolve).collect())
    };
    code.iter().map(used).collect()
}

#[test]
fn modules_use_only_those_above_them_in_the_architecture() {
    let mut parts = include_str!("../../ARCHITECTURE.md").split("\n\n");
    let table = parts.find(|part| part.starts_with("| Module")).unwrap();
    let row = |module: &str| {
        let names = |line: &str| line.split('|').nth(1).unwrap().contains(&format!("`{module}`"));
        table.lines().position(names).unwrap_or_else(|| panic!("the table lacks `{module}`"))
    };
    for (own, used) in imports().into_iter().filter(|(own, _)| !["lib", "main"].contains(&&*own[0]))
    {
        for used in used.iter().filter(|used| used[0] != own[0]) {
            assert!(row(&used[0]) < row(&own[0]), "{own:?} uses {used:?}");
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_ring() {
    let mut left = imports();
    assert!(left.values().flatten().count() > 500);
    while let Some(free) =
        left.keys().find(|own| left[*own].iter().all(|it| !left.contains_key(it)))
    {
        left.remove(&free.clone());
    }
    while let Some(unused) = left.keys().find(|own| left.values().all(|used| !used.contains(*own)))
    {
        left.remove(&unused.clone());
    }
    assert!(left.is_empty(), "{:?}", left.keys());
}
