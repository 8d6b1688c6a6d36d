(** Each operation of src/num/bounds/magnitude.rs rounds upwards, whatever its exponents. *)
Require Export Wide.

(** [w] is no bound at all, or 0 ≤ x ≤ w. *)
Notation bounds := (within 0).

Definition one : wide := Finite 1 0.
Definition up : wide := Finite (2 ^ 49 + 1) (-49).
Definition down : wide := Finite (2 ^ 49 - 1) (-49).

Definition above (estimate : wide) : wide := mul estimate up.
Definition plus (a b : wide) : wide := above (add a b).
Definition times (a b : wide) : wide := above (mul a b).
Definition over (a least : wide) : wide := match least with Zero => Infinite | _ => above (div a least) end.
Definition geometric_tail (a : wide) : wide := over a (sub one a).
Definition hypot (a b : wide) : wide := above (root (plus (times a a) (times b b))).
Definition larger (a b : wide) : wide := if less a b then b else a.
Definition smaller (a b : wide) : wide := if less b a then b else a.
Definition whole (n : N) : wide := rounded (Dyadic (Z.of_N n) 0).
Definition count (n : N) : wide := above (whole n).
Definition power_of_two (e : Z) : wide := fit (Dyadic 1 e).

Fixpoint positive_power (a : wide) (n : positive) : wide :=
  match n with
  | xH => times (times one one) a
  | xO half => let w := positive_power a half in times w w
  | xI half => let w := positive_power a half in times (times w w) a
  end.
Definition power (a : wide) (n : N) : wide := match n with N0 => one | Npos n => positive_power a n end.

Lemma value_one : value one = 1.
Proof. unfold value, F2R. simpl. lra. Qed.

Lemma value_up : value up = 1 + 16 * u.
Proof. unfold value, F2R, u. cbn. lra. Qed.

Lemma value_down : value down = 1 - 16 * u.
Proof. unfold value, F2R, u. cbn. lra. Qed.

Lemma bounds_one : bounds one 1.
Proof. rewrite <- value_one. apply within_itself. Qed.

Lemma bounds_less w x y : bounds w x -> 0 <= y <= x -> bounds w y.
Proof. intros. now apply (within_less 0 0 w x). Qed.

Lemma bounds_Infinite k x : 0 <= x -> within k Infinite x.
Proof. now split. Qed.

Theorem above_bounds k w x : within k w x -> (k <= 7)%nat -> bounds (above w) x.
Proof.
  intros H few. apply (within_more _ 7) in H; auto.
  destruct (within_mul _ _ _ _ _ _ H (within_itself up)) as [_ B]. destruct H as [? _]. split; auto. intros F%B.
  rewrite value_up in F. generalize (shrink_linear 8). change (S (7 + 0)) with 8%nat in F.
  set (shrink := (1 - u) ^ 8) in *. fold (above w) in F. simpl. unfold u in *. nra.
Qed.

(** Takes an expression apart, and counts its roundings. *)
Create HintDb roundings.
#[export] Hint Resolve within_add within_mul within_root bounds_one : roundings.
Ltac count_roundings := eapply above_bounds; [eauto 8 with roundings|simpl; lia].

Theorem plus_bounds a b x y : bounds a x -> bounds b y -> bounds (plus a b) (x + y).
Proof. intros. count_roundings. Qed.

Theorem times_bounds a b x y : bounds a x -> bounds b y -> bounds (times a b) (x * y).
Proof. intros. count_roundings. Qed.

Theorem hypot_bounds a b x y : bounds a x -> bounds b y -> bounds (hypot a b) (sqrt (x * x + y * y)).
Proof. intros. apply (above_bounds 1); [|lia]. auto using within_root, plus_bounds, times_bounds. Qed.

Theorem over_bounds a least x y : bounds a x -> finite least -> value least <= y -> 0 < y -> bounds (over a least) (x / y).
Proof.
  intros A F ? Hy. destruct least; try easy.
  - apply bounds_Infinite. destruct A. apply Rinv_0_lt_compat in Hy. unfold Rdiv. nra.
  - apply (above_bounds 1); [apply (within_div 0 0)|lia]; auto using value_Finite. simpl. lra.
Qed.

