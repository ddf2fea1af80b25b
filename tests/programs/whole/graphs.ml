let edges = ["a","b",7; "a","c",9; "a","f",14; "b","c",10; "b","d",15; "c","d",11; "c","f",2; "d","e",6; "e","f",9]
let adj = Hashtbl.create 3
let () = List.iter (fun (u,v,w) -> Hashtbl.add adj u (v,w); Hashtbl.add adj v (u,w)) edges
type 'a heap = Empty | Heap of 'a * 'a heap list
let meld a b = match a, b with Empty, h | h, Empty -> h
  | Heap (x, l), Heap (y, m) -> if x <= y then Heap (x, b :: l) else Heap (y, a :: m)
let rec pairs = function a :: b :: r -> meld (meld a b) (pairs r) | [a] -> a | [] -> Empty
let dijkstra s =
  let dist = Hashtbl.create 16 in
  let rec loop = function Empty -> dist
    | Heap ((_, u, _), r) when Hashtbl.mem dist u -> loop (pairs r)
    | Heap ((d, u, path), r) -> Hashtbl.add dist u (d, List.rev (u :: path));
        loop (List.fold_left (fun h (v, w) -> meld h (Heap ((d+w, v, u :: path), []))) (pairs r) (Hashtbl.find_all adj u))
  in loop (Heap ((0, s, []), []))
type set = { mutable parent : set; name : string }
let singleton name = let rec s = { parent = s; name } in s
let rec find s = if s.parent == s then s else (s.parent <- find s.parent; s.parent)
let kruskal () =
  let sets = Hashtbl.fold (fun k _ l -> if List.mem_assoc k l then l else (k, singleton k) :: l) adj [] in
  List.sort (fun (_,_,a) (_,_,b) -> a - b) edges |> List.filter (fun (u,v,_) ->
    let a = find (List.assoc u sets) and b = find (List.assoc v sets) in a != b && (a.parent <- b; true))
let bfs s = let q = Queue.create () and seen = ref [s] in
  Queue.push s q;
  while not (Queue.is_empty q) do
    Hashtbl.find_all adj (Queue.pop q) |> List.iter (fun (v, _) -> if not (List.mem v !seen) then (seen := v :: !seen; Queue.add v q))
  done; List.rev !seen
let () =
  Hashtbl.iter (fun k (d, p) -> Printf.printf "%s %3d %s\n" k d (String.concat "->" p)) (dijkstra "a");
  List.iter (fun (u,v,w) -> Printf.printf "%s%s:%02d " u v w) (kruskal ());
  print_endline (String.uppercase (String.concat "" (bfs "e")))
