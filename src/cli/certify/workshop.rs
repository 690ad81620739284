//! A temporary folder in which an assistant compiles files, with the theory from the cache.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::cache::{Cache, hash};
use super::cannot_write;
use super::compiler::{Compiler, how_to_install};
use super::pool::Pool;
use crate::api::{Assistant, Compiled, Job, ProofFile};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::output;
use crate::cli::watch::Progress;

const THEORY: &str = "theory";
const CERTIFICATES: &str = "certificates";

pub struct Workshop {
    pub compiler: Compiler,
    folder: TempDir,
    pub cache: Option<Cache>,
    /// For each file of the theory that is in the folder, a hash of it and of all below it.
    present: HashMap<String, u64>,
    is_all_kept: bool,
}

impl Workshop {
    /// For the first of these assistants that is installed.
    pub fn new(wanted: &[Assistant], cache_home: Option<&Path>) -> Outcome<Workshop> {
        let folder = tempfile::Builder::new().prefix("rpp-check-").tempdir();
        let folder = folder.map_err(|error| cannot_write(&std::env::temp_dir(), &error))?;
        write(&folder.path().join("lean-toolchain"), Assistant::LEAN_TOOLCHAIN)?;
        let compiler = Compiler::find(wanted, folder.path())?;
        let cache = cache_home.map(|home| Cache::new(home, compiler.assistant));
        Ok(Workshop { compiler, folder, cache, present: HashMap::new(), is_all_kept: true })
    }

    pub fn assistant(&self) -> Assistant {
        self.compiler.assistant
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// How the files that are not of the theory fared. One whose import fails is left out.
    pub fn compile(&mut self, files: &[ProofFile], job: &Job) -> Outcome<Vec<Compiled>> {
        files.iter().try_for_each(|file| write(&self.source(file), file.text))?;
        if !self.fetch_theory(files) {
            self.build_theory(files, job)?;
        }
        let _progress = Progress::start(format!("checking with {}", self.assistant()), job);
        let mut compiled = Vec::new();
        self.run(files, false, job, |_, _, result| {
            compiled.push(result);
            Ok(())
        })?;
        Ok(compiled)
    }

    /// Has Lean write C for these files, of which none is marked as the theory's. Gives its paths.
    pub fn compile_to_c(&mut self, files: &[ProofFile], job: &Job) -> Outcome<Vec<PathBuf>> {
        files.iter().try_for_each(|file| write(&self.source(file), file.text))?;
        self.compiler.writes_c = true;
        self.run(files, false, job, |this, _, result| this.insist_on(&result))?;
        Ok(files.iter().map(|file| self.source(file).with_extension("c")).collect())
    }

    fn build_theory(&mut self, files: &[ProofFile], job: &Job) -> Outcome {
        let doing = format!("compiling the theory with {}, for later checks too", self.assistant());
        let _progress = Progress::start(doing, job);
        let _lock = self.lock(job)?;
        self.run(files, true, job, |this, file, result| {
            this.insist_on(&result)?;
            this.keep(files, file)
        })?;
        self.warn_unless_kept();
        Ok(())
    }

    /// A file of ours fails only with another version of the assistant.
    fn insist_on(&self, result: &Compiled) -> Outcome {
        let complaints = result.complaints(self.assistant());
        let Some(complaint) = complaints.first() else { return Ok(()) };
        let message = format!("{} fails on the base theory: {complaint}", self.compiler.title());
        let help = format!("it is written for {}", how_to_install(self.assistant()));
        Err(Failure::bad_input(message).help(help))
    }

    pub fn lock(&self, job: &Job) -> Outcome<Option<File>> {
        self.cache.as_ref().map_or(Ok(None), |cache| cache.lock(job))
    }

    pub fn warn_unless_kept(&self) {
        if !self.is_all_kept {
            let who = self.assistant();
            output::remark(format!(
                "warning: no cache folder can be written, so {who}'s work is not kept"
            ));
        }
    }

    /// Compiles the theory's files that are missing, or else the others, each after its imports.
    fn run(
        &mut self,
        files: &[ProofFile],
        of_theory: bool,
        job: &Job,
        mut ended: impl FnMut(&mut Workshop, &ProofFile, Compiled) -> Outcome,
    ) -> Outcome {
        let mut pool = Pool::new(self.compiler.program())?;
        let mut passed: Vec<bool> = files.iter().map(|it| it.is_theory && !of_theory).collect();
        let mut waiting: Vec<bool> = files.iter().map(|it| it.is_theory == of_theory).collect();
        loop {
            for (number, file) in files.iter().enumerate() {
                if !waiting[number] || !file.imports.iter().all(|&import| passed[import]) {
                    continue;
                }
                if of_theory && self.fetch(files, file) {
                    (waiting[number], passed[number]) = (false, true);
                } else if pool.has_room() {
                    let theory = Path::new("..").join(THEORY);
                    let mut command = self.compiler.compiling(file, &theory);
                    pool.start(number, command.current_dir(self.home_of(file)))?;
                    waiting[number] = false;
                }
            }
            let Some(done) = pool.finish_one(job)? else { return Ok(()) };
            let file = &files[done.number];
            passed[done.number] = done.passed;
            ended(self, file, Compiled::new(file.name, done.passed, &done.said))?;
        }
    }

    fn fetch_theory(&mut self, files: &[ProofFile]) -> bool {
        files.iter().filter(|file| file.is_theory).all(|file| self.fetch(files, file))
    }

    /// Whether the file is now present. Its imports must be.
    fn fetch(&mut self, files: &[ProofFile], file: &ProofFile) -> bool {
        if self.present.contains_key(file.name) {
            return true;
        }
        let (key, object) = (self.key(files, file), self.compiler.object(&self.source(file)));
        let found = self.cache.as_ref().and_then(|cache| cache.fetch(key, &object));
        self.present.extend(found.map(|found| (file.name.to_owned(), hash((key, found)))));
        found.is_some()
    }

    fn keep(&mut self, files: &[ProofFile], file: &ProofFile) -> Outcome {
        let (key, object) = (self.key(files, file), self.compiler.object(&self.source(file)));
        let found = self.store(key, &object)?;
        self.present.insert(file.name.to_owned(), hash((key, found)));
        Ok(())
    }

    /// Puts a compiled file in the cache, and gives its hash.
    pub fn store(&mut self, key: u64, object: &Path) -> Outcome<u64> {
        let bytes = fs::read(object).map_err(|error| {
            let (program, cause) = (self.compiler.program(), error.kind());
            let name = object.file_name().unwrap_or_default().display();
            Failure::bad_input(format!("`{program}` did not compile {name}: {cause}"))
        })?;
        let stored = self.cache.as_ref().map(|cache| cache.store(key, object, &bytes));
        self.is_all_kept &= matches!(stored, Some(Ok(())));
        Ok(hash(&bytes))
    }

    fn key(&self, files: &[ProofFile], file: &ProofFile) -> u64 {
        let below: Vec<u64> = file.imports.iter().map(|&it| self.present[files[it].name]).collect();
        hash((&self.compiler.version, file.name, file.text, below))
    }

    fn home_of(&self, file: &ProofFile) -> PathBuf {
        self.folder.path().join(if file.is_theory { THEORY } else { CERTIFICATES })
    }

    fn source(&self, file: &ProofFile) -> PathBuf {
        self.home_of(file).join(file.name)
    }
}

pub fn write(path: &Path, text: &str) -> Outcome {
    let folder = path.parent().unwrap_or(path);
    let written = fs::create_dir_all(folder).and_then(|()| fs::write(path, text));
    written.map_err(|error| cannot_write(folder, &error))
}
