//! The tie between the Rust side and the theories: all three must compute and judge alike.

/// Makes a test for each assistant of each of these functions.
macro_rules! with_each_assistant {
    ($($test:ident),* $(,)?) => {
        $(mod $test {
            use crate::limits::with_deep_stack;
            use crate::prove::theory::Assistant;

            #[test]
            #[ignore = "needs coqc"]
            fn coq() {
                with_deep_stack(|| super::$test(Assistant::Coq));
            }

            #[test]
            #[ignore = "needs lean"]
            fn lean() {
                with_deep_stack(|| super::$test(Assistant::Lean));
            }
        })*
    };
}

mod agreement;
mod equations;
mod judged;
mod logic;
mod names;
mod programs;
mod terms;

use std::fs;
use std::path::Path;

use super::skeleton;
use super::written::Definitions;
use crate::prove::theory::Assistant;
use crate::syntax;

#[test]
fn the_library_in_theories_is_the_generated_one() {
    let program = syntax::library();
    for (assistant, folder) in [(Assistant::Coq, "theories"), (Assistant::Lean, "lean")] {
        let skeleton = skeleton(assistant);
        let generated = skeleton.library(&Definitions::of_library(skeleton, &program).text);
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(generated.name);
        if std::env::var_os("RPP_UPDATE").is_some() {
            fs::write(&path, &generated.text).unwrap();
        }
        let stale = fs::read_to_string(&path).unwrap() != generated.text;
        assert!(!stale, "{} is stale: run this test with RPP_UPDATE=1", path.display());
    }
}
