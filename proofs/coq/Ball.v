(** The rules of src/num/arithmetics/ball.rs as they are computed: a rounded midpoint, and a radius in doubles. *)
Require Export Radius Magnitude.

Record ball := Ball { mid : dyadic; radius : wide }.

Definition holds (b : ball) (x : R) : Prop := bounds (radius b) (Rabs (x - F2R (mid b))).

(** What MPFR gives: a midpoint, its precision, and whether it is exact. *)
Record outcome := Outcome { result : dyadic; precision : positive; is_exact : bool }.

Definition least_exponent : Z := 1 - 2 ^ 30.
Definition is_normal (x : dyadic) : bool := negb (Fnum x =? 0)%Z && (least_exponent <? exponent x)%Z.

(** All that is trusted of MPFR. *)
Definition is_rounding (o : outcome) (z : R) : Prop :=
  if is_exact o then F2R (result o) = z
  else if is_normal (result o) then F2R (result o) = @nearest radix2 (precision o) z
  else Rabs (z - F2R (result o)) <= two_to least_exponent.

Definition in_range (x : dyadic) : Prop := Fnum x = 0%Z \/ (least_exponent <= exponent x <= 2 ^ 30)%Z.

(** [limbs::size] *)
Definition size (x : dyadic) : wide := rounded (cut 63 (Fabs x)).

Definition rounding_error (o : outcome) : wide :=
  if is_exact o then Zero
  else power_of_two (if is_normal (result o) then exponent (result o) - Zpos (precision o) - 1 else least_exponent).

Definition settle (spread : wide) (o : outcome) : ball := Ball (result o) (plus spread (rounding_error o)).
Definition magnitude (b : ball) : wide := plus (size (mid b)) (radius b).
Definition least (b : ball) : wide := mul (sub (mul (size (mid b)) down) (radius b)) down.

Definition spread_with (size_of : dyadic -> wide) (a b : ball) : wide :=
  add (mul (size_of (mid a)) (radius b)) (mul (add (size_of (mid b)) (radius b)) (radius a)).
Definition product_spread := spread_with size.

Definition ball_sum (a b : ball) := settle (add (radius a) (radius b)).
Definition ball_product (a b : ball) := settle (product_spread a b).
Definition ball_quotient (a b : ball) :=
  settle (over (plus (radius a) (mul (above (div (size (mid a)) (size (mid b)))) (radius b))) (least b)).
Definition ball_add_mul (total a b : ball) := settle (plus (radius total) (above (product_spread a b))).
Definition ball_times_whole (a : ball) (n : N) := settle (mul (radius a) (whole n)).
Definition ball_over_whole (a : ball) (n : N) := settle (mul (radius a) (div one (whole n))).
Definition ball_image (a : ball) (steepest : wide) (o : outcome) :=
  Ball (result o) (plus (radius (settle Zero o)) (times (radius a) steepest)).

(** ** Sizes *)

Lemma size_of_zero x : Fnum x = 0%Z -> size x = Zero /\ Rabs (F2R x) = 0.
Proof.
  destruct x as [m e]. cbn [Fnum]. intros ->. rewrite F2R_0, Rabs_R0. split; auto. unfold size, rounded, cut. cbn [Fnum].
  rewrite units_truncates, F2R_abs, F2R_0, Rabs_R0. unfold Rdiv. now rewrite Rmult_0_l, (Ztrunc_IZR 0).
Qed.

Lemma size_rounds x : Fnum x <> 0%Z -> exists y, rounds (size x) y /\ 0 < y /\ Rabs (F2R x) * (1 - u) <= y <= Rabs (F2R x).
Proof.
  intros regular. exists (F2R (cut 63 (Fabs x))).
  destruct (cut_bounds 63 (Fabs x)) as (positive & close); [easy|rewrite F2R_abs; now apply Rabs_pos_lt, F2R_neq_0|].
  rewrite F2R_abs in close. split; [apply rounded_positive; lra|]. change (two_to (1 - 63)) with (/ 4611686018427387904) in close. unfold u. lra.
