(* Permutations by rotation (* with a nested comment, and "a *) string" *), and trees that only feed the collector. *)
let fannkuch n =
  let p = Array.init n (fun i -> i) and q = Array.create n 0 and count = Array.make n 0 in
  let best = ref 0 and sum = ref 0 and sign = ref 1 and r = ref n in
  let exception Done in
  (try while true do
    while !r > 1 do count.(!r - 1) <- !r; decr r done;
    Array.blit p 0 q 0 n;
    let flips = ref 0 in
    while let k = q.(0) in k <> 0 &&
      (for i = 0 to (k - 1) / 2 do let t = q.(i) in q.(i) <- q.(k-i); q.(k-i) <- t done; true) do incr flips done;
    best := max !best !flips; sum := !sum + !sign * !flips; sign := - !sign;
    while
      if !r = n then raise_notrace Done;
      let first = p.(0) in
      Array.blit p 1 p 0 !r; p.(!r) <- first;
      count.(!r) <- count.(!r) - 1; count.(!r) <= 0
    do incr r done
  done with Done -> ());
  !sum, !best
type tree = Nil | Node of tree * tree
let rec make d = if d = 0 then Node (Nil, Nil) else let d = d - 1 in Node (make d, make d)
let rec check = function Nil -> 0 | Node (l, r) -> 1 + check l + check r
let rec collatz n steps = if n = 1 then steps else (collatz [@tailcall]) (if n mod 2 = 0 then n / 2 else 3 * n + 1) (steps + 1)
let () =
  let sum, best = fannkuch 5 in Printf.printf "%d\nmost flips(%d) = %d\n" sum 5 best;
  let kept = make 7 in
  List.iter (fun d -> let c = ref 0 in
    for _ = 1 to 1 lsl (8 - d) do c := !c + check (make d) done;
    Printf.printf "%i\t trees of depth %i\t check: %i\n" (1 lsl (8 - d)) d !c) [2; 4; 6];
  Printf.printf "%d %d\n" (check kept) (collatz 27 0)
