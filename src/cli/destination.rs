//! The file of `-o`: what its name asks for, and how it is written without loss.

use std::collections::BTreeSet;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::failure::{Failure, Outcome};
use super::output;

/// What a command can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Text,
    Svg,
    Latex,
    Html,
    C,
    Pisa,
}

/// Extensions of formats that no command writes. Any that is in no list promises nothing.
const FOREIGN: &str = "\
    png apng jpg jpeg jxl gif webp avif heic bmp ico tif tiff ppm pgm pbm pnm tga psd xcf \
    pdf ps eps ai dvi xps djvu epub svgz emf wmf odg dxf fig dot gv mmd drawio typ \
    doc docx odt rtf ppt pptx odp xls xlsx ods csv tsv json jsonl yaml yml toml ipynb \
    mp4 webm mov avi mkv zip gz tgz bz2 xz zst 7z tar \
    o obj a lib so dylib dll exe elf wasm wat ll bc class jar \
    rs py js ts go java hs ml ja rpp lean rl v vo";

impl Content {
    const ALL: [Content; 6] =
        [Content::Text, Content::Svg, Content::Latex, Content::Html, Content::C, Content::Pisa];

    /// What messages call it, and its extensions, the usual one first.
    fn names(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Content::Text => ("plain text", &["txt", "text"]),
            Content::Svg => ("SVG", &["svg", "xml"]),
            Content::Latex => ("LaTeX", &["tex", "latex", "tikz", "pgf"]),
            Content::Html => ("HTML", &["html", "htm", "xhtml"]),
            Content::C => ("C", &["c", "h", "cc", "cpp", "cxx", "hh", "hpp"]),
            Content::Pisa => ("PISA assembly", &["pal", "pisa", "asm", "s"]),
        }
    }

    /// What a file's name asks for, if some command writes that.
    pub fn asked_by(path: &Path) -> Option<Content> {
        let extension = extension(path)?;
        Content::ALL.into_iter().find(|content| content.names().1.contains(&extension.as_str()))
    }

    /// All of it is text, and `--format` may overrule a name among the formats of pictures.
    fn may_go_in(self, asked: Content) -> bool {
        let is_picture = |content| !matches!(content, Content::C | Content::Pisa);
        self == asked || asked == Content::Text || is_picture(self) && is_picture(asked)
    }
}

fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

/// Notes that the process has read a file, which no output may then replace.
pub fn protect(input: &Path) {
    inputs().insert(input.to_path_buf());
}

fn inputs() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static INPUTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Standard output, or a file that may take the result.
pub struct Destination<'a>(Option<&'a Path>);

impl<'a> Destination<'a> {
    /// The place of `-o`, unless it is an input or its name asks for other content.
    pub fn new(path: Option<&'a Path>, content: Content) -> Outcome<Destination<'a>> {
        let Some(path) = path.filter(|&path| path != "-") else { return Ok(Destination(None)) };
        let destination = Destination::file(path)?;
        let extension = extension(path).unwrap_or_default();
        let fits = match Content::asked_by(path) {
            Some(asked) => content.may_go_in(asked),
            None => !FOREIGN.split(' ').any(|foreign| foreign == extension),
        };
        if fits {
            return Ok(destination);
        }
        let (name, extensions) = content.names();
        let help = match content {
            Content::C | Content::Pisa => format!("end the name in .{}", extensions[0]),
            _ => "pictures are written as .txt, .svg, .tex or .html; \
                  `rsvg-convert` turns SVG into PNG or PDF"
                .to_owned(),
        };
        let message =
            format!("`{}` names a .{extension} file, and this would be {name}", path.display());
        Err(Failure::bad_input(message).help(help))
    }

    /// A file of any name, unless it is an input.
    pub fn file(path: &'a Path) -> Outcome<Destination<'a>> {
        match inputs().iter().find(|input| is_same_file(input, path)) {
            None => Ok(Destination(Some(path))),
            Some(input) => Err(Failure::bad_input(format!(
                "writing `{}` would destroy the input `{}`",
                path.display(),
                input.display()
            ))
            .help("choose another name for the output")),
        }
    }

    pub fn write(&self, content: &str) -> Outcome {
        let Some(path) = self.0 else { return output::print(content) };
        // The shell has opened a descriptor, perhaps to append, and others may write to it too.
        let written = match descriptor(path) {
            Some(1) => return output::print(content),
            Some(2) => io::stderr().write_all(content.as_bytes()),
            Some(_) => append(path, content),
            None => replace(path, content),
        };
        // The system's own message would name the temporary file.
        written.map_err(|error| {
            let cause = match error.kind() {
                io::ErrorKind::BrokenPipe => return error.into(),
                io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
                kind => kind.to_string(),
            };
            Failure::bad_input(format!("cannot write `{}`: {cause}", path.display()))
        })
    }
}

/// Refuses `>> INPUT`, which would spoil a source, or feed a command its own answers without end.
pub fn check_standard_output() -> Outcome {
    Destination::file(Path::new("/dev/stdout")).map(drop)
}

/// Whether both names lead to one regular file, through links of either kind.
fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().map(|data| (data.dev(), data.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    one.is_file() && identity(one).is_some_and(|one| Some(one) == identity(other))
}

/// The number of the open descriptor that a name such as `/dev/stdout` or `/dev/fd/3` leads to.
fn descriptor(path: &Path) -> Option<u32> {
    const MOST_LINKS: usize = 40;
    let descriptors = fs::canonicalize("/dev/fd").ok()?;
    let follow = |link: &PathBuf| Some(link.with_file_name(link.read_link().ok()?));
    let mut names = std::iter::successors(std::path::absolute(path).ok(), follow).take(MOST_LINKS);
    let is_listed = |name: &Path| Some(name.parent()?.canonicalize().ok()? == descriptors);
    names.find(|name| is_listed(name) == Some(true))?.file_name()?.to_str()?.parse().ok()
}

fn append(path: &Path, content: &str) -> io::Result<()> {
    OpenOptions::new().append(true).open(path)?.write_all(content.as_bytes())
}

/// Either the whole new file is there afterwards, or the old one is.
fn replace(path: &Path, content: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, content);
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.prefix(".rpp").tempfile_in(path.parent().unwrap_or(&path))?;
    file.write_all(content.as_bytes())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.persist(&path).map(drop).map_err(|error| error.error)
}