Qed.

Lemma size_within x : within 2 (size x) (Rabs (F2R x)).
Proof.
  split; [apply Rabs_pos|]. intros F. destruct (Z.eq_dec (Fnum x) 0) as [[_ ->]%size_of_zero|(y & R & ?)%size_rounds].
  - rewrite Rmult_0_l. apply value_positive.
  - eapply within_rounds; eauto. simpl. lra.
Qed.

Lemma size_in_range x : in_range x -> Fnum x <> 0%Z -> 2 * small <= Rabs (F2R x) <= large / 2.
Proof.
  intros [|[low high]] regular; [easy|]. destruct (exponent_bounds x regular). unfold least_exponent in low.
  assert (2 * small <= two_to (exponent x - 1)) by (unfold small; rewrite <- (bpow_plus radix2 1); apply bpow_le; lia).
  assert (2 * two_to (exponent x) <= large) by (rewrite <- (bpow_plus radix2 1); apply bpow_le; lia). lra.
Qed.

Lemma size_divisor x : in_range x -> Fnum x <> 0%Z -> 0 < value (size x) /\ value (size x) * (1 - u) ^ 1 <= Rabs (F2R x).
Proof.
  intros range regular. destruct (size_rounds x regular) as (y & R & ?). generalize (size_in_range x range regular). intros.
  apply rounds_divisor in R; unfold u in *; lra.
Qed.

Lemma least_spec b : in_range (mid b) ->
  finite (least b) /\ (least b <> Zero -> finite (radius b) /\ value (least b) <= Rabs (F2R (mid b)) - value (radius b)).
Proof.
  intros range. unfold least. destruct (Z.eq_dec (Fnum (mid b)) 0) as [[-> _]%size_of_zero|regular]; [now split|].
  assert (ends := size_in_range _ range regular). destruct (size_rounds _ regular) as (y & [_ S1 F1 _] & ?).
  assert (Fd : finite down) by discriminate. assert (S := small_positive). specialize (F1 ltac:(lra)).
  destruct (mul_rounds _ _ F1 Fd) as [_ S2 F2 _]. rewrite value_down in *. specialize (F2 ltac:(unfold u in *; lra)).
  set (lowered := mul (size (mid b)) down) in *. assert (Hr := value_positive (radius b)).
  assert (radius b = Infinite \/ finite (radius b)) as [->|Fr] by (destruct (radius b); auto; right; discriminate).
  { now destruct lowered. }
  destruct (sub_rounds _ _ F2 Fr) as [_ S3 F3 Z3]. destruct (Rle_dec (value lowered) (value (radius b))).
  { rewrite Z3 by (apply Rmax_left; lra). now split. }
  rewrite Rmax_right in * by lra. specialize (F3 ltac:(unfold u in *; lra)).
  destruct (mul_rounds _ _ F3 Fd) as [_ S4 F4 _]. rewrite value_down in *.
  split; [apply F4|split; [exact Fr|]]; unfold u in *; lra.
Qed.

Lemma holds_inside b x : holds b x -> finite (radius b) -> inside x (F2R (mid b)) (value (radius b)).
Proof. intros [_ H] F%H. unfold inside. simpl in F. lra. Qed.

Theorem least_is_below b x : in_range (mid b) -> holds b x -> value (least b) <= Rabs x.
Proof.
  intros [_ H]%least_spec B. destruct (least b) eqn:E; try (rewrite ?value_Zero, ?value_Infinite; apply Rabs_pos).
  destruct H as [F ?]; [easy|]. apply holds_inside in B; auto. unfold inside in B. split_Rabs; lra.
Qed.

Theorem sign_is_the_midpoints b x : in_range (mid b) -> holds b x -> 0 < value (least b) -> 0 < x * F2R (mid b).
Proof.
  intros [_ H]%least_spec B P. destruct H as [F ?]; [intros E; rewrite E, value_Zero in P; lra|].
  apply holds_inside in B; auto. unfold inside in B. split_Rabs; nra.
Qed.

