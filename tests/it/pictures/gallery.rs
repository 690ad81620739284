//! The gallery's page lists the command of each picture, and this runs them.

use std::fs;
use std::path::Path;

use crate::harness::{Folder, ROOT, rpp};

const FIGURES: &str = "docs/gallery/figures.rpp";

/// The arguments before `-o`, and the file after it.
pub fn commands() -> Vec<(Vec<String>, String)> {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/gallery/README.md")).unwrap();
    let lines = page.lines().filter_map(|line| line.strip_prefix("rpp ")?.split_once(" -o "));
    let words = |line: &str| {
        let pieces = line.split('\'').enumerate();
        let words = pieces
            .flat_map(|(index, piece)| piece.split(move |letter| letter == ' ' && index % 2 == 0));
        words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
    };
    lines.map(|(line, file)| (words(line), file.to_owned())).collect()
}

pub fn write(arguments: &[String], file: &str) {
    let arguments = arguments.iter().map(String::as_str).chain(["-o", file]);
    rpp(&arguments.collect::<Vec<_>>()).success();
}

#[test]
fn the_gallery_is_fresh() {
    let (folder, commands) = (Folder::new(), commands());
    for (arguments, file) in &commands {
        if std::env::var_os("UPDATE_GALLERY").is_some() {
            write(arguments, file);
        }
        let fresh = folder.file(file, "");
        write(arguments, &fresh);
        assert!(
            fs::read(fresh).ok() == fs::read(Path::new(ROOT).join(file)).ok(),
            "{file} is stale: run `UPDATE_GALLERY=1 cargo test --test it gallery`"
        );
    }
    let files = Path::new(ROOT).join("docs/gallery").read_dir().unwrap().count();
    assert_eq!(files, commands.len() + ["README.md", FIGURES].len(), "a picture has no command");
}

#[test]
fn the_theorems_of_the_figures_are_proved() {
    rpp(&["prove", FIGURES]).success();
}

#[test]
fn figures_12_and_13_are_what_encode_paper_builds() {
    let folder = Folder::new();
    let file = folder.file("a.rpp", "primrec A := succ\nprimrec B := right\nprimrec C := prec A B");
    let expanded = |term| {
        rpp(&["show", "-f", FIGURES, "-f", &file, term, "--expand", "--json"]).json()["term"].take()
    };
    assert_eq!(expanded("prec[encode_paper A, encode_paper B]"), expanded("encode_paper C"));
}
