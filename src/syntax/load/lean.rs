//! Finds the file that a Lean `import` names.

use std::path::{Path, PathBuf};

use crate::syntax::resolver::{Resolver, read_text};
use crate::syntax::tree::lean::Import;

/// The top folders of Lean's own library and of mathlib.
const STANDARD: &str = "algebra algebraic_geometry algebraic_topology all analysis category_theory \
    combinatorics computability control data deprecated dynamics field_theory geometry group_theory \
    init linear_algebra logic measure_theory meta model_theory number_theory order probability \
    representation_theory ring_theory set_theory smt system tactic testing tools topology";

/// Whether it is of a library that defines no terms.
pub fn is_standard(import: &Import) -> bool {
    import.dots == 0
        && STANDARD.split(' ').any(|top| import.module.text.split('.').next() == Some(top))
}

/// `a.b` is `a/b.lean` or `a/b/default.lean`, under the first root that has it. `folder` is that of
/// the importing file.
pub fn find(resolver: &dyn Resolver, folder: &Path, import: &Import) -> Option<PathBuf> {
    let under = |root: &Path, module: &str| {
        let path = module.replace('.', "/");
        let files = [format!("{path}.lean"), format!("{path}/default.lean")];
        files.map(|file| root.join(file)).into_iter().find(|file| resolver.is_file(file))
    };
    let module = import.module.text;
    if import.dots > 0 {
        return under(&folder.join("../".repeat(import.dots - 1)), module);
    } else if is_standard(import) {
        return under(folder, module);
    }
    let canonical = resolver.canonical(&folder.join("."));
    let package = canonical.ancestors().find_map(|above| package_roots(resolver, above));
    // Files are often copied without their package, so its root may be any folder that fits.
    let fits = |above: &&Path| {
        module.contains('.') || above.ends_with("src") || canonical.starts_with(above.join(module))
    };
    let guessed = canonical.ancestors().skip(1).filter(fits);
    let mut roots = package.iter().flatten().map(PathBuf::as_path).chain([folder]).chain(guessed);
    roots
        .find_map(|root| under(root, module))
        .or_else(|| under(folder, module.strip_prefix("rpp.")?))
}

/// The search path that a package in this folder states.
fn package_roots(resolver: &dyn Resolver, folder: &Path) -> Option<Vec<PathBuf>> {
    let read = |name| {
        let file = folder.join(name);
        resolver.is_file(&file).then(|| read_text(resolver, &file).ok()).flatten()
    };
    if let Some(text) = read("leanpkg.path") {
        let paths = text.lines().filter_map(|line| line.strip_prefix("path "));
        return Some(paths.map(|path| folder.join(path.trim())).collect());
    }
    let text = read("leanpkg.toml")?;
    let mut settings = text.lines().filter_map(|line| line.split_once('='));
    let path = settings
        .find(|(key, _)| key.trim() == "path")
        .and_then(|(_, value)| value.split('"').nth(1));
    Some(vec![folder.join(path.unwrap_or(""))])
}
