import RPP.Stack.FrameProof

/-! # Each kind of expression is compiled right, if its parts are -/

namespace RPP.Stack

open Build World Interval
open Logic (Expr Functions operate)
open Programs (Path)
open scoped Programs

variable [Functions] {w : World} {changed : List Path} {f : Frame} {p : Point}

private def total (p : Point) (terms : List (Expr × Bool)) : ℤ :=
  (terms.map fun (e, negative) => if negative then -p.value e else p.value e).sum

private theorem summands_right (e : Expr) (negative later) (kept : p.keeps changed e)
    (keptLater : ∀ term ∈ later, p.keeps changed term.1) :
    (∀ term ∈ summands negative later e, p.keeps changed term.1) ∧
      total p (summands negative later e) = (if negative then -p.value e else p.value e)
    + total p later := by
  induction e generalizing negative later
  case const n =>
    rw [summands]; split
    · subst_vars; exact ⟨keptLater, by simp [Point.value, Logic.valueOf]⟩
    · exact ⟨List.forall_mem_cons.2 ⟨kept, keptLater⟩, rfl⟩
  case neg a first =>
    exact (first _ _ kept keptLater).imp_right fun same => same.trans <| by
      cases negative <;> simp [Point.value, Logic.valueOf]
  case add a b first second | sub a b first second =>
    have kept := Bool.and_eq_true_iff.1 kept
    rw [summands]
    refine (first _ _ kept.1 (second _ _ kept.2 keptLater).1).imp_right fun same => ?_
    rw [same, (second _ _ kept.2 keptLater).2]
    cases negative <;> simp [Point.value, Logic.valueOf] <;> omega
  all_goals exact ⟨List.forall_mem_cons.2 ⟨kept, keptLater⟩, rfl⟩

private theorem stands_call {arguments : List Expr} {all : List Number} {of : Expr → Bounds}
    (bounds : all.map (·.bounds) = arguments.map of)
    (has : ∀ (x : ℕ) a, all[x]? = some a → w.HasNumber a ((arguments.map p.value)[x]?.getD 0)) :
    (Frame.ofArguments all).survey = .ofArguments (arguments.map of) ∧
      (Frame.ofArguments all).Stands w [] (p.call arguments) := by
  have survey : (Frame.ofArguments all).survey = .ofArguments (all.map (·.bounds)) := by
    simp [Frame.ofArguments, Frame.survey, Scope.kinds, Survey.ofArguments, Binding.kind]
  refine ⟨bounds ▸ survey, survey ▸ ⟨fun x _ found => ?_, fun x _ _ found => ?_, nofun⟩,
    fun x _ _ found => ?_, nofun⟩ <;>
    simp only [Survey.ofArguments, Frame.ofArguments, List.getElem?_map, Option.map_map,
      Option.map_eq_some_iff] at found <;>
    obtain ⟨a, listed, ⟨⟩⟩ := found
  · exact p.call_variables .. ▸ (has x a listed).holds.allows
  · exact (p.call_variables .. ▸ has x a listed : w.HasNumber a (Programs.asNumber _))

variable [Routines] [Formulas]

structure Compiler.Right (inner : Compiler) (limits : Limits) : Prop where
  node : inner.NodesRight limits
  truth : ∀ {f : Frame} {w changed p c}, f.Stands w changed p → p.keepsTest changed c →
    limits.test f.survey p c → Computes (inner.truth f c) w (flag (p.truth c))
  addTo : ∀ {f : Frame} {w changed p e target}, f.Stands w changed p → target < w.free →
    p.keeps changed e → limits.added f.survey p e → Adds (inner.addTo f target e) w target
      (p.value e)

namespace Compiler.Right

variable [Formulas.Lawful] {inner : Compiler} {limits : Limits} {e : Expr} {mode : Mode}
  (right : inner.Right limits)
include right

