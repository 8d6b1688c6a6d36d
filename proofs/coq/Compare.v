(** The comparisons that the cases of src/num/tests/coq.rs make, between the Rust's results and the proven programs'. *)
Require Export Decimal Dot CountedDot.
Export ListNotations.

Definition same_float (x y : dyadic) : bool :=
  if (Fnum x =? 0)%Z then (Fnum y =? 0)%Z else if (exponent x =? exponent y)%Z then same x y else false.

Definition same_wide (a b : wide) : bool :=
  match a, b with
  | Zero, Zero | Infinite, Infinite => true
  | Finite _ _, Finite _ _ => same_float (as_float a) (as_float b)
  | _, _ => false
  end.

Definition same_ball (a b : ball) : bool := same_float (mid a) (mid b) && same_wide (radius a) (radius b).

(** Here the midpoint is not MPFR's alone, so it is computed too. *)
Definition dot (bits : Z) (precision : positive) (total : ball) (pairs : list (ball * ball)) : ball :=
  let top := largest_exponent pairs in
  let sums := add_terms bits top total (rev pairs) in
  let exact := Fplus (mid total) (fixed_sum bits top sums) in
  let size := nearest_float precision (Fabs exact) in
  let result := if (Fnum exact <? 0)%Z then Fopp size else size in
  settle (whole_spread bits top sums) (Outcome result precision (same result exact)).

Definition counted_ball (bits : positive) (b : ball) : counted :=
  let centre := once_more (mid b) Zero in
  match radius b with Zero => centre | error => widened bits centre error end.

Definition counted_whole (bits : positive) (n : Z) : counted := Counted (cut (Zpos bits) (Dyadic n 0)) Zero.

Definition counted_dot_of (bits : positive) (pairs : list pair) : counted :=
  match rev pairs with
  | p :: earlier => counted_dot bits (Pos.to_nat bits / 64) p earlier
  | [] => Counted (Dyadic 0 0) Zero
  end.

Definition prints (digits : positive) (b : ball) (m e : Z) : bool :=
  match radius b with Infinite => false | r => settles digits (mid b) (as_float r) (Float radix10 m e) end.
