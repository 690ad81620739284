//! The laws that the simplifier rewrites by. Each is a theorem of `theories/Simplify.v`.

macro_rules! laws {
    ($($(#[$meaning:meta])* $name:ident $theorem:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Law {
            $($(#[$meaning])* $name,)*
        }

        impl Law {
            pub const ALL: &[Law] = &[$(Law::$name,)*];

            /// The name of its theorem.
            pub fn theorem(self) -> &'static str {
                match self {
                    $(Law::$name => $theorem,)*
                }
            }
        }
    };
}

laws! {
    /// `Id n ;; f`, `f ;; Id n` and `f ‖ Id n` are `f`.
    DropIdentity "drop_identity",
    /// `f ;; f⁻¹` does nothing.
    CancelInverse "cancel_inverse",
    /// Brackets in a chain of `;;` or of `‖` do not matter.
    Regroup "regroup",
    /// `f ‖ g ;; f' ‖ g'` is `(f ;; f') ‖ (g ;; g')`, so stages on different wires commute.
    FuseParallel "fuse_parallel",
    /// Two rewirings in a row are one.
    MergeRewirings "merge_rewirings",
    /// A stage passes through a rewiring that keeps its wires together.
    SlideRewiring "slide_rewiring",
    /// `It (Id n)` does nothing.
    IdleLoop "idle_loop",
    /// `It f ;; It g` does nothing if `f ;; g` does nothing.
    CancelLoops "cancel_loops",
    /// `If f f f` is `Id 1 ‖ f`.
    SameBranches "same_branches",
    /// `If f g h ;; If f' g' h'` is `If (f ;; f') (g ;; g') (h ;; h')`.
    FuseBranches "fuse_branches",
}

/// A set of laws.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Laws(u32);

impl Laws {
    pub fn add(&mut self, law: Law) {
        self.0 |= 1 << law as u32;
    }

    pub fn add_all(&mut self, other: Laws) {
        self.0 |= other.0;
    }

    pub fn iter(self) -> impl Iterator<Item = Law> {
        Law::ALL.iter().copied().filter(move |&law| self.0 & (1 << law as u32) != 0)
    }
}
