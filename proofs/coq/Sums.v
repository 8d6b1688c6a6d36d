(** Finite sums of reals. *)
Require Export Reals Lra Lia Psatz.
Open Scope R_scope.

(** [sum f n] is f 0 + … + f (n − 1). *)
Fixpoint sum (f : nat -> R) (n : nat) : R :=
  match n with O => 0 | S m => sum f m + f m end.

Lemma sum_ext f g n : (forall i, (i < n)%nat -> f i = g i) -> sum f n = sum g n.
Proof. induction n; simpl; intros H; [reflexivity|]. rewrite IHn, H; auto. Qed.

Lemma sum_plus f g n : sum (fun i => f i + g i) n = sum f n + sum g n.
Proof. induction n; simpl; lra. Qed.

Lemma sum_scale a f n : sum (fun i => a * f i) n = a * sum f n.
Proof. induction n; simpl; [|rewrite IHn]; ring. Qed.

Lemma sum_first f n : sum f (S n) = f O + sum (fun i => f (S i)) n.
Proof. induction n; simpl in *; lra. Qed.
