//! Lists the files of both theories, for `src/prove/theory.rs` to embed.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn sources(folder: &Path, extension: &str, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            sources(&path, extension, found)?;
        } else if path.extension().is_some_and(|it| it == extension) {
            found.push(path);
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let output = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    for (root, folder, extension) in [("theories", "theories", "v"), ("lean", "lean/RPP", "lean")] {
        println!("cargo::rerun-if-changed={folder}");
        let mut found = Vec::new();
        sources(Path::new(folder), extension, &mut found)?;
        found.sort();
        let entry = |path: &PathBuf| {
            let path = path.to_string_lossy().replace('\\', "/");
            let name = &path[root.len() + 1..];
            format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{path}\"))),")
        };
        let entries: String = found.iter().map(entry).collect();
        fs::write(output.join(format!("{root}.rs")), format!("&[{entries}]"))?;
    }
    Ok(())
}
