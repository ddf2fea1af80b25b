type tree = Leaf | Node of tree * int * tree

let rec insert key = function
  | Leaf -> Node (Leaf, key, Leaf)
  | Node (left, here, right) as tree ->
    if key < here then Node (insert key left, here, right)
    else if key > here then Node (left, here, insert key right)
    else tree

let rec size = function Leaf -> 0 | Node (left, _, right) -> size left + 1 + size right

let () =
  let tree = ref Leaf and seed = ref 1 in
  for _ = 1 to 1_500_000 do
    seed := (!seed * 1103515245 + 12345) land 0x3fffffff;
    tree := insert (!seed mod 50021) !tree
  done;
  Printf.printf "%d\n" (size !tree)
