(** The models in exact fractions, from their chains or product forms. rows.py has them recompute reference rows. *)
Require Import Decimal.
Require Export List QArith.
Export ListNotations.
Close Scope R_scope.
Open Scope Q_scope.

(** True if x, correctly rounded, is m·10^e. *)
Definition rounds_to (digits : positive) (x : Q) (m e : Z) : bool := same (round_fraction digits (Qnum x) (Qden x)) (Float radix10 m e).

Definition of_nat (n : nat) : Q := inject_Z (Z.of_nat n).
Coercion of_nat : nat >-> Q.
Definition one_if (condition : bool) : Q := if condition then 1 else 0.
Definition total (terms : list Q) : Q := fold_left Qplus' terms 0.
Definition product (n : nat) (factor : nat -> Q) : Q := fold_left Qmult' (map factor (seq 0 n)) 1.
Definition zip {A B C} (f : A -> B -> C) (a : list A) (b : list B) : list C := map (fun p => f (fst p) (snd p)) (combine a b).

(** ** Laws *)

(** States with their weights. *)
Definition law (state : Type) := list (state * Q).
Definition weigh {state} (l : law state) (f : state -> Q) : Q := total (map (fun p => f (fst p) * snd p) l).
Definition mean {state} (l : law state) (f : state -> Q) : Q := weigh l f / weigh l (fun _ => 1).
(** As arrivals see it, which come at a rate that depends on the state. *)
Definition seen {state} (l : law state) (rate : state -> Q) : law state := map (fun p => (fst p, rate (fst p) * snd p)) l.

Fixpoint balance (up down : nat -> Q) (steps n : nat) (weight : Q) : law nat :=
  (n, weight) :: match steps with O => [] | S rest => balance up down rest (S n) (Qred (weight * up n / down (S n))) end.
Definition birth_death (last : nat) (up down : nat -> Q) : law nat := balance up down last 0 1.

(** The stationary weights of a matrix of rates, by removing its first state. The diagonal plays no part. *)
Fixpoint eliminate (size : nat) (rates : list (list Q)) : list Q :=
  match size, rates with
  | S smaller, first :: (_ :: _) as others =>
    let leaving := total (tl first) in
    let via_first row := zip (fun direct onwards => Qred (direct + hd 0 row * onwards / leaving)) (tl row) (tl first) in
    let weights := eliminate smaller (map via_first others) in
    Qred (total (zip (fun weight row => weight * hd 0 row) weights others) / leaving) :: weights
  | _, _ => [1]
  end.

Definition chain {state} (states : list state) (rate : state -> state -> Q) : law state :=
  combine states (eliminate (length states) (map (fun from => map (fun to => Qred (rate from to)) states) states)).

(** ** Queues of exponential servers. The mean holding time is 1. *)

Definition busy (servers n : nat) : Q := Nat.min n servers.
Definition is_state (n m : nat) : Q := one_if (n =? m)%nat.

Definition mmck (servers capacity : nat) (load : Q) : law nat := birth_death capacity (fun _ => load) (busy servers).

Definition erlang_c (servers : nat) (load : Q) : Q :=
  let all_above n := if (n =? servers)%nat then 1 / (1 - load / servers) else 1 in
  mean (seen (mmck servers servers load) all_above) (is_state servers).

Definition erlang_a (servers capacity : nat) (load patience : Q) : law nat :=
  birth_death capacity (fun _ => load) (fun n => busy servers n + (n - servers)%nat / patience).

Definition calls (sources : nat) (alpha : Q) (n : nat) : Q := (sources - n)%nat * alpha.
Definition finite_sources (servers capacity sources : nat) (alpha : Q) : law nat :=
  birth_death capacity (calls sources alpha) (busy servers).

Definition listed_chain (births deaths : list Q) : law nat :=
  birth_death (length births) (fun n => nth n births 0) (fun n => nth (Nat.pred n) deaths 0).

(** Groups of the given law arrive at one server, which takes one customer at a time. The chance of n present. *)
Fixpoint bulk_levels (rate : Q) (sizes : list Q) (n : nat) : list Q :=
  match n with
  | O => [1 - rate * total (zip (fun k p => S k * p) (seq 0 (length sizes)) sizes)]
  | S below => let lower := bulk_levels rate sizes below in
    rate * total (zip (fun gap p => p * total (skipn gap sizes)) (seq 0 n) lower) :: lower
  end.

