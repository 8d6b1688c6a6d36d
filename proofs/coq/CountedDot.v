(** The dot product of counted numbers, in src/num/tuned/positive.rs and src/num/tuned/fixed_sum.rs. *)
Require Export List Counted.

Notation pair := (counted * counted)%type.

(** [f] of each of at least one term, joined. The last term comes first. *)
Fixpoint reduce {T} (join : T -> T -> T) (f : pair -> T) (p : pair) (earlier : list pair) : T :=
  match earlier with nil => f p | q :: rest => join (reduce join f q rest) (f p) end.

Definition product_exponent (p : pair) : Z := exponent (number (fst p)) + exponent (number (snd p)).
Definition product_count (p : pair) : wide := add (roundings (fst p)) (roundings (snd p)).
Definition product_value (p : pair) : R := F2R (number (fst p)) * F2R (number (snd p)).

(** The products of limbs that lie wholly below limb number [last] of m·n, in so many rows. *)
Fixpoint omitted (m n last : Z) (rows : nat) : Z :=
  match rows with
  | O => 0
  | S row =>
    let j := Z.of_nat row in
    omitted m n last row + if j <? last then (m mod 2 ^ (64 * (last - 1 - j))) * ((n / 2 ^ (64 * j)) mod 2 ^ 64) * 2 ^ (64 * j) else 0
  end%Z.