#[export] Hint Resolve size_within whole_within : roundings.

Theorem magnitude_is_above b x : holds b x -> bounds (magnitude b) (Rabs x).
Proof.
  unfold holds. intros. apply (bounds_less _ (Rabs (F2R (mid b)) + Rabs (x - F2R (mid b)))); [count_roundings|].
  clear. split_Rabs; lra.
Qed.

(** ** Operations *)

Lemma rounding_error_bounds o z : is_rounding o z -> bounds (rounding_error o) (Rabs (z - F2R (result o))).
Proof.
  unfold is_rounding, rounding_error. destruct (is_exact o).
  { intros ->. rewrite Rminus_diag_eq, Rabs_R0, <- value_Zero by easy. apply within_itself. }
  intros H. eapply bounds_less; [apply power_of_two_bounds|]. split; [apply Rabs_pos|].
  destruct is_normal eqn:normal; auto. apply andb_prop in normal as [regular%Bool.negb_true_iff%Z.eqb_neq _].
  rewrite exponent_mag, Rabs_minus_sym by assumption. apply F2R_neq_0 in regular. rewrite H in *.
  unfold Z.sub at 1. rewrite bpow_plus, Rmult_comm. now apply nearest_half_ulp.
Qed.

(** Six roundings are left for the spread. *)
Theorem settle_holds k spread distance o x z :
  within k spread distance -> (k <= 6)%nat -> Rabs (x - z) <= distance -> is_rounding o z -> holds (settle spread o) x.
Proof.
  intros S few near E%rounding_error_bounds. apply (within_more _ 6) in S; auto.
  apply (bounds_less _ (distance + Rabs (z - F2R (result o)))); [count_roundings|]. cbn [settle mid]. clear - near. split_Rabs; lra.
Qed.

