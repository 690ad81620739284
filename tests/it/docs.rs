//! The manual as tests.
//!
//! In a `console` block each `$ ` line is run by `sh`, and the lines below it are what it prints,
//! with `...` for any lines. Blocks marked `console tools` need programs besides `rpp`. An `rpp`
//! block must load after those above it, and `rpp NAME` saves it for the page's commands.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::harness::{Folder, ROOT, RPP, capture, entries, rpp, tree};

#[test]
fn the_manual_shows_what_commands_print() {
    check_pages("console");
}

#[test]
#[ignore = "needs gcc, coqc and the other programs that scripts/test installs"]
fn the_manual_shows_what_commands_with_other_tools_print() {
    check_pages("console tools");
}

#[test]
fn links_in_the_manual_lead_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String =
            text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2)).collect();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(page.with_file_name(target).exists(), "{}: no {target}", page.display());
        }
    }
}

#[test]
fn every_stated_limit_is_in_the_manual() {
    let page = include_str!("../../docs/limits.md");
    let constants =
        include_str!("../../src/limits.rs").lines().filter(|line| line.starts_with("pub const"));
    for constant in constants {
        let value = constant.split("= ").nth(1).unwrap().trim_end_matches(';');
        let value = value.replace('_', ",").replace(" << 20", " MiB");
        assert!(page.contains(&format!("| {value} ")), "docs/limits.md lacks {constant}");
    }
}

#[test]
fn every_term_of_the_library_is_in_the_manual() {
    let page = include_str!("../../docs/language.md");
    for file in entries(&Path::new(ROOT).join("library")) {
        let text = fs::read_to_string(file).unwrap();
        for name in text.lines().filter_map(|line| line.strip_prefix("def ")?.split(' ').next()) {
            let is_named =
                ['`', ' ', '['].iter().any(|end| page.contains(&format!("`{name}{end}")));
            assert!(is_named, "docs/language.md lacks `{name}`");
        }
    }
}

#[test]
fn the_help_of_every_command_has_examples() {
    let help = rpp(&["--help"]).success();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let names: Vec<&str> = names.filter(|name| *name != "help").collect();
    assert!(names.len() >= 10, "{names:?}");
    for name in names {
        assert!(rpp(&[name, "--help"]).success().contains("\nExample"), "{name}");
    }
}

#[test]
fn only_dots_skip_lines() {
    assert!(matches(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(matches(&["...", "a"], &["a"]));
    assert!(!matches(&["a", "...", "d"], &["a", "d", "e"]));
    assert!(!matches(&["a"], &["a", "b"]));
}

fn check_pages(kind: &str) {
    let failures: Vec<String> = pages().iter().flat_map(|page| check_page(page, kind)).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn pages() -> Vec<PathBuf> {
    let mut files = entries(Path::new(ROOT));
    files
        .extend(["docs", "examples"].iter().flat_map(|folder| tree(&Path::new(ROOT).join(folder))));
    files.retain(|file| file.extension().is_some_and(|extension| extension == "md"));
    assert!(!files.is_empty());
    files
}

/// Commands run in a copy of the examples and the library, so that they may write files.
fn check_page(page: &Path, kind: &str) -> Vec<String> {
    let folder = Folder::new();
    for file in ["examples", "library"].iter().flat_map(|top| tree(&Path::new(ROOT).join(top))) {
        folder.file(file.strip_prefix(ROOT).unwrap().to_str().unwrap(), fs::read(&file).unwrap());
    }
    let text = format!("\n{}", fs::read_to_string(page).unwrap());
    let (mut failures, mut loaded) = (Vec::new(), Vec::new());
    for (index, block) in text.split("\n```").enumerate().skip(1).step_by(2) {
        let (label, body) = block.split_once('\n').unwrap_or((block, ""));
        let (language, name) = label.split_once(' ').unwrap_or((label, ""));
        if label == kind {
            let sessions = format!("\n{body}");
            failures.extend(
                sessions.split("\n$ ").skip(1).filter_map(|shown| check_command(shown, &folder)),
            );
        } else if ["rpp", "lean", "yarel", "janus"].contains(&language)
            && (language == "rpp" || !name.is_empty())
        {
            let name = if name.is_empty() { format!("block{index}.rpp") } else { name.to_string() };
            loaded.extend(["-f".to_string(), folder.file(&name, body)]);
            let arguments = ["run", "Su"].into_iter().chain(loaded.iter().map(String::as_str));
            let output = rpp(&arguments.collect::<Vec<_>>());
            failures.extend((output.status != 0).then_some(output.stderr));
        }
    }
    failures.iter().map(|failure| format!("{}: {failure}", page.display())).collect()
}

fn check_command(shown: &str, folder: &Folder) -> Option<String> {
    let (line, expected) = shown.split_once('\n').unwrap_or((shown, ""));
    let path = format!(
        "{}:{}",
        Path::new(RPP).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("exec 2>&1; {line}")])
        .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"))
        .env("PATH", path)
        .current_dir(folder.path(""));
    let printed = capture(&mut shell, "").stdout;
    let lines = |text| str::trim_end(text).lines().map(str::trim_end).collect::<Vec<_>>();
    let wrong = !matches(&lines(expected), &lines(&printed));
    wrong.then(|| format!("$ {line}\n--- shown\n{expected}\n--- printed\n{printed}"))
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [first, rest @ ..] => printed.first() == Some(first) && matches(rest, &printed[1..]),
    }
}
