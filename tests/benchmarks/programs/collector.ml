type tree = Leaf | Node of tree * tree

let rec build depth = if depth = 0 then Node (Leaf, Leaf) else Node (build (depth - 1), build (depth - 1))
let rec count = function Leaf -> 0 | Node (left, right) -> 1 + count left + count right

let () =
  let kept = build 19 and total = ref 0 in
  for depth = 4 to 18 do
    for _ = 1 to 1 lsl (20 - depth) do total := !total + count (build depth) done
  done;
  Printf.printf "%d %d\n" !total (count kept)