Section Operations.
  Variables (a b : ball) (x y : R).
  Hypotheses (A : holds a x) (B : holds b y).
  Let ma := F2R (mid a).
  Let mb := F2R (mid b).

  Theorem sum_holds o : is_rounding o (ma + mb) -> holds (ball_sum a b o) (x + y).
  Proof. eapply settle_holds; [apply within_add; [apply A|apply B]|simpl; lia|]. fold ma mb. clear. split_Rabs; lra. Qed.

  Theorem difference_holds o : is_rounding o (ma - mb) -> holds (ball_sum a b o) (x - y).
  Proof. eapply settle_holds; [apply within_add; [apply A|apply B]|simpl; lia|]. fold ma mb. clear. split_Rabs; lra. Qed.

  Lemma spread_within k size_of : (forall m, within k (size_of m) (Rabs (F2R m))) ->
    within (3 + k) (spread_with size_of a b) (Rabs (x * y - ma * mb)).
  Proof.
    intros sizes. unfold holds in A, B. eapply within_less; [unfold spread_with; eauto 8 with roundings|lia|].
    split; [apply Rabs_pos|]. fold ma mb. rewrite <- (Rplus_0_r (_ + _)).
    apply product_rule; unfold inside; try lra. rewrite Rminus_diag_eq, Rabs_R0; lra.
  Qed.

  Lemma product_spread_within : within 5 (product_spread a b) (Rabs (x * y - ma * mb)).
  Proof. apply (spread_within 2), size_within. Qed.

  Theorem product_holds o : is_rounding o (ma * mb) -> holds (ball_product a b o) (x * y).
  Proof. eapply settle_holds; [apply product_spread_within|lia|lra]. Qed.

  Theorem add_mul_holds total t o :
    holds total t -> is_rounding o (F2R (mid total) + ma * mb) -> holds (ball_add_mul total a b o) (t + x * y).
  Proof.
    intros T. eapply settle_holds; [apply plus_bounds; [apply T|apply (above_bounds 5); [apply product_spread_within|lia]]|lia|].
    clear. split_Rabs; lra.
  Qed.

  Theorem quotient_holds o : in_range (mid b) -> is_rounding o (ma / mb) -> finite (radius (ball_quotient a b o)) ->
    y <> 0 /\ holds (ball_quotient a b o) (x / y).
  Proof.
    intros range O F. destruct (least_spec b range) as [Fl L].
    assert (P : 0 < value (least b)) by (unfold ball_quotient in F; destruct (least b); try easy; apply value_Finite).
    destruct L as [Fb L]; [intros E; rewrite E, value_Zero in P; lra|]. fold mb in L.
    assert (near := holds_inside b y B Fb). fold mb in near. unfold inside in near. assert (Hs := Rabs_pos (y - mb)).
    split; [clear - near L P; split_Rabs; lra|].
    assert (regular : Fnum (mid b) <> 0%Z) by (intros [_ E]%size_of_zero; fold mb in E; lra).
    destruct (size_divisor _ range regular) as [Pb Sb]. revert O.
    apply (settle_holds 0 _ ((Rabs (x - ma) + Rabs (ma / mb) * Rabs (y - mb)) / (Rabs mb - Rabs (y - mb)))); [|lia|].
    - apply over_bounds; auto; try lra.
      assert (bounds (above (div (size (mid a)) (size (mid b)))) (Rabs (ma / mb))).
      { unfold Rdiv. rewrite Rabs_mult, Rabs_inv. apply (above_bounds 4); [|lia]. apply (within_div 2 1); [apply size_within|exact Pb|exact Sb]. }
      unfold holds in A, B. fold ma mb in A, B. count_roundings.
    - rewrite <- (Rplus_0_r (_ / (_ - _))). apply quotient_rule; unfold inside; try lra. rewrite Rminus_diag_eq, Rabs_R0; lra.
  Qed.

  Theorem times_whole_holds n o : is_rounding o (ma * IZR (Z.of_N n)) -> holds (ball_times_whole a n o) (x * IZR (Z.of_N n)).
  Proof.
    eapply settle_holds; [apply within_mul; [apply A|apply whole_within]|simpl; lia|].
    rewrite <- Rmult_minus_distr_r, Rabs_mult, (Rabs_pos_eq (IZR _)) by apply whole_within. apply Rle_refl.
  Qed.

  Theorem over_whole_holds n o : (0 < Z.of_N n <= 2 ^ 64)%Z ->
    is_rounding o (ma / IZR (Z.of_N n)) -> holds (ball_over_whole a n o) (x / IZR (Z.of_N n)).
  Proof.
    intros [low%Zlt_le_succ%IZR_le high%IZR_le]. simpl Z.succ in low.
    destruct (rounds_divisor (whole n) (IZR (Z.of_N n))).
    { rewrite <- F2R_whole. apply rounded_positive. rewrite F2R_whole. lra. }
    { assert (small <= 1) by (apply (bpow_le radix2 _ 0); lia). assert (IZR (2 ^ 64) <= large) by (apply (bpow_le radix2 64); lia). lra. }
    eapply settle_holds; [apply within_mul; [apply A|apply (within_div 0 1); eauto using bounds_one]|simpl; lia|].
    unfold Rdiv. rewrite <- Rmult_minus_distr_r, Rabs_mult, Rabs_inv, (Rabs_pos_eq (IZR _)) by lra. fold ma. lra.
  Qed.

  (** For any function whose slope is bounded between the midpoint and x. *)
  Theorem image_holds (f : R -> R) slope steepest o :
    bounds steepest slope -> Rabs (f x - f ma) <= Rabs (x - ma) * slope -> is_rounding o (f ma) -> holds (ball_image a steepest o) (f x).
  Proof.
    intros S near O. assert (M : holds (settle Zero o) (f ma)).
    { revert O. eapply settle_holds; [apply within_itself|lia|]. rewrite Rminus_diag_eq, Rabs_R0, value_Zero; lra. }
    eapply bounds_less; [apply plus_bounds; [apply M|apply times_bounds; [apply A|apply S]]|].
    cbn [ball_image settle mid]. fold ma. set (far := _ * slope) in *. clearbody far. clear - near. split_Rabs; lra.
  Qed.
End Operations.
