let swap a i j = let t = a.(i) in a.(i) <- a.(j); a.(j) <- t
let rec quick a lo hi = if lo < hi then begin
  let i = ref lo and j = ref hi and p = a.((lo + hi) lsr 1) in
  while !i <= !j do
    while a.(!i) < p do incr i done; while a.(!j) > p do decr j done;
    if !i <= !j then (swap a !i !j; incr i; decr j)
  done; quick a lo !j; quick a !i hi end
let heap a =
  let rec sift i n = let c = 2*i+1 in if c < n then
    let c = if c+1 < n && a.(c) < a.(c+1) then c+1 else c in
    if a.(i) < a.(c) then (swap a i c; sift c n) in
  let n = Array.length a in
  for i = n/2-1 downto 0 do sift i n done;
  for e = n-1 downto 1 do swap a 0 e; sift 0 e done
let shell a = List.iter (fun g ->
  for i = g to Array.length a - 1 do
    try for k = i / g downto 1 do let j = k*g + i mod g in
      if a.(j-g) <= a.(j) then raise Exit; swap a j (j-g) done with Exit -> ()
  done) [13;4;1]
let rec msort = function ([] | [_]) as l -> l | l ->
  let l, r = List.fold_left (fun (a, b) x -> x :: b, a) ([], []) l in List.merge compare (msort l) (msort r)
let rec qs = function [] -> [] | p :: l -> let a, b = List.partition ((>) p) l in qs a @ p :: qs b
let on_list f a = Array.blit (Array.of_list (f (Array.to_list a))) 0 a 0 (Array.length a)
let test show data =
  ["quick", (fun a -> quick a 0 (Array.length a - 1)); "heap", heap; "shell", shell; "merge", on_list msort; "qs", on_list qs]
  |> List.iter @@ fun (name, sort) ->
    let a = Array.copy data in sort a;
    assert (Array.to_list a = List.sort Pervasives.compare (Array.to_list data));
    Printf.printf "%-6s|%a|%a\n" name show a.(0) show a.(Array.length a / 2)
let () = Random.init 2024;
  test (fun o -> Printf.fprintf o "%*d" 6) (Array.init 60 (fun _ -> Random.int 1000 - 500));
  test (fun o (s, f) -> Printf.fprintf o "%S,%.*f" s 2 f) (Array.init 30 (fun _ -> String.make (Random.int 3) 'a', Random.float 1.))
