(* Integers: arithmetic at the edges of 63 bits, and reading and writing them. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let bool = string_of_bool
let text s = "\"" ^ String.escaped s ^ "\""
let list show xs = "[" ^ String.concat "; " (List.map show xs) ^ "]"
let option show = function None -> "None" | Some x -> "Some " ^ show x
let pair left right (a, b) = "(" ^ left a ^ ", " ^ right b ^ ")"

let () =
  List.iter
    (fun (a, b) ->
      check "land" (list int) (fun () -> [a + b; a - b; a * b; a land b; a lor b; a lxor b]);
      check "division" (list int) (fun () -> [a / b; a mod b; Int.div a b; Int.rem a b]);
      check "add" (list int) (fun () ->
          [Int.add a b; Int.sub a b; Int.mul a b; Int.logand a b; Int.logor a b; Int.logxor a b]);
      check "compare" (list int) (fun () -> [Int.compare a b; Int.min a b; Int.max a b; compare a b; min a b; max a b]);
      check "equal" (list bool) (fun () ->
          [Int.equal a b; a = b; a <> b; a < b; a <= b; a > b; a >= b; a == b; a != b]))
    [(7, 2); (-7, 2); (7, -2); (1, 0); (0, 0); (max_int, 1); (min_int, -1); (max_int, max_int)]

let () =
  List.iter
    (fun n ->
      check "signs" (list int) (fun () -> [-n; +n; ~-n; ~+n; abs n; succ n; pred n; lnot n]);
      check "neg" (list int) (fun () -> [Int.neg n; Int.abs n; Int.succ n; Int.pred n; Int.lognot n]);
      check "shifts" (list int) (fun () -> [n lsl 1; n lsl 62; n lsr 0; n lsr 1; n lsr 62; n asr 1; n asr 62]);
      check "shift_left" (list int) (fun () -> [Int.shift_left n 3; Int.shift_right n 3; Int.shift_right_logical n 3]);
      check "to_string" (pair text int) (fun () -> (Int.to_string n, Int.of_float (Int.to_float n /. 4.))))
    [Int.zero; Int.one; Int.minus_one; 10; -100; Int.max_int; Int.min_int]

let () =
  List.iter
    (fun s ->
      check (text s) (option int) (fun () -> int_of_string_opt s))
    [ ""; "-"; "0"; "-0"; "+5"; "007"; "1_000"; "_1"; "1_"; " 1"; "1 "; "1.0"; "12a"; "--1"; "0x"; "0xfF"; "-0X10";
      "0x_1"; "0o17"; "0o8"; "0b101"; "0b2"; "0u5"; "4611686018427387903"; "4611686018427387904";
      "-4611686018427387904"; "-4611686018427387905"; "99999999999999999999"; "0x7FFFFFFFFFFFFFFF";
      "0x8000000000000000"; "-0x4000000000000001"; "0u9223372036854775807"; "0u9223372036854775808" ]

let () =
  check "int_of_string" int (fun () -> int_of_string "42");
  check "int_of_string" int (fun () -> int_of_string "x");
  check "string_of_int" text (fun () -> string_of_int min_int)
