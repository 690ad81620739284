//! `-o` writes a whole file or leaves the old one.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use crate::harness::{Folder, RPP, capture, rpp};

#[test]
fn a_failure_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new();
    let old = folder.file("out.c", "old");
    rpp(&["compile", "unknown", "--to", "c", "-o", &old]).fails(2, &["unknown name"]);
    // The disk takes only the first block of the new file.
    let script = "trap '' XFSZ && ulimit -f 1 && exec \"$@\"";
    let arguments = ["-c", script, "sh", RPP, "compile", "sqrt", "--to", "c", "--main", "-o", &old];
    capture(Command::new("sh").args(arguments), "").fails(2, &["cannot write", "out.c"]);
    assert_eq!(fs::read_to_string(&old).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn links_and_permissions_survive() {
    let folder = Folder::new();
    let (file, link) = (folder.file("file", "old"), folder.path("link"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    rpp(&["draw", "inc", "-o", &link]).success();
    assert_eq!(fs::read_to_string(&file).unwrap(), rpp(&["draw", "inc"]).stdout);
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_place_that_cannot_hold_a_file_is_named() {
    let folder = Folder::new();
    rpp(&["draw", "inc", "-o", &folder.path("no/such")]).fails(2, &["folder does not exist"]);
    rpp(&["draw", "inc", "-o", &folder.path("")]).fails(2, &["is a directory"]);
}
