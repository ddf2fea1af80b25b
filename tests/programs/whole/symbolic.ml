type e = C of float | X | Sum of e list | Mul of e * e | Pow of e * int | Sin of e | Cos of e
let rec d = function
  | C _ -> C 0. | X -> C 1. | Sum l -> Sum (List.map d l)
  | Mul (a, b) -> Sum [Mul (d a, b); Mul (a, d b)]
  | Pow (a, n) -> Mul (Mul (C (float_of_int n), Pow (a, n - 1)), d a)
  | Sin a -> Mul (Cos a, d a) | Cos a -> Mul (C (-1.), Mul (Sin a, d a))
let rec simp = function
  | Mul (C 0., _) | Mul (_, C 0.) | Sum [] -> C 0.
  | Mul (C 1., a) | Mul (a, C 1.) | Pow (a, 1) | Sum [a] -> simp a
  | Mul (C a, C b) -> C (a *. b) | Mul (C a, Mul (C b, c)) -> Mul (C (a *. b), simp c)
  | Mul (a, b) -> let a, b = simp a, simp b in Mul (min a b, max a b)
  | Sum l -> Sum (List.sort compare (List.filter (fun e -> e <> C 0.) (List.map simp l)))
  | Pow (_, 0) -> C 1. | Sin a -> Sin (simp a) | Cos a -> Cos (simp a) | e -> e
let rec fix f x = let y = f x in if y = x then x else fix f y
let rec show () = Printf.(function
  | C -1. -> "~" | C c -> sprintf "%g" c | X -> "x" | Sum l -> "(" ^ String.concat " + " (List.map (show ()) l) ^ ")"
  | Mul (a, b) -> sprintf "%a %a" show a show b | Pow (a, n) -> sprintf "%a^%d" show a n
  | Sin a -> sprintf "sin(%a)" show a | Cos a -> sprintf "cos(%a)" show a)
let rec eval x = function C c -> c | X -> x | Sum l -> List.fold_left (fun s e -> s +. eval x e) 0. l
  | Mul (a, b) -> eval x a *. eval x b | Pow (a, n) -> Float.pow (eval x a) (float n) | Sin a -> sin (eval x a) | Cos a -> cos (eval x a)
let newton f x = let f' = d f in
  let rec go x n = let dx = eval x f /. eval x f' in if Float.abs dx < 1e-12 || n > 50 then x, n else go (x -. dx) (n + 1) in go x 0
let simpson f a b n = let h = (b -. a) /. float n and s = ref (f a +. f b) in
  for i = 1 to n - 1 do s := !s +. f (a +. float i *. h) *. (if i mod 2 = 1 then 4. else 2.) done; !s *. h /. 3.
let () =
  let f = Sum [Pow (X, 3); Mul (C (-2.), Cos (Mul (C 0.5, X)))] in
  List.iter (fun e -> print_endline (show () (fix simp e))) [f; d f; d (d f)];
  let root, n = newton f 3. in
  Printf.printf "%.12g after %d, area %e\n" root n (simpson (fun x -> eval x f) 0. root 20);
  print_float (0. /. 0. |> abs_float); print_float 1e100; print_float (-0.); print_float 123456789012345.
