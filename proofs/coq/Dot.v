(** The dot product of balls in src/num/tuned/dot.rs, for midpoints of so many [bits]. *)
Require Export List Bool Ball.

Definition is_regular (pair : ball * ball) : bool := negb (Fnum (mid (fst pair)) * Fnum (mid (snd pair)) =? 0)%Z.
Definition exponent_of (pair : ball * ball) : Z := exponent (mid (fst pair)) + exponent (mid (snd pair)).

(** The first 53 bits, and one more unit. *)
Definition size_above (x : dyadic) : wide := let y := cut 53 (Fabs x) in fit (Dyadic (Fnum y + 1) (Fexp y)).

(** The sums so far. Powers of two change no rounding, so the plain doubles stand here without their unit. *)
Record sums := Sums { fixed : Z; spread : wide; plain : wide; terms : nat }.

Section Dot.
  Variables (bits : Z) (top : Z).
  Let unit := (top - bits - 64)%Z.

  Definition has_plain_radius (b : ball) : bool :=
    match radius b with
    | Zero => true
    | Infinite => false
    | r => let places := (exponent (as_float r) + bits - exponent (mid b))%Z in (-200 <? places)%Z && (places <=? 400)%Z
    end.

  Definition add_term (pair : ball * ball) (s : sums) : sums :=
    let (a, b) := pair in
    let wide_spread := plus (spread s) (above (product_spread a b)) in
    let whole_units := (fixed s + units unit (Fmult (mid a) (mid b)))%Z in
    let beyond_widest_gap := power_of_two (Z.max 0 (top - exponent_of pair - 700)) in
    if negb (is_regular pair) then Sums (fixed s) wide_spread (plain s) (terms s)
    else if has_plain_radius a && has_plain_radius b
    then Sums whole_units (spread s) (add (plain s) (mul (spread_with size_above a b) beyond_widest_gap)) (S (terms s))
    else Sums whole_units wide_spread (plain s) (S (terms s)).

  (** The last term comes first in [pairs]. *)
  Definition add_terms (total : ball) (pairs : list (ball * ball)) : sums := fold_right add_term (Sums 0 (radius total) Zero 0) pairs.

  Definition fixed_sum (s : sums) : dyadic := Dyadic (fixed s) unit.

  Definition whole_spread (s : sums) : wide :=
    let n := count (N.of_nat (terms s)) in
    let of_its_sum := plus one (times n (Finite 1 (-52))) in
    plus (plus (spread s) (times n (power_of_two unit))) (times (times (above (plain s)) of_its_sum) one).

  (** [exact] is the sum of the products of some points of the pairs. *)
  Inductive products : list (ball * ball) -> R -> Prop :=
  | no_products : products nil 0
  | one_more a b x y pairs exact : holds a x -> holds b y -> products pairs exact -> products ((a, b) :: pairs) (exact + x * y).

  Lemma size_above_bounds x : bounds (size_above x) (Rabs (F2R x)).
  Proof.
    unfold size_above, cut. cbn [Fnum Fexp]. set (e := (_ - 53)%Z).
    assert (H := units_below e (Fabs x)). rewrite F2R_abs in H. specialize (H (Rabs_pos _)). assert (P := Rabs_pos (F2R x)).
    eapply bounds_less; [apply within_fit|]; unfold F2R in *; cbn [Fnum Fexp]; rewrite plus_IZR; lra.
  Qed.

  Lemma add_terms_spec total t pairs exact : holds total t -> products pairs exact ->
    let s := add_terms total pairs in
    exists in_wides in_doubles, bounds (spread s) in_wides /\ within (4 + terms s) (plain s) in_doubles /\
      Rabs (t + exact - (F2R (mid total) + F2R (fixed_sum s))) <= in_wides + INR (terms s) * two_to unit + in_doubles.
  Proof.
    intros T. induction 1 as [|a b x y pairs exact A B _ (w & d & W & D & near)].
    { exists (Rabs (t - F2R (mid total))), 0. split; [apply T|]. split.
      - rewrite <- value_Zero. apply (within_more 0); [apply within_itself|lia].
      - unfold fixed_sum. simpl. rewrite F2R_0, !Rplus_0_r. lra. }
    cbn [add_terms fold_right]. fold (add_terms total pairs). set (s := add_terms total pairs) in *.
    assert (cut_off := units_near unit (Fmult (mid a) (mid b))). rewrite F2R_mult in cut_off.
    set (product := F2R (mid a) * F2R (mid b)) in *. set (off := Rabs (x * y - product)).
    assert (wider : bounds (plus (spread s) (above (product_spread a b))) (w + off)).
    { apply plus_bounds, (above_bounds 5); auto. now apply product_spread_within. }
    assert (Hoff : 0 <= off /\ - off <= x * y - product <= off) by (unfold off; clear; split_Rabs; lra).
    apply Rabs_le_inv in near, cut_off. unfold add_term, fixed_sum in *. unfold F2R at 2 4 in near. cbn [Fnum Fexp] in near.
    destruct (is_regular _) eqn:regular; [destruct andb|]; cbn [negb fixed spread plain terms].
    - exists w, (d + off). split; auto. split.
      + set (gap := Z.max _ _). assert (1 <= two_to gap) by (apply (bpow_le radix2 0); lia).
        eapply within_less; [apply within_add, within_mul, power_of_two_bounds; [apply D|]| |].
        * apply spread_within, size_above_bounds; eauto.
        * lia.
        * fold product off. destruct D. nra.
      + unfold F2R at 2. cbn [Fnum Fexp]. rewrite plus_IZR, S_INR. apply Rabs_le. lra.
    - exists (w + off), d. split; auto. split; [eapply within_more; eauto; lia|].
      unfold F2R at 2. cbn [Fnum Fexp]. rewrite plus_IZR, S_INR. apply Rabs_le. lra.
    - exists (w + off), d. split; auto. split; auto. apply Bool.negb_false_iff, Z.eqb_eq, Z.mul_eq_0 in regular.
      assert (product = 0) by (unfold product, F2R; cbn [fst snd] in regular; destruct regular as [-> | ->]; ring).
      unfold F2R at 2. cbn [Fnum Fexp]. apply Rabs_le. lra.
  Qed.

  Theorem dot_holds total t pairs exact o : holds total t -> products pairs exact ->
    let s := add_terms total pairs in
    INR (terms s) * u <= 1 / 2 -> is_rounding o (F2R (mid total) + F2R (fixed_sum s)) -> holds (settle (whole_spread s) o) (t + exact).
  Proof.
    intros T P s few. destruct (add_terms_spec total t pairs exact T P) as (w & d & W & D & near). fold s in W, D, near.
    set (n := INR (terms s)) in *. assert (0 <= n) by apply pos_INR. set (shrink := (1 - u) ^ terms s).
    assert (N : bounds (count (N.of_nat (terms s))) n) by (unfold n; rewrite INR_IZR_INZ, <- nat_N_Z; apply count_bounds).
    assert (D4 : bounds (above (plain s)) (d * shrink)).
    { apply (above_bounds 4); [|lia]. destruct D as [? D]. assert (0 < shrink) by apply shrink_positive. split; [nra|].
      intros F%D. rewrite pow_add in F. fold shrink in F. lra. }
    eapply settle_holds with (k := 0%nat); [|lia|].
    - unfold whole_spread. eauto 9 using plus_bounds, times_bounds, power_of_two_bounds, bounds_one, (within_itself (Finite 1 (-52))).
    - replace (value (Finite 1 (-52))) with (2 * u) by (unfold value, F2R, u; cbn; lra).
      assert (L := shrink_linear (terms s)). fold n shrink in L.
      assert (1 <= shrink * (1 + n * (2 * u))) by (unfold u in *; nra). destruct D. nra.
  Qed.
End Dot.

(** The Rust aligns with the largest exponent. The theorem holds for any. *)
Definition largest_exponent (pairs : list (ball * ball)) : Z :=
  match map exponent_of (filter is_regular pairs) with nil => 0 | first :: rest => fold_left Z.max rest first end.
