//! Measures cases, and prints them as the rows of a Markdown table.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

/// A case is run at least this often, and then again until it has taken this long.
const MIN_SAMPLES: usize = 3;
const MAX_SAMPLES: usize = 101;
const TIME_PER_CASE: Duration = Duration::from_secs(1);

pub struct Bench {
    filters: Vec<String>,
    missed: usize,
}

impl Bench {
    pub fn from_arguments() -> Bench {
        println!("| Case | Baseline | Median | Baseline's | Result | Target | Met |");
        println!("|---|---|--:|--:|--:|--:|---|");
        let filters = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
        Bench { filters, missed: 0 }
    }

    /// Whether the filter lets a case through. Only a costly set-up need ask.
    pub fn wants(&self, case: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| case.contains(filter))
    }

    /// Times a case and its baseline in turns. The ratio of their medians should be `at_most`.
    pub fn ratio<A, B>(
        &mut self,
        case: &str,
        baseline: &str,
        at_most: f64,
        mut run_case: impl FnMut() -> A,
        mut run_baseline: impl FnMut() -> B,
    ) -> Option<f64> {
        self.wants(case).then(|| {
            let [ours, theirs] = medians(|| [timed(&mut run_case), timed(&mut run_baseline)]);
            let ratio = ours.as_secs_f64() / theirs.as_secs_f64();
            let (result, target) = (format!("{ratio:.2}×"), format!("{at_most}×"));
            self.row(
                [case, baseline, &time(ours), &time(theirs), &result, &target],
                ratio <= at_most,
            );
            ratio
        })
    }

    /// The ratio of two processes, which must print the same.
    pub fn compare(
        &mut self,
        case: &str,
        baseline: &str,
        at_most: f64,
        ours: &Process,
        theirs: &Process,
    ) -> Option<f64> {
        let (mut result, mut expected) = (String::new(), String::new());
        let ratio = self.ratio(
            case,
            baseline,
            at_most,
            || result = ours.output().0,
            || expected = theirs.output().0,
        );
        assert!(result == expected, "{case}: {result:.200} is not {expected:.200}");
        ratio
    }

    /// A whole process should stay within this time and this peak of memory.
    pub fn process(&mut self, case: &str, process: &Process, seconds: f64, megabytes: f64) {
        if self.wants(case) {
            let (peak, [median]) =
                (process.peak_megabytes(), medians(|| [timed(|| process.run())]));
            let target = format!("{}, {megabytes} MB", time(Duration::from_secs_f64(seconds)));
            let met = median.as_secs_f64() <= seconds && peak <= megabytes;
            self.row([case, "", &time(median), "", &format!("{peak:.1} MB"), &target], met);
        }
    }

    /// Any other figure. `measure` gives it as text, and says whether it meets the target.
    pub fn figure(&mut self, case: &str, target: &str, measure: impl FnOnce() -> (String, bool)) {
        if self.wants(case) {
            let (result, met) = measure();
            self.row([case, "", "", "", &result, target], met);
        }
    }

    fn row(&mut self, cells: [&str; 6], met: bool) {
        self.missed += usize::from(!met);
        println!("| {} | {} |", cells.join(" | "), if met { "yes" } else { "**no**" });
    }

    pub fn finish(self) -> ExitCode {
        if self.missed == 0 {
            return ExitCode::SUCCESS;
        }
        eprintln!("targets missed: {}", self.missed);
        ExitCode::FAILURE
    }
}

pub fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    std::hint::black_box(work());
    start.elapsed()
}

/// The median of each of the times that one sample gives.
pub fn medians<const N: usize>(mut sample: impl FnMut() -> [Duration; N]) -> [Duration; N] {
    let (start, mut samples) = (Instant::now(), Vec::new());
    while samples.len() < MIN_SAMPLES
        || samples.len() % 2 == 0
        || (samples.len() < MAX_SAMPLES && start.elapsed() < TIME_PER_CASE)
    {
        samples.push(sample());
    }
    std::array::from_fn(|index| {
        samples.sort_by_key(|sample| sample[index]);
        samples[samples.len() / 2][index]
    })
}

fn time(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds if seconds >= 1.0 => format!("{seconds:.2} s"),
        seconds if seconds >= 0.01 => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{:.2} ms", seconds * 1e3),
    }
}

/// A command, run from the repository's root. Any status but the expected one is a panic.
#[derive(Clone)]
pub struct Process {
    words: Vec<PathBuf>,
    input: Option<PathBuf>,
    status: i32,
}

impl Process {
    pub fn new(program: impl AsRef<Path>) -> Process {
        Process { words: vec![program.as_ref().to_owned()], input: None, status: 0 }
    }

    pub fn rpp(arguments: &[&str]) -> Process {
        Process::new(env!("CARGO_BIN_EXE_rpp")).with(arguments)
    }

    /// A C program, built with `gcc -O2`.
    pub fn from_c(name: &str, source: &str) -> Process {
        let source = scratch_file(&format!("{name}.c"), source);
        let program = source.with_extension("");
        Process::new("gcc").with(&["-O2", "-o"]).with(&[&program, &source]).run();
        Process::new(program)
    }

    pub fn with(mut self, arguments: &[impl AsRef<OsStr>]) -> Process {
        self.words.extend(arguments.iter().map(PathBuf::from));
        self
    }

    pub fn reading(self, input: &Path) -> Process {
        Process { input: Some(input.to_owned()), ..self }
    }

    pub fn exiting_with(self, status: i32) -> Process {
        Process { status, ..self }
    }

    /// Throws its output away.
    pub fn run(&self) {
        self.capture(Stdio::null());
    }

    /// Standard output, and standard error.
    pub fn output(&self) -> (String, String) {
        self.capture(Stdio::piped())
    }

    pub fn peak_megabytes(&self) -> f64 {
        let words = Process::new("time").with(&["-f", "%M"]).with(&self.words).words;
        let (_, report) = Process { words, ..self.clone() }.capture(Stdio::null());
        let kilobytes = report.lines().last().and_then(|line| line.parse::<f64>().ok());
        kilobytes.expect("GNU time reports the peak") * 1024.0 / 1e6
    }

    fn capture(&self, stdout: Stdio) -> (String, String) {
        let open = |path| File::open(path).expect("the input exists").into();
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).current_dir(env!("CARGO_MANIFEST_DIR"));
        command.stdin(self.input.as_ref().map_or_else(Stdio::null, open)).stdout(stdout);
        let output =
            command.output().unwrap_or_else(|error| panic!("{:?}: {error}", self.words[0]));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        assert_eq!(output.status.code(), Some(self.status), "{}", text(&output.stderr));
        (text(&output.stdout), text(&output.stderr))
    }
}

/// Writes a file under `target/`.
pub fn scratch_file(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, text).expect("the target folder can be written to");
    path
}

/// A number of exactly this many digits, the same on every run.
pub fn number(seed: u64, digits: usize) -> rpp::Int {
    let mut rng = fastrand::Rng::with_seed(seed);
    let text: String =
        (0..digits).map(|place| rng.char(if place == 0 { '1' } else { '0' }..='9')).collect();
    text.parse().expect("these are digits")
}
