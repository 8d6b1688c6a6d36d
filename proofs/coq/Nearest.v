(** Rounding to nearest, ties to even, at so many digits of any radix. These programs compute Flocq's [round]. *)
From Flocq Require Export Core Operations.
From Flocq Require Import Bracket Round Div Sqrt Relative.
Require Export Sums.

Section Nearest.
  Context {base : radix} (digits : positive).
  Let format := FLX_exp (Zpos digits).
  Local Instance some_digits : Prec_gt_0 (Zpos digits) := eq_refl.

  Definition nearest (x : R) : R := round base format ZnearestE x.

  Definition finish (bracket : Z * Z * location) : float base :=
    let '(m, e, side) := truncate base format bracket in
    Float base (cond_incr (round_N (negb (Z.even m)) side) m) e.

  Definition nearest_float (x : float base) := finish (Fnum x, Fexp x, loc_Exact).
  Definition nearest_quotient (x y : float base) := finish (Fdiv format x y).
  Definition nearest_root (x : float base) := finish (Fsqrt format x).

  Lemma finish_rounds x m e side : 0 <= x -> inbetween_float base m e x side ->
    (e <= cexp base format x)%Z \/ side = loc_Exact -> F2R (finish (m, e, side)) = nearest x.
  Proof.
    intros. unfold nearest, finish. rewrite (round_trunc_NE_correct' base format x m e side) by assumption.
    now destruct truncate as [[]].
  Qed.

  Lemma nearest_float_rounds x : 0 <= F2R x -> F2R (nearest_float x) = nearest (F2R x).
  Proof. intros. apply finish_rounds; auto. now constructor. Qed.

  Lemma nearest_quotient_rounds x y : 0 < F2R x -> 0 < F2R y -> F2R (nearest_quotient x y) = nearest (F2R x / F2R y).
  Proof.
    intros Hx Hy. unfold nearest_quotient. generalize (Fdiv_correct format x y Hx Hy). destruct Fdiv as [[]].
    intros []. apply finish_rounds; auto. now apply Rlt_le, Rdiv_lt_0_compat.
  Qed.

  Lemma nearest_root_rounds x : 0 < F2R x -> F2R (nearest_root x) = nearest (sqrt (F2R x)).
  Proof.
    intros Hx. unfold nearest_root. generalize (Fsqrt_correct format x Hx). destruct Fsqrt as [[]].
    intros []. apply finish_rounds; auto using sqrt_pos.
  Qed.

  Lemma nearest_monotone x y : x <= y -> nearest x <= nearest y.
  Proof. apply round_le; auto with typeclass_instances. apply FLX_exp_valid, some_digits. Qed.

  Lemma nearest_relative x : Rabs (nearest x - x) <= / 2 * bpow base (1 - Zpos digits) * Rabs x.
  Proof. rewrite <- Z.add_opp_l. now apply relative_error_N_FLX. Qed.

  Lemma nearest_half_ulp x : nearest x <> 0 -> Rabs (nearest x - x) <= / 2 * bpow base (mag base (nearest x) - Zpos digits).
  Proof.
    intros regular. change (bpow _ _) with (bpow base (cexp base format (nearest x))). rewrite <- ulp_neq_0 by assumption.
    apply error_le_half_ulp_round; unfold format; auto with typeclass_instances.
  Qed.
End Nearest.

(** Binary floats, m·2^e. *)
Notation dyadic := (float radix2).
Notation Dyadic := (Float radix2).
Notation two_to := (bpow radix2).

(** MPFR's exponent: 2^(exponent − 1) ≤ |x| < 2^exponent. *)
Definition exponent (x : dyadic) : Z := Zdigits radix2 (Fnum x) + Fexp x.

Lemma exponent_mag x : Fnum x <> 0%Z -> exponent x = mag radix2 (F2R x).
Proof. destruct x. intros. symmetry. now apply mag_F2R_Zdigits. Qed.

Lemma exponent_bounds x : Fnum x <> 0%Z -> two_to (exponent x - 1) <= Rabs (F2R x) < two_to (exponent x).
Proof. intros H. rewrite exponent_mag by assumption. destruct mag as [e bounds]. now apply bounds, F2R_neq_0. Qed.

Lemma regular_bounds x : 0 < F2R x -> two_to (exponent x - 1) <= F2R x < two_to (exponent x).
Proof.
  intros H. rewrite <- (Rabs_pos_eq (F2R x)) by lra. apply exponent_bounds. destruct x. apply gt_0_F2R in H. cbn. lia.
Qed.

(** The whole number of units 2^unit in x, rounded towards 0. *)
Definition units (unit : Z) (x : dyadic) : Z :=
  if (unit <=? Fexp x)%Z then Fnum x * 2 ^ (Fexp x - unit)
  else if (exponent x <=? unit)%Z then 0
  else Z.quot (Fnum x) (2 ^ (unit - Fexp x)).

Lemma units_truncates unit x : units unit x = Ztrunc (F2R x / two_to unit).
Proof.
  assert (positive := bpow_gt_0 radix2 unit). unfold units.
  assert (scaled : F2R x / two_to unit = IZR (Fnum x) * two_to (Fexp x - unit)).
  { unfold F2R, Z.sub. rewrite bpow_plus, bpow_opp. field. lra. }
  destruct (Z.leb_spec unit (Fexp x)); [|destruct (Z.leb_spec (exponent x) unit)].
  - now rewrite scaled, <- IZR_Zpower, <- mult_IZR, Ztrunc_IZR by lia.
  - assert (small : Rabs (F2R x) < two_to unit).
    { destruct (Z.eq_dec (Fnum x) 0) as [zero|regular].
      - unfold F2R. now rewrite zero, Rmult_0_l, Rabs_R0.
      - eapply Rlt_le_trans; [now apply exponent_bounds|now apply bpow_le]. }
    set (y := F2R x / two_to unit). replace (F2R x) with (y * two_to unit) in small by (unfold y; field; lra).
    apply Rabs_lt_inv in small. symmetry. unfold Ztrunc. destruct (Rlt_bool_spec y 0).
    + apply Zceil_imp. simpl. nra.
    + apply Zfloor_imp. simpl. nra.
  - rewrite <- Ztrunc_div by (apply Z.pow_nonzero; lia). rewrite scaled, (IZR_Zpower radix2) by lia.
    unfold Rdiv. rewrite <- bpow_opp. do 3 f_equal. lia.
Qed.

Lemma units_below unit x : 0 <= F2R x -> 0 <= F2R x - IZR (units unit x) * two_to unit < two_to unit.
Proof.
  intros. assert (positive := bpow_gt_0 radix2 unit). rewrite units_truncates.
  set (y := F2R x / two_to unit). assert (E : F2R x = y * two_to unit) by (unfold y; field; lra).
  rewrite Ztrunc_floor by nra. generalize (Zfloor_lb y) (Zfloor_ub y). nra.
Qed.

Lemma units_near unit x : Rabs (F2R x - IZR (units unit x) * two_to unit) <= two_to unit.
Proof.
  destruct (Rle_dec 0 (F2R x)) as [H|H]; [apply (units_below unit) in H; apply Rabs_le; lra|].
  generalize (units_below unit (Fopp x)). rewrite !units_truncates, F2R_opp, Ropp_div, Ztrunc_opp, opp_IZR.
  intros. apply Rabs_le. lra.
Qed.

(** The first bits of x. *)
Definition cut (bits : Z) (x : dyadic) : dyadic := Dyadic (units (exponent x - bits) x) (exponent x - bits).

Lemma cut_bounds bits x : (0 < bits)%Z -> 0 < F2R x ->
  0 < F2R (cut bits x) /\ F2R (cut bits x) <= F2R x <= F2R (cut bits x) * (1 + two_to (1 - bits)).
Proof.
  intros some positive. unfold cut. set (unit := (exponent x - bits)%Z). unfold F2R at 1 2 5. cbn [Fnum Fexp].
  assert (below := units_below unit x). assert (P := bpow_gt_0 radix2 unit).
  destruct (exponent_bounds x) as [least _]; [intros zero; unfold F2R in positive; rewrite zero in positive; lra|].
  rewrite Rabs_pos_eq in least by lra. replace (exponent x - 1)%Z with (bits - 1 + unit)%Z in least by (unfold unit; lia).
  rewrite bpow_plus in least.
  assert (many : two_to (bits - 1) <= IZR (units unit x)).
  { rewrite <- IZR_Zpower in * by lia. apply IZR_le, Z.lt_succ_r, lt_IZR. rewrite succ_IZR. nra. }
  assert (two_to (bits - 1) * two_to (1 - bits) = 1) by (rewrite <- bpow_plus; now replace (_ + _)%Z with 0%Z by lia).
  generalize (bpow_gt_0 radix2 (bits - 1)) (bpow_gt_0 radix2 (1 - bits)). intros.
  assert (1 <= IZR (units unit x) * two_to (1 - bits)) by nra. nra.
Qed.
