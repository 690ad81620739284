import RPP.Completeness
import RPP.Pisa.Reversal
import RPP.Procedures.Notation
import RPP.Procedures.Reversal
import RPP.Programs.Claims
import RPP.Programs.Spelling
import RPP.Programs.Undoing
import RPP.Simplify

/-!
# Reversible Primitive Permutations

After Maletto and Roversi, *Certifying algorithms and relevant properties of Reversible Primitive
Permutations with Lean*. `open RPP` brings in the notation, and `open RPP.Library` the algorithms.

| Module | Holds |
|---|---|
| `RPP.Syntax`, `RPP.Semantics` | Figures 1 to 5: `Term`, `arity`, `f⁻¹`, `‹f›`, and their laws |
| `RPP.Rewiring` | `⌊i, …, j⌉` |
| `RPP.Library` | the terms of Figures 6 to 10 |
| `RPP.Schemes`, `RPP.Algorithms`, `RPP.Pairing` | what they do, as lemmas for `simp` |
| `RPP.Primrec`, `RPP.Encoders`, `RPP.Completeness` | Figures 11 to 13, and `completeness` |
| `RPP.Simplify` | the laws of the simplifier |
| `RPP.Procedures.Exec` | `Exec.exec`, the meaning of a procedure on integers |
| `RPP.Programs.Execution` | `Programs.exec`, the meaning of a procedure of the whole language |
| `RPP.Pisa.Machine`, `RPP.Pisa.Reversal` | the Pendulum machine, and that it runs backwards |

`RPP.Examples` shows some proofs. The checkers are not imported here: a certificate imports those
that it needs.
-/
