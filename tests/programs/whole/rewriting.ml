type term = Var of int | Prop of head * term list
and head = { name: string; mutable props: (term * term) list }
let rec print_term = function
    Var v -> print_string "v"; print_int v
  | Prop (head,argl) ->
      print_string "("; print_string head.name;
      List.iter (fun t -> print_string " "; print_term t) argl; print_string ")"
let heads = ref ([] : head list)
let get name =
  let rec look = function
    h::rest -> if h.name = name then h else look rest
  | [] -> let entry = {name = name; props = []} in heads := entry :: !heads; entry
  in look !heads
type subst = Bind of int * term
exception Unify
let rec apply s = function
  | Var v as t -> begin try let Bind (_, t) = List.find (fun (Bind (w, _)) -> v = w) s in t with Not_found -> t end
  | Prop (h, l) -> Prop (h, List.map (apply s) l)
let rec unify (t, pat, s) = match t, pat with
    _, Var v -> Bind (v, t) :: s
  | Prop (h1, l1), Prop (h2, l2) when h1 == h2 -> List.fold_left2 (fun s a b -> unify (a, b, s)) s l1 l2
  | _ -> raise Unify
let steps = ref 0
let rec rewrite = function Var _ as t -> t | Prop (h, l) -> lemmas (Prop (h, List.map rewrite l)) h.props
and lemmas t = function [] -> t
  | (l, r)::rest -> try let s = unify (t, l, []) in incr steps; rewrite (apply s r) with Unify -> lemmas t rest
let ($) n l = Prop (get n, l)
let (==>) (Prop (h, _) as l) r = h.props <- (l, r) :: h.props
let x, y = Var 0, Var 1 and z = "z"$[] and s t = "s"$[t];;
("+"$[z; y]) ==> y; ("+"$[s x; y]) ==> s ("+"$[x; y]);
("*"$[z; y]) ==> z; ("*"$[s x; y]) ==> ("+"$[y; "*"$[x; y]]);
print_term (rewrite ("*"$[s (s (s z)); s (s (Var 7))])); Printf.printf " in %i steps\n" !steps;
try x ==> y with Match_failure (_, l, c) -> Printf.printf "%d:%d\n" l c
