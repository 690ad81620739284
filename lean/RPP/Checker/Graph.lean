import RPP.Checker.Table
import RPP.Checker.Equivalence

/-!
# Terms as a shared graph, in which equal terms get one number

The checker never computes with a `Term`, whose tree may be exponentially larger than its source.
It knows a term by a number, and asks for its arity and its outermost constructor.
-/

namespace RPP.Checker

/-- Entry `k` of a list of shapes, counted from 1, is `2 * k`, and its inverse is `2 * k + 1`. -/
abbrev Ref := ℕ

/-- The number of the inverse. -/
def opposite (r : Ref) : Ref := Nat.xor r 1

/-- The outermost constructor of a term, with the numbers of its parts. -/
inductive Shape where
  | sId (n : ℕ)
  | sNe
  | sSu
  | sPr
  | sSw
  | sCo (parts : List Ref)
  | sPa (parts : List Ref)
  | sIt (f : Ref)
  | sIf (f g h : Ref)
  | sRewire (inverted : Bool) (front : List ℕ)
  | same (named : Bool) (f : Ref)
  deriving BEq, ReflBEq, LawfulBEq

/-- Changes each number of a part. -/
def mapShape (change : Ref → Ref) : Shape → Shape
  | .sCo parts => .sCo (parts.map change)
  | .sPa parts => .sPa (parts.map change)
  | .sIt f => .sIt (change f)
  | .sIf f g h => .sIf (change f) (change g) (change h)
  | .same named f => .same named (change f)
  | s => s

/-- The shape of the inverse. -/
def invertShape : Shape → Shape
  | .sSu => .sPr
  | .sPr => .sSu
  | .sCo parts => .sCo (parts.reverse.map opposite)
  | .sRewire inverted front => .sRewire (!inverted) front
  | s => mapShape opposite s

/-- The numbers of the parts. -/
def children : Shape → List Ref
  | .sCo parts | .sPa parts => parts
  | .sIt f | .same _ f => [f]
  | .sIf f g h => [f, g, h]
  | _ => []

/-! ## What the numbers stand for -/

/-- The term of a shape, given those of its parts. -/
def build (term : Ref → Term) : Shape → Term
  | .sId n => .Id n
  | .sNe => .Ne
  | .sSu => .Su
  | .sPr => .Pr
  | .sSw => .Sw
  | .sCo parts => chain .Co (parts.map term)
  | .sPa parts => chain .Pa (parts.map term)
  | .sIt f => .It (term f)
  | .sIf f g h => .If (term f) (term g) (term h)
  | .sRewire false front => rewire front
  | .sRewire true front => (rewire front)⁻¹
  | .same _ f => term f

/-- The term with a number. -/
def termIn (entries : Table Term) (r : Ref) : Term :=
  match lookup entries (Nat.div r 2), Nat.beq (Nat.mod r 2) 0 with
  | some f, true => f
  | some f, false => f⁻¹
  | none, _ => .Id 0

/-- The entries from `k` on have these shapes. -/
abbrev shaped (entries : Table Term) (k : ℕ) (shapes : List Shape) : Prop :=
  (List.range' k shapes.length).map (fun j => termIn entries (2 * j)) =
    shapes.map (build (termIn entries))

/-! ## The graph -/

/-- `canonical` is the first number of an equal term, and `view` has only such numbers. -/
structure Node where
  canonical : Ref
  width : ℕ
  view : Shape

/-- The nodes by number, and the first number of each shape. -/
structure Graph where
  nodes : Table Node
  byHash : Table (List (Shape × Ref))

/-- Any function would be sound. -/
def hashShape (s : Shape) : ℕ :=
  let mix (h r : ℕ) := (5 * h + r + 1) % 4093
  match s with
  | .sCo parts | .sPa parts | .sRewire _ parts => parts.foldl mix 0
  | .sIt f | .sIf f _ _ => f
  | _ => 0

/-- The first number of an equal term. -/
def canonicalIn (g : Graph) (r : Ref) : Ref :=
  match lookup g.nodes r with
  | some n => n.canonical
  | none => r

/-- Combines the widths of some parts. -/
def combined (op : ℕ → ℕ → ℕ) (g : Graph) : List Ref → Option ℕ
  | [] => some 0
  | r :: parts =>
    match lookup g.nodes r, combined op g parts with
    | some n, some rest => some (op n.width rest)
    | _, _ => none

/-- Whether no two wires are the same. -/
def distinct : List ℕ → Bool
  | [] => true
  | i :: wires => !wires.contains i && distinct wires

/-- The arity of a shape whose parts have nodes. -/
def widthOf (g : Graph) : Shape → Option ℕ
  | .sId n => some n
  | .sNe | .sSu | .sPr => some 1
  | .sSw => some 2
  | .sCo parts => combined max g parts
  | .sPa parts => combined Nat.add g parts
  | .sIt f => (combined max g [f]).map (· + 1)
  | .sIf f f' f'' => (combined max g [f, f', f'']).map (· + 1)
  | .sRewire _ front => if distinct front then some (span front) else none
  | .same _ _ => none

/-- Gives a number its node. -/
def withNode (g : Graph) (r : Ref) (n : Node) : Graph := ⟨store g.nodes r n, g.byHash⟩

/-- Adds a node, which is canonical if its shape is the first of its kind. -/
def intern (g : Graph) (r : Ref) (w : ℕ) (s : Shape) : Graph :=
  let bucket := (lookup g.byHash (hashShape s)).getD []
  match bucket.find? (·.1 == s) with
  | some (_, first) => withNode g r ⟨first, w, s⟩
  | none => ⟨store g.nodes r ⟨r, w, s⟩, store g.byHash (hashShape s) ((s, r) :: bucket)⟩

/-- A shape that makes no sense gets no node, so no proof can use it. -/
def addNode (g : Graph) (r : Ref) (s : Shape) : Graph :=
  match widthOf g s, s with
  | some w, _ => intern g r w (mapShape (canonicalIn g) s)
  | none, .same _ f =>
    match lookup g.nodes f with
    | some n => withNode g r n
    | none => g
  | none, _ => g

/-- Adds the entries from `k` on, each with its inverse. -/
def addEntries (g : Graph) (k : ℕ) : List Shape → Graph
  | [] => g
  | s :: shapes =>
    addEntries (addNode (addNode g (2 * k) s) (2 * k + 1) (invertShape s)) (k + 1) shapes

/-- The graph of a certificate's shapes. -/
def graphOf (shapes : List Shape) : Graph := addEntries ⟨.empty, .empty⟩ 1 shapes

/-! ## What it is for a graph to be right -/

/-- A node tells the truth about the term with its number. -/
def nodeRight (entries : Table Term) (r : Ref) (n : Node) : Prop :=
  alike (termIn entries r) (termIn entries n.canonical) ∧
    alike (termIn entries r) (build (termIn entries) n.view) ∧ (termIn entries r).arity = n.width

/-- So do all the nodes, and each shape is that of the number beside it. -/
def graphRight (entries : Table Term) (g : Graph) : Prop :=
  everywhere (nodeRight entries) g.nodes ∧
    everywhere (fun _ bucket => ∀ old ∈ bucket,
      alike (termIn entries old.2) (build (termIn entries) old.1)) g.byHash

end RPP.Checker