(** ** Times made of so many stages *)

(** Busy servers and the arrival's stage, just before an arrival. *)
Definition displacement (servers stages : nat) (mean_gap : Q) : law (nat * nat) :=
  let last := Nat.pred stages in
  let rate '(n, stage) '(m, next) :=
    (if (stage =? last)%nat then is_state m (Nat.min (S n) servers) * is_state next 0 else is_state m n * is_state next (S stage))
      * stages / mean_gap
    + is_state n (S m) * is_state next stage * n in
  seen (chain (list_prod (seq 0 (S servers)) (seq 0 stages)) rate) (fun state => is_state (snd state) last).

(** Shanbhag's (2), for gaps of so many stages. *)
Definition binomial_moment (stages : nat) (mean_gap : Q) (r : nat) : Q :=
  product r (fun i => 1 / (product stages (fun _ => 1 + S i * mean_gap / stages) - 1)).

(** A state is the stages of work present, and the phase of the arrivals. *)
Definition present (stages : nat) (state : nat * nat) : nat := ((fst state + Nat.pred stages) / stages)%nat.
Definition entry (matrix : list (list Q)) (i j : nat) : Q := nth j (nth i matrix []) 0.

Definition mapg1k (capacity stages : nat) (mean_service : Q) (d0 d1 : list (list Q)) : law (nat * nat) :=
  let rate '(work, i) '(next, j) :=
    let admitted := if (present stages (work, i) <? capacity)%nat then stages else O in
    is_state next work * entry d0 i j + is_state next (work + admitted) * entry d1 i j
    + is_state work (S next) * is_state i j * stages / mean_service in
  chain (list_prod (seq 0 (S (capacity * stages))) (seq 0 (length d1))) rate.

Definition map_blocking (capacity stages : nat) (mean_service : Q) (d0 d1 : list (list Q)) : Q :=
  let arriving state := total (nth (snd state) d1 []) in
  mean (seen (mapg1k capacity stages mean_service d0 d1) arriving) (fun state => is_state (present stages state) capacity).

(** Pollaczek and Khinchine's mean wait, from the service's mean and squared coefficient of variation. *)
Definition mean_wait (rate mean_service variation : Q) : Q :=
  rate * mean_service * mean_service * (1 + variation) / (2 * (1 - rate * mean_service)).

(** Exponential services. Departures leave n with weight loadⁿ up to the threshold, and the mean step is 0. *)
Definition above_threshold (threshold : nat) (load load_above : Q) : Q :=
  let below := weigh (mmck 1 threshold load) (fun _ => 1) in
  let above := (1 + (load - 1) * below) / (1 - load_above) in
  above / (below + above).

(** ** Product forms *)

(** A class is its demand on each link, and the ratio of the weight of n + 1 customers to that of n. *)
Definition class := (list nat * (nat -> Q))%type.

Fixpoint with_customers (c : class) (fuel n : nat) (free : list nat) (weight : Q) : law (list nat) :=
  (free, weight) :: match fuel with
  | S rest => if forallb (fun fits => fits) (zip Nat.leb (fst c) free)
              then with_customers c rest (S n) (zip Nat.sub free (fst c)) (Qred (weight * snd c n)) else []
  | O => []
  end.

(** The free units of each link. *)
Definition links (capacities : list nat) (classes : list class) : law (list nat) :=
  fold_left (fun l c => flat_map (fun p => with_customers c (list_max capacities) 0 (fst p) (snd p)) l) classes [(capacities, 1)].

Definition batches (demand : list nat) (rate r : Q) : class := (demand, fun n : nat => (rate + n * r) / S n).
Definition mean_busy (capacities : list nat) (classes : list class) : Q :=
  mean (links capacities classes) (fun free => (hd O capacities - hd O free)%nat).

(** Each station holds some of the population, and the states are those in which none is left over. *)
Definition normaliser (population : nat) (stations : list (Q * nat)) : Q :=
  let as_class '(demand, servers) := ([1%nat], fun n => demand / busy servers (S n)) in
  weigh (links [population] (map as_class stations)) (fun free => is_state (hd O free) 0).
Definition throughput (population : nat) (stations : list (Q * nat)) : Q :=
  normaliser (Nat.pred population) stations / normaliser population stations.