private theorem arguments {es : List Expr} (stands : f.Stands w changed p) (kept :
    p.keepsAll changed es)
    (fits : es.all (limits.exact f.survey p)) :
    Gives (each (inner.exact f) es) w fun all w' =>
      all.map (·.bounds) = es.map (fun e => (f.survey.bounds e).exact) ∧
      ∀ (x : ℕ) a, all[x]? = some a → w'.HasNumber a ((es.map p.value)[x]?.getD 0) := by
  induction es generalizing w with
  | nil => exact .pure ⟨rfl, nofun⟩
  | cons e es later =>
    have kept := Bool.and_eq_true_iff.1 kept
    have fits := Bool.and_eq_true_iff.1 fits
    beyond right.node.exact stands kept.1 fits.1 with _ ⟨bounds, first⟩
    exact .map ((later stands.mono kept.2 fits.2).mono fun _ _ grows rest =>
      ⟨List.cons_eq_cons.2 ⟨bounds, rest.1⟩, fun
        | 0, _, same => Option.some.inj same ▸ first.mono grows
        | x + 1, a, found => rest.2 x a found⟩)

omit [Routines] [Formulas] [Formulas.Lawful] [Functions] right in
/-- The frame in one round of a range. -/
private theorem inRound {w' : World} {index : ℕ} {bounds : Bounds} {low high i : ℤ}
    (stands : f.Stands w changed p) (grows : w ≤ w') (has : w'.Has (wire index) (.ofInt 32 i))
    (holds : bounds.any.Holds i) (first : isSmall low) (last : isSmall high) (within :
    low ≤ i ∧ i < high) :
    (f.enter (.of (wire index) bounds)).Stands w' changed (p.enter i) :=
  (stands.mono grows).enter (.of has holds (by rw [isSmall_iff] at first last; omega))

private theorem ofCondition {c} (stands : f.Stands w changed p) (kept : p.keepsTest changed c)
    (fits : limits.ofCondition f.survey p c) :
    Computes (inner.ofCondition f c) w (flag (p.truth c)) := by
  cases c <;> simp only [Point.keepsTest, Limits.ofCondition, Bool.and_eq_true] at kept fits
  case truth => exact Gives.pure .const
  case lists => exact Gives.refuse
  case compare =>
    beyond right.node.exact stands kept.1 fits.1 with _ ⟨_, first⟩
    beyond right.node.exact stands.mono kept.2 fits.2 with _ ⟨_, second⟩
    exact Computes.compare first.mono second _
  case not =>
    exact ((right.truth stands kept fits).flipped true).to (congrArg flag (Bool.xor_true _))
  case and a b | or a b | implies a b =>
    beyond right.truth stands kept.1 fits.1 with _ first
    have kept := kept.2
    have fits := fits.2
    refine Computes.either first (fun chosen _ _ => ?_) fun chosen _ _ => ?_ <;>
      rw [chosen] at kept fits <;>
        rw [Point.truth, Logic.truth, show Logic.truth _ _ a = _ from chosen] <;>
      first | exact Gives.pure .const | exact right.truth stands.mono kept fits
  case quantified q low high body =>
    refine Leads.bind (right.node.rounds stands kept.1.1 kept.1.2 fits.1.1 fits.1.2) ?_
    rintro ⟨r, _⟩ w₁ ⟨grows, late, has, first, last, rfl, holds⟩
    refine .bind (Leads.search (f := fun i => (p.enter i).truth body ^^ (q == .all))
      grows late has first last
      fun i above below earlier w₂ grows index => ?_) fun _ _ ⟨grows, found⟩ =>
      Leads.mono (Computes.xor found .const) fun _ _ ⟨more, has⟩ => ⟨grows.trans more, has.to ?_⟩
    · have earlier j (a : p.value low ≤ j) (b : j < i) :
        ((p.enter j).truth body == (q == .all)) = true := by simpa using earlier j a b
      exact (right.truth (inRound stands grows index (holds i above below) first last ⟨above,
        below⟩)
        (reached_iff.1 kept.2 i above below earlier)
          (reached_iff.1 fits.2 i above below earlier)).flipped _
    rw [flag_xor]
    cases q
    · change flag (Programs.anyIn _ _ (fun i => (p.enter i).truth body ^^ true) ^^ true) =
        flag (Programs.allIn (p.value low) (p.value high) fun i => (p.enter i).truth body)
      simp only [Bool.xor_true, Programs.anyIn, Programs.allIn, List.all_eq_not_any_not]
    · change flag (Programs.anyIn _ _ (fun i => (p.enter i).truth body ^^ false) ^^ false) = _
      simp only [Bool.xor_false]; rfl

private theorem ofSum {low high body} (stands : f.Stands w changed p)
    (kept : p.keeps changed (.fold .sum low high body))
    (fits : limits.ofExpr f.survey p mode.wraps (.fold .sum low high body)) :
    Spelling (inner.ofSum f mode low high body) w mode.words
    (p.value (.fold .sum low high body)) := by
  simp only [Point.keeps, Limits.ofExpr, Bool.and_eq_true] at kept fits
  refine Gives.checking fun one =>
    Leads.bind (right.node.rounds stands kept.1.1 kept.1.2 fits.1.1 fits.1.2) ?_
  rintro ⟨r, _⟩ w₁ ⟨grows, late, has, first, last, rfl, holds⟩
  have one := of_decide_eq_true one
  have taken := w₁.le_take 1
  have has : (w₁.take 1).HasRounds r _ _ :=
    ⟨has.low_has.mono taken, has.high_has.mono taken, has.any.mono taken, has.index.mono taken,
      has.apart⟩
  refine .fresh (Acts.andThen (τ := w₁.state.set (.wire w₁.free) _) ?_
    (Leads.pure (w := (w₁.take 1).set w₁.free _ (Nat.lt_succ_self _))
      ⟨(grows.trans taken).set grows.free, one.symm ▸ Spells.single has_set⟩))
  have empty : (w₁.take 1).state.set (.wire w₁.free) 0 = (w₁.take 1).state :=
    w₁.clean _ (Nat.le_refl _) ▸ State.set_self (σ := w₁.state)
  conv => arg 3; rw [← empty]
  refine (Adds.summing (w := w₁.take 1) (f := fun i => (p.enter i).value body) (Nat.lt_succ_self _)
    has first last
    (fun i above below => ?_) 0).to (congrArg _ (BitVec.zero_add _))
  have stands := inRound stands ((grows.trans taken).set (used := has.index.below) late) has_set
    (holds i above below) first last ⟨above, below⟩
  have kept := reached_iff.1 kept.2 i above below fun _ _ _ => rfl
  have fits := reached_iff.1 fits.2 i above below fun _ _ _ => rfl
  cases mode with
  | checked => exact right.addTo stands (Nat.lt_succ_self _) kept fits
  | low count =>
    obtain rfl : count = 1 := one
    exact fun _ => Acts.applying (how := .add) (right.node.spelling (.low 1) stands kept fits
      (.inl rfl)).lowest

variable [BuiltIn]

private theorem ofOperator {op a b} (stands : f.Stands w changed p) (left : p.keeps changed a)
    (kept : p.keeps changed b) (fits : limits.ofOperator f.survey p mode.wraps op a b)
    (small : mode.wraps ∨ isSmall (operate op [p.value a, p.value b])) :
    Spelling (inner.ofOperator f mode op a b) w mode.words (operate op [p.value a, p.value b]) := by
  have right := right.node
  cases op <;> first | exact Gives.refuse | skip
  case power =>
    rw [show operate .power [p.value a, p.value b] = _ from Programs.power_spec (p.value a)
      (p.value b)] at small ⊢
    simp only [Compiler.ofOperator, Limits.ofOperator] at fits ⊢
    split
    · beyond right.exact stands kept fits with _ ⟨_, places⟩
      exact (Spelling.shiftLeft Spells.literal places (by rwa [Int.one_mul])).to (Int.one_mul _)
    split at fits
    · exact absurd rfl ‹_›
    have fits := Bool.and_eq_true_iff.1 fits
    beyond right.value stands left fits.1 with _ base
    beyond right.integer stands.mono kept fits.2 with _ exponent
    exact Spelling.power base.now exponent (Bool.and_eq_true_iff.1 fits.2).2 small
  all_goals simp only [Limits.ofOperator, Bool.and_eq_true] at fits
  case div =>
    beyond right.exact stands left fits.1.1 with _ ⟨_, first⟩
    beyond right.exact stands.mono kept fits.1.2 with _ ⟨bounds, second⟩
    exact Gives.quotient first.mono second (by simpa [Number.range, bounds] using fits.2) small
  case mod =>
    beyond right.exact stands kept fits.1 with divisor ⟨bounds, second⟩
    have fits := bounds ▸ fits.2
    split <;> rename_i power <;> rw [show divisor.bounds.any.logarithm = _ from power] at fits
    next bits =>
      refine .bind (post := fun n w => w.HasNumber n (p.value a % p.value b)) ?_ fun _ _ _ has =>
        Spelling.inMode has small
      rw [second.holds.logarithm power]
      beyond right.spelling (.low _) stands.mono left fits (.inl rfl) with _ spelt
      have ⟨natural, below⟩ := Programs.wrap_range bits (p.value a)
      exact .map (Gives.mono (Spelling.masked spelt) fun _ _ _ spelt =>
        .whole spelt ⟨natural, Int.le_sub_one_of_lt below⟩)
    have fits := Bool.and_eq_true_iff.1 fits
    beyond right.dividend stands.mono left fits.1 with _ first
    exact Gives.remainder first second.mono (of_decide_eq_true fits.2) small
  case shiftLeft =>
    rw [show operate .shiftLeft [p.value a, p.value b] = _ from Programs.shift_left_spec (p.value a)
      (p.value b)] at small ⊢
    beyond right.value stands left fits.1 with _ first
    beyond right.exact stands.mono kept fits.2 with _ ⟨_, second⟩
    exact Spelling.shiftLeft first.now second small
  case shiftRight =>
    rw [show operate .shiftRight [p.value a, p.value b] = _ from Programs.shift_right_spec
      (p.value a) (p.value b)] at small ⊢
    beyond right.exact stands left fits.1 with _ ⟨_, first⟩
    beyond right.exact stands.mono kept fits.2 with _ ⟨_, second⟩
    beyond Yields.shiftRight first.mono second with _ shifted
    exact Spelling.inMode shifted small
  all_goals
    beyond right.value stands left fits.1 with _ first
    beyond right.value stands.mono kept fits.2 with _ second
  · exact Spelling.wordwise (g := (· &&& ·)) (fun a b => (Computes.and a b).to (word_and ..))
      land_div first.now second
  · exact Spelling.wordwise (g := (· ^^^ ·)) (fun a b => (Computes.xor a b).to (word_xor ..))
      lxor_div first.now second
  · exact Spelling.wordwise (g := (· ||| ·)) (fun a b => (Computes.or a b).to (word_or ..))
      lor_div first.now second

private theorem ofApply {op es} (stands : f.Stands w changed p) (kept : p.keepsAll changed es)
    (fits : limits.ofExpr f.survey p mode.wraps (.apply op es))
    (small : mode.wraps ∨ isSmall (p.value (.apply op es))) :
    Spelling (inner.ofApply f mode op es) w mode.words (p.value (.apply op es)) := by
  simp only [Limits.ofExpr] at fits
  unfold Compiler.ofApply
  split <;> rename_i found <;> simp only [found, Bool.and_eq_true] at fits
  · beyond right.arguments stands kept fits.1.1 with _ ⟨bounds, has⟩
    have ⟨survey, stands⟩ := stands_call bounds has
    exact (right.node.value stands fits.1.2 (survey ▸ fits.2)).to (p.value_formula found).symm
  have kept := Point.keepsAll_iff.1 kept
  split
  · refine Gives.checking fun isRoot => ?_
    obtain rfl : op = .sqrt := by cases op <;> first | rfl | cases isRoot
    have fits := Bool.and_eq_true_iff.1 fits
    beyond right.node.exact stands (kept _ (.head _)) fits.1 with _ ⟨_, has⟩
    beyond Yields.root has (of_decide_eq_true fits.2) with _ root
    exact Spelling.inMode root small
  · exact right.ofOperator stands (kept _ (.head _)) (kept _ (.tail _ (.head _))) fits small
  · exact Gives.refuse

private theorem ofExpr (stands : f.Stands w changed p) (kept : p.keeps changed e)
    (fits : limits.ofExpr f.survey p mode.wraps e) (small : mode.wraps ∨ isSmall (p.value e)) :
    Spelling (inner.ofExpr f mode e) w mode.words (p.value e) := by
  cases e
  case const => exact .constant small
  case var x =>
    simp only [Compiler.ofExpr, Frame.withNumber]
    split
    next used listed => exact .inMode (stands.has _ _ used listed) small
    · exact Gives.refuse
  case bound k =>
    simp only [Compiler.ofExpr]
    cases listed : f.indices[k]?
    · exact Gives.refuse
    · exact .inMode (stands.indices _ _ listed) small
  case cell =>
    exact Gives.bind (right.node.cell stands kept fits) fun _ _ _ has => Spelling.inMode has small
  case length x indices =>
    simp only [Point.keeps, Bool.and_eq_true] at kept
    obtain ⟨kept, found⟩ := kept
    split at found
    case h_2 => cases found
    rename_i inside
    rw [Point.value_length, part_of_get inside] at small ⊢
    simp only [Compiler.ofExpr, Frame.withList]
    split
    case h_2 => exact Gives.refuse
    next used listed =>
    have ⟨_, _, shape, _⟩ := stands.has _ _ used listed
    beyond right.node.length stands shape.lengths_has shape.rows kept fits inside with _ has
    exact Spelling.inMode has small
  case neg =>
    beyond right.node.value stands kept fits with _ spelt
    exact (Spelling.sum true Spells.literal spelt).to (Int.zero_sub _)
  case pow =>
    beyond right.node.value stands kept fits with _ base
    exact Spelling.powerTo base small
  case add | sub | mul =>
    have kept := Bool.and_eq_true_iff.1 kept
    have fits := Bool.and_eq_true_iff.1 fits
    beyond right.node.value stands kept.1 fits.1 with _ first
    beyond right.node.value stands.mono kept.2 fits.2 with _ second
    with_reducible first | refine Spelling.to (.sum _ first.now second) ?_
                         | refine Spelling.to (.product first.now second (Limits.small fits.1)) ?_
    rfl
  case promised r _ =>
    have kept := Bool.and_eq_true_iff.1 kept
    beyond right.node.exact stands kept.1 fits with _ ⟨_, has⟩
    beyond (Computes.compare has (.small 0) r).to (congrArg flag kept.2) with _ isSet
    beyond Gives.of_acts (.require (Tests.holds ⟨_, 0, isSet, .const, rfl⟩)) with _ _
    exact Spelling.inMode has.mono small
  case fold how _ _ _ => cases how; exact right.ofSum stands kept fits; exact Gives.refuse
  case apply => exact right.ofApply stands kept fits small
  case choice test a b =>
    have ⟨keptTest, kept⟩ := Bool.and_eq_true_iff.1 kept
    have ⟨testFits, fits⟩ := Bool.and_eq_true_iff.1 fits
    beyond right.truth stands keptTest testFits with _ has
    rw [Point.value_choice] at small ⊢
    split
    next indicator =>
      unfold isIndicator at indicator
      split at indicator
      case h_2 => cases indicator
      obtain ⟨rfl, rfl⟩ : _ ∧ _ := by simpa using indicator
      refine Spelling.inMode ?_ small
      generalize p.truth test = truth at has
      cases truth
      · exact .of (n := 0) has ⟨by decide, by decide⟩ (by decide)
      · exact .of (n := 1) has ⟨by decide, by decide⟩ (by decide)
    generalize p.truth test = truth at has kept fits
    cases truth
    · exact Spelling.choose has (absurd rfl) fun _ _ _ => right.node.value stands.mono kept fits
    · exact Spelling.choose has (fun _ _ _ => right.node.value stands.mono kept fits)
        (absurd · (by decide))

private theorem addSummand {whole target} (stands : f.Stands w changed p) (used : target < w.free)
    (kept : p.keeps changed e) (computes : Computes whole w (.ofInt 32 (p.value e)))
    (fits : Limits.integer ⟨limits.ofExpr, limits.ofCondition⟩ f.survey p e) :
    Adds (inner.addSummand f whole target e) w target (p.value e) := by
  have ⟨fits, small⟩ := Bool.and_eq_true_iff.1 fits
  have plain : Adds (addingProduct target ((·, one) <$> whole)) w target (p.value e) :=
    Int.mul_one (p.value e) ▸ Adds.addingProduct (n := 1) used small
      (.map (Gives.mono computes fun _ _ _ has => ⟨has, .const⟩))
  simp only [Compiler.addSummand]
  split
  · exact plain
  rw [Limits.exact, if_neg ‹_›] at fits
  have fits : limits.ofExpr f.survey p false e := (Bool.and_eq_true_iff.1 fits).1
  split
  next a b _ _ _ =>
    have kept := Bool.and_eq_true_iff.1 kept
    have fits := Bool.and_eq_true_iff.1 fits
    refine Adds.addingProduct (m := p.value a) (n := p.value b) used
      (Bool.and_eq_true_iff.1 fits.1).2 ?_
    beyond right.node.integer stands kept.1 fits.1 with _ first
    exact .map (Gives.mono (right.node.integer stands.mono kept.2 fits.2) fun _ _ grows second =>
      ⟨first.mono grows, second⟩)
  next a exponent _ _ _ =>
    rw [show p.value (.pow a _) = p.value a * p.value a ^ exponent from Int.pow_succ' ..]
    refine .addingProduct used (Bool.and_eq_true_iff.1 fits).2 ?_
    beyond right.node.integer stands (e := a) kept fits with _ base
    exact .map (Gives.mono (Spelling.powerTo (mode := .checked) (.single base)
      (.inr (isSmall_pow small (Nat.le_succ _))))
      fun _ _ grows rest => ⟨base.mono grows, rest.lowest⟩)
  next low high body _ _ _ =>
    simp only [Point.keeps, Limits.ofExpr, Bool.and_eq_true] at kept fits
    refine fun old => .changing_from
      (right.node.rounds stands kept.1.1 kept.1.2 fits.1.1 fits.1.2) ?_
    rintro ⟨r, _⟩ w₁ grows ⟨late, has, first, last, rfl, holds⟩
    have used := Nat.lt_of_lt_of_le used grows.free
    exact Adds.summing (f := fun i => (p.enter i).value body) used has first last
      (fun i above below =>
      right.addTo (inRound stands (grows.set late) has_set (holds i above below) first last ⟨above,
        below⟩) used
        (reached_iff.1 kept.2 i above below fun _ _ _ => rfl) (reached_iff.1 fits.2 i above below
          fun _ _ _ => rfl)) old
  · exact plain

theorem deeper : inner.deeper.Right ⟨limits.ofExpr, limits.ofCondition⟩ := by
  refine ⟨⟨fun _ => right.ofExpr⟩, right.ofCondition, fun {f w changed p e target}
    stands used kept fits => ?_⟩
  have partly : NodesRight { inner with node := inner.ofExpr } ⟨limits.ofExpr,
    limits.ofCondition⟩ :=
    ⟨fun _ => right.ofExpr⟩
  have ⟨kept, same⟩ : (∀ term ∈ f.survey.summands e, p.keeps changed term.1) ∧
      total p (f.survey.summands e) = p.value e := by
    unfold Survey.summands; split
    · simpa [total] using kept
    · exact (summands_right e false [] kept nofun).imp_right (·.trans (Int.add_zero _))
  rw [← same]
  simp only [Compiler.deeper, Limits.added] at fits ⊢
  clear same
  generalize f.survey.summands e = terms at kept fits
  induction terms with
  | nil => exact fun old => Acts.pure.to (by simp [total])
  | cons term terms later =>
    obtain ⟨e, negative⟩ := term
    have fits := Bool.and_eq_true_iff.1 fits
    have kept := List.forall_mem_cons.1 kept
    have adds := right.addSummand stands used kept.1
      (NodesRight.integer partly stands kept.1 fits.1) fits.1
    refine fun old => .seq ?_
      ((later kept.2 fits.2 (old + .ofInt 32 (if negative then -p.value e else p.value e))).to ?_)
    · cases negative
      · exact (adds old).forwards
      · exact .backwards ((adds _).to
          (by simp [BitVec.add_assoc, ← BitVec.ofInt_add, Int.add_left_neg])) rfl
    · rw [BitVec.add_assoc, ← BitVec.ofInt_add]; rfl

end Compiler.Right

theorem Compiler.right [Formulas.Lawful] [BuiltIn] : ∀ depth, (Compiler.upTo depth).Right
    (.upTo depth)
  | 0 => ⟨⟨fun _ _ _ _ _ => Gives.refuse⟩, fun _ _ _ => Gives.refuse, fun _ _ _ _ _ => Does.refuse⟩
  | depth + 1 => (right depth).deeper

end RPP.Stack
