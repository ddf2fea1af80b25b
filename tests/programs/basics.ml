(* Comparison, booleans, references, exceptions and the small modules. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let bool = string_of_bool
let unit () = "()"
let text s = "\"" ^ String.escaped s ^ "\""
let list show xs = "[" ^ String.concat "; " (List.map show xs) ^ "]"
let option show = function None -> "None" | Some x -> "Some " ^ show x
let pair left right (a, b) = "(" ^ left a ^ ", " ^ right b ^ ")"
let seen x = print_string (int x ^ " "); x

type shape = Dot | Line of int | Empty | Box of int * int

exception Plain
exception Loaded of int * string * float * int list

let result = function Ok x -> "Ok " ^ int x | Error e -> "Error " ^ e
let relations a b = [a = b; a <> b; a < b; a <= b; a > b; a >= b]
let noisy b = print_string (bool b ^ " "); b

let () =
  check "compare" (list int) (fun () ->
      [compare "a" "ab"; compare "b" "ab"; compare [1; 2] [1]; compare [|2|] [|1; 1|]; compare None (Some 0)]);
  check "compare" (list int) (fun () ->
      [compare Empty (Line 0); compare Dot Empty; compare (Box (1, 2)) (Line 9); compare (1, 'b') (1, 'a')]);
  check "relations" (list bool) (fun () -> relations (1, "a") (1, "b") @ relations [Box (1, 2)] [Box (1, 2)]);
  check "relations" (list bool) (fun () -> relations [nan] [nan] @ relations (1, nan) (2, nan));
  check "relations" (list bool) (fun () -> relations succ succ);
  check "compare" int (fun () -> compare (1, succ) (2, pred));
  check "compare" int (fun () -> compare (1, succ) (1, pred));
  check "min" (pair text (list int)) (fun () -> (min "b" "a", max [1] [1; 0]));
  check "identity" (list bool) (fun () -> let r = ref 1 in [r == r; r == ref 1; r != ref 1; r = ref 1]);
  check "references" int (fun () ->
      let r = ref 1 in incr r; incr r; decr r; r := !r * 10; r.contents <- r.contents + 1; !r);
  check "pipes" int (fun () -> (fst (1, 2) |> succ) + (pred @@ snd (3, 4)));
  check "map" (list (option bool)) (fun () -> List.map bool_of_string_opt ["true"; "false"; "True"]);
  check "bool_of_string" bool (fun () -> bool_of_string "true");
  check "bool_of_string" bool (fun () -> bool_of_string "yes");
  check "failwith" unit (fun () -> failwith "stop");
  check "invalid_arg" unit (fun () -> invalid_arg "bad");
  check "raise_notrace" unit (fun () -> raise_notrace Exit);
  check "local" unit (fun () -> let exception Local of int in raise (Local 3));
  check "flip" int (fun () -> Fun.flip ( - ) 1 (Fun.const 10 (Fun.id "unused")));
  check "negate" bool (fun () -> Fun.negate (fun x -> x > 0) 1);
  check "word_size" (list int) (fun () ->
      [Sys.word_size; Sys.int_size; Sys.max_string_length; Sys.max_array_length; Sys.max_floatarray_length]);
  check "big_endian" (list bool) (fun () ->
      [Sys.big_endian; Sys.time () >= 0.; Array.length Sys.argv = 1; Sys.opaque_identity true]);
  check "sub" text (fun () -> String.sub Sys.ocaml_version 0 4)

let () =
  List.iter
    (fun error ->
      print_endline (Printexc.to_string error))
    [ Plain; Loaded (-1, "a\n", 2., [1]); Not_found; Division_by_zero; End_of_file; Stack_overflow; Out_of_memory;
      Sys_error "x"; Match_failure ("f.ml", 1, 2); Assert_failure ("f.ml", 3, 4) ]

let () =
  List.iter
    (fun (a, b) ->
      check "and" bool (fun () -> noisy a && noisy b);
      check "or" bool (fun () -> noisy a || noisy b);
      check "old spellings" (list bool) (fun () -> [a & b; a or b; not a]);
      check "not" (list bool) (fun () -> [Bool.not a; Bool.( && ) a b; Bool.( || ) a b; Bool.equal a b]);
      check "compare" (list int) (fun () -> [Bool.compare a b; Bool.to_int a; truncate (Bool.to_float b)]);
      check "to_string" text (fun () -> Bool.to_string a ^ string_of_bool b))
    [(false, false); (false, true); (true, false)]

let () =
  List.iter
    (fun o ->
      check "get" int (fun () -> Option.get o);
      check "bind" (option int) (fun () -> Option.bind o (fun x -> if x > 1 then Some (seen x) else None));
      check "join" (option int) (fun () -> Option.join (Option.map Option.some o));
      check "iter" unit (fun () -> Option.iter (fun x -> ignore (seen x)) o);
      check "is_none" (list bool) (fun () ->
          [Option.is_none o; Option.is_some o; Option.equal ( = ) o (Some 1); Option.equal ( = ) o None]);
      check "compare" (list int) (fun () ->
          [Option.compare ( - ) o (Some 5); Option.compare ( - ) o None] @ Option.to_list o))
    [Option.none; Some 1; Some 2]

let () =
  List.iter
    (fun r ->
      check "get_ok" int (fun () -> Result.get_ok r);
      check "get_error" text (fun () -> Result.get_error r);
      check "bind" result (fun () -> Result.bind r (fun x -> Error (int x)));
      check "join" result (fun () -> Result.join (Result.map (fun x -> Ok (x + 1)) r));
      check "map_error" result (fun () -> Result.map_error String.uppercase_ascii r);
      check "iter" unit (fun () -> Result.iter print_int r; Result.iter_error print_string r);
      check "is_ok" (pair bool bool) (fun () -> (Result.is_ok r, Result.is_error r));
      check "to_option" (pair (option int) (list int)) (fun () -> (Result.to_option r, Result.to_list r)))
    [Result.ok 1; Result.error "no"]
