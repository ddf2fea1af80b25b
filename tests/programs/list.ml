(* List: results, exceptions, and the order in which function arguments are called. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let bool = string_of_bool
let unit () = "()"
let list show xs = "[" ^ String.concat "; " (List.map show xs) ^ "]"
let option show = function None -> "None" | Some x -> "Some " ^ show x
let pair left right (a, b) = "(" ^ left a ^ ", " ^ right b ^ ")"
let seen x = print_string (int x ^ " "); x

let ints = list int
let even x = seen x mod 2 = 0
let table = [(1, 10); (2, 20); (1, 30)]

let () =
  List.iter
    (fun xs ->
      check "length" int (fun () -> List.length xs);
      check "cons" ints (fun () -> List.cons 0 xs);
      check "hd" int (fun () -> List.hd xs);
      check "tl" ints (fun () -> List.tl xs);
      check "rev" ints (fun () -> List.rev xs);
      check "append" ints (fun () -> List.append xs [9] @ List.rev_append xs [8]);
      check "concat" ints (fun () -> List.concat [xs; []; xs] @ List.flatten [[7]; xs]);
      check "iter" unit (fun () -> List.iter (fun x -> ignore (seen x)) xs);
      check "iteri" unit (fun () -> List.iteri (fun i x -> ignore (seen (i * x))) xs);
      check "map" ints (fun () -> List.map seen xs);
      check "mapi" ints (fun () -> List.mapi (fun i x -> seen x + i) xs);
      check "rev_map" ints (fun () -> List.rev_map seen xs);
      check "filter_map" ints (fun () -> List.filter_map (fun x -> if even x then Some (-x) else None) xs);
      check "concat_map" ints (fun () -> List.concat_map (fun x -> [seen x; 0]) xs);
      check "fold_left_map" (pair int ints) (fun () -> List.fold_left_map (fun sum x -> (sum + seen x, sum)) 0 xs);
      check "fold_left" int (fun () -> List.fold_left (fun n x -> (10 * n) + seen x) 0 xs);
      check "fold_right" int (fun () -> List.fold_right (fun x n -> (10 * n) + seen x) xs 0);
      check "for_all" bool (fun () -> List.for_all (fun x -> seen x < 4) xs);
      check "exists" bool (fun () -> List.exists even xs);
      check "mem" (pair bool bool) (fun () -> (List.mem 4 xs, List.memq 3 xs));
      check "find" int (fun () -> List.find even xs);
      check "find_opt" (option int) (fun () -> List.find_opt even xs);
      check "find_map" (option int) (fun () -> List.find_map (fun x -> if even x then Some (x + 1) else None) xs);
      check "filter" ints (fun () -> List.filter even xs);
      check "find_all" ints (fun () -> List.find_all even xs);
      check "filteri" ints (fun () -> List.filteri (fun i x -> seen x > i) xs);
      check "partition" (pair ints ints) (fun () -> List.partition even xs))
    [[]; [3]; [3; 1; 4; 2; 5]]

let () =
  List.iter
    (fun n ->
      check "nth" int (fun () -> List.nth [5; 6] n);
      check "nth_opt" (option int) (fun () -> List.nth_opt [5; 6] n);
      check "init" ints (fun () -> List.init n seen);
      check "compare_length_with" (pair int int) (fun () ->
          (List.compare_length_with [] n, List.compare_length_with [0] n)))
    [-1; 0; 1; 2]

let () =
  List.iter
    (fun (xs, ys) ->
      check "compare_lengths" int (fun () -> List.compare_lengths xs ys);
      check "equal" bool (fun () -> List.equal (fun x y -> seen x = y) xs ys);
      check "compare" int (fun () -> List.compare (fun x y -> 5 * (seen x - y)) xs ys);
      check "iter2" unit (fun () -> List.iter2 (fun x y -> ignore (seen (x - y))) xs ys);
      check "map2" ints (fun () -> List.map2 (fun x y -> seen x - y) xs ys);
      check "rev_map2" ints (fun () -> List.rev_map2 (fun x y -> seen x - y) xs ys);
      check "fold_left2" int (fun () -> List.fold_left2 (fun n x y -> (n * y) + seen x) 0 xs ys);
      check "fold_right2" int (fun () -> List.fold_right2 (fun x y n -> (n * y) + seen x) xs ys 0);
      check "for_all2" bool (fun () -> List.for_all2 (fun x y -> seen x = y) xs ys);
      check "exists2" bool (fun () -> List.exists2 (fun x y -> seen x < y) xs ys);
      check "split" (pair ints ints) (fun () -> List.split (List.combine xs ys));
      check "merge" ints (fun () -> List.merge (fun x y -> seen x - y) xs ys))
    [([], []); ([1; 2], [1; 3]); ([1; 2], [1]); ([1], [1; 2]); ([1; 5], [2])]

let () =
  List.iter
    (fun key ->
      check "assoc" int (fun () -> List.assoc key table);
      check "assoc_opt" (option int) (fun () -> List.assoc_opt key table);
      check "assq" int (fun () -> List.assq key table);
      check "assq_opt" (option int) (fun () -> List.assq_opt key table);
      check "mem_assoc" (pair bool bool) (fun () -> (List.mem_assoc key table, List.mem_assq key table));
      check "remove_assoc" (list (pair int int)) (fun () -> List.remove_assoc key table @ List.remove_assq key table))
    [1; 2; 3]

let () =
  check "mem" (pair bool bool) (fun () -> (List.mem (ref 1) [ref 1], List.memq (ref 1) [ref 1]));
  check "mem" bool (fun () -> List.mem nan [nan]);
  check "mem" bool (fun () -> List.mem succ [pred]);
  check "length" int (fun () -> List.length (List.map succ (List.init 20000 Fun.id)))
