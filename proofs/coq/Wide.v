(** The numbers of src/num/bounds/wide.rs that are not negative: 53 bits, and exponents in blocks of 512. *)
Require Export Nearest.

(** A NaN counts as [Infinite], and the negative result of a subtraction as [Zero]. *)
Inductive wide := Zero | Finite (m : positive) (e : Z) | Infinite.

Definition last_block : Z := 2 ^ 52.

Definition as_float (w : wide) : dyadic := match w with Finite m e => Dyadic (Zpos m) e | _ => Dyadic 0 0 end.
Definition value (w : wide) : R := F2R (as_float w).
Definition finite (w : wide) : Prop := w <> Infinite.

(** Above the last block a number is infinite. Below its negative, it is moved up to that block. *)
Definition fit (x : dyadic) : wide :=
  let block := ((exponent x + 255) / 512)%Z in
  match Fnum x with
  | Zpos m => if (last_block <? block)%Z then Infinite else Finite m (Fexp x + 512 * Z.max 0 (- last_block - block))
  | _ => Zero
  end.

Definition rounded (x : dyadic) : wide := if (0 <? Fnum x)%Z then fit (nearest_float 53 x) else Zero.

(** Exponents can be 2⁶² apart, so a negligible term is never written out. *)
Definition negligible (a b : wide) : bool := (exponent (as_float a) + 56 <=? exponent (as_float b))%Z.

Definition add (a b : wide) : wide :=
  match a, b with
  | Infinite, _ | _, Infinite => Infinite
  | Zero, w | w, Zero => w
  | _, _ => if negligible a b then b else if negligible b a then a else rounded (Fplus (as_float a) (as_float b))
  end.

Definition sub (a b : wide) : wide :=
  match a, b with
  | Zero, _ | _, Infinite => Zero
  | Infinite, _ => Infinite
  | _, Zero => a
  | _, _ => if negligible a b then Zero else if negligible b a then a else rounded (Fminus (as_float a) (as_float b))
  end.

Definition mul (a b : wide) : wide :=
  match a, b with
  | Infinite, _ | _, Infinite => Infinite
  | _, _ => rounded (Fmult (as_float a) (as_float b))
  end.

Definition div (a b : wide) : wide :=
  match a, b with
  | Infinite, _ | _, Zero => Infinite
  | Zero, _ | _, Infinite => Zero
  | _, _ => fit (nearest_quotient 53 (as_float a) (as_float b))
  end.

Definition root (a : wide) : wide := match a with Finite _ _ => fit (nearest_root 53 (as_float a)) | _ => a end.

Definition less (a b : wide) : bool := match sub b a with Zero => false | _ => true end.

(** ** What one operation does *)

