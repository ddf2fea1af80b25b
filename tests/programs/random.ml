(* Random: the same sequence as OCaml, with and without a seed. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let bool = string_of_bool
let real x = if x <> x then "nan" else Printf.sprintf "%.17g" x
let list show xs = "[" ^ String.concat "; " (List.map show xs) ^ "]"

let several draw = List.init 6 (fun _ -> draw ())

let () =
  check "unseeded" (list int) (fun () -> several Random.bits);
  check "init" (list int) (fun () -> Random.init 42; List.init 70 (fun _ -> Random.int 100));
  check "int" (list int) (fun () -> several (fun () -> Random.int 0x2000_0001));
  check "float" (list real) (fun () -> several (fun () -> Random.float 2.5));
  check "bool" (list bool) (fun () -> several Random.bool);
  check "concat_map" (list int) (fun () ->
      List.concat_map (fun n -> several (fun () -> Random.full_int n)) [10; 0x4000_0001; 1 lsl 40; max_int]);
  check "init" int (fun () -> Random.init min_int; Random.bits ());
  check "full_init" int (fun () -> Random.full_init [||]; Random.bits ());
  check "full_init" int (fun () -> Random.full_init (Array.init 60 succ); Random.bits ());
  check "int" int (fun () -> Random.int 0);
  check "int" int (fun () -> Random.int (1 lsl 30));
  check "full_int" int (fun () -> Random.full_int (-1));
  check "self_init" int (fun () -> Random.self_init (); Random.int 1)
