//! The LaTeX output, through pdflatex.

use std::process::Command;

use super::{AWKWARD, chain, draw, gallery, path};
use crate::harness::{Folder, capture};

/// Compiles without a warning that something is lost or sticks out. Gives the text of each page.
fn compile(folder: &Folder, name: &str) -> Vec<String> {
    let run = |program: &str, arguments: &[&str]| {
        capture(Command::new(program).args(arguments).current_dir(folder.path("")), "").success()
    };
    run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name]);
    let log = std::fs::read(folder.path(&format!("{name}.log"))).unwrap();
    let log = String::from_utf8_lossy(&log);
    for fault in ["Overfull", "Missing character", "Warning", "incomplete"] {
        assert!(!log.contains(fault), "{name}: {log}");
    }
    run("pdftotext", &[&format!("{name}.pdf"), "-"])
        .split_terminator('\x0c')
        .map(str::to_owned)
        .collect()
}

#[test]
#[ignore = "needs pdflatex with TikZ, and pdftotext"]
fn pictures_compile_alone_on_one_page() {
    let folder = Folder::new();
    let file = folder.file("awkward.rpp", AWKWARD);
    let long = "9".repeat(50);
    for (picture, word) in [
        (draw(&["cp", "2", &long, "--depth", "2", "--format", "latex"]), "digits"),
        (draw(&["-f", &file, "é_λ₁'", "--format", "latex"]), "It Su"),
        (draw(&["-f", &file, "awkward", "--format", "latex"]), "[U+6570]"),
        (draw(&["-f", &file, "compare", "--format", "latex"]), "% 3"),
        (
            draw(&["-f", &file, "lists", &format!("[{long},-1,2,3,4]"), "--format", "latex"]),
            "until",
        ),
        (path(&["Pr ‖ Ne", "0", "1", "--format", "latex"]), "wire 1"),
    ] {
        folder.file("alone.tex", picture);
        let pages = compile(&folder, "alone");
        assert!(pages.len() == 1 && pages[0].contains(word), "{pages:?}");
    }
}

#[test]
#[ignore = "needs pdflatex with TikZ, and pdftotext"]
fn a_picture_taller_than_tex_can_measure_takes_several_pages() {
    let folder = Folder::new();
    let file = folder.file("chain.rpp", chain(300));
    draw(&[
        "-f",
        &file,
        "chain ‖ Id 3",
        "1",
        "--depth",
        "1",
        "--width",
        "1",
        "-o",
        &folder.path("tall.tex"),
    ]);
    assert_eq!(compile(&folder, "tall").concat().matches("inc").count(), 300);
}

#[test]
#[ignore = "needs pdflatex with TikZ, and pdftotext"]
fn the_whole_gallery_pastes_into_a_paper() {
    let folder = Folder::new();
    let mut paper = "\\documentclass{article}\\usepackage{tikz}\\begin{document}\n".to_owned();
    for (arguments, _) in gallery::commands() {
        gallery::write(&arguments, &folder.path("figure.tex"));
        paper += &std::fs::read_to_string(folder.path("figure.tex")).unwrap();
    }
    folder.file("paper.tex", paper + "Conclusions.\\end{document}\n");
    let text = compile(&folder, "paper").concat();
    assert!(text.contains("unpair") && text.contains("Conclusions."), "{text}");
}