(** 2⁻⁵³ *)
Definition u : R := / 9007199254740992.
(** Far beyond the ends of MPFR's exponents, and far within those of a [wide]. *)
Definition small : R := two_to (- 2 ^ 31).
Definition large : R := two_to (2 ^ 31).

Record rounds (w : wide) (x : R) : Prop := {
  not_below : finite w -> x * (1 - u) <= value w;
  not_above : value w <= x * (1 + u) + small * u * u;
  no_overflow : x <= large -> finite w;
  keeps_zero : x = 0 -> w = Zero
}.

Lemma u_is : u = two_to (-53).
Proof. reflexivity. Qed.

Lemma small_positive : 0 < small.
Proof. apply bpow_gt_0. Qed.

Lemma value_Zero : value Zero = 0.
Proof. apply F2R_0. Qed.

Lemma value_Infinite : value Infinite = 0.
Proof. apply F2R_0. Qed.

Lemma value_Finite m e : 0 < value (Finite m e).
Proof. now apply F2R_gt_0. Qed.

Lemma value_positive w : 0 <= value w.
Proof. destruct w; now apply F2R_ge_0. Qed.

Lemma fit_spec x : 0 <= F2R x ->
  (finite (fit x) -> F2R x <= value (fit x)) /\ value (fit x) <= F2R x + small * u * u /\ (F2R x <= 2 * large -> finite (fit x)).
Proof.
  intros positive. assert (S := small_positive). unfold fit.
  set (block := ((exponent x + 255) / 512)%Z).
  assert (blocks : (512 * block <= exponent x + 255 < 512 * block + 512)%Z) by (generalize (Z.div_mod (exponent x + 255) 512) (Z.mod_pos_bound (exponent x + 255) 512); lia).
  clearbody block. destruct x as [[|m|m] e]; cbn [Fnum Fexp].
  - rewrite value_Zero, F2R_0. unfold u. repeat split; try lra. discriminate.
  - destruct (exponent_bounds (Dyadic (Zpos m) e)) as [low high]; [discriminate|]. rewrite Rabs_pos_eq in low, high by lra.
    destruct (Z.ltb_spec last_block block) as [beyond|_].
    + rewrite value_Infinite. repeat split; [now intros []|unfold u; lra|]. intros H. exfalso.
      apply (Rle_not_lt _ _ (Rle_trans _ _ _ low H)). unfold large. rewrite <- (bpow_plus radix2 1).
      apply bpow_lt. unfold last_block in beyond. lia.
    + set (shift := (512 * _)%Z).
      assert (E : value (Finite m (e + shift)) = F2R (Dyadic (Zpos m) e) * two_to shift).
      { unfold value, F2R. cbn [as_float Fnum Fexp]. rewrite bpow_plus. ring. }
      assert (1 <= two_to shift) by (apply (bpow_le radix2 0); unfold shift; lia).
      rewrite E. repeat split; [nra| |discriminate].
      destruct (Z.le_gt_cases (- last_block) block).
      * replace shift with 0%Z by (unfold shift; lia). unfold u. cbn [bpow]. lra.
      * enough (two_to (exponent (Dyadic (Zpos m) e)) * two_to shift <= small * u * u) by nra.
        unfold small. rewrite u_is, <- !bpow_plus. apply bpow_le. unfold shift, last_block in *. lia.
  - apply ge_0_F2R in positive. lia.
Qed.

Lemma fit_rounds y x : 0 < x -> F2R y = @nearest radix2 53 x -> rounds (fit y) x.
Proof.
  intros positive E. assert (error := @nearest_relative radix2 53 x). rewrite <- E, (Rabs_pos_eq x) in error by lra.
  replace (/ 2 * _) with u in error by (unfold u; cbn; lra). apply Rabs_le_inv in error.
  destruct (fit_spec y) as (above & below & stays); [unfold u in *; lra|].
  split; intros; [specialize (above H)| |apply stays|]; unfold u in *; lra.
Qed.

Lemma exact_rounds w x : finite w -> x * (1 - u) <= value w <= x * (1 + u) -> rounds w x.
Proof.
  intros. assert (S := small_positive). split; auto; try (unfold u in *; lra).
  intros ->. destruct w; try easy. generalize (value_Finite m e). lra.
Qed.

Ltac exactly := apply exact_rounds; [discriminate|]; rewrite ?value_Zero in *; unfold u in *; try lra.

Lemma rounded_rounds x : rounds (rounded x) (Rmax 0 (F2R x)).
Proof.
  unfold rounded. destruct (Z.ltb_spec 0 (Fnum x)) as [H|H].
  - apply (F2R_gt_0 radix2) in H. rewrite Rmax_right by lra. apply fit_rounds, nearest_float_rounds; lra.
  - apply (F2R_le_0 radix2) in H. rewrite Rmax_left by lra. exactly.
Qed.

Lemma rounded_positive x : 0 <= F2R x -> rounds (rounded x) (F2R x).
Proof. intros. rewrite <- (Rmax_right 0 (F2R x)) by assumption. apply rounded_rounds. Qed.

Lemma negligible_is m e n f : negligible (Finite m e) (Finite n f) = true -> 4 * value (Finite m e) <= u * value (Finite n f).
Proof.
  unfold negligible, value. intros gap%Z.leb_le.
  destruct (exponent_bounds (as_float (Finite m e))) as [_ high]; [discriminate|].
  destruct (exponent_bounds (as_float (Finite n f))) as [low _]; [discriminate|].
  rewrite Rabs_pos_eq in low, high by apply value_positive.
  assert (H : two_to (2 + exponent (as_float (Finite m e))) <= two_to (-53 + (exponent (as_float (Finite n f)) - 1))) by (apply bpow_le; lia).
  rewrite 2 bpow_plus, <- u_is in H. change (two_to 2) with 4 in H. unfold u in *. lra.
Qed.

Ltac by_cases a b :=
  assert (Ha := value_positive a); assert (Hb := value_positive b); destruct a as [|m e|], b as [|n f|]; try easy; intros.

Lemma add_rounds a b : finite a -> finite b -> rounds (add a b) (value a + value b).
Proof.
  by_cases a b; cbn [add]; try (exactly; fail).
  destruct negligible eqn:gap; [apply negligible_is in gap; exactly|]. clear gap.
  destruct negligible eqn:gap; [apply negligible_is in gap; exactly|].
  unfold value in *. rewrite <- F2R_plus. apply rounded_positive. rewrite F2R_plus. lra.
Qed.

Lemma sub_rounds a b : finite a -> finite b -> rounds (sub a b) (Rmax 0 (value a - value b)).
Proof.
  assert (by_sign : forall x (P : R -> Prop), (x <= 0 -> P 0) -> (0 <= x -> P x) -> P (Rmax 0 x)) by (intros; now apply Rmax_case_strong).
  by_cases a b; cbn [sub]; try (apply by_sign; intros; exactly; fail).
  destruct negligible eqn:gap; [apply negligible_is in gap; apply by_sign; intros; exactly|]. clear gap.
  destruct negligible eqn:gap; [apply negligible_is in gap; apply by_sign; intros; exactly|].
  unfold value. rewrite <- F2R_minus. apply rounded_rounds.
Qed.

Lemma mul_rounds a b : finite a -> finite b -> rounds (mul a b) (value a * value b).
Proof.
  by_cases a b; cbn [mul]; unfold value in *; rewrite <- F2R_mult; apply rounded_positive; rewrite F2R_mult; nra.
Qed.

Lemma div_rounds a b : finite a -> 0 < value b -> rounds (div a b) (value a / value b).
Proof.
  by_cases a b; rewrite ?value_Zero, ?value_Infinite in *; try lra; cbn [div].
  - unfold Rdiv. exactly.
  - apply fit_rounds, nearest_quotient_rounds; try apply Rdiv_lt_0_compat; apply value_Finite.
Qed.

Lemma root_rounds a : finite a -> rounds (root a) (sqrt (value a)).
Proof.
  destruct a; try easy; intros; cbn [root].
  - rewrite value_Zero, sqrt_0. exactly.
  - apply fit_rounds, nearest_root_rounds; try apply sqrt_lt_R0; apply value_Finite.
Qed.

Lemma add_finite a b : finite (add a b) -> finite a /\ finite b.
Proof. now destruct a, b. Qed.

Lemma mul_finite a b : finite (mul a b) -> finite a /\ finite b.
Proof. now destruct a, b. Qed.

Lemma less_is a b : finite a -> finite b -> if less a b then value a < value b else value b <= value a.
Proof.
  intros Ha Hb. destruct (sub_rounds b a Hb Ha) as [below _ _ zero]. unfold less.
  destruct (Rlt_le_dec (value a) (value b)).
  - destruct (sub b a); auto. rewrite Rmax_right, value_Zero in below by lra. unfold u in below. lapply below; [lra|discriminate].
  - rewrite zero; auto. apply Rmax_left. lra.
Qed.

(** ** What several do *)

(** [w] is infinite, or it is at least x after k roundings down. *)
Definition within (k : nat) (w : wide) (x : R) : Prop := 0 <= x /\ (finite w -> x * (1 - u) ^ k <= value w).

Lemma shrink_positive k : 0 < (1 - u) ^ k.
Proof. apply pow_lt. unfold u. lra. Qed.

Lemma shrink_monotone j k : (j <= k)%nat -> (1 - u) ^ k <= (1 - u) ^ j.
Proof. induction 1; [lra|]. generalize (shrink_positive m). cbn [pow]. unfold u in *. lra. Qed.

Lemma shrink_linear k : 1 - INR k * u <= (1 - u) ^ k.
Proof. induction k; [simpl; lra|]. rewrite S_INR. generalize (pos_INR k). cbn [pow]. unfold u in *. lra. Qed.

Lemma within_less j k w x y : within j w x -> (j <= k)%nat -> 0 <= y <= x -> within k w y.
Proof. intros [_ H] order%shrink_monotone ?. split; [lra|]. intros F%H. generalize (shrink_positive k). nra. Qed.

Lemma within_more j k w x : within j w x -> (j <= k)%nat -> within k w x.
Proof. intros H ?. apply (within_less j k w x); auto. destruct H. lra. Qed.

Lemma within_itself w : within 0 w (value w).
Proof. split; [apply value_positive|]. simpl. lra. Qed.

Lemma within_rounds k w x y : rounds w y -> finite w -> x * (1 - u) ^ k <= y -> x * (1 - u) ^ S k <= value w.
Proof. intros [H _ _ _] F%H ?. cbn [pow]. unfold u in *. nra. Qed.

Lemma within_add j k a b x y : within j a x -> within k b y -> within (S (max j k)) (add a b) (x + y).
Proof.
  intros A B. apply (within_more _ (max j k)) in A as [? A], B as [? B]; try lia. split; [lra|]. intros F.
  destruct (add_finite _ _ F) as [Fa Fb]. eapply within_rounds; auto using add_rounds. generalize (A Fa) (B Fb). lra.
Qed.

Lemma within_mul j k a b x y : within j a x -> within k b y -> within (S (j + k)) (mul a b) (x * y).
Proof.
  intros [? A] [? B]. split; [nra|]. intros F. destruct (mul_finite _ _ F) as [Fa Fb].
  eapply within_rounds; auto using mul_rounds. rewrite pow_add.
  replace (x * y * _) with ((x * (1 - u) ^ j) * (y * (1 - u) ^ k)) by ring.
  generalize (shrink_positive j) (shrink_positive k). intros. apply Rmult_le_compat; auto; nra.
Qed.

(** A divisor may be too large by k roundings. *)
Lemma within_div j k a b x y : within j a x -> 0 < value b -> value b * (1 - u) ^ k <= y -> within (S (j + k)) (div a b) (x / y).
Proof.
  intros [? A] positive B. generalize (shrink_positive j) (shrink_positive k). intros.
  assert (0 < / y) by (apply Rinv_0_lt_compat; nra). split; [unfold Rdiv; nra|]. intros F.
  assert (Fa : finite a) by now destruct a. eapply within_rounds; auto using div_rounds. rewrite pow_add.
  replace (x / y * _) with ((x * (1 - u) ^ j) * ((1 - u) ^ k * / y)) by (unfold Rdiv; ring).
  apply Rmult_le_compat; auto; try nra.
  apply (Rmult_le_reg_r (value b * y)); [apply Rmult_lt_0_compat; nra|]. field_simplify; nra.
Qed.

Lemma within_root a x : within 0 a x -> within 1 (root a) (sqrt x).
Proof.
  intros [? A]. split; [apply sqrt_pos|]. intros F. assert (Fa : finite a) by now destruct a.
  eapply within_rounds; auto using root_rounds. specialize (A Fa). simpl in *. rewrite Rmult_1_r in *. now apply sqrt_le_1_alt.
Qed.

Lemma within_rounded x : 0 <= F2R x -> within 1 (rounded x) (F2R x).
Proof. intros. split; auto. intros. eapply within_rounds; auto using rounded_positive. simpl. lra. Qed.

Lemma within_fit x : 0 <= F2R x -> within 0 (fit x) (F2R x).
Proof. intros H. split; auto. intros F. apply fit_spec in F; auto. simpl. lra. Qed.

(** Far from the ends of the range, a result is too large by at most one rounding. *)
Lemma rounds_divisor w x : rounds w x -> small <= x <= large -> 0 < value w /\ value w * (1 - u) ^ 1 <= x.
Proof. intros [below above stays _] [? F%stays%below]. generalize small_positive. simpl. unfold u in *. lra. Qed.
