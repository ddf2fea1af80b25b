(* What every generated program begins with: tracing, shared state, fuel, and printers for the built-in types. *)

open Printf

let word text = print_string text; print_char ' '
let say number = print_char '#'; word (string_of_int number)
let note number value = say number; value

let cell = ref 0
let cells = [|1; 2|]
let hook = ref succ

exception Out_of_fuel

let fuel = ref 100
let spend () = decr fuel; if !fuel < 0 then raise Out_of_fuel

(* OCaml leaves open what a float too large for an integer becomes. *)
let round x = if abs_float x < 1e18 then int_of_float x else 0

let show_int n = word (string_of_int n)
let show_bool b = word (string_of_bool b)
let show_char c = word (Char.escaped c)
let show_float x = word (if x <> x then "nan" else sprintf "%.17g" x)
let show_string s = word ("'" ^ String.escaped s ^ "'")
let show_unit () = word "()"
let show_function _ = word "<fun>"
let show_tuple2 first second (a, b) = first a; second b
let show_tuple3 first second third (a, b, c) = first a; second b; third c
let show_list show list = word "["; List.iter show list; word "]"
let show_array show array = show_list show (Array.to_list array)
let show_option show = function None -> word "None" | Some x -> word "Some"; show x
let show_ref show cell = show !cell
let show_lazy show delayed = show (Lazy.force delayed)

let show_other_exn = function
  | Match_failure (_, line, _) -> word "Match_failure"; show_int line
  | Assert_failure (_, line, _) -> word "Assert_failure"; show_int line
  | Invalid_argument message -> word message
  | Out_of_fuel -> word "Out_of_fuel"
  | _ -> word "local exception"
