type 'a tree = Leaf | Node of { left : 'a tree; mutable item : 'a; right : 'a tree }
let single item = Node { left = Leaf; item; right = Leaf } (* : val single : 'a -> 'a tree *)
let set x = function Leaf -> () | Node r -> r.item <- x (* : val set : 'a -> 'a tree -> unit *)
let grow = function Leaf -> Leaf | Node r as t -> Node { r with left = t }
let rec sum = function Leaf -> 0 | Node { left; item; right } -> sum left + item + sum right
let () = let t = single 1 in set 4 t; Printf.printf "%d\n" (sum (grow t)) (* > 8 *)

let ( let* ) = Option.bind (* : val ( let* ) : 'a option -> ('a -> 'b option) -> 'b option *)
let ( and* ) a b = match (a, b) with Some a, Some b -> Some (a, b) | _ -> None
let total = let* x = Some 1 and* y = Some 2 and* z = Some 3 in let* w = Some 4 in Some (x + y + z + w)
let () = Printf.printf "%d\n" (Option.get total) (* > 10 *)