(** A number of 53 bits that is below 1 is below it by u. *)
Lemma below_one m e : (Zpos m < 2 ^ 53)%Z -> value (Finite m e) < 1 -> value (Finite m e) <= 1 - u.
Proof.
  intros short H. assert (Prec_gt_0 53) by easy. rewrite u_is.
  change (1 - _) with (two_to 0 - two_to (FLX_exp 53 0)). rewrite <- pred_bpow.
  apply pred_ge_gt; [now apply FLX_exp_valid| | |exact H].
  - apply generic_format_FLX. now exists (Dyadic (Zpos m) e).
  - apply generic_format_bpow. unfold FLX_exp. lia.
Qed.

Definition has_53_bits (w : wide) : Prop := (Fnum (as_float w) < 2 ^ 53)%Z.

Theorem geometric_tail_bounds a r : has_53_bits a -> bounds a r -> finite (geometric_tail a) ->
  r < 1 /\ bounds (geometric_tail a) (r / (1 - r)).
Proof.
  intros short A F. assert (Fa : finite a) by (intros ->; exact (F eq_refl)).
  assert (rest := sub_rounds one a ltac:(discriminate) Fa). rewrite value_one in rest. unfold geometric_tail in *.
  assert (H : value a < 1).
  { apply Rnot_le_lt. intros ?. rewrite (keeps_zero _ _ rest) in F; auto. apply Rmax_left. lra. }
  assert (gap : value a <= 1 - u) by (destruct a; [rewrite value_Zero; unfold u; lra|now apply below_one|easy]).
  assert (0 <= r <= value a) by (destruct A as [? A]; specialize (A Fa); simpl in A; lra). split; [lra|].
  rewrite Rmax_right in rest by lra. apply rounds_divisor in rest as [positive close].
  - destruct (sub one a) eqn:E; [easy| |rewrite value_Infinite in positive; lra].
    apply (above_bounds 2); [apply (within_div 0 1)|lia]; auto; lra.
  - assert (small <= u) by (rewrite u_is; apply bpow_le; lia).
    assert (1 <= large) by (apply (bpow_le radix2 0); lia). lra.
Qed.

Theorem power_bounds a x n : bounds a x -> bounds (power a n) (x ^ N.to_nat n).
Proof.
  intros A. destruct n as [|n]; [apply bounds_one|]. cbn [power N.to_nat]. induction n; cbn [positive_power].
  - rewrite Pos2Nat.inj_xI. cbn [pow Nat.mul]. rewrite Nat.add_0_r, pow_add, Rmult_comm. auto using times_bounds.
  - rewrite Pos2Nat.inj_xO. cbn [Nat.mul]. rewrite Nat.add_0_r, pow_add. auto using times_bounds.
  - replace (x ^ _) with (1 * 1 * x) by (simpl; ring). auto using times_bounds, bounds_one.
Qed.

Lemma larger_within k a b x y : within k a x -> within k b y -> within k (larger a b) (Rmax x y).
Proof.
  intros [? A] [? B]. split; [now apply Rmax_case|]. unfold larger. intros F.
  assert (finite a /\ finite b) as [Fa Fb] by (destruct a, b; easy).
  generalize (less_is a b Fa Fb) (A Fa) (B Fb). destruct less; apply Rmax_case; lra.
Qed.

Theorem larger_bounds a b x y : bounds a x -> bounds b y -> bounds (larger a b) (Rmax x y).
Proof. apply larger_within. Qed.

Theorem smaller_bounds a b x : bounds a x -> bounds b x -> bounds (smaller a b) x.
Proof. unfold smaller. now destruct less. Qed.

Lemma F2R_whole n : F2R (Dyadic n 0) = IZR n.
Proof. apply Rmult_1_r. Qed.

Lemma whole_within n : within 1 (whole n) (IZR (Z.of_N n)).
Proof. rewrite <- F2R_whole. apply within_rounded, F2R_ge_0, N2Z.is_nonneg. Qed.

Theorem count_bounds n : bounds (count n) (IZR (Z.of_N n)).
Proof. eapply above_bounds; [apply whole_within|lia]. Qed.

Theorem power_of_two_bounds e : bounds (power_of_two e) (two_to e).
Proof. rewrite <- F2R_bpow. now apply within_fit, F2R_ge_0. Qed.