Section Dot.
  Variables (bits : positive) (limbs : nat).
  Let P := Zpos bits.

  (** A term in units of 2^(top − P). *)
  Definition term (top : Z) (p : pair) : Z :=
    let whole := Fmult (number (fst p)) (number (snd p)) in
    let left_out := omitted (Fnum (number (fst p))) (Fnum (number (snd p))) ((top - P - Fexp whole) / 64) limbs in
    units (top - P) (Dyadic (Z.max 0 (Fnum whole - left_out)) (Fexp whole)).

  Definition by_shares (top : Z) := reduce add (fun p => mul (weight 3 (top - product_exponent p)) (product_count p)).

  Definition counted_dot (p : pair) (earlier : list pair) : counted :=
    let top := reduce Z.max product_exponent p earlier in
    let worst := reduce larger product_count p earlier in
    let of_top := fold_left (fun count q => if (product_exponent q =? top)%Z then product_count q else count) (p :: earlier) Zero in
    let cut_off := whole (N.of_nat (3 * (limbs + 2) * S (length earlier))) in
    let is_uneven := less (mul (Finite 1 4) (add of_top cut_off)) worst in
    let inherited := if is_uneven then smaller worst (add of_top (by_shares top p earlier)) else worst in
    once_more (cut P (Dyadic (reduce Z.add (term top) p earlier) (top - P))) (if is_known bits worst then add inherited cut_off else Infinite).

  Inductive terms_stand (k : nat) : pair -> list pair -> R -> Prop :=
  | first_term a b x y : stands bits k a x -> stands bits k b y -> terms_stand k (a, b) nil (x * y)
  | next_term a b x y q rest total :
    stands bits k a x -> stands bits k b y -> terms_stand k q rest total -> terms_stand k (a, b) (q :: rest) (total + x * y).

  Lemma omitted_bounds m n last rows : 0 <= IZR (omitted m n last rows) <= INR rows * two_to (64 * last).
  Proof.
    induction rows as [|row]; [simpl; lra|]. cbn [omitted]. rewrite plus_IZR, S_INR. set (j := Z.of_nat row).
    assert (0 < two_to (64 * last)) by apply bpow_gt_0. destruct (Z.ltb_spec j last); [|lra].
    set (part := (_ * _ * 2 ^ _)%Z). enough (0 <= part <= 2 ^ (64 * last))%Z as [low%IZR_le high%IZR_le].
    { rewrite (IZR_Zpower radix2) in high by lia. lra. }
    replace (64 * last)%Z with (64 * (last - 1 - j) + 64 + 64 * j)%Z by lia. rewrite 2 Z.pow_add_r by lia. unfold part.
    assert (A := Z.mod_pos_bound m (2 ^ (64 * (last - 1 - j))) ltac:(apply Z.pow_pos_nonneg; lia)).
    assert (B := Z.mod_pos_bound (n / 2 ^ (64 * j)) (2 ^ 64) eq_refl). assert (0 < 2 ^ (64 * j))%Z by (apply Z.pow_pos_nonneg; lia).
    split; [repeat apply Z.mul_nonneg_nonneg; lia|]. apply Z.mul_le_mono_nonneg_r, Z.mul_le_mono_nonneg; lia.
  Qed.

  Lemma term_bounds top p : 0 < product_value p ->
    0 <= product_value p - IZR (term top p) * two_to (top - P) <= (INR limbs + 2) * two_to (top - P).
  Proof.
    unfold term, product_value. rewrite <- F2R_mult. destruct Fmult as [m e]. cbn [Fnum Fexp]. intros positive%gt_0_F2R.
    set (last := (_ / 64)%Z). destruct (omitted_bounds (Fnum (number (fst p))) (Fnum (number (snd p))) last limbs) as [low high].
    set (out := omitted _ _ _ _) in *. set (kept := Z.max 0 (m - out)).
    assert (below := units_below (top - P) (Dyadic kept e) ltac:(apply F2R_ge_0; cbn; lia)). unfold F2R in *. cbn [Fnum Fexp] in *.
    assert (m - out <= kept /\ kept <= m)%Z as [A%IZR_le B%IZR_le] by (apply le_IZR in low; lia). rewrite minus_IZR in A.
    assert (two_to (64 * last) * two_to e <= two_to (top - P)).
    { rewrite <- bpow_plus. apply bpow_le. generalize (Z.mul_div_le (top - P - e) 64). fold last. lia. }
    generalize (bpow_gt_0 radix2 e) (pos_INR limbs). intros. assert (IZR out * two_to e <= INR limbs * two_to (top - P)) by nra. nra.
  Qed.

  Lemma product_bounds k a b x y : stands bits k a x -> stands bits k b y ->
    two_to (product_exponent (a, b) - 2) <= product_value (a, b) <= two_to (product_exponent (a, b)).
  Proof.
    intros [A _] [B _]. apply regular_bounds in A, B. unfold product_exponent, product_value. cbn [fst snd].
    set (e := exponent (number a)) in *. set (f := exponent (number b)) in *.
    replace (e + f - 2)%Z with ((e - 1) + (f - 1))%Z by lia. rewrite (bpow_plus _ (e - 1)), (bpow_plus _ e f).
    generalize (bpow_gt_0 radix2 (e - 1)) (bpow_gt_0 radix2 (f - 1)). intros. split; apply Rmult_le_compat; lra.
  Qed.

  Lemma sum_bounds top k p earlier total : terms_stand k p earlier total ->
    let exact := reduce Rplus product_value p earlier in
    two_to (reduce Z.max product_exponent p earlier - 2) <= exact /\
    0 <= exact - IZR (reduce Z.add (term top) p earlier) * two_to (top - P) <= INR (S (length earlier)) * ((INR limbs + 2) * two_to (top - P)).
  Proof.
    induction 1 as [a b x y A B|a b x y q rest total A B _ [least IH]]; cbn [reduce length];
      assert (V := product_bounds _ _ _ _ _ A B); assert (0 < two_to (product_exponent (a, b) - 2)) by apply bpow_gt_0;
      assert (T := term_bounds top (a, b) ltac:(lra)).
    - simpl INR. lra.
    - rewrite plus_IZR, S_INR. split; [|lra]. generalize (bpow_gt_0 radix2 (reduce Z.max product_exponent q rest - 2)). apply Z.max_case; lra.
  Qed.

  Lemma worst_covers k p earlier total : terms_stand k p earlier total ->
    covers bits (S k) (reduce larger product_count p earlier) (reduce Rplus product_value p earlier) total.
  Proof. induction 1; cbn [reduce]; [|apply larger_covers; auto]; now apply product_covers. Qed.

  Lemma both_known c d : is_known bits (larger c d) = true -> is_known bits c = true /\ is_known bits d = true.
  Proof.
    intros known. assert (F := known_is_finite _ _ known). assert (finite c /\ finite d) as [Fc Fd] by now destruct c, d.
    unfold is_known, larger in *. set (limit := Finite 1 _) in *. assert (Fl : finite limit) by discriminate.
    generalize (less_is c d Fc Fd) (less_is c limit Fc Fl) (less_is d limit Fd Fl).
    destruct (less c d), (less c limit), (less d limit); try discriminate; auto; lra.
  Qed.

  (** [error] is Σ v·t, over the terms' values v and the logarithms t of their factors. *)
  Lemma shares_cover top k p earlier total : is_short (S k) -> terms_stand k p earlier total ->
    is_known bits (reduce larger product_count p earlier) = true ->
    let exact := reduce Rplus product_value p earlier in
    exists error c, within (2 + k + length earlier) (by_shares top p earlier) c /\ 0 <= error <= 4 / 7 * exact /\
      exact - error <= total <= exact + 7 / 4 * error /\ 2 * error <= c * step bits * two_to (top - 2).
  Proof.
    intros short.
    assert (single : forall a b x y, stands bits k a x -> stands bits k b y -> is_known bits (product_count (a, b)) = true ->
      let v := product_value (a, b) in
      exists error c, within (2 + k) (by_shares top (a, b) nil) c /\ 0 <= error <= 4 / 7 * v /\
        v - error <= x * y <= v + 7 / 4 * error /\ 2 * error <= c * step bits * two_to (top - 2)).
    { intros a b x y A B known v. destruct (product_bounds _ _ _ _ _ A B) as [_ V].
      destruct (product_covers _ _ _ _ _ _ _ _ A B) as [_ (c & W & C)]; [now apply (known_is_finite bits)|]. change (close (c * step bits) v (x * y)) in C.
      destruct (known_is_small _ _ _ _ short known W) as (_ & _ & small). assert (L := close_linear _ _ _ C small). destruct C as (? & ? & _).
      exists (v * (c * step bits)), (two_to (3 - (top - product_exponent (a, b))) * c). split; [apply (within_mul 0 (S k)); auto using weight_bounds|].
      assert (E : two_to (3 - (top - product_exponent (a, b))) * two_to (top - 2) = two_to 1 * two_to (product_exponent (a, b))).
      { rewrite <- 2 bpow_plus. f_equal. lia. }
      change (two_to 1) with 2 in E. fold v in V. repeat split; nra. }
    induction 1 as [a b x y A B|a b x y q rest total A B _ IH]; cbn [reduce length].
    - rewrite Nat.add_0_r. now apply single.
    - intros [(e & c & W & ?)%IH (f & d & D & ?)%(single a b x y A B)]%both_known. exists (e + f), (c + d). split; [|lra].
      eapply within_more; [apply within_add; [apply W|apply D]|lia].
  Qed.

  Theorem counted_dot_stands k p earlier total :
    is_short (S k) -> INR (S (length earlier)) * (INR limbs + 2) * 6 * step bits <= 1 ->
    terms_stand k p earlier total -> stands bits (5 + k + length earlier) (counted_dot p earlier) total.
  Proof.
    intros short few T. unfold counted_dot. set (top := reduce Z.max _ _ _). set (of_top := fold_left _ _ _). clearbody of_top.
    destruct (sum_bounds top _ _ _ _ T) as [least near]. fold top in least. assert (worst := worst_covers _ _ _ _ T).
    assert (shares := shares_cover top _ _ _ _ short T). cbv zeta in shares. set (exact := reduce Rplus _ _ _) in *.
    set (fixed := Dyadic _ _). change (IZR _ * two_to (top - P)) with (F2R fixed) in near.
    assert (unit : two_to (top - P) = 2 * step bits * two_to (top - 2)).
    { unfold step. change 2 with (two_to 1). rewrite <- 2 bpow_plus. f_equal. fold P. lia. }
    assert (Q := bpow_gt_0 radix2 (top - 2)). assert (step_above_0 := step_positive bits).
    set (units := INR (S (length earlier)) * (INR limbs + 2)) in *. rewrite <- Rmult_assoc, unit in near. fold units in near.
    assert (2 / 3 * two_to (top - 2) <= F2R fixed) by nra.
    apply (once_more_stands bits (4 + k + length earlier)) with (z := F2R fixed); [|apply cut_bounds; [easy|lra]].
    split; [lra|]. destruct is_known; [|easy]. set (inherited := if less _ _ then _ else _).
    assert (I : covers bits (3 + k + length earlier) inherited exact total).
    { apply (covers_more _ _ (3 + k + length earlier)) in worst; [|lia]. unfold inherited. destruct less; auto. apply smaller_covers; auto.
      split; [lra|]. intros _. destruct shares as (error & c & W & ? & ? & ?); auto. exists (value of_top + c). split.
      - eapply within_more; [apply within_add; [apply within_itself|apply W]|lia].
      - set (y := error / exact). assert (E : error = exact * y) by (unfold y; field; lra). destruct W as [? _].
        assert (0 <= c * step bits) by nra. assert (2 * y <= c * step bits) by nra.
        apply (close_more (2 * y)); [apply close_of_linear; nra|]. generalize (value_positive of_top). nra. }
    destruct I as [_ I]. intros [(c & W & C)%I _]%add_finite. exists (c + 3 * units). split.
    - apply (within_more (S (max (3 + k + length earlier) 1))); [|lia]. apply within_add; [apply W|].
      replace (3 * units) with (IZR (Z.of_N (N.of_nat (3 * (limbs + 2) * S (length earlier))))); [apply whole_within|].
      rewrite nat_N_Z, <- INR_IZR_INZ, 2 mult_INR, plus_INR. unfold units. change (INR 3) with (1 + 1 + 1). change (INR 2) with (1 + 1). ring.
    - rewrite Rmult_plus_distr_r. eapply close_then; eauto. assert (0 <= units * step bits) by nra. apply close_above; nra.
  Qed.
End Dot.
