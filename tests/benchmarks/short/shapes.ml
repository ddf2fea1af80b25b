type shape = Circle of float | Square of float
let area = function Circle r -> 3.14 *. r *. r | Square s -> s *. s
let rec fact n = if n = 0 then 1 else n * fact (n - 1)
let shapes = [ Circle 1.; Square 2. ]
let total = List.fold_left (fun sum shape -> sum +. area shape) 0. shapes
let squares = List.map (fun n -> n * n) [ 3; 1; 2 ] |> List.sort compare
let () =
  Printf.printf "%d %.2f\n" (fact 10) total;
  print_endline (String.concat ", " (List.map string_of_int squares))
