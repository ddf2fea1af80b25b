let compose f g x = f (g x)
let rec repeat n f = if n = 0 then fun x -> x else compose f (repeat (n - 1) f)
let rec sum_to n k = if n = 0 then k 0 else sum_to (n - 1) (fun total -> k (total + n))

let () =
  let total = ref 0 in
  for i = 1 to 40_000 do
    total := !total + repeat 500 (fun x -> (x + i) land 1023) i + sum_to 500 (fun x -> x)
  done;
  Printf.printf "%d\n" !total
