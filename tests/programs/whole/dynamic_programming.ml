let memo_rec f = let h = Hashtbl.create 11 in
  let rec g x = try Hashtbl.find h x with Not_found -> let y = f g x in Hashtbl.add h x y; y in g
let fib = memo_rec (fun self n -> if n < 2 then n else self (n-1) + self (n-2))
let binom = memo_rec (fun self -> function _, 0 -> 1 | n, k when n = k -> 1 | n, k -> self (n-1, k-1) + self (n-1, k))
let distance s t =
  let m = String.length s and n = String.length t in
  let d = Array.make_matrix (m+1) (n+1) 0 in
  for i = 0 to m do d.(i).(0) <- i done; for j = 0 to n do d.(0).(j) <- j done;
  for j = 1 to n do for i = 1 to m do
    d.(i).(j) <- if s.[i-1] = t.[j-1] then d.(i-1).(j-1) else 1 + List.fold_left min max_int [d.(i-1).(j); d.(i).(j-1); d.(i-1).(j-1)]
  done done; d.(m).(n)
let lcs a b = memo_rec (fun self (i, j) ->
  if i = String.length a || j = String.length b then ""
  else if a.[i] = b.[j] then String.sub a i 1 ^ self (i+1, j+1)
  else let x, y = self (i+1, j), self (i, j+1) in String.(if length x > length y then x else y)) (0, 0)
type item = { label : string; weight : int; value : int }
let knapsack cap items =
  let best = Array.make (cap+1) (0, []) in
  List.iter (fun { label; weight = w; value } -> for c = cap downto w do
    let v, l = best.(c-w) in best.(c) <- max best.(c) (v + value, label :: l) done) items;
  best.(cap)
let change n coins = let ways = Array.make (n+1) 0L in ways.(0) <- 1L;
  List.iter (fun c -> for i = c to n do ways.(i) <- Int64.add ways.(i) ways.(i-c) done) coins; ways.(n)
let () =
  Printf.printf "%d %d %d\n" (fib 90) (fib 95) (binom (30, 15));
  Printf.printf "%d %s\n" (distance "intention" "execution") (lcs "thisisatest" "testing123testing");
  let v, l = knapsack 20 (List.mapi (fun i label -> { label; weight = 3 + i * 5 mod 7; value = 10 + i * i }) ["map"; "rope"; "tin"; "pan"; "axe"]) in
  Printf.printf "%d %s %s\n" v (String.concat "+" l) (Int64.to_string (change 200 [1; 2; 5; 10; 20; 50]))
