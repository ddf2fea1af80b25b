type color = R | B
type 'a tree = E | T of color * 'a tree * 'a * 'a tree
let balance = function
  | B, T (R, T (R, a, x, b), y, c), z, d | B, T (R, a, x, T (R, b, y, c)), z, d
  | B, a, x, T (R, T (R, b, y, c), z, d) | B, a, x, T (R, b, y, T (R, c, z, d)) -> T (R, T (B, a, x, b), y, T (B, c, z, d))
  | c, l, x, r -> T (c, l, x, r)
let insert x s =
  let rec ins = function E -> T (R, E, x, E)
    | T (c, a, y, b) as s -> if x < y then balance (c, ins a, y, b) else if x > y then balance (c, a, y, ins b) else s in
  let[@warning "-8"] T (_, a, y, b) = ins s in T (B, a, y, b)
let rec draw pad = function E -> () | T (c, l, x, r) ->
  draw (pad + 2) r; Printf.printf "%*s%s%s\n" pad "" x (match c with R -> "*" | B -> ""); draw (pad + 2) l
type ('k, 'v) avl = Leaf | Node of { l : ('k, 'v) avl; k : 'k; mutable v : 'v; r : ('k, 'v) avl; h : int }
let height = function Leaf -> 0 | Node { h; _ } -> h
let mk l k v r = Node { l; k; v; r; h = 1 + max (height l) (height r) }
let bal l k v r = match l, r with
  | Node n, _ when n.h > height r + 1 -> (match n.r with
      | Node m when m.h > height n.l -> mk (mk n.l n.k n.v m.l) m.k m.v (mk m.r k v r)
      | _ -> mk n.l n.k n.v (mk n.r k v r))
  | _, Node n when n.h > height l + 1 -> (match n.l with
      | Node m when m.h > height n.r -> mk (mk l k v m.l) m.k m.v (mk m.r n.k n.v n.r)
      | _ -> mk (mk l k v n.l) n.k n.v n.r)
  | _ -> mk l k v r
let rec bump key = function
  | Leaf -> mk Leaf key 1 Leaf
  | Node ({ l; k; v; r } as n) as t -> match compare key k with
    | 0 -> n.v <- v + 1; t | -1 -> bal (bump key l) k v r | _ -> bal l k v (bump key r)
let rec fold f t acc = match t with Leaf -> acc | Node n -> fold f n.l (f n.k n.v (fold f n.r acc))
let () =
  draw 0 (List.fold_right insert (String.split_on_char ' ' "a tree that keeps its own balance as it grows") E);
  let t = ref Leaf in for i = 1 to 300 do t := bump (i * i mod 37) !t done;
  Printf.printf "%d: %s\n" (height !t) (fold (Printf.sprintf "%d=%d %s") !t "")
