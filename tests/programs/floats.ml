(* Floats: the functions of Stdlib and Float, special values, and reading and writing. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let bool = string_of_bool
let text s = "\"" ^ String.escaped s ^ "\""
let real x = if x <> x then "nan" else Printf.sprintf "%.17g" x

(* The last digits of these depend on the C library. *)
let near x = if x <> x then "nan" else Printf.sprintf "%.13g" x

let list show xs = "[" ^ String.concat "; " (List.map show xs) ^ "]"
let option show = function None -> "None" | Some x -> "Some " ^ show x
let pair left right (a, b) = "(" ^ left a ^ ", " ^ right b ^ ")"

let kind = function
  | FP_normal -> "normal"
  | FP_subnormal -> "subnormal"
  | FP_zero -> "zero"
  | FP_infinite -> "infinite"
  | FP_nan -> "nan"

let () =
  List.iter
    (fun x ->
      check "to_string" text (fun () -> string_of_float x ^ " " ^ Float.to_string x);
      check "signs" (list real) (fun () -> [-.x; +.x; ~-.x; ~+.x; abs_float x; Float.neg x; Float.abs x]);
      check "rounding" (list real) (fun () ->
          [ceil x; floor x; Float.ceil x; Float.floor x; Float.trunc x; Float.round x]);
      check "powers" (list near) (fun () -> [sqrt x; exp x; expm1 x; log x; log10 x; log1p x]);
      check "powers" (list near) (fun () -> [Float.sqrt x; Float.exp x; Float.expm1 x; Float.exp2 x; Float.cbrt x]);
      check "logarithms" (list near) (fun () -> [Float.log x; Float.log10 x; Float.log1p x; Float.log2 x]);
      check "angles" (list near) (fun () -> [cos x; sin x; tan x; acos x; asin x; atan x]);
      check "angles" (list near) (fun () ->
          [Float.cos x; Float.sin x; Float.tan x; Float.acos x; Float.asin x; Float.atan x]);
      check "hyperbolic" (list near) (fun () -> [cosh x; sinh x; tanh x; acosh x; asinh x; atanh x]);
      check "hyperbolic" (list near) (fun () ->
          [Float.cosh x; Float.sinh x; Float.tanh x; Float.acosh x; Float.asinh x; Float.atanh x]);
      check "frexp" (list (pair real int)) (fun () -> [frexp x; Float.frexp x]);
      check "modf" (list (pair real real)) (fun () -> [modf x; Float.modf x]);
      check "ldexp" (list real) (fun () -> [ldexp x 3; ldexp x (-1074); ldexp x 2000; Float.ldexp x (-3)]);
      check "succ" (list real) (fun () -> [Float.succ x; Float.pred x; Float.next_after x 1.]);
      check "classify_float" (list kind) (fun () -> [classify_float x; Float.classify_float x]);
      check "is_finite" (list bool) (fun () ->
          [Float.is_finite x; Float.is_infinite x; Float.is_nan x; Float.is_integer x; Float.sign_bit x]);
      check "hash" int (fun () -> Float.hash x))
    [ Float.zero; -0.; Float.one; Float.minus_one; 0.1; 0.49999999999999994; -0.75; 1.5; -2.5; 8.; 1e15; 5e-324;
      min_float; max_float; infinity; neg_infinity; nan ]

let () =
  List.iter
    (fun (a, b) ->
      check "operators" (list near) (fun () -> [a +. b; a -. b; a *. b; a /. b; a ** b]);
      check "add" (list near) (fun () ->
          [Float.add a b; Float.sub a b; Float.mul a b; Float.div a b; Float.pow a b; Float.rem a b]);
      check "mod_float" (list near) (fun () -> [mod_float a b; atan2 a b; hypot a b; copysign a b]);
      check "atan2" (list near) (fun () -> [Float.atan2 a b; Float.hypot a b; Float.copy_sign a b]);
      check "equal" (list bool) (fun () -> [Float.equal a b; a = b; a <> b; a < b; a <= b; a > b; a >= b]);
      check "compare" (list int) (fun () -> [Float.compare a b; compare a b]);
      check "min" (list real) (fun () ->
          [Float.min a b; Float.max a b; Float.min_num a b; Float.max_num a b; min a b; max a b]);
      check "min_max" (list (pair real real)) (fun () -> [Float.min_max a b; Float.min_max_num a b]))
    [(7.5, 2.); (-7.5, 2.); (0., -0.); (-0., 0.); (1.5, 0.); (nan, 2.); (2., nan); (nan, nan)]

let () =
  List.iter
    (fun s ->
      check (text s) (option real) (fun () -> float_of_string_opt s))
    [ ""; "."; "1"; "1."; ".5"; "-1.5e3"; "+2E-2"; "1e"; "1_0.2_5"; " 1"; "1 "; "1f"; "inf"; "-Infinity"; "NaN";
      "1e999"; "0x10"; "-0x1.8p1"; "0X.8P-1"; "0x"; "0x1p"; "0x1.00000000000008000001"; "0x1p-1074"; "0x1p9999" ]

let () =
  check "of_string" (list real) (fun () ->
      [float_of_string "2.5"; Float.of_string "3"; Option.get (Float.of_string_opt "4")]);
  check "float_of_string" real (fun () -> float_of_string "x");
  check "constants" (list real) (fun () -> [Float.pi; Float.epsilon; epsilon_float; Float.max_float; Float.min_float]);
  check "constants" (list string_of_float) (fun () -> [Float.infinity; Float.neg_infinity; Float.nan]);
  check "to_int" (list int) (fun () -> [int_of_float 2.9; truncate (-2.9); Float.to_int 1e18]);
  check "of_int" (list real) (fun () -> [float_of_int max_int; float (-3); Float.of_int 0])
