import RPP.Stack.DigitsProof

/-! # Operands that spell an integer -/

namespace RPP.Stack

open Build

variable {m n : ℤ} {j k : ℕ}

theorem World.le_step {w w' w'' : World} (last : w' ≤ w'') (earlier : w ≤ w') : w ≤ w'' :=
  Grows.trans earlier last

/-- Proves that one world grows into another, by the chain of such hypotheses. -/
scoped macro "growing" : tactic =>
  `(tactic| repeat first | with_reducible exact World.le_refl _ | assumption
                         | (apply World.le_step; assumption))

namespace World

variable {w w' : World} {a fill : Operand} {words : List Operand}

theorem Has.now {x} (has : w.Has a x) (later : w ≤ w' := by growing) : w'.Has a x := has.mono later

theorem HasAll.now {xs} (has : w.HasAll words xs) (later : w ≤ w' := by growing) :
    w'.HasAll words xs := has.mono later

theorem HasNumber.mono {a} (has : w.HasNumber a n) (later : w ≤ w' := by growing) :
    w'.HasNumber a n :=
  { has with spelt := has.spelt.mono later }

namespace Spells

theorem length (spelt : w.Spells words k n) : words.length = k := by
  induction k generalizing words n with
  | zero => cases spelt; rfl
  | succ k higher => obtain _ | ⟨-, rest⟩ := spelt; exact congrArg (· + 1) (higher rest)

theorem to (spelt : w.Spells words k n) (same : n = m) : w.Spells words k m := same ▸ spelt

theorem congr (spelt : w.Spells words k n) (times : ℤ) (same : n = m + radix k * times) :
    w.Spells words k m := by rwa [same, Spells, digits_add_mul] at spelt

theorem single (has : w.Has a (.ofInt 32 n)) : w.Spells [a] 1 n := .cons has .nil

theorem lowest (spelt : w.Spells words k n) (some : 0 < k := by decide) :
    w.Has (lowest words) (.ofInt 32 n) := by
  cases k with
  | zero => cases some
  | succ k => obtain _ | ⟨first, -⟩ := spelt; exact first

theorem literal : w.Spells ((digits k n).map .const) k n := by
  induction k generalizing n with
  | zero => exact .nil
  | succ k higher => exact .cons .const higher

theorem replicate (has : w.Has a (.ofInt 32 (signOf n))) :
    w.Spells (List.replicate k a) k (signOf n) := by
  induction k with
  | zero => exact .nil
  | succ k higher => exact .cons has (higher.to (by have := signOf_cases n; omega))

theorem take (spelt : w.Spells words k n) (fewer : j ≤ k) : w.Spells (words.take j) j n := by
  induction j generalizing words k n with
  | zero => exact .nil
  | succ j higher =>
    obtain _ | k := k
    · cases fewer
    obtain _ | ⟨first, rest⟩ := spelt
    exact .cons first (higher rest (by omega))

theorem drop (spelt : w.Spells words (k + j) n) : w.Spells (words.drop j) k (n / radix j) := by
  induction j generalizing words n with
  | zero => exact spelt.to (Int.ediv_one n).symm
  | succ j higher =>
    obtain _ | ⟨-, rest⟩ := spelt
    exact (higher rest).to (by rw [radix_succ, Int.ediv_ediv_of_nonneg (by decide)])

theorem raised (spelt : w.Spells words k n) (j : ℕ) :
    w.Spells (zeros j ++ words) (k + j) (radix j * n) := by
  induction j with
  | zero => exact spelt.to (Int.one_mul n).symm
  | succ j higher =>
    rw [radix_succ, Int.mul_assoc]
    exact .cons (has_const.2 (word_eq_zero.2 (by omega)).symm) (higher.to (by omega))

end Spells

/-- The words, and `fill` for ever above them, are all the words of `n`. -/
structure Extends (w : World) (words : List Operand) (fill : Operand) (n : ℤ) : Prop where
  spelt : w.Spells words words.length n
  within : -radix words.length ≤ n ∧ n < radix words.length
  sign : w.Has fill (.ofInt 32 (signOf n))

namespace Extends

theorem mono (all : w.Extends words fill n) (later : w ≤ w' := by growing) :
    w'.Extends words fill n :=
  ⟨all.spelt.mono later, all.within, all.sign.mono later⟩

theorem eq_signOf (all : w.Extends [] fill n) : signOf n = n := by
  have : -1 ≤ n ∧ n < 1 := all.within
  have := signOf_cases n
  omega

theorem head (all : w.Extends words fill n) : w.Has (words.headD fill) (.ofInt 32 n) := by
  cases words
  · exact all.sign.to (congrArg _ all.eq_signOf)
  · exact all.spelt.lowest (Nat.succ_pos _)

theorem tail (all : w.Extends words fill n) : w.Extends words.tail fill (n / 2 ^ 32) := by
  have := signOf_cases n
  cases words with
  | nil => have := all.eq_signOf; rwa [show n / 2 ^ 32 = n by omega]
  | cons =>
    obtain ⟨_ | ⟨-, rest⟩, within, sign⟩ := all
    have := signOf_cases (n / 2 ^ 32)
    rw [List.length_cons, radix_succ] at within
    exact ⟨rest, by rw [List.tail_cons]; omega, sign.to (congrArg _ (by omega))⟩

theorem drop (all : w.Extends words fill n) (j : ℕ) :
    w.Extends (words.drop j) fill (n / radix j) := by
  induction j with
  | zero => rwa [radix_zero, Int.ediv_one]
  | succ j lower =>
    rw [← List.tail_drop, radix_add, ← Int.ediv_ediv_of_nonneg (Int.le_of_lt (radix_pos j))]
    exact lower.tail

theorem padded (all : w.Extends words fill n) : w.Spells (padded fill k words) k n := by
  induction k generalizing words n with
  | zero => exact .nil
  | succ k higher => exact .cons all.head (higher all.tail)

end Extends

end World

/-- Goes past the first part of a computation, and names its value and what is known of it. -/
scoped macro "beyond " first:term " with " value:term:max known:term:max : tactic =>
  `(tactic| refine Gives.bind $first fun $value _ _ $known => ?_)

variable [Routines] {α : Type} {w : World}

/-- It gives the lowest `count` words of `n`. -/
abbrev Spelling (write : Build (List Operand)) (w : World) (count : ℕ) (n : ℤ) : Prop :=
  Gives write w fun words w' => w'.Spells words count n

/-- It gives `n` exactly. -/
abbrev Yields (write : Build Number) (w : World) (n : ℤ) : Prop :=
  Gives write w fun a w' => w'.HasNumber a n

theorem Spelling.to {write} (spelling : Spelling write w k n) (same : n = m) :
    Spelling write w k m :=
  same ▸ spelling

theorem Spelling.cons {a write} (first : w.Has a (.ofInt 32 n))
    (higher : Spelling write w k (n / 2 ^ 32)) : Spelling ((a :: ·) <$> write) w (k + 1) n :=
  Gives.map (Gives.mono higher fun _ _ grows rest => .cons (first.mono grows) rest)

theorem Spelling.single {write} (computes : Computes write w (.ofInt 32 n)) :
    Spelling (([·]) <$> write) w 1 n :=
  Gives.map (Gives.mono computes fun _ _ _ => World.Spells.single)

theorem Spelling.lowest {write} (spelling : Spelling write w 1 n) :
    Computes (lowest <$> write) w (.ofInt 32 n) :=
  Gives.map (Gives.mono spelling fun _ _ _ spelt => spelt.lowest)

theorem Spelling.choose {a x yes no} (has : w.Has a x)
    (isSet : x ≠ 0 → ∀ w', w ≤ w' → Spelling yes w' k n)
    (isClear : x = 0 → ∀ w', w ≤ w' → Spelling no w' k n) : Spelling (choose a k yes no) w k n := by
  have := Gives.choose (yes := yes) (no := no) (values := digits k n) has fun w' grows => by
    split
    · exact isClear ‹_› w' grows
    · exact isSet ‹_› w' grows
  rwa [length_digits] at this

theorem Computes.either {a truth yes no x} (has : w.Has a (flag truth))
    (isSet : truth = true → ∀ w', w ≤ w' → Computes yes w' x)
    (isClear : truth = false → ∀ w', w ≤ w' → Computes no w' x) :
    Computes (chooseOne a yes no) w x :=
  .chooseOne has fun w' grows => by
    cases truth
    · exact isClear rfl w' grows
    · exact isSet rfl w' grows

theorem Gives.checking {fact : Bool} {rest : Unit → Build α} {post}
    (next : fact → Gives (rest ()) w post) : Gives (check fact >>= rest) w post := Does.check next

protected theorem Gives.refuse {post} : Gives (refuse : Build α) w post := Does.refuse

end RPP.Stack
