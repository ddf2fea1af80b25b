(* Array: results, bounds, sharing, and the order in which function arguments are called. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let bool = string_of_bool
let unit () = "()"
let list show xs = "[" ^ String.concat "; " (List.map show xs) ^ "]"
let array show xs = list show (Array.to_list xs)
let option show = function None -> "None" | Some x -> "Some " ^ show x
let pair left right (a, b) = "(" ^ left a ^ ", " ^ right b ^ ")"
let seen x = print_string (int x ^ " "); x

let ints = array int
let after change = let a = [|0; 1; 2; 3; 4|] in change a; a

let () =
  List.iter
    (fun n ->
      check "get" int (fun () -> Array.get [|5; 6|] n);
      check "set" ints (fun () -> after (fun a -> Array.set a (3 * n) 9));
      check "append" ints (fun () -> Array.append (Array.make n 7) (Array.create n 8));
      check "init" ints (fun () -> Array.init n seen);
      check "length" int (fun () -> Array.length (Array.create_float n) + Array.length (Array.make_float n));
      check "make_matrix" (array ints) (fun () -> Array.make_matrix n 2 0);
      check "create_matrix" (array ints) (fun () -> Array.create_matrix 2 n 0))
    [-1; 0; 1; 2]

let () =
  List.iter
    (fun (start, count) ->
      check "sub" ints (fun () -> Array.sub [|0; 1; 2; 3; 4|] start count);
      check "fill" ints (fun () -> after (fun a -> Array.fill a start count 9));
      check "blit" ints (fun () -> after (fun a -> Array.blit a start a 1 count)))
    [(0, 3); (2, 3); (0, 5); (5, 0); (6, 0); (-1, 1); (1, -1); (1, max_int)]

let () =
  List.iter
    (fun a ->
      check "concat" ints (fun () -> Array.concat [[||]; a; [||]; a]);
      check "copy" ints (fun () -> let b = Array.copy a in Array.fill b 0 (Array.length b) 0; Array.append a b);
      check "of_list" ints (fun () -> Array.of_list (Array.to_list a));
      check "iter" unit (fun () -> Array.iter (fun x -> ignore (seen x)) a);
      check "iteri" unit (fun () -> Array.iteri (fun i x -> ignore (seen (i * x))) a);
      check "map" ints (fun () -> Array.map seen a);
      check "mapi" ints (fun () -> Array.mapi (fun i x -> seen x + i) a);
      check "fold_left" int (fun () -> Array.fold_left (fun n x -> (10 * n) + seen x) 0 a);
      check "fold_right" int (fun () -> Array.fold_right (fun x n -> (10 * n) + seen x) a 0);
      check "fold_left_map" (pair int ints) (fun () -> Array.fold_left_map (fun sum x -> (sum + seen x, sum)) 0 a);
      check "for_all" bool (fun () -> Array.for_all (fun x -> seen x > 1) a);
      check "exists" bool (fun () -> Array.exists (fun x -> seen x = 1) a);
      check "mem" (pair bool bool) (fun () -> (Array.mem 4 a, Array.memq 9 a));
      check "find_opt" (option int) (fun () -> Array.find_opt (fun x -> seen x < 3) a);
      check "find_map" (option int) (fun () -> Array.find_map (fun x -> if seen x < 3 then Some (-x) else None) a);
      check "iter2" unit (fun () -> Array.iter2 (fun x y -> ignore (seen (x - y))) a [|3; 2; 1|]);
      check "map2" ints (fun () -> Array.map2 (fun x y -> seen x - y) a [|3; 2; 1|]);
      check "for_all2" bool (fun () -> Array.for_all2 (fun x y -> seen x = y) a [|3; 2; 1|]);
      check "exists2" bool (fun () -> Array.exists2 (fun x y -> seen x < y) a [|3; 2; 1|]);
      check "split" (pair ints ints) (fun () -> Array.split (Array.combine a [|3; 2; 1|])))
    [[||]; [|3; 1; 4|]]

let () =
  check "unsafe_set" ints (fun () -> after (fun a -> Array.unsafe_set a 0 (Array.unsafe_get a 4)));
  check "rows are separate" (array ints) (fun () -> let m = Array.make_matrix 2 2 0 in m.(0).(1) <- 1; m);
  check "elements are shared" (array ints) (fun () -> let m = Array.make 2 [|0|] in m.(0).(0) <- 1; m);
  check "floats" (array string_of_float) (fun () -> let a = Array.make 2 0.5 in a.(1) <- a.(0) +. 1.; a);
  check "too long" ints (fun () -> Array.make max_int 0)
