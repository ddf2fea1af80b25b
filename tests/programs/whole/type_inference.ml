type expr = Var of string | Lam of string * expr | App of expr * expr | Let of string * expr * expr | Int of int
type ty = TInt | Arrow of ty * ty | TVar of tv ref | Gen of int
and tv = Unbound of int * int | Link of ty
exception Type_error of string
let fail fmt = Printf.ksprintf (fun s -> raise (Type_error s)) fmt
let fresh = let n = ref 0 in fun level -> incr n; TVar (ref (Unbound (!n, level)))
let rec repr = function TVar { contents = Link t } -> repr t | t -> t
let show t =
  let names = ref [] in
  let rec go left t = match repr t with
    | TInt -> "int"
    | Arrow (a, b) -> let a = go true a in let s = a ^ " -> " ^ go false b in if left then "(" ^ s ^ ")" else s
    | TVar { contents = Unbound (n, _) } | Gen n ->
        if not (List.mem_assoc n !names) then names := (n, Char.chr (97 + List.length !names)) :: !names;
        Printf.sprintf "'%c" (List.assoc n !names)
    | TVar _ -> assert false in go false t
let rec occurs r level t = match repr t with
  | TVar r' when r == r' -> fail "cycle"
  | TVar ({ contents = Unbound (n, l) } as r') -> r' := Unbound (n, min l level)
  | Arrow (a, b) -> occurs r level a; occurs r level b | _ -> ()
let rec unify a b = match repr a, repr b with
  | TVar r, TVar r' when r == r' -> () | TInt, TInt -> ()
  | TVar ({ contents = Unbound (_, l) } as r), t | t, TVar ({ contents = Unbound (_, l) } as r) -> occurs r l t; r := Link t
  | Arrow (a, b), Arrow (c, d) -> unify a c; unify b d
  | a, b -> fail "%s against %s" (show a) (show b)
let rec map f t = match repr t with Arrow (a, b) -> Arrow (map f a, map f b) | t -> f t
let rec infer env level = function
  | Int _ -> TInt
  | Var x -> let seen = Hashtbl.create 1 in
      (match List.assoc_opt x env with None -> fail "unbound %S" x | Some t -> t) |> map (function
        | Gen n -> if not (Hashtbl.mem seen n) then Hashtbl.add seen n (fresh level); Hashtbl.find seen n | t -> t)
  | Lam (x, e) -> let t = fresh level in Arrow (t, infer ((x, t) :: env) level e)
  | App (f, a) -> let r = fresh level in unify (infer env level f) (Arrow (infer env level a, r)); r
  | Let (x, e, b) ->
      let t = map (function TVar { contents = Unbound (n, l) } when l > level -> Gen n | t -> t) (infer env (level + 1) e) in
      infer ((x, t) :: env) level b
let (@.) f a = App (f, a) and x, f, g = Var "x", Var "f", Var "g"
let () = List.iter (fun e -> print_endline (match infer [] 0 e with t -> show t | exception Type_error m -> "error: " ^ m))
  [Lam ("f", Lam ("g", Lam ("x", (f @. x) @. g @. x))); Lam ("x", x @. x); Let ("f", Lam ("x", x), (f @. f) @. Int 1); Int 1 @. Int 2; g]
