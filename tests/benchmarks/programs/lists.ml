let rec quicksort = function
  | [] -> []
  | pivot :: rest ->
    let small, large = List.partition (fun x -> x < pivot) rest in
    quicksort small @ (pivot :: quicksort large)

let () =
  let total = ref 0 in
  for round = 1 to 400 do
    let numbers = List.init 5000 (fun i -> (i * 7919 + round) mod 10007) in
    total := List.fold_left (fun sum x -> (sum * 3 + x) mod 1000003) !total (List.map succ (quicksort numbers))
  done;
  Printf.printf "%d\n" !total
